"""The course of edges on the map of degrees, as chords that keep within its frame."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from wvoronoi.common.arrays import Floats, Indices, Places, Records, as_places, as_xy, join, steps
from wvoronoi.common.threads import in_slices
from wvoronoi.earth.arcs import Arcs
from wvoronoi.earth.globe import Globe
from wvoronoi.earth.graticule import Extent
from wvoronoi.engine.skeleton import Skeleton
from wvoronoi.kernel.records import record

from .chords import CHORD, ROUND, Chords, check_count

# Part of an edge between two nodes, by its turns; `curvature` bounds its bending in degrees.
_PIECE = record("first last curvature", "edge start end")
# Radians within which rounding cannot tell a point from the antimeridian, or from a pole.
_SEAM, _POLE = 2e-12, 2e-10
# Near a pole an edge is like a cubic only where its thirds lie this close to its chord's.
_UNEVEN = 0.1
_NOISE = 2e-13  # degrees of a great circle
MAX_VERTICES = 20_000_000
_MAX_PARTS = 8  # for a piece in one round, so that those far from the window are dropped early


@dataclass
class Course:
    nodes: Places
    chords: Records
    is_broken: np.ndarray  # by edge: part of it is left out, or it meets the frame


class Tracks:
    def __init__(self, globe: Globe, skeleton: Skeleton) -> None:
        self._globe, self._skeleton = globe, skeleton
        self._arcs = Arcs.of(globe, skeleton.curves)

    def sampled(self, extent: Extent, tolerance: float) -> Course:
        """Chords within `tolerance` metres of the edges, wherever those may be in the extent."""
        allowed = tolerance / self._globe.ellipsoid.degree
        nodes, pieces = self._first_pieces()
        is_broken, done, places = np.zeros(len(self._arcs.turn), bool), [pieces[:0]], []
        while len(pieces):
            ends, is_smooth = self._inspected(pieces, nodes)
            stray = pieces["curvature"] * np.abs(ends[:, 1] - ends[:, 0]) ** 2 / 8
            start, end = as_xy(ends[:, 0]), as_xy(ends[:, 1])
            span = (pieces["last"] - pieces["first"]) * self._arcs.radius[pieces["edge"]]
            # A piece that is not smooth may have any longitude.
            anywhere = np.c_[np.full(len(span), 360), np.degrees(span)]
            pad = np.where(is_smooth[:, None], 2 * stray[:, None], anywhere) + allowed
            is_wanted = extent.meets(np.minimum(start, end) - pad, np.maximum(start, end) + pad)
            is_broken[pieces["edge"][~is_wanted | _is_on_frame(ends).any(axis=1)]] = True

            wanted = np.maximum(np.ceil(np.sqrt(stray / allowed)), 3 * ~is_smooth)
            wanted = np.where(span > _POLE, wanted, 1) * is_wanted
            is_certain = extent.meets(start, start) & extent.meets(end, end) & (stray < 0.1)
            check_count(sum(map(len, done)) + wanted[is_certain].sum(), tolerance, MAX_VERTICES)
            is_done = is_wanted & (wanted <= 1)
            done.append(pieces.compress(is_done))
            places.append(ends[is_done])
            counts = np.minimum(wanted[wanted > 1], _MAX_PARTS).astype(np.intp)
            nodes, pieces = self._divided(pieces.compress(wanted > 1), counts, nodes)
        return self._course(
            join(done), np.concatenate([np.empty((0, 2), complex), *places]), is_broken
        )

    def beside(self, tangle: Chords, chords: Records, targets: Places) -> Places:
        """The points of the edges that lie square across from these points of their chords."""
        edge, start, end = (
            chords["edge"],
            tangle.nodes[chords["start"]],
            tangle.nodes[chords["end"]],
        )
        low, high = (
            self._arcs.turn_to(edge, self._globe.ellipsoid.to_sphere(as_xy(place)))
            for place in (start, end)
        )
        high = low + (high - low + np.pi) % (2 * np.pi) - np.pi

        def overshoot(places: Places) -> Floats:
            return ((places - targets) * np.conj(end - start)).real

        short, over = overshoot(start), overshoot(end)
        for _ in range(4):  # regula falsi
            turn = low + (high - low) * np.clip(-short / np.maximum(over - short, 1e-300), 0, 1)
            found = _near(self._place(self._arcs.at(edge, turn)), targets)
            is_short = (miss := overshoot(found)) < 0
            low, short = np.where(is_short, (turn, miss), (low, short))
            high, over = np.where(is_short, (high, over), (turn, miss))
        return found

    def _place(self, vectors: Floats) -> Places:
        """In degrees; and on the frame, if rounding could have moved them off it."""
        (x, y, z), degrees = vectors.T, self._globe.ellipsoid.to_degrees(vectors)
        degrees[(np.abs(y) < _SEAM) & (x < 0), 0] = 180
        is_pole = x * x + y * y < _POLE**2
        degrees[is_pole, 1] = np.copysign(90, z[is_pole])
        return as_places(degrees)

    def _first_pieces(self) -> tuple[Places, Records]:
        """Pieces that turn little, and that meet the frame only at their ends."""
        edges, arcs = self._skeleton.edges, self._arcs
        nodes = self._place(self._globe.to_sphere(as_xy(self._skeleton.places)))
        whole = np.zeros(len(edges), _PIECE)
        whole["edge"], whole["last"] = np.arange(len(edges)), arcs.turn
        whole["start"], whole["end"] = edges["start"], edges["end"]
        rings = np.flatnonzero(edges["start"] < 0)
        whole["start"][rings] = whole["end"][rings] = len(nodes) + np.arange(len(rings))
        nodes = np.r_[nodes, self._place(arcs.start[rings])]

        for turns in _frame_turns(arcs):
            turn = turns[whole["edge"]]
            cut = np.flatnonzero((whole["first"] < turn) & (turn < whole["last"]))
            rest = whole.take(cut)
            rest["first"] = whole["last"][cut] = turn[cut]
            rest["start"] = whole["end"][cut] = len(nodes) + np.arange(len(cut))
            nodes = np.r_[nodes, self._place(arcs.at(rest["edge"], rest["first"]))]
            whole = join([whole, rest])

        # One chord each would not tell apart two edges between the same points.
        low, high = np.sort((whole["start"], whole["end"]), axis=0).astype(np.int64)
        _, pair, sharing = np.unique(low << 32 | high, return_inverse=True, return_counts=True)
        counts = np.ceil((whole["last"] - whole["first"]) * ROUND / (2 * np.pi) - 1e-9)
        counts = np.maximum(counts, np.minimum(sharing[pair], 2)).astype(np.intp)
        return self._divided(whole, counts, nodes)

    def _divided(self, pieces: Records, counts: Indices, nodes: Places) -> tuple[Places, Records]:
        """Each piece in that many equal parts; and the nodes, with those between the parts."""
        whole, step = steps(counts)
        parts, inner = pieces.take(whole), np.flatnonzero(step)
        turns = (parts["first"] + (parts["last"] - parts["first"]) * step / counts[whole])[inner]
        parts["first"][inner] = parts["last"][inner - 1] = turns
        parts["start"][inner] = parts["end"][inner - 1] = len(nodes) + np.arange(len(inner))
        edge = parts["edge"][inner]
        new = in_slices(lambda some: self._place(self._arcs.at(edge[some], turns[some])), len(edge))
        return np.concatenate([nodes, *new]), parts

    def _inspected(self, pieces: Records, nodes: Places) -> tuple[Places, np.ndarray]:
        """Set the pieces' curvature. Gives their ends, and whether it can be trusted."""
        ends, is_smooth = np.empty((len(pieces), 2), complex), np.empty(len(pieces), bool)

        def inspect(some: slice) -> None:
            start, early, late, end = self._four_places(pieces[some], nodes)
            ends[some] = np.column_stack((start, end))
            highest = np.maximum(np.abs(early.imag), np.abs(late.imag))
            # In the chord's own frame, where it runs from 0 to 1.
            length = np.abs(end - start)
            chord = np.where(length > 0, end - start, 1)
            early, late = (early - start) / chord, (late - start) / chord
            # Towards a pole, ever more degrees of longitude are mere rounding.
            noise = _NOISE / np.cos(np.radians(highest)) / np.abs(chord)
            unevenness = np.maximum(np.abs(early - 1 / 3), np.abs(late - 2 / 3))
            is_smooth[some] = (unevenness < _UNEVEN + noise) | (length == 0)
            # A cubic's offset over x(1 − x) is linear in x, and gives its second derivative.
            first, second = (z.imag / np.maximum(z.real * (1 - z.real), 0.1) for z in (early, late))
            bending = 1.25 * (np.abs(first + second) + 9 * np.abs(second - first))
            is_real = bending * np.abs(chord) > 100 * (noise * np.abs(chord.imag) + _NOISE)
            pieces["curvature"][some] = is_real * bending / np.abs(chord)

        in_slices(inspect, len(pieces))
        return ends, is_smooth

    def _four_places(self, pieces: Records, nodes: Places) -> list[Places]:
        """The ends and thirds. One on the frame has several places, and takes the piece's side."""
        first, turn = pieces["first"], pieces["last"] - pieces["first"]
        early, late = (
            self._place(self._arcs.at(pieces["edge"], first + n * turn / 3)) for n in (1, 2)
        )
        early, late = _near(early, late), _near(late, early)
        start, end = _near(nodes[pieces["start"]], early), _near(nodes[pieces["end"]], late)
        places = [start, early, late, end]
        if (np.abs(early.real) == 180).any():  # it runs along the antimeridian, or nearly
            farthest = np.choose(np.abs(np.real(places)).argmin(axis=0), places)
            places = [_near(place, farthest) for place in places]
        return places

    def _course(self, pieces: Records, ends: Places, is_broken: np.ndarray) -> Course:
        """Nodes on the frame are each piece's own, and come first, so that merging keeps them."""
        pieces, ends = _cut_at_frame(pieces, ends, is_broken)
        is_on_frame = _is_on_frame(ends)
        is_kept = ~(is_on_frame.all(axis=1) & _is_on_frame(ends.mean(axis=1)))
        pieces, ends, is_on_frame = pieces.compress(is_kept), ends[is_kept], is_on_frame[is_kept]
        shared = np.column_stack((pieces["start"], pieces["end"]))[~is_on_frame]
        is_used = np.zeros(shared.max(initial=0) + 1, bool)
        is_used[shared] = True
        numbers, own = np.empty(ends.shape, np.intp), np.count_nonzero(is_on_frame)
        numbers[is_on_frame] = np.arange(own)
        numbers[~is_on_frame] = own + np.cumsum(is_used)[shared] - 1
        nodes = np.empty(own + np.count_nonzero(is_used), complex)
        nodes[numbers] = ends

        chords, edges = np.empty(len(pieces), CHORD), self._skeleton.edges.take(pieces["edge"])
        chords["start"], chords["end"] = numbers.T
        chords["left"], chords["right"] = edges["left"], edges["right"]
        chords["edge"], chords["curvature"] = pieces["edge"], pieces["curvature"]
        return Course(nodes, chords.take(np.lexsort((pieces["first"], pieces["edge"]))), is_broken)


def _frame_turns(arcs: Arcs) -> list[Floats]:
    """Where each arc's circle crosses the antimeridian, or passes a pole; NaN where it does not."""

    def wave(axis: int) -> tuple[Floats, Floats, Floats]:
        """That coordinate as level + swing · cos(t − peak)."""
        ahead, aside = arcs.radius * arcs.tangent[:, axis], arcs.radius * arcs.inward[:, axis]
        return arcs.start[:, axis] + aside, np.hypot(ahead, aside), np.arctan2(ahead, -aside)

    level, swing, peak = wave(1)
    with np.errstate(divide="ignore", invalid="ignore"):
        half = np.where(swing > _SEAM / 2, np.arccos(-level / swing), np.nan)
    highest = wave(2)[2]
    found = []
    for turn in (highest, highest + np.pi, peak - half, peak + half):
        turn = turn % (2 * np.pi)
        arc = np.flatnonzero(turn < arcs.turn)
        x, y, _ = arcs.at(arc, turn[arc]).T
        is_on_frame = (x * x + y * y < _POLE**2) | ((x < 0) & (np.abs(y) < _SEAM))
        found.append(np.full(len(turn), np.nan))
        found[-1][arc[is_on_frame]] = turn[arc[is_on_frame]]
    return found


def _cut_at_frame(pieces: Records, ends: Places, is_broken: np.ndarray) -> tuple[Records, Places]:
    """Rounding can leave a tiny piece with its ends on the two sides of the antimeridian."""
    across = np.flatnonzero(np.abs(ends[:, 1].real - ends[:, 0].real) > 180)
    is_broken[pieces["edge"][across]] = True
    latitude, (start, end) = ends[across].imag.mean(axis=1), ends[across].T
    ends[across, 1] = np.copysign(180, start.real) + 1j * latitude
    rest = np.column_stack((np.copysign(180, end.real) + 1j * latitude, end))
    return join([pieces, pieces.take(across)]), np.r_[ends, rest]


def _near(places: Places, others: Places) -> Places:
    """For any that is on the frame, its place on the map that is nearest to the other."""
    longitude, latitude = places.real, places.imag
    longitude = np.where(np.abs(longitude) == 180, np.copysign(180, others.real), longitude)
    return np.where(np.abs(latitude) == 90, others.real, longitude) + 1j * latitude


def _is_on_frame(places: Places) -> np.ndarray:
    return (np.abs(places.real) == 180) | (np.abs(places.imag) == 90)

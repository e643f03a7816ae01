"""From forms to the vertices and edges of the whole plane: solve each tile, then stitch."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wvoronoi.common.arrays import Records, ends_of, group_bounds, join
from wvoronoi.common.threads import spread
from wvoronoi.kernel.arithmetic.bignum import new_heap
from wvoronoi.kernel.construction import insertion
from wvoronoi.kernel.construction.cutting import LIVE_EDGE, TALLY
from wvoronoi.kernel.construction.harvest import harvest
from wvoronoi.kernel.construction.workspace import HEIR, LISTS, NIL, SITE
from wvoronoi.kernel.queries import sorting
from wvoronoi.kernel.records import EDGE, ELSEWHERE, FORM, NO_END, POINT

from . import tiles
from .ordering import identify, is_circle, rank_along
from .tiles import Tile

# What a tile may use per candidate. Beyond that some region has very many edges, and cutting pays.
_STEPS, _ROOM = 2000, 32
_SPARE_ROOM, _MAX_ROOM = 2**16, 2**31 - 2  # rows, per tile
_OVERSIZED = 8000  # candidates: cutting is tried first
_DENSE = 4  # edges per site; where regions are connected there are under 3

Job = tuple[Tile, int]  # with its allowance, as a multiple of those


class Part(NamedTuple):
    points: Records
    edges: Records
    halves: Records  # edges with an end ELSEWHERE


def solve(forms: Records) -> tuple[Records, Records]:
    """POINT and EDGE records."""
    parts, offset = _parts(forms), 0
    for part in parts:
        for edges in (part.edges, part.halves):
            ends = ends_of(edges)
            np.add(ends, offset, out=ends, where=ends >= 0)
        offset += len(part.points)
    points = join([part.points for part in parts])
    stitched = _stitch(forms, points, join([part.halves for part in parts]))
    return points, _dissolve(join([part.edges for part in parts] + [stitched]), len(points))


def _parts(forms: Records) -> list[Part]:
    """A tile that proves too costly is cut up, or where that will not help, allowed more."""

    def attempt(job: Job) -> Part | list[Job]:
        tile, allowance = job
        is_oversized = allowance == 1 and not tile.pieces and len(tile.candidates) > _OVERSIZED
        outcome = 0.0 if is_oversized else _solve_tile(forms, tile, allowance)
        if isinstance(outcome, Part):
            return outcome
        dense = outcome > _DENSE
        pieces = tiles.refine(forms, tile, dense=dense) if dense or allowance == 1 else []
        return [(piece, 1) for piece in pieces] or [(tile, 4 * allowance)]

    parts, jobs = [], [(tile, 1) for tile in tiles.plan(forms)]
    while jobs:
        outcomes = spread(attempt, jobs)
        parts += [outcome for outcome in outcomes if isinstance(outcome, Part)]
        jobs = [job for outcome in outcomes if isinstance(outcome, list) for job in outcome]
    return parts


def _heaviest_first(forms: Records, rows: NDArray[np.int32]) -> NDArray[np.int32]:
    """Equals go in a fixed shuffle, since inserting a line of sites in turn is quadratic."""
    shuffle = rows.astype(np.uint64)
    for _ in range(2):
        shuffle *= np.uint64(0x9E3779B97F4A7C15)
        shuffle ^= shuffle >> np.uint64(32)
    rows = rows[np.argsort(shuffle)]
    return rows[np.lexsort((forms["a_low"][rows], forms["a"][rows]))]


def _solve_tile(all_forms: Records, tile: Tile, allowance: int) -> Part | float:
    """The tile's part; or if that costs too much, the edges per site that it had come to."""
    rows = _heaviest_first(all_forms, tile.candidates)
    count = len(rows)
    forms = np.zeros(count + 5, FORM)
    all_forms.take(rows, out=forms[:count], mode="clip")
    forms["b"][-4::2] = forms["c"][-3::2] = 1
    forms["x"][-4::2], forms["y"][-3::2] = tile.box[::2], tile.box[1::2]

    room = min(allowance * (_ROOM * count + _SPARE_ROOM), _MAX_ROOM)
    heap, points, live = new_heap(), np.empty(room + 1, POINT), np.empty(room, LIVE_EDGE)
    sites = np.full(count, NIL, SITE)
    cell, heirs, lists = (np.empty(room, d) for d in (LIVE_EDGE, HEIR, LISTS))
    tally = np.zeros(1, TALLY)
    tally["room"] = room
    steps = float(_STEPS * allowance)
    done = insertion.insert_all(forms, heap, points, live, cell, sites, heirs, lists, tally, steps)
    live = live[: tally["edges"][0]]
    if done < count:
        return np.count_nonzero(live["gone"] == 0) / done

    edges, ends = np.empty(3 * len(live), EDGE), np.empty(2 * len(live), POINT)
    edge_count, end_count = harvest(forms, heap, points, live, tile.box, edges, ends)
    edges, ends = edges[:edge_count], ends[:end_count]
    same = identify(forms, heap, ends)
    is_first = same == np.arange(end_count)
    vertices = ends.compress(is_first)
    sorting.polish_all(forms, heap, vertices)

    # The two entries at the end map ELSEWHERE and NO_END to themselves.
    renumber = np.concatenate(((np.cumsum(is_first) - 1)[same], (ELSEWHERE, NO_END)))
    columns = edges.view(np.int32).reshape(-1, 4)
    columns[:, :2], columns[:, 2:] = rows[columns[:, :2]], renumber[columns[:, 2:]]
    for name in "ijkl":
        vertices[name] = rows[vertices[name]]
    is_half = (edges["start"] == ELSEWHERE) | (edges["end"] == ELSEWHERE)
    return Part(vertices, edges.compress(~is_half), edges.compress(is_half))


def _stitch(forms: Records, points: Records, halves: Records) -> Records:
    """Join each start to the next end along its curve."""
    keys = halves["left"].astype(np.int64) << 32 | halves["right"]
    order = np.argsort(keys)
    halves, keys = halves.take(order), keys[order]
    is_claim = halves["start"] == halves["end"]
    has_ends = np.concatenate((keys[~is_claim], [-1]))
    found = has_ends[np.searchsorted(has_ends[:-1], keys[is_claim])] == keys[is_claim]
    endless = halves.compress(is_claim).compress(~found)
    endless = endless.take(group_bounds(keys[is_claim][~found])[:-1])
    ends_of(endless)[:] = NO_END

    halves, bounds = halves.compress(~is_claim), group_bounds(has_ends[:-1])
    first, last = bounds[:-1], bounds[1:] - 1
    curves = halves.take(first)
    curves["start"] = NO_END
    members = np.maximum(halves["start"], halves["end"])
    ranks = rank_along(forms, new_heap(), points, members, bounds, curves)
    # Where one edge ends and the next starts, the end comes first.
    order = np.argsort(2 * ranks + (halves["start"] >= 0), kind="stable")
    halves, members = halves.take(order), members[order]
    circle, is_start = is_circle(forms, curves), halves["start"] >= 0
    following = np.roll(members, -1)
    following[last] = np.where(circle, members[first], NO_END)
    halves["end"] = np.where(is_start, following, members)
    halves["start"] = np.where(is_start, members, NO_END)
    is_start[first[~circle]] = True  # a line's first end closes a ray
    return join([halves.compress(is_start), endless])


def _dissolve(edges: Records, point_count: int) -> Records:
    """Join the edges at points where only a site without ground there ties with the two."""
    start, end = edges["start"], edges["end"]
    degree = sum(np.bincount(ends + 1, minlength=point_count + 1) for ends in (start, end))
    is_false = np.asarray(degree)[1:] == 2
    if not is_false.any():
        return edges
    is_false = np.append(is_false, False)
    leaving = {int(start[at]): at for at in np.flatnonzero(is_false[start])}
    keep = np.ones(len(edges), bool)
    for at in np.flatnonzero(is_false[end]):
        while keep[at] and is_false[end[at]]:
            following = leaving[int(end[at])]
            if following == at:
                start[at] = end[at] = NO_END
            else:
                end[at], keep[following] = end[following], False
    return edges.compress(keep)

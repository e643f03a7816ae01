"""Each edge as a chain of chords, one for both its sides, with no two chords crossing."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .boxtree import box_tree, spatial_order
from .kernel import lunes
from .kernel.records import record
from .points import Indices, Records, ends_of, join
from .skeleton import Skeleton
from .threads import in_slices

MAX_VERTICES = 200_000_000
# A circle of any size gets at least this many chords.
_ROUND = 32
_MAX_ROUNDS = 100

CHORD = record("curvature", "start end left right")
Places = NDArray[np.complex128]


class _Batch(NamedTuple):
    """Nodes under a box tree."""

    tree: NDArray[np.float64]
    members: Indices

    @classmethod
    def of(cls, nodes: Places, first: int) -> _Batch:
        members = first + spatial_order(nodes[first:].real, nodes[first:].imag)
        x, y = nodes[members].view(np.float64).reshape(-1, 2).T
        return cls(box_tree([x, y, -x, -y]), members)


class _Findings(NamedTuple):
    remedies: NDArray[np.int8]
    culprits: Indices
    samples: Places

    @classmethod
    def blank(cls, count: int) -> _Findings:
        return cls(np.zeros(count, np.int8), np.empty(count, np.intp), np.empty(count, complex))


@dataclass
class Chords:
    nodes: Places
    chords: Records
    mended: list[Records]  # those that rounding or a neighbour interfered with

    @classmethod
    def sample(cls, skeleton: Skeleton, tolerance: float, blur: float) -> Chords:
        curves, ends = skeleton.curves, ends_of(skeleton.edges)
        turn = curves.length * curves.curvature
        step = 4 * np.arcsin(np.sqrt(np.minimum(tolerance * curves.curvature / 2, 1)))
        step = np.clip(step, 1e-300, 2 * np.pi / _ROUND)
        # One chord would not tell an arc from the line between the same two points.
        wanted = np.maximum(np.ceil(turn / step - 1e-9), 1 + (turn * curves.length > 64 * blur))
        counts = np.clip(curves.length // (16 * blur), 1, wanted)
        if counts.sum() > MAX_VERTICES / 2:
            raise ValueError(
                f"a tolerance of {tolerance:g} needs {2 * counts.sum():,.0f} polygon vertices, and "
                f"the limit is {MAX_VERTICES:,}: choose a larger tolerance or a smaller window"
            )
        counts = counts.astype(np.intp)
        stops, edge = np.cumsum(counts), np.repeat(np.arange(len(counts)), counts)
        firsts, is_open = stops - counts, ends[:, 0] >= 0

        is_new = np.ones(len(edge), bool)
        is_new[firsts[is_open]] = False
        new = np.flatnonzero(is_new)
        nodes = np.concatenate((skeleton.places, np.empty(len(new), complex)))
        samples, spacing = nodes[len(skeleton.places) :], curves.length / counts

        def fill(some: slice) -> None:
            at = edge[new[some]]
            samples[some] = curves.at(at, (new[some] - firsts[at]) * spacing[at])

        in_slices(fill, len(new))
        start = np.cumsum(is_new) + (len(skeleton.places) - 1)
        start[firsts[is_open]] = ends[is_open, 0]
        end = np.roll(start, -1)
        end[stops - 1] = np.where(is_open, ends[:, 1], start[firsts])

        whole = np.zeros(len(counts), CHORD)
        whole["curvature"], (whole["left"], whole["right"]) = curves.curvature, curves.sites.T
        chords = whole.take(edge)
        chords["start"], chords["end"] = start, end
        border = np.zeros(len(skeleton.border), CHORD)
        (border["left"], border["start"], border["end"]), border["right"] = skeleton.border.T, -1
        return cls(nodes, join([chords, border]), [whole.compress(counts < wanted)])

    def untangle(self, blur: float) -> bool:
        """Apply `kernel.lunes`' remedies until none is needed, and say whether that came about."""
        alive = np.ones(len(self.nodes), bool)
        # A chord is checked once against each batch of nodes: the samples, and each round's own.
        batches, fresh = [_Batch.of(self.nodes, 0)], np.arange(len(self.chords))
        has_new_nodes = False
        for _ in range(_MAX_ROUNDS):
            found = _Findings.blank(len(self.chords))
            if has_new_nodes or len(fresh) == len(self.chords):
                self._inspect(self.chords, batches[-1:], alive, blur, found)
            if len(fresh) < len(self.chords) or len(batches) > 1:
                more = _Findings(*(column[fresh] for column in found))
                self._inspect(self.chords.take(fresh), batches, alive, blur, more)
                for column, values in zip(found, more, strict=True):
                    column[fresh] = values
            if not found.remedies.any():
                return True
            fresh = self._remedy(found, alive)
            if has_new_nodes := len(self.nodes) > len(alive):
                batches.append(_Batch.of(self.nodes, len(alive)))
                alive = np.concatenate((alive, np.ones(len(self.nodes) - len(alive), bool)))
        return False

    def _inspect(
        self,
        chords: Records,
        batches: list[_Batch],
        alive: NDArray[np.bool_],
        blur: float,
        found: _Findings,
    ) -> None:
        def inspect(some: slice) -> None:
            for batch in batches:
                columns = (column[some] for column in found)
                lunes.intruders(self.nodes, alive, *batch, chords[some], blur, *columns)

        in_slices(inspect, len(chords))

    def _remedy(self, found: _Findings, alive: NDArray[np.bool_]) -> Indices:
        """Split chords and merge nodes. Returns the chords that must be checked afresh."""
        hit = np.flatnonzero(found.remedies)
        remedies, culprits, chords = found.remedies[hit], found.culprits[hit], self.chords.take(hit)
        self.mended.append(chords)
        refine, split = remedies == lunes.REFINE, remedies >= lunes.SNAP
        culprits[refine] = len(self.nodes) + np.arange(refine.sum())
        self.nodes = np.concatenate((self.nodes, found.samples[hit[refine]]))
        seconds = chords.compress(split)
        seconds["start"] = self.chords["end"][hit[split]] = culprits[split]
        fresh = np.concatenate((found.remedies > 0, np.ones(len(seconds), bool)))
        self.chords = join([self.chords, seconds])
        if split.all():
            return np.flatnonzero(fresh)

        # The earlier node stays, which keeps the outline's corners where they are.
        ends = np.where(remedies == lunes.MERGE_START, chords["start"], chords["end"])[~split]
        target = np.arange(len(self.nodes))
        pairs = np.sort((ends, culprits[~split]), axis=0)
        np.minimum.at(target, pairs[1], pairs[0])
        moved = pairs[1][pairs[0] != pairs[1]]
        alive[moved] = False
        while (target[moved] != target[target[moved]]).any():
            target[moved] = target[target[moved]]
        for name in ("start", "end"):
            fresh |= target[self.chords[name]] != self.chords[name]
            self.chords[name] = target[self.chords[name]]
        stays = self.chords["start"] != self.chords["end"]
        self.mended.append(self.chords.compress(fresh))
        self.chords = self.chords.compress(stays)
        return np.flatnonzero(fresh[stays])

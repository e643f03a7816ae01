"""Each edge as a chain of chords, one for both its sides, with no two chords crossing."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wvoronoi.common.arrays import Floats, Indices, Records, group_bounds, join
from wvoronoi.common.threads import in_slices
from wvoronoi.engine.boxtree import box_tree, spatial_order
from wvoronoi.engine.skeleton import Skeleton
from wvoronoi.kernel.polygons import lunes, sampling
from wvoronoi.kernel.records import record

MAX_VERTICES = 100_000_000
# A circle of any size gets at least this many chords.
_ROUND = 32
_MAX_SNAPPINGS = 20  # rounds

# Sites are rows of the forms, and -1 outside the outline.
CHORD = record("curvature", "start end left right")
Places = NDArray[np.complex128]


class _Batch(NamedTuple):
    """Nodes under a box tree."""

    tree: Floats
    members: Indices

    @classmethod
    def of(cls, nodes: Places, first: int) -> _Batch:
        members = spatial_order(nodes[first:].real, nodes[first:].imag)
        members += first

        def columns(some: slice) -> list[Floats]:
            places = nodes[members[some]]
            return [places.real, places.imag, -places.real, -places.imag]

        return cls(box_tree(columns, len(members)), members)


@dataclass
class Chords:
    nodes: Places
    chords: Records
    blur: float  # the distance within which rounding cannot be trusted
    bend: float  # the curvature that a later projection may add to a chord
    mended: list[Records]  # chords that rounding or a neighbour interfered with

    @classmethod
    def sample(cls, skeleton: Skeleton, tolerance: float, blur: float, bend: float) -> Chords:
        curves, edges, border = skeleton.curves, skeleton.edges, skeleton.border
        turn = curves.length * curves.curvature
        if bend:
            tolerance /= 2
        step = 4 * np.arcsin(np.sqrt(np.minimum(tolerance * curves.curvature / 2, 1)))
        step = np.clip(step, 1e-300, 2 * np.pi / _ROUND)
        # One chord would not tell an arc from the line between the same two points.
        wanted = np.maximum(np.ceil(turn / step - 1e-9), 1 + (turn * curves.length > 64 * blur))
        wanted = np.maximum(wanted, np.ceil(curves.length * np.sqrt(bend / 8 / tolerance)))
        if wanted.sum() > MAX_VERTICES / 2:
            raise ValueError(
                f"a tolerance of {tolerance:g} needs {2 * wanted.sum():.3g} polygon vertices, and "
                f"the limit is {MAX_VERTICES:,}: choose a larger tolerance or a smaller window"
            )
        counts = np.clip(curves.length // (16 * blur), 1, wanted).astype(np.intp)
        first_chords = np.cumsum(np.r_[0, counts])
        first_nodes = np.cumsum(np.r_[len(skeleton.places), counts - (edges["start"] >= 0)])
        nodes, chords = (
            np.empty(first_nodes[-1], complex),
            np.zeros(counts.sum() + len(border), CHORD),
        )
        nodes[: len(skeleton.places)] = skeleton.places
        sides = chords[first_chords[-1] :]
        (sides["left"], sides["start"], sides["end"]), sides["right"] = border.T, -1

        shapes = curves.start, curves.tangent, curves.curvature, curves.length
        columns = edges, *shapes, counts, first_chords, first_nodes

        def fill(some: slice) -> None:
            sampling.sample(*(np.ascontiguousarray(c[some]) for c in columns), nodes, chords)

        in_slices(fill, len(edges))
        return cls(nodes, chords, blur, bend, [chords.take(first_chords[:-1][counts < wanted])])

    def untangle(self) -> bool:
        """Apply `kernel.lunes`' remedies until none is needed, and say whether that came about."""
        alive, snappings = np.ones(len(self.nodes), bool), 0
        batches = [_Batch.of(self.nodes, 0)]  # the samples, and then all nodes added since
        findings = self._inspect(self.chords, batches, alive)
        # Refining alone must end, as lunes shrink; moving chords to nodes may go round and round.
        while len(findings) and snappings < _MAX_SNAPPINGS:
            snappings += (findings["remedy"] != lunes.REFINE).any()
            findings = findings.take(np.lexsort((findings["off_middle"], findings["chord"])))
            changed = self._remedy(findings.take(group_bounds(findings["chord"])[:-1]), alive)
            findings = findings[:0]
            if len(self.nodes) > len(alive):
                newest = _Batch.of(self.nodes, len(alive))
                batches[1:] = [_Batch.of(self.nodes, len(batches[0].members))]
                alive = np.concatenate((alive, np.ones(len(self.nodes) - len(alive), bool)))
                findings = self._inspect(self.chords, [newest], alive)
            again = self._inspect(self.chords.take(changed), batches, alive)
            again["chord"] = changed[again["chord"]]
            findings = join([findings, again])
        return not len(findings)

    def _inspect(self, chords: Records, batches: list[_Batch], alive: NDArray[np.bool_]) -> Records:
        def inspect(some: slice) -> Records:
            out, found = np.empty(len(chords[some]), lunes.FINDING), []
            for batch in batches:
                count = lunes.intruders(
                    self.nodes, alive, *batch, chords[some], self.blur, self.bend, out
                )
                out["chord"][:count] += some.start
                found.append(out[:count].copy())
            return join(found)

        return join(in_slices(inspect, len(chords)))

    def _remedy(self, findings: Records, alive: NDArray[np.bool_]) -> Indices:
        """Split chords and merge nodes. Returns the chords that must be checked afresh."""
        hit, remedies, culprits = findings["chord"], findings["remedy"], findings["culprit"]
        chords, refine, split = (
            self.chords.take(hit),
            remedies == lunes.REFINE,
            remedies <= lunes.SNAP,
        )
        culprits[refine] = len(self.nodes) + np.arange(refine.sum())
        self.nodes = np.concatenate((self.nodes, (findings["x"] + 1j * findings["y"])[refine]))
        seconds = chords.compress(split)
        seconds["start"] = self.chords["end"][hit[split]] = culprits[split]
        self.chords = join([self.chords, seconds])
        changed = np.zeros(len(self.chords), bool)
        changed[hit] = changed[len(changed) - len(seconds) :] = True
        if not split.all():
            ends = np.where(remedies == lunes.MERGE_START, chords["start"], chords["end"])
            changed |= self._merge(ends[~split], culprits[~split], alive)
        self.mended.append(self.chords.compress(changed))
        if (collapsed := self.chords["start"] == self.chords["end"]).any():
            self.chords, changed = self.chords.compress(~collapsed), changed[~collapsed]
        return np.flatnonzero(changed)

    def _merge(
        self, first: Indices, second: Indices, alive: NDArray[np.bool_]
    ) -> NDArray[np.bool_]:
        """Merge nodes into the earlier of each pair, so that the outline's corners stay put."""
        target = np.arange(len(self.nodes))
        np.minimum.at(target, np.maximum(first, second), np.minimum(first, second))
        moved = np.maximum(first, second)[first != second]
        alive[moved] = False
        while (target[moved] != target[target[moved]]).any():
            target[moved] = target[target[moved]]
        start, end = target[self.chords["start"]], target[self.chords["end"]]
        changed = (start != self.chords["start"]) | (end != self.chords["end"])
        self.chords["start"], self.chords["end"] = start, end
        return changed

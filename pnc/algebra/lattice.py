"""Convex sets of a ring's integers, such as the symbols and their differences."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from .numbers import Complexes, norm
from .rings import GAUSSIAN, Ring

_NO_SPAN = 2**20, -(2**20)


@dataclass(frozen=True, eq=False)
class Lattice:
    """Row r, for y = r − reach, holds x + yτ for x from spans[r, 0] to spans[r, 1]."""

    spans: NDArray[np.int64]
    ring: Ring = GAUSSIAN

    @classmethod
    def of_grid(cls, member: NDArray[np.bool_], ring: Ring) -> Lattice:
        """From a square of flags, by row and column, with 0 at its centre."""
        middle, is_used = len(member) // 2, member.any(axis=1)
        spans = np.c_[member.argmax(axis=1) - middle, middle - member[:, ::-1].argmax(axis=1)]
        spans[~is_used] = _NO_SPAN
        reach = np.abs(np.flatnonzero(is_used) - middle).max()
        return cls(spans[middle - reach : middle + reach + 1].copy(), ring)

    @property
    def reach(self) -> int:
        return len(self.spans) // 2

    @cached_property
    def points(self) -> Complexes:
        """By norm, and then by angle."""
        rows = enumerate(self.spans, -self.reach)
        points = np.concatenate([self.ring.at(np.arange(a, b + 1), y) for y, (a, b) in rows])
        points = points[np.lexsort((np.angle(points) % (2 * np.pi), norm(points)))]
        points.flags.writeable = False
        return points

    @cached_property
    def first_sector(self) -> Complexes:
        """One of each class of associates, but for 0."""
        return self.points[(self.ring.sector(self.points) == 0) & (self.points != 0)]

    def holds(self, z: Complexes) -> NDArray[np.bool_]:
        x, y = self.ring.coordinates(z)
        row = np.clip(y + self.reach, 0, 2 * self.reach).astype(int)
        return (np.abs(y) <= self.reach) & (self.spans[row, 0] <= x) & (x <= self.spans[row, 1])

    def differences(self) -> Lattice:
        """Those of a field's symbols leave no gaps in a row, by the paper's convexity lemma."""
        count, (low, high) = len(self.spans), self.spans.T
        most = np.array(
            [
                (high[max(d, 0) : count + d] - low[max(-d, 0) : count - max(d, 0)]).max()
                for d in range(1 - count, count)
            ]
        )
        return Lattice(np.column_stack((-most[::-1], most)), self.ring)

"""Convex sets of Gaussian integers, such as the symbols and their differences."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from .gaussian import Complexes, norm


@dataclass(frozen=True, eq=False)
class Lattice:
    """Row r, for imaginary part r − reach, holds the real parts from spans[r, 0] to spans[r, 1]."""

    spans: NDArray[np.int64]

    @classmethod
    def of_grid(cls, member: NDArray[np.bool_]) -> Lattice:
        """From a square of flags, by row and column, with 0 at its centre."""
        reach, member = len(member) // 2, member[member.any(axis=1)]
        return cls(
            np.column_stack((member.argmax(axis=1) - reach, reach - member[:, ::-1].argmax(axis=1)))
        )

    @property
    def reach(self) -> int:
        return len(self.spans) // 2

    @cached_property
    def points(self) -> Complexes:
        """By norm, and then by angle."""
        rows = [np.arange(a, b + 1) + 1j * (r - self.reach) for r, (a, b) in enumerate(self.spans)]
        points = np.concatenate(rows)
        points = points[np.lexsort((np.angle(points) % (2 * np.pi), norm(points)))]
        points.flags.writeable = False
        return points

    @cached_property
    def first_quadrant(self) -> Complexes:
        """One of each class of associates, but for 0."""
        return self.points[(self.points.real > 0) & (self.points.imag >= 0)]

    def holds(self, z: Complexes) -> NDArray[np.bool_]:
        span = self.spans[np.clip(z.imag + self.reach, 0, 2 * self.reach).astype(int)]
        return (np.abs(z.imag) <= self.reach) & (span[..., 0] <= z.real) & (z.real <= span[..., 1])

    def differences(self) -> Lattice:
        """Those of a field's symbols leave no gaps in a row, by the paper's convexity lemma."""
        count, (low, high) = len(self.spans), self.spans.T
        most = np.array(
            [
                (high[max(d, 0) : count + d] - low[max(-d, 0) : count - max(d, 0)]).max()
                for d in range(1 - count, count)
            ]
        )
        return Lattice(np.column_stack((-most[::-1], most)))

"""The shape of edges, as flat arrays."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray


@dataclass(frozen=True)
class Curves:
    """Arcs and lines in the input's coordinates, with points as complex numbers.

    A curve leaves `start` along the unit `tangent` and bends left by `curvature` ≥ 0. Unlike a
    centre and a radius, that stays accurate as an arc becomes straight. A whole circle ends at its
    start; on a ray or a whole line both are one finite point of it.
    """

    sites: NDArray[np.intp]  # (m, 2): input indices on the left and the right; -1 is nobody
    start: NDArray[np.complex128]
    end: NDArray[np.complex128]
    tangent: NDArray[np.complex128]
    curvature: NDArray[np.float64]
    length: NDArray[np.float64]

    def at(self, index: ArrayLike, distance: ArrayLike) -> NDArray[np.complex128]:
        """The points at these distances along these curves."""
        index, distance = np.asarray(index), np.asarray(distance)
        half_turn = self.curvature[index] * distance / 2
        chord = distance * np.sinc(half_turn / np.pi) * np.exp(1j * half_turn)
        return self.start[index] + self.tangent[index] * chord

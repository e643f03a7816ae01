"""The shape of edges, as flat arrays."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from wvoronoi.common.arrays import Floats, Places, Records
from wvoronoi.common.threads import in_slices
from wvoronoi.kernel.arithmetic.bignum import new_heap
from wvoronoi.kernel.queries.measuring import measure
from wvoronoi.kernel.records import POINT

from .forms import Forms


class Curves(NamedTuple):
    """Arcs and lines in the input's scale.

    A curve leaves `start` along the unit `tangent` and bends left by `curvature` ≥ 0. Unlike a
    centre and a radius, that stays accurate as an arc becomes straight. A whole circle ends at its
    start; on a ray or a whole line both are one finite point of it.
    """

    start: Places
    end: Places
    tangent: Places
    curvature: Floats
    length: Floats

    @classmethod
    def straight(cls, start: Places, end: Places) -> Curves:
        length = np.abs(end - start)
        tangent = np.divide(end - start, length, out=np.ones_like(start), where=length > 0)
        return cls(start, end, tangent, np.zeros(len(start)), length)

    def only(self, some: slice | np.ndarray) -> Curves:
        return Curves._make(column[some] for column in self)

    def at(self, index: ArrayLike, distance: ArrayLike) -> Places:
        """The points at these distances along these curves."""
        index, distance = np.asarray(index), np.asarray(distance)
        half_turn = self.curvature[index] * distance / 2
        chord = distance * np.sinc(half_turn / np.pi) * np.exp(1j * half_turn)
        return self.start[index] + self.tangent[index] * chord


def measured(forms: Forms, points: Records, edges: Records) -> Curves:
    kinds = complex, complex, complex, float, float
    curves = Curves(*(np.empty(len(edges), kind) for kind in kinds))

    def fill(some: slice) -> None:
        spare, out = np.empty(1, POINT), (column[some] for column in curves)
        measure(forms.rows, new_heap(), points, edges[some], forms.scale, spare, *out)

    in_slices(fill, len(edges))
    return curves

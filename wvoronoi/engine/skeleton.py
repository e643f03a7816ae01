"""The exact vertices and edges of a diagram, as flat arrays."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from wvoronoi.common.arrays import Indices, Records, distinct
from wvoronoi.common.threads import in_slices
from wvoronoi.kernel.arithmetic.bignum import new_heap
from wvoronoi.kernel.queries.measuring import measure
from wvoronoi.kernel.records import POINT

from .edge_shapes import Curves
from .forms import Forms
from .solver import solve

if TYPE_CHECKING:
    from shapely import MultiPolygon, Polygon


@dataclass
class Skeleton:
    forms: Forms
    points: Records
    edges: Records
    # With a clip: the polygon, and its straight pieces as rows (form on the left, start, end).
    outline: Polygon | MultiPolygon | None = None
    border: Indices = field(default_factory=lambda: np.empty((0, 3), np.intp))

    @cached_property
    def places(self) -> NDArray[np.complex128]:
        """The points in the input's coordinates."""
        xy = np.column_stack((self.points["x"], self.points["y"]))
        with np.errstate(over="ignore"):
            return (xy / self.forms.scale + 0.0).view(np.complex128)[:, 0]

    @cached_property
    def sites(self) -> Indices:
        """(m, 2): the input indices on each edge's left and right; -1 is nobody."""
        return self.forms.owners[np.column_stack((self.edges["left"], self.edges["right"]))]

    @cached_property
    def curves(self) -> Curves:
        rows, scale, out = self.forms.rows, self.forms.scale, np.empty((len(self.edges), 8))

        def fill(some: slice) -> None:
            measure(rows, new_heap(), self.points, self.edges[some], np.empty(1, POINT), out[some])

        in_slices(fill, len(out))
        with np.errstate(over="ignore"):
            out *= 1 / scale, 1 / scale, 1 / scale, 1 / scale, 1, 1, scale, 1 / scale
        start, end, tangent = out.view(np.complex128)[:, :3].T
        return Curves(self.sites, start, end, tangent, out[:, 6], out[:, 7])

    def vertices(self) -> NDArray[np.float64]:
        if self.outline is None:
            used = np.zeros(len(self.points) + 1, bool)
            used[self.edges["start"]] = used[self.edges["end"]] = True
            chosen = used[:-1]
        else:
            chosen = np.bincount(self.incidence()[0], minlength=len(self.points)) >= 3
        return self.places[chosen].view(np.float64).reshape(-1, 2)

    def incidence(self) -> tuple[Indices, Indices]:
        """Each point with each site whose region reaches it, once, sorted by point."""
        ends = np.column_stack((self.edges["start"], self.edges["end"])).astype(np.intp)
        width = self.forms.count + 1
        on_edges = ends[:, :, None] * width + self.sites[:, None, :] + 1
        on_border = self.border[:, 1:] * width + self.forms.owners[self.border[:, :1]] + 1
        keys = distinct(np.concatenate((on_edges[ends >= 0].ravel(), on_border.ravel())))
        points, sites = np.divmod(keys, width)
        return points, sites - 1


def build(forms: Forms) -> Skeleton:
    return Skeleton(forms, *solve(forms.rows))

"""The exact vertices and edges of a diagram, as flat arrays."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from wvoronoi.common.arrays import Floats, Indices, Places, Records, as_xy, distinct, ends_of
from wvoronoi.kernel.records import NO_END, record

from .edge_shapes import Curves, measured
from .forms import Forms
from .solver import solve

if TYPE_CHECKING:
    from .outline import Outline

# A straight piece of a clip's outline: the row of the form on its left, its two points, and the
# outline's segment that it is part of.
BORDER = record("", "owner start end segment")


@dataclass
class Skeleton:
    forms: Forms
    points: Records
    edges: Records
    is_clipped: bool = False
    outline: Outline | None = None  # of a clip that has any ground
    border: Records = field(default_factory=lambda: np.empty(0, BORDER))

    @cached_property
    def places(self) -> Places:
        """The points in the input's scale."""
        xy = np.column_stack((self.points["x"], self.points["y"]))
        with np.errstate(over="ignore"):
            return (xy / self.forms.scale + 0.0).view(np.complex128)[:, 0]

    @cached_property
    def sites(self) -> Indices:
        """(m, 2): the input indices on each edge's left and right; -1 is nobody."""
        return self.forms.owners[np.column_stack((self.edges["left"], self.edges["right"]))]

    @cached_property
    def border_sites(self) -> Indices:
        return self.forms.owners[self.border["owner"]]

    @cached_property
    def curves(self) -> Curves:
        return measured(self.forms, self.points, self.edges)

    def degrees(self) -> Indices:
        """How many edges end at each point."""
        return np.bincount(ends_of(self.edges).ravel() + 1, minlength=len(self.points) + 1)[1:]

    def vertices(self) -> Floats:
        regions = self.degrees()
        if self.is_clipped:
            regions = np.bincount(self.incidence()[0], minlength=len(self.points))
        return as_xy(self.places[regions >= 3])

    def incidence(self) -> tuple[Indices, Indices]:
        """Each point with each site whose region reaches it, once, sorted by point."""
        width = self.forms.count + 1

        def keys(points: NDArray[np.int32], sites: Indices) -> Indices:
            return (points.astype(np.intp) * width + sites + 1)[points >= 0]

        ends = "start", "end"
        pairs = [keys(self.edges[end], side) for end in ends for side in self.sites.T]
        pairs += [keys(self.border[end], self.border_sites) for end in ends]
        points, sites = np.divmod(distinct(np.concatenate(pairs)), width)
        return points, sites - 1

    def contracted(self, is_short: NDArray[np.bool_]) -> Skeleton:
        """With those edges drawn together into points. The rest keep their shapes."""
        start, end = ends_of(self.edges)[is_short].T
        first = np.arange(len(self.points))  # of the points that are joined to each
        while (first[start] != first[end]).any():
            least = np.minimum(first[start], first[end])
            for ends in (start, end):
                np.minimum.at(first, ends, least)
            first = first[first]
        edges, border = self.edges.compress(~is_short), self.border.copy()
        for records in (edges, border):
            for name in ("start", "end"):
                records[name] = np.append(first, NO_END)[records[name]]
        fewer = replace(self, edges=edges, border=border)
        fewer.curves = self.curves.only(~is_short)
        return fewer


def build(forms: Forms) -> Skeleton:
    return Skeleton(forms, *solve(forms.rows))

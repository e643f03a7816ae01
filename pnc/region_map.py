"""The plane of channel gains, divided among the characteristic differences."""

from __future__ import annotations

import operator
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import NDArray

import wvoronoi

from . import migration
from .algebra.field import Field, Prime
from .algebra.gaussian import Complexes, cross, norm
from .algebra.notation import show
from .coding.characteristic import characteristic_differences, checked
from .coding.optimum import clustering_alpha

if TYPE_CHECKING:
    import networkx as nx

PICKLE_VERSION = 2
MAX_MAP_ORDER = 529
_COPRIME_SHARE = 0.6637  # of all pairs of Gaussian integers

Window = tuple[float, float, float, float]


@dataclass(frozen=True, eq=False)
class Rocd:
    removed: NDArray[np.intp]  # the differences that the region's optimal mapping clusters
    pieces: dict[int, Any]  # by the difference that determines d_min there, a (Multi)Polygon


class RegionMap:
    """Region i holds the gains η at which differences[i] gives l_min = |ηδA + δB|.

    `gains` are the regions' zero-l_min gains −δB/δA, `alphas` their optimal α, and `diagram` the
    exact `wvoronoi.Diagram`. Regions 0 and 1 are the trivial ones, of infinity and of 0. `window`
    is a box round all the bounded regions.

    >>> regions = RegionMap(3)
    >>> len(regions.differences), regions.graph().degree[regions.index(1 + 1j, -1j)]
    (102, 11)
    """

    def __init__(self, q: Prime) -> None:
        self.field = Field(q)
        if self.field.order > MAX_MAP_ORDER:
            size = _COPRIME_SHARE * (4 * self.field.order) ** 2 / 4
            raise ValueError(
                f"the map for q = {show(self.field.q)} (order {self.field.order:,}) would have "
                f"about {float(f'{size:.2g}'):,.0f} regions, and maps stop at order "
                f"{MAX_MAP_ORDER}: use optimal for any gain and neighbours for any region, "
                "which need no map"
            )
        self.differences: Complexes = characteristic_differences(self.field)
        a, b = self.differences.T
        self.gains: Complexes = np.r_[np.inf, -b[1:] * a[1:].conj() / norm(a[1:])] + 0
        self.alphas: Complexes = clustering_alpha(self.field, self.differences)
        mixed = 2 * a * b.conj()
        forms = np.column_stack((norm(a), mixed.real, -mixed.imag, norm(b)))
        self.diagram = wvoronoi.mobius_diagram(forms.astype(np.int64))
        reach = float(self.field.differences.real.max()) + 1.25
        self.window: Window = (-reach, -reach, reach, reach)
        # A command, its figure and that figure's window all ask for the same region.
        self._last_rocd: tuple[int, dict[int, Any]] | None = None

    def __getstate__(self) -> dict[str, Any]:
        return {"version": PICKLE_VERSION, "q": self.field.q}

    def __setstate__(self, state: dict[str, Any]) -> None:
        state = state if "version" in state else migration.upgraded(state)
        if state["version"] > PICKLE_VERSION:
            raise ValueError("this RegionMap was stored by a later release: upgrade wvoronoi")
        RegionMap.__init__(self, state["q"])

    def __repr__(self) -> str:
        return f"<RegionMap for q = {show(self.field.q)}: {len(self.differences):,} regions>"

    def index(self, delta_a: complex | str, delta_b: complex | str) -> int:
        """The region of a characteristic difference, or of any of its associates."""
        return self._indices[tuple(checked(self.field, (delta_a, delta_b)).tolist())]

    def graph(self, contiguity: Literal["rook", "queen"] = "queen") -> nx.Graph:
        """The adjacency graph. The paper counts a shared vertex, as "queen" does.

        Nodes have `difference`, `gain` and `alpha`; edges `length`, `contact`, the normalised
        `distance` |Ξ|, and `d_min_in`: those of its two regions in which the other determines d_min
        on a piece. That is each nontrivial one, if they share an edge.
        """
        graph = self.diagram.graph(contiguity)
        nodes = zip(
            self.differences.tolist(), self.gains.tolist(), self.alphas.tolist(), strict=True
        )
        for (_, data), (difference, gain, alpha) in zip(graph.nodes(data=True), nodes, strict=True):
            data.update(difference=tuple(difference), gain=gain, alpha=alpha)
        first, second, attributes = zip(*graph.edges(data=True), strict=True)
        distances = np.sqrt(
            norm(cross(self.differences[list(first)], self.differences[list(second)]))
        )
        for i, j, data, distance in zip(first, second, attributes, distances.tolist(), strict=True):
            ends = (i, j) if i > 1 else (j,) if j > 1 else ()
            data.update(distance=distance, d_min_in=ends if data["contact"] == "edge" else ())
        return graph

    def rocd(self, i: int) -> Rocd:
        """Remove all that region i's optimal mapping clusters, redraw, and cut the region up.

        In the trivial regions nothing is removed, and the one piece is the region's own. That of
        infinity is cut to `window`.
        """
        i = operator.index(i)
        if not 0 <= i < len(self.differences):
            raise ValueError(
                f"there is no region {i}: indices run from 0 to {len(self.differences) - 1}"
            )
        last = self._last_rocd
        if last is None or last[0] != i:
            last = self._last_rocd = i, {j: p for _, j, p in self._cut({i: self._region(i)})}
        return Rocd(self._clustered(i), dict(last[1]))

    def d_min_pieces(self, window: Any = None) -> list[tuple[int, int, Any]]:
        """ROCD of every region in the window: (region, what determines d_min there, polygon).

        The map is redrawn once for each α.
        """
        regions = self.diagram.regions(self.window if window is None else window)
        classes: dict[complex, dict[int, Any]] = defaultdict(dict)
        for i, region in enumerate(regions):
            if not region.is_empty:
                classes[self.alphas[i] if i > 1 else 0][i] = region
        pieces = (piece for members in classes.values() for piece in self._cut(members))
        return sorted(pieces, key=lambda piece: piece[:2])

    @cached_property
    def _indices(self) -> dict[tuple[complex, ...], int]:
        return {tuple(pair): i for i, pair in enumerate(self.differences.tolist())}

    def _region(self, i: int) -> Any:
        import shapely

        if i == 0:
            return self.diagram.regions(self.window)[0]
        # |δA||η − gain| = l_min ≤ 1 bounds the region roughly, and a first drawing closely.
        gain = shapely.Point(self.gains[i].real, self.gains[i].imag)
        rough = self.diagram.regions(gain.buffer(1.01 / abs(self.differences[i, 0])).bounds)[i]
        return self.diagram.regions(rough.buffer(0.02 * rough.length).bounds)[i]

    def _clustered(self, i: int) -> NDArray[np.intp]:
        return 2 + np.flatnonzero((self.alphas[2:] == self.alphas[i]) & (i > 1))

    def _cut(self, regions: dict[int, Any]) -> Iterator[tuple[int, int, Any]]:
        """The pieces of regions that share their optimal mapping, and so do not touch."""
        import shapely

        indices, polygons = list(regions), list(regions.values())
        if not len(removed := self._clustered(indices[0])):
            yield from ((i, i, region) for i, region in regions.items())
            return
        ground = shapely.MultiPolygon(list(shapely.get_parts(polygons)))
        tolerance = 1e-3 * np.sqrt(self.diagram.areas[indices].min())
        redrawn = self.diagram.without(removed).regions(ground, tolerance=tolerance)
        drawn = np.flatnonzero(~shapely.is_empty(redrawn))
        parts, owners = shapely.get_parts(redrawn[drawn], return_index=True)
        homes = shapely.STRtree(polygons).nearest(shapely.point_on_surface(parts))
        grouped = defaultdict(list)
        for home, owner, part in zip(homes, drawn[owners].tolist(), parts, strict=True):
            grouped[indices[home], owner].append(part)
        for (i, j), some in grouped.items():
            yield i, j, some[0] if len(some) == 1 else shapely.MultiPolygon(some)

"""The result object. Everything on it is a view of one skeleton."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property
from typing import TYPE_CHECKING, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .areas import areas
from .edges import Edges
from .graph import adjacency
from .sites import Sites
from .window import Window, as_polygon, default_window, overlap

if TYPE_CHECKING:
    import networkx as nx
    from shapely import MultiPolygon, Polygon

    from .location import Locator
    from .skeleton import Skeleton


class Diagram:
    """The plane, or the clip, divided among sites. Everything is indexed as the input is.

    Made by `voronoi`, `power_diagram` and `mobius_diagram`.
    """

    def __init__(self, sites: Sites, clip: Polygon | MultiPolygon | None) -> None:
        # Modules that need numba load on first use, to keep `import wvoronoi` light.
        from .skeleton import build

        self._sites = sites
        self._clip = clip
        self._plane = build(sites.forms())

    @cached_property
    def vertices(self) -> NDArray[np.float64]:
        """(m, 2): each finite point where three or more regions meet, once."""
        return self._skeleton.vertices()

    @cached_property
    def edges(self) -> Edges:
        """The boundaries between regions: a sequence of `Arc` and `Line`."""
        return Edges(self._skeleton)

    @cached_property
    def areas(self) -> NDArray[np.float64]:
        """The area of each region, from the arcs; inf where it is unbounded."""
        return areas(self._skeleton)[: len(self._sites)]

    def regions(
        self, window: Window | None = None, *, tolerance: float | None = None
    ) -> NDArray[np.object_]:
        """One shapely (Multi)Polygon per site, together a valid coverage of the window.

        The window defaults to the clip, else to the sites' bounds plus 10%. Chords stray from
        their arcs by at most `tolerance`, by default 1e-4 of the window's diagonal.
        """
        from .regions import polygons

        return polygons(self._within(window), tolerance)

    def graph(self, contiguity: Literal["rook", "queen"] = "rook") -> nx.Graph:
        """The neighbours: a node per site, and edges with `length` and `contact`.

        "rook" joins regions that share an edge; "queen" adds those that touch only at points.
        """
        return adjacency(self._skeleton, len(self._sites), contiguity)

    def locate(self, points: ArrayLike) -> NDArray[np.intp]:
        """The nearest site to each point: the first of equals, and -1 beyond `max_distance`."""
        return self._locator.nearest(points)

    def distance(self, points: ArrayLike) -> NDArray[np.float64]:
        """The distance to the nearest site, in the diagram's own sense; inf beyond `max_distance`.

        That is ‖x − p‖ / w, the power ‖x − p‖² − w, or the value of the form.
        """
        return self._sites.distance(points, self.locate(points))

    def without(self, indices: int | Iterable[int]) -> Diagram:
        """The diagram with those sites removed. Indices stay, and their regions are empty."""
        return Diagram(self._sites.without(indices), self._clip)

    @cached_property
    def _skeleton(self) -> Skeleton:
        if self._clip is None:
            return self._plane
        from .clipping import clipped

        return clipped(self._plane, self._clip, self._locator)

    @cached_property
    def _locator(self) -> Locator:
        from .location import Locator

        return Locator(self._plane.forms)

    def _within(self, window: Window | None) -> Skeleton:
        """The skeleton cut to a window and to the clip; its `outline` is the polygon it fills."""
        from .clipping import clipped

        if window is None and self._clip is not None:
            return self._skeleton
        outline = default_window(self._sites.points) if window is None else as_polygon(window)
        return clipped(self._plane, overlap(outline, self._clip), self._locator)

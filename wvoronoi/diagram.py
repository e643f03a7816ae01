"""The result object. Everything on it is a view of one skeleton.

Modules that need numba, shapely, matplotlib or geopandas load when they are first used.
"""

from __future__ import annotations

import io
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .common.extras import gis
from .inputs.clips import Area, Window, overlap
from .inputs.geometries import Setting, coordinates
from .inputs.sites import Sites, as_points
from .views.areas import areas
from .views.edges import Arc, Edges, Line
from .views.graph import adjacency

if TYPE_CHECKING:
    import networkx as nx
    from matplotlib.axes import Axes

    from .engine.location import Locator
    from .engine.skeleton import Skeleton

_MAX_SITES_IN_NOTEBOOK = 10_000


class Diagram:
    """The plane, or the clip, divided among sites. Everything is indexed as the input is.

    Made by `voronoi`, `power_diagram` and `mobius_diagram`. If the sites were in degrees, so are
    points, windows and regions; lengths are in metres, and `edges` and plots in `planar_crs`.
    """

    def __init__(self, sites: Sites, clip: Area | None, setting: Setting) -> None:
        from .engine.skeleton import build

        self._sites, self._clip, self._setting = sites, clip, setting
        self._plane = build(sites.forms())

    def __repr__(self) -> str:
        counts = f"{len(self._sites):,} sites, {len(self.vertices):,} vertices"
        counts += f", {len(self.edges):,} edges"
        extent = "over the whole plane"
        if self._clip is not None:
            extent = f"clipped to ({', '.join(f'{side:g}' for side in self._clip.bounds)})"
        system = f" in {self.planar_crs.name}" if self.planar_crs else ""
        return f"<Diagram ({self._sites.kind}): {counts}, {extent}{system}>"

    def _repr_png_(self) -> bytes | None:
        from matplotlib.figure import Figure

        if len(self._sites) > _MAX_SITES_IN_NOTEBOOK:
            return None
        figure, picture = Figure((5, 5), layout="constrained"), io.BytesIO()
        self.plot(figure.subplots())
        figure.savefig(picture, format="png", bbox_inches="tight")
        return picture.getvalue()

    @cached_property
    def vertices(self) -> NDArray[np.float64]:
        """(m, 2): each finite point where three or more regions meet, once."""
        vertices, projection = self._skeleton.vertices(), self._setting.projection
        return projection.to_degrees(vertices) if projection else vertices

    @cached_property
    def edges(self) -> Sequence[Arc | Line]:
        """The boundaries between regions: a sequence of `Arc` and `Line`."""
        return Edges(self._skeleton)

    @cached_property
    def areas(self) -> NDArray[np.float64]:
        """The area of each region, from the arcs; inf where it is unbounded."""
        return areas(self._skeleton)[:-1]

    @property
    def planar_crs(self) -> Any:
        """The pyproj CRS of the plane in which the diagram was computed, if the sites had one."""
        projection = self._setting.projection
        return projection.planar if projection else self._setting.crs

    def regions(
        self, window: Window | None = None, *, tolerance: float | None = None
    ) -> NDArray[np.object_]:
        """One shapely (Multi)Polygon per site, together a valid coverage of the window.

        The window defaults to the clip, else to the sites' bounds plus 10%. Chords stray from
        their arcs by at most `tolerance`, by default 1e-4 of the window's diagonal.
        """
        from .views.polygons.regions import polygons

        skeleton, projection = self._within(window), self._setting.projection
        if projection is None:
            return polygons(skeleton, tolerance)
        regions = polygons(skeleton, tolerance, projection.bend)
        return projection.regions_to_degrees(regions, skeleton.outline)

    def graph(self, contiguity: Literal["rook", "queen"] = "rook") -> nx.Graph:
        """The neighbours: a node per site, and edges with `length` and `contact`.

        "rook" joins regions that share an edge; "queen" adds those that touch only at points.
        """
        return adjacency(self._skeleton, contiguity)

    def locate(self, points: Any) -> NDArray[np.intp]:
        """The nearest site to each point: the first of equals, and -1 beyond `max_distance`."""
        return self._locator.nearest(self._planar(points))

    def distance(self, points: Any) -> NDArray[np.float64]:
        """The distance to the nearest site, in the diagram's own sense; inf beyond `max_distance`.

        That is ‖x − p‖ / w, the power ‖x − p‖² − w, or the value of the form.
        """
        xy = self._planar(points)
        return self._sites.distance(xy, self._locator.nearest(xy))

    def without(self, indices: int | Iterable[int]) -> Diagram:
        """The diagram with those sites removed. Indices stay, and their regions are empty."""
        return Diagram(self._sites.without(indices), self._clip, self._setting)

    def to_geodataframe(
        self, window: Window | None = None, *, tolerance: float | None = None
    ) -> Any:
        """The `regions`, with the input's index, columns and CRS."""
        geopandas = gis("geopandas", "to_geodataframe")
        regions, frame = self.regions(window, tolerance=tolerance), self._setting.frame
        if frame is None:
            return geopandas.GeoDataFrame(geometry=regions, crs=self._setting.crs)
        geometry = geopandas.GeoSeries(regions, index=frame.index, crs=frame.crs)
        return frame.assign(**{frame.geometry.name: geometry})

    def plot(
        self,
        ax: Axes | None = None,
        *,
        window: Window | None = None,
        fill: bool | Sequence[Any] = True,
        values: ArrayLike | None = None,
        cmap: Any = "YlGnBu",
        colorbar: str | None = "",
        sites: bool = True,
        labels: bool | Sequence[Any] = False,
        graph: bool | nx.Graph = False,
        edgecolor: Any = "#222222",
        linewidth: float | None = None,
    ) -> Axes:
        """Draw the edges as curves, and return the Axes.

        `fill` gives neighbours different colours, or is a colour per site. `values`, one per site,
        colour the regions by `cmap` instead, beside a bar with the title `colorbar` (None for no
        bar). Sites are dots sized by weight. `labels` are the indices or a text per site; where
        two would collide, the lighter site's is left out. `graph` overlays the neighbours.
        """
        from .views.plot import Picture

        picture = Picture(ax, self._sites, self._within(window))
        if values is not None:
            picture.shade(values, cmap, colorbar)
        elif fill is not False:
            picture.fill(None if fill is True else fill)
        picture.edges(self._clip, edgecolor, linewidth)
        if graph is not False:
            picture.links(self.graph() if graph is True else graph)
        if sites:
            picture.dots()
        if labels is not False:
            picture.labels(range(len(self._sites)) if labels is True else labels)
        return picture.ax

    @cached_property
    def _skeleton(self) -> Skeleton:
        return self._plane if self._clip is None else self._clipped(self._clip)

    @cached_property
    def _locator(self) -> Locator:
        from .engine.location import Locator

        return Locator(self._plane.forms)

    def _clipped(self, outline: Area) -> Skeleton:
        from .engine.clipping import clipped

        return clipped(self._plane, outline, self._locator)

    def _within(self, window: Window | None) -> Skeleton:
        if window is None and self._clip is not None:
            return self._skeleton
        outline = self._setting.area(window) or self._setting.default_window(self._sites)
        return self._clipped(overlap(outline, self._clip))

    def _planar(self, points: Any) -> NDArray[np.float64]:
        return self._setting.points(as_points(coordinates(points, self._setting.crs)))

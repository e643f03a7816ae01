"""Points, weights and clips as users hold them: arrays, shapely geometries and geopandas tables."""

from __future__ import annotations

import sys
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from wvoronoi.common.messages import warn

from .clips import Area, as_polygon, default_window, united
from .sites import Sites, as_table

if TYPE_CHECKING:
    from wvoronoi.earth.projection import Projection


@dataclass(frozen=True)
class Setting:
    """Where a diagram's sites came from, and how their coordinates relate to its plane."""

    frame: Any = None  # the GeoDataFrame, if there was one
    crs: Any = None
    projection: Projection | None = None

    def points(self, xy: np.ndarray) -> np.ndarray:
        return self.projection.to_metres(xy) if self.projection else xy

    def area(self, window: Any) -> Area | None:
        return self.planar(_own_area(window, self.crs))

    def planar(self, area: Area | None) -> Area | None:
        return self.projection.area_to_metres(area) if self.projection and area else area

    def default_window(self, sites: Sites) -> Area:
        points = sites.points
        window = default_window(points)
        window = self.projection.drawable(window, points) if self.projection else window
        if (reach := sites.reach()) is not None:
            room = np.c_[points - window.bounds[:2], window.bounds[2:] - points].min(axis=1)
            if (room < reach).any():
                warn(
                    "the default window, the sites' bounds plus 10%, cuts off ground that lies "
                    "within max_distance (--max-distance): give a larger --clip or window"
                )
        return window


def arranged(
    points: Any, weights: Any, clip: Any, crs: Any = None
) -> tuple[Any, Any, Area | None, Setting]:
    """Points and clip in the plane of the diagram, the weights, and the setting."""
    frame, points = None, _as_series(points)
    if _is_geopandas(points):
        frame = points.to_frame(points.name or "geometry") if points.ndim == 1 else points.copy()
        crs = points.crs
    if isinstance(weights, str):
        if frame is None or weights not in frame.columns:
            known = "no columns" if frame is None else f"the columns {list(frame.columns)}"
            raise ValueError(f"weights names the column {weights!r}, but the points have {known}")
        weights = frame[weights]
    if frame is not None and hasattr(weights, "reindex") and not weights.index.equals(frame.index):
        raise ValueError(
            "the weights' index is not that of the points; align them, or pass an array"
        )
    points, clip, projection = coordinates(points), _own_area(clip, crs), None
    if crs is not None:
        from wvoronoi.earth.crs import as_crs, check_placement
        from wvoronoi.earth.projection import Projection

        crs = as_crs(crs)
        check_placement(xy := as_table(points, 2, "points"), clip, crs)
        projection = Projection(crs, xy, clip) if crs.is_geographic else None
        points = xy
    setting = Setting(frame, crs, projection)
    return setting.points(points), weights, setting.planar(clip), setting


def coordinates(points: Any, crs: Any = None) -> Any:
    """Shapely or complex points as rows (x, y), in `crs` if both have one. Others pass through."""
    if _is_geopandas(points := _as_series(points)):
        points = (points.to_crs(crs) if crs and points.crs else points).geometry.to_numpy()
    if hasattr(points, "geoms"):
        points = list(points.geoms)
    try:
        array = np.asarray(points)
    except ValueError:
        return points
    if np.iscomplexobj(array):
        return np.stack((array.real, array.imag), axis=-1)
    shapely = sys.modules.get("shapely")
    if array.dtype != object or shapely is None or not shapely.is_geometry(array).any():
        return array if array.dtype.kind in "iuf" else points
    shapes = np.where(shapely.is_geometry(array), array, np.array(None))
    is_point = shapely.get_num_coordinates(shapes) == 1  # also a MultiPoint of one
    if not np.all(is_point):
        row = int(np.argmin(is_point))
        raise ValueError(f"row {row}: a site must be one point, not {str(array.flat[row])[:40]}")
    return shapely.get_coordinates(shapes).reshape(*array.shape, 2)


def _as_series(value: Any) -> Any:
    """A column's `.values` has a CRS too."""
    geopandas = sys.modules.get("geopandas")
    is_array = geopandas is not None and isinstance(value, geopandas.array.GeometryArray)
    return geopandas.GeoSeries(value) if geopandas and is_array else value


def _is_geopandas(value: Any) -> bool:
    geopandas = sys.modules.get("geopandas")
    return geopandas is not None and isinstance(value, geopandas.GeoSeries | geopandas.GeoDataFrame)


def _own_area(window: Any, crs: Any) -> Area | None:
    """A clip or window as a polygon in the sites' CRS."""
    if not _is_geopandas(window := _as_series(window)):
        return as_polygon(window, wraps=crs is not None and crs.is_geographic)
    area = united(window.geometry.to_numpy())
    if window.crs is None:
        return area
    if crs is None:
        if window.crs.is_geographic:
            raise ValueError("the clip is in degrees but the sites have no CRS: give them one")
        return area
    from wvoronoi.earth.projection import reprojected

    return reprojected(area, window.crs, crs)

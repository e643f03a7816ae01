"""Points, weights and clips as users hold them: arrays, shapely geometries and geopandas tables."""

from __future__ import annotations

import sys
from typing import Any

import numpy as np

from .clips import Area, as_polygon, united


def unpacked(points: Any, weights: Any, name: str = "weights") -> tuple[Any, Any, Any]:
    """The coordinates, the weights, and a copy of the GeoDataFrame that they came in, if any."""
    frame = frame_of(points)
    return coordinates(points), column_of(frame, weights, name), frame


def frame_of(items: Any) -> Any:
    """A copy as a GeoDataFrame, if they come from geopandas."""
    if not _is_geopandas(items := _as_series(items)):
        return None
    return items.to_frame(items.name or "geometry") if items.ndim == 1 else items.copy()


def column_of(frame: Any, values: Any, name: str) -> Any:
    """The frame's column, if `values` names one."""
    if isinstance(values, str):
        if frame is None or values not in frame.columns:
            known = "no columns" if frame is None else f"the columns {list(frame.columns)}"
            raise ValueError(f"{name} names the column {values!r}, but the points have {known}")
        values = frame[values]
    require_aligned(frame, values, name)
    return values


def is_aligned(frame: Any, values: Any) -> bool:
    """Only a Series or a DataFrame has an index that could differ; all else goes by position."""
    return frame is None or not hasattr(values, "iloc") or values.index.equals(frame.index)


def require_aligned(frame: Any, values: Any, name: str) -> None:
    if not is_aligned(frame, values):
        raise ValueError(
            f"the {name}' index is not that of the points; align them, or pass an array"
        )


def area_and_crs(window: Any, *, wraps: bool) -> tuple[Area | None, Any]:
    """A clip or window as one polygon, and the CRS that it states, if any."""
    if _is_geopandas(window := _as_series(window)):
        return united(window.geometry.to_numpy()), window.crs
    return as_polygon(window, wraps=wraps), None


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

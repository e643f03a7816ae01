"""Demand as users hold it goes in; how much of it lies in each region comes out.

May import `views`, `files` and below.
"""

from __future__ import annotations

import os
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import shapely

from wvoronoi.common.arrays import Floats
from wvoronoi.earth.crs import as_crs
from wvoronoi.earth.setting import Setting
from wvoronoi.inputs.geometries import column_of, coordinates, frame_of
from wvoronoi.inputs.numbers import doubles
from wvoronoi.views.division import Division

from .items import Naming, by_row, require
from .overlay import Overlay
from .points import Points
from .polygons import Polygons
from .raster import Raster

Demand: TypeAlias = Points | Polygons | Raster

_POINT_TYPES, _POLYGON_TYPES = (0, 4), (3, 6)


def as_demand(demand: Any, values: Any) -> Demand:
    if isinstance(demand, Demand):
        return demand
    if isinstance(demand, str | os.PathLike):
        return Raster.of(Path(demand), values)
    if (frame := frame_of(demand)) is None:
        return of_items(demand, column_of(None, values, "values"), None)
    return of_items(frame.geometry.to_numpy(), column_of(frame, values, "values"), frame.crs)


def of_items(items: Any, values: Any, crs: Any, where: Naming = by_row) -> Points | Polygons:
    """From rows (x, y), points or polygons."""
    crs, shapes = crs and as_crs(crs), _shapes(items)
    if shapes is not None:
        types = shapely.get_type_id(shapes)
        is_polygon = np.isin(types, _POLYGON_TYPES)
        require((types >= 0) & ~shapely.is_empty(shapes), where, "it has no geometry")
        is_point = np.isin(types, _POINT_TYPES) & (shapely.get_num_coordinates(shapes) == 1)
        is_like = is_polygon if is_polygon[0] else is_point
        require(is_like, where, "demand must be all single points, or all polygons")
        if is_polygon[0]:
            return Polygons(shapes, _amounts(values, len(shapes), where), crs, where)
    xy = doubles(coordinates(items if shapes is None else shapes), "demand")
    if xy.size and (xy.ndim > 2 or xy.shape[-1:] != (2,)):
        raise ValueError(f"points of demand must have shape (n, 2), not {xy.shape}")
    return Points(xy.reshape(-1, 2), _amounts(values, xy.size // 2, where), crs, where)


def totals(demand: Demand, division: Division, setting: Setting) -> Floats:
    if isinstance(demand, Points):
        return demand.within(division.clip, setting).totals(division)
    return Overlay(demand, division.clip, setting).totals(division)


def _shapes(items: Any) -> Any:
    """As an array, if they are geometries."""
    if isinstance(items, shapely.Geometry):
        is_many = items.geom_type in ("MultiPoint", "GeometryCollection")
        items = shapely.get_parts(items) if is_many else [items]
    if isinstance(items, np.ndarray) and items.dtype != object:
        return None
    shapes = np.array(items, dtype=object)
    is_shape = shapely.is_geometry(shapes)
    return np.where(is_shape, shapes, np.array(None)).ravel() if np.any(is_shape) else None


def _amounts(values: Any, count: int, where: Naming) -> Floats:
    amounts = np.ones(count) if values is None else doubles(values, "values")
    if amounts.shape != (count,):
        raise ValueError(f"demand in {count} rows needs as many values, not {amounts.shape}")
    require(np.isfinite(amounts), where, "the value is missing or not finite")
    return amounts

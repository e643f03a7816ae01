"""Geometries with their attributes, as any format gives them."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wvoronoi.common.arrays import extent, finite_rows
from wvoronoi.files.sheets.sheet import Sheet

WGS84 = "EPSG:4326"


@dataclass
class Layer:
    geometries: NDArray[np.object_]
    sheet: Sheet
    crs: Any  # as the file states it, if it does
    is_geojson: bool = False

    def may_be_degrees(self) -> bool:
        """GeoJSON means degrees unless it says otherwise, but much of it is plainly not."""
        import shapely

        return self.is_geojson and within_globe(shapely.get_coordinates(self.geometries))


def sheet_of(columns: dict[str, Any], count: int) -> Sheet:
    lines = range(1, count + 1)
    return Sheet(list(columns), list(columns.values()), lines, "feature", is_typed=True)


def within_globe(xy: NDArray[np.float64]) -> bool:
    """Whether those that have a place could be degrees, in either order."""
    if not len(xy := finite_rows(xy)):
        return False
    farthest = np.abs(extent(xy)).max(axis=0) - 1e-9  # as a pole may be rounded
    return any((farthest <= limits).all() for limits in ((360, 90), (90, 180)))


def choose(fits: dict[str, bool], name: str | None, flag: str) -> str:
    """The layer of that name, or else the only one that fits."""
    if not fits:
        raise ValueError("it has no layer of features")
    options = [n for n in fits if n == name] if name else [n for n in fits if fits[n]] or list(fits)
    if len(options) != 1:
        fault = f"there is no layer {name!r}" if name else "there are several layers"
        raise ValueError(f"{fault}: choose among {', '.join(fits)} with {flag}")
    return options[0]


def unused(name: str, columns: Any) -> str:
    """A name for a format's own field that no attribute has, in any letter case."""
    return unused(f"{name}_", columns) if name in map(str.lower, columns) else name

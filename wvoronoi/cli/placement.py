"""Reading the clip, and settling the coordinate system that it shares with the sites."""

from __future__ import annotations

import warnings
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from ..arrays import Floats
from ..projection import WARNING_DISTORTION, as_crs, check_degrees, distortion, reprojected
from ..window import Area, as_polygon, united
from .messages import about, note
from .decoding import decode, read_bytes
from .layers import WGS84, Layer, is_gis_file, parse_geojson, read_gis, within_globe
from .site_table import SiteTable

PLANAR = "planar"
Bounds = tuple[float, ...]


def parse_clip(text: str) -> Path | Bounds:
    if Path(text).is_file():
        return Path(text)
    try:
        x0, y0, x1, y1 = map(float, text.split(","))
    except ValueError:
        raise ValueError(f"--clip {text} is neither a file nor four numbers x0,y0,x1,y1") from None
    return x0, y0, x1, y1


def place(
    sites: SiteTable, clip: Path | Bounds | None, clip_layer: str | None, option: str | None
) -> tuple[Any, Area | None]:
    """The sites' CRS, if they have one, and the clip in it. `option` is --crs."""
    is_planar = (option or "").lower() == PLANAR
    crs = None if is_planar else option or sites.crs
    crs, area = None if crs is None else as_crs(crs), None
    if isinstance(clip, Path):
        with about(clip):
            layer = _read_clip(clip, clip_layer)
            area = united(layer.geometries)
            if not is_planar:
                crs, area = _agree(sites.points, crs, layer, area)
    elif clip:
        area = as_polygon(clip, wraps=crs is not None and crs.is_geographic)

    if crs is None:
        if not is_planar and _looks_geographic(sites.points):
            warnings.warn(
                "x and y are taken as planar, but look like degrees: if they are, give --crs "
                f"{WGS84}; if not, --crs {PLANAR}",
                stacklevel=1,
            )
    elif crs.is_geographic:
        check_degrees(sites.points, sites.sheet.where)
    elif crs.is_projected and (error := distortion(crs, sites.points)) > WARNING_DISTORTION:
        warnings.warn(
            f"{crs.name} distorts distances at these sites by up to {error:.1%}", stacklevel=1
        )
    if area is not None:
        _check_overlap(sites.points, area, crs is not None and crs.is_geographic)
    return crs, area


def _read_clip(path: Path, name: str | None) -> Layer:
    if is_gis_file(path):
        return read_gis(path, name, "Polygon", "--clip-layer")
    return parse_geojson(decode(read_bytes(path), None))


def _agree(points: Floats, crs: Any, layer: Layer, area: Area) -> tuple[Any, Area]:
    """Whichever of the sites and the clip has no CRS takes the other's."""
    corners = shapely.get_coordinates(area)
    implied = layer.may_be_degrees() and (crs is not None or _looks_geographic(corners))
    own = as_crs(layer.crs or WGS84) if layer.crs or implied else None
    if own is None:
        if crs is not None and crs.is_geographic and not within_globe(corners):
            raise ValueError(
                "the sites are in degrees, but this is not, and does not state its CRS"
            )
        return crs, area
    if own.is_geographic:
        check_degrees(corners, lambda _: "a corner")
    if crs is not None:
        return crs, reprojected(area, own, crs)
    if own.is_geographic != _looks_geographic(points) and (
        own.is_geographic != within_globe(points)
    ):
        raise ValueError(
            f"this is in {own.name}, but the sites seem not to be: give their CRS with --crs"
        )
    note(f"the sites are taken to be in the clip's CRS, {own.name}; --crs says otherwise")
    return own, area


def _looks_geographic(xy: Floats) -> bool:
    """Within the range of degrees, and not gathered round the origin as made-up numbers are."""
    low, high = xy.min(axis=0), xy.max(axis=0)
    return within_globe(xy) and np.abs(low + high).max() / 2 > 1.5 * (high - low).max()


def _check_overlap(points: Floats, area: Area, in_degrees: bool) -> None:
    x0, y0, x1, y1 = area.bounds

    def is_met(x: Floats, y: Floats) -> bool:
        east = (x - x0) % 360 if in_degrees else x - x0
        return bool(((east >= 0) & (east <= x1 - x0) & (y >= y0) & (y <= y1)).any())

    if is_met(*points.T):
        return
    if in_degrees and is_met(*points.T[::-1]):
        raise ValueError(
            "no site lies in the clip, but some would with latitude and longitude swapped: "
            "correct the header, or name the columns with --x and --y"
        )
    warnings.warn(
        "no site lies within the clip's bounds: check that both are in one CRS", stacklevel=1
    )

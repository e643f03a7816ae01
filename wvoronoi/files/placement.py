"""Reading the clip, and settling the coordinate system that it shares with the sites."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import numpy as np
import shapely

from wvoronoi.common.arrays import Floats, extent
from wvoronoi.common.messages import about, note, warn
from wvoronoi.earth.crs import Label, as_crs, check_degrees, check_usable
from wvoronoi.earth.graticule import snapped_to_frame
from wvoronoi.earth.reprojection import reprojected
from wvoronoi.inputs.clips import Area, as_polygon, united

from .layers.layer import WGS84, Layer, within_globe
from .rows import Rows
from .site_table import SiteTable
from .sources import Request, read_source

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
    crs, area = None if is_planar else _sites_crs(sites, option), None
    if isinstance(clip, Path):
        with about(clip):
            layer = _read_clip(clip, clip_layer)
            area = united(layer.geometries)
            if not is_planar:
                crs, area = _agree(sites.points, crs, layer, area)
    elif clip:
        area = as_polygon(clip, wraps=crs is not None and crs.is_geographic)

    if crs is not None:
        check_usable(crs)
    if crs is None and not is_planar and _looks_geographic(sites.points):
        warn(
            f"x and y are taken as planar, but could be degrees: if they are, give --crs {WGS84}; "
            f"if not, --crs {PLANAR}"
        )
    if crs is not None and crs.is_geographic:
        check_degrees(sites.points, sites.sheet.where)
    return crs, area


def demand_crs(rows: Rows, option: str | None, sites_crs: Any) -> Any:
    """None if it is to be taken as the sites' is. `option` is --demand-crs."""
    if option is not None:
        return None if option.lower() == PLANAR else as_crs(option)
    xy = shapely.get_coordinates(rows.places) if rows.places.dtype == object else rows.places
    if not rows.crs or (rows.guesses_crs and sites_crs is None and not _looks_geographic(xy)):
        if sites_crs is not None and sites_crs.is_projected and _looks_geographic(xy):
            warn(f"the demand is taken to be in {sites_crs.name}; for degrees give --demand-crs")
        return None
    return _known(rows.crs, xy)


def _sites_crs(sites: SiteTable, option: str | None) -> Any:
    own = _known(sites.crs, sites.points) if sites.crs else None
    if not option:
        return own
    crs = _known(option, sites.points)
    if (
        own is not None
        and own.is_geographic
        and not crs.is_geographic
        and within_globe(sites.points)
    ):
        raise ValueError(
            f"--crs says what the sites' coordinates are in, and they are degrees, not {crs.name}. "
            "Leave it out: degrees are projected by themselves"
        )
    if own is not None and sites.states_crs and not own.equals(crs, ignore_axis_order=True):
        warn(f"--crs {option} replaces the file's own {own.name}")
    return crs


def _known(crs: Any, xy: Floats) -> Any:
    try:
        return as_crs(crs)
    except ImportError:
        if within_globe(xy):
            raise
        return Label(str(crs))


def _read_clip(path: Path, name: str | None) -> Layer:
    layer = read_source(path, Request("Polygon", name, "--clip-layer"))
    if not isinstance(layer, Layer):
        raise ValueError("this is a table, and a clip must be a layer of polygons")
    return layer


def _agree(points: Floats, crs: Any, layer: Layer, area: Area) -> tuple[Any, Area]:
    """Whichever of the sites and the clip has no CRS takes the other's."""
    corners = shapely.get_coordinates(area)
    implied = layer.may_be_degrees() and (crs is not None or _looks_geographic(corners))
    own = _known(layer.crs or WGS84, corners) if layer.crs or implied else None
    if own is None:
        if crs is not None and crs.is_geographic and not within_globe(corners):
            raise ValueError(
                "the sites are in degrees, but this is not, and does not state its CRS"
            )
        return crs, area
    if own.is_geographic:
        area = snapped_to_frame(area)
        check_degrees(shapely.get_coordinates(area), lambda _: "a corner")
    if crs is not None:
        return crs, reprojected(area, own, crs)
    if (own.is_geographic and not within_globe(points)) or (
        own.is_projected and _looks_geographic(points)
    ):
        raise ValueError(
            f"this is in {own.name}, but the sites seem not to be: give their CRS with --crs"
        )
    note(f"the sites are taken to be in the clip's CRS, {own.name}; --crs says otherwise")
    return own, area


def _looks_geographic(xy: Floats) -> bool:
    """Within the range of degrees, and not gathered round the origin as made-up numbers are."""
    low, high = extent(xy)
    return within_globe(xy) and np.maximum(low, -high).max() > max(5, (high - low).max() / 2)

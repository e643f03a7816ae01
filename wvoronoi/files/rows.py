"""From a table or a layer to places and numbers: what the cells of each column mean."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import shapely

from wvoronoi.common.arrays import Floats
from wvoronoi.common.messages import warn

from .layers.layer import WGS84, Layer
from .sheets import numbers, places
from .sheets.columns import parse_columns
from .sheets.packed import is_full
from .sheets.roles import Columns, assign_roles, wkt_column
from .sheets.sheet import Sheet, axis_of
from .sources import Request, Shape, read_source


@dataclass(frozen=True)
class Reading:
    """The options that settle how a file is read."""

    x: str | None = None
    y: str | None = None
    weight: str | None = None
    id: str | None = None
    layer: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    skip_incomplete: bool = False


class Rows(NamedTuple):
    places: Any  # rows (x, y), or polygons
    crs: Any  # as the file states or implies it
    states_crs: bool
    guesses_crs: bool  # as of GeoJSON that could be in degrees
    sheet: Sheet
    roles: dict[str, int]
    numbers: dict[int, Floats]  # the columns that were read as plain numbers


def read_rows(
    path: Path, reading: Reading, named: Columns, roles_wanted: list[str], shape: Shape = "Point"
) -> Rows:
    """The roles are those besides x and y."""
    options = {name: getattr(reading, name) for name in ("layer", "encoding", "delimiter")}
    source = read_source(path, Request(shape, x=named.x, y=named.y, **options))
    if isinstance(source, Sheet) and (at := wkt_column(source, named)) is not None:
        source, named = _wkt_layer(source, at), named._replace(x=None)
    layer = source if isinstance(source, Layer) else None
    sheet = source.sheet if isinstance(source, Layer) else source
    found = layer and _places(layer, shape)
    roles = assign_roles(sheet, named, roles_wanted, has_points=layer is not None)
    _check_formulas(sheet, set(roles.values()))
    measured = [at for role, at in roles.items() if role != "id"]
    sheet, found = _complete(sheet, found, measured, reading.skip_incomplete)

    texts, angles, degrees = {at: sheet.texts(at) for at in measured}, {}, []
    if layer is None:
        angles = _angles(sheet, roles, texts)
        if angles or {axis_of(sheet.names[at]) for at in measured[:2]} == {"x", "y"}:
            degrees = measured[:2]
    parsed = parse_columns(sheet, texts | angles, reading.decimal, degrees)
    if layer:
        crs = layer.crs or (WGS84 if layer.may_be_degrees() else None)
    else:
        found, crs = np.c_[parsed[roles["x"]], parsed[roles["y"]]], WGS84 if degrees else None
    plain = {at: values for at, values in parsed.items() if at not in angles}
    is_implied = bool(layer and not layer.crs)
    return Rows(found, crs, layer is not None, is_implied, sheet, roles, plain)


def _wkt_layer(sheet: Sheet, at: int) -> Layer:
    _check_formulas(sheet, {at}, others=False)
    cells = sheet.texts(at)
    geometries, codes = places.parse_wkt(cells)
    for row in np.flatnonzero(shapely.is_missing(geometries)).tolist():
        if cells[row]:
            raise ValueError(
                f"{sheet.where(row, at)}: {cells[row][:60]!r} is no point or polygon in WKT"
            )
    if len(codes) > 1:
        raise ValueError(f"the points state several CRSs: {', '.join(sorted(codes))}")
    return Layer(geometries, sheet, codes.pop() if codes else None)


def _check_formulas(sheet: Sheet, needed: set[int], *, others: bool = True) -> None:
    """Refuse formulas without values where they are needed, and empty them elsewhere."""
    is_workbook = sheet.unit == "row" and not sheet.is_typed
    for at, cells in enumerate(sheet.columns if is_workbook else []):
        if (others or at in needed) and numbers.Uncalculated in (kinds := list(map(type, cells))):
            row = kinds.index(numbers.Uncalculated)
            fault = f"{sheet.where(row, at)}: the formula {cells[row][:40]} was never calculated"
            cure = "open the workbook in a spreadsheet program, recalculate it and save it"
            if at in needed:
                raise ValueError(f"{fault}: {cure}")
            warn(f"{fault}, so such cells are left empty; to keep them, {cure}")
            cells[:] = ["" if type(cell) is numbers.Uncalculated else cell for cell in cells]


def _angles(
    sheet: Sheet, roles: dict[str, int], texts: dict[int, Sequence[str]]
) -> dict[int, list[str]]:
    """Those coordinates' columns that have minutes or hemispheres, in decimal degrees."""
    converted: dict[int, list[str]] = {}
    for axis in "xy":
        if places.has_angles(cells := texts[at := roles[axis]]):
            column = converted[at] = []
            try:
                column.extend(places.decimal_degrees(cell, axis) for cell in cells)
            except ValueError as error:
                raise ValueError(f"{sheet.where(len(column), at)}: {error}") from None
    return converted


def _places(layer: Layer, shape: Shape) -> Any:
    """Polygons, if those may be and are there; else points, with NaN where there is no geometry."""
    geometries = layer.geometries
    if shape == "Any" and (shapely.get_dimensions(geometries) == 2).any():
        return geometries
    points, (xy, owners) = (
        np.full((len(geometries), 2), np.nan),
        shapely.get_coordinates(geometries, return_index=True),
    )
    if len(repeated := owners[1:][owners[1:] == owners[:-1]]):
        kind = geometries[repeated[0]].geom_type
        rule = "a site is one point" if shape == "Point" else "demand is single points or polygons"
        raise ValueError(f"{layer.sheet.where(repeated[0])} is a {kind}, but {rule}")
    points[owners] = xy
    return points


def _complete(sheet: Sheet, points: Any, needed: list[int], skip: bool) -> tuple[Sheet, Any]:
    """Without the rows that lack a needed cell or a point, if they may be skipped."""
    gaps: dict[int, int | None] = {}
    for at in reversed(needed):
        if not is_full(cells := sheet.texts(at)):
            gaps |= {row: at for row, cell in enumerate(cells) if not cell}
    if points is not None:
        extents = shapely.bounds(points) if points.dtype == object else points
        gaps |= dict.fromkeys(np.flatnonzero(~np.isfinite(extents).all(axis=1)).tolist())
    if gaps:
        row = min(gaps)
        fault = (
            f"{sheet.where(row, gaps[row])} {'has no point' if gaps[row] is None else 'is empty'}"
        )
        if not skip:
            raise ValueError(f"{fault}: fill it in, or leave such rows out with --skip-incomplete")
        warn(f"left out {len(gaps)} incomplete of the rows; {fault}")
        kept = [row for row in range(len(sheet.lines)) if row not in gaps]
        if not kept:
            raise ValueError("there are no sites")
        sheet = sheet.only(kept)
        points = None if points is None else points[kept]
    if not sheet.lines:
        raise ValueError("there are no sites")
    return sheet, points

"""From a table or a layer of points to sites: what the cells of each column mean."""

from __future__ import annotations

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from wvoronoi.common.arrays import Floats
from wvoronoi.common.messages import note, warn

from .layers.layer import WGS84, Layer
from .sheets import numbers, places
from .sheets.columns import parse_columns
from .sheets.roles import Columns, assign_roles, wkt_column
from .sheets.sheet import Sheet, axis_of
from .sources import Request, read_source
from .tables import listed

_CODE = r"0\d|\+|\d{16}|\d+E\d"  # text that would lose something as a number
_TOTAL = r"(?:grand |sub)?(?:total|sum|gesamt|razem|итого|合计|合計)\w{0,2}:?"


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


@dataclass
class SiteTable:
    points: Floats
    weights: Floats
    ids: list[str]
    crs: Any  # as the file states or implies it
    states_crs: bool
    sheet: Sheet
    roles: dict[str, int]
    numbers: dict[int, Floats]  # the columns that were read as numbers
    decimal: str | None  # the mark for other columns that do not show theirs

    def attribute(self, at: int) -> Any:
        """A column, with numbers as numbers where that loses nothing."""
        cells = self.sheet.columns[at]
        if self.sheet.is_typed:
            return cells
        filled = [cell for cell in cells if cell]
        if (values := self.numbers.get(at)) is None:
            marks = numbers.marks(filled)
            if len(marks) > 1 and numbers.first_marked(filled) is not None:
                marks &= {self.decimal}
            if not marks or any(re.match(_CODE, cell) for cell in filled):
                return cells
            values = numbers.values(filled, marks.pop())
            if not np.isfinite(values).all():
                return cells
        is_whole = (values == np.round(values)).all() and (np.abs(values) < 2**53).all()
        remaining = iter((values.astype(np.int64) if is_whole else values).tolist())
        return [next(remaining) if cell else None for cell in cells]

    def is_numeric(self, at: int) -> bool:
        return any(type(cell) in (int, float) for cell in listed(self.attribute(at)))


def read_sites(path: Path, reading: Reading) -> SiteTable:
    options = {
        name: getattr(reading, name) for name in ("layer", "encoding", "delimiter", "x", "y")
    }
    source = read_source(path, Request(**options))
    named = Columns(reading.x, reading.y, reading.weight, reading.id)
    if isinstance(source, Sheet) and (at := wkt_column(source, named)) is not None:
        source, named = _wkt_layer(source, at), named._replace(x=None)
    sheet, points = (source.sheet, _points(source)) if isinstance(source, Layer) else (source, None)
    roles = assign_roles(sheet, named, has_points=points is not None)
    _check_formulas(sheet, set(roles.values()))
    measured = [roles[role] for role in ("x", "y", "weight") if role in roles]
    sheet, points = _complete(sheet, points, measured, reading.skip_incomplete)

    texts, angles, degrees = {at: sheet.texts(at) for at in measured}, {}, []
    if points is None:
        angles = _angles(sheet, roles, texts)
        if angles or {axis_of(sheet.names[at]) for at in measured[:2]} == {"x", "y"}:
            degrees = measured[:2]
    parsed = parse_columns(sheet, texts | angles, reading.decimal, degrees)
    if isinstance(source, Layer):
        crs = source.crs or (WGS84 if source.may_be_degrees() else None)
    else:
        points, crs = np.c_[parsed[roles["x"]], parsed[roles["y"]]], WGS84 if degrees else None
    assert points is not None
    weights = parsed[roles["weight"]] if "weight" in roles else np.ones(len(points))
    if (weights < 0).any():
        row = int(np.argmax(weights < 0))
        raise ValueError(
            f"{sheet.where(row, roles['weight'])}: the weight {weights[row]:g} is negative"
        )
    ids = sheet.texts(roles["id"]) if "id" in roles else [str(n + 1) for n in range(len(points))]

    if re.fullmatch(_TOTAL, ids[-1].casefold()) and any(
        np.isclose(column[-1], column[:-1].sum()) for column in parsed.values()
    ):
        raise ValueError(f"{sheet.where(-1)} is a total of the rows above, not a site: remove it")

    chosen = ", ".join(f"{role} from column {sheet.names[at]!r}" for role, at in roles.items())
    note(f"{len(points):,} sites" + (f", with {chosen}" if chosen else ""))
    if "weight" not in roles:
        warn("no column is named weight, so all weights are equal: --weight names one")
    if "id" in roles and not (all(ids) and len(set(ids)) == len(ids)):
        note("some ids are empty or repeated; graphs number the sites from 0 in the file's order")
    decimal = reading.decimal or sheet.usual_mark
    plain = {at: values for at, values in parsed.items() if at not in angles}
    states_crs = isinstance(source, Layer)
    ids = ids if sheet.unit == "line" else list(map(str, ids))  # not `Stored`
    return SiteTable(points, weights, ids, crs, states_crs, sheet, roles, plain, decimal)


def _wkt_layer(sheet: Sheet, at: int) -> Layer:
    _check_formulas(sheet, {at}, others=False)
    cells = sheet.texts(at)
    geometries, codes = places.parse_wkt(cells)
    for row in np.flatnonzero(shapely.is_missing(geometries)).tolist():
        if cells[row]:
            raise ValueError(f"{sheet.where(row, at)}: {cells[row][:60]!r} is not a point in WKT")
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
    sheet: Sheet, roles: dict[str, int], texts: dict[int, list[str]]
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


def _points(layer: Layer) -> Floats:
    """NaN where a feature has no geometry."""
    geometries = layer.geometries
    points, (xy, owners) = (
        np.full((len(geometries), 2), np.nan),
        shapely.get_coordinates(geometries, return_index=True),
    )
    if len(repeated := owners[1:][owners[1:] == owners[:-1]]):
        kind = geometries[repeated[0]].geom_type
        raise ValueError(f"{layer.sheet.where(repeated[0])} is a {kind}, but a site is one point")
    points[owners] = xy
    return points


def _complete(
    sheet: Sheet, points: Floats | None, needed: list[int], skip: bool
) -> tuple[Sheet, Floats | None]:
    """Without the rows that lack a needed cell or a point, if they may be skipped."""
    gaps: dict[int, int | None] = {}
    for at in reversed(needed):
        if not all(cells := sheet.texts(at)):
            gaps |= {row: at for row, cell in enumerate(cells) if not cell}
    if points is not None:
        gaps |= dict.fromkeys(np.flatnonzero(~np.isfinite(points).all(axis=1)).tolist())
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

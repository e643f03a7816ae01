"""From a table or a layer of points to sites: which column is which, and what its cells mean."""

from __future__ import annotations

import re
import warnings
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from wvoronoi.common.arrays import Floats
from wvoronoi.common.messages import note

from .decoding import decode, read_bytes
from .layers.layer import WGS84, Layer, is_gis_file, parse_geojson, read_gis
from .sheets import numbers
from .sheets.columns import parse_columns
from .sheets.delimited import text_rows, workbook_rows
from .sheets.sheet import Sheet, axis_of, from_rows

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
    sheet: Sheet
    roles: dict[str, int]
    numbers: dict[int, Floats]  # the columns that were read as numbers
    decimal: str | None  # the mark for other columns that do not show theirs

    def attribute(self, at: int) -> Any:
        """A column, with numbers as numbers where that loses nothing."""
        cells = self.sheet.columns[at]
        if self.sheet.is_layer or at == self.roles.get("id"):
            return cells
        filled = [cell for cell in cells if cell]
        if (values := self.numbers.get(at)) is None:
            marks = numbers.marks(filled)
            if len(marks) > 1 and numbers.first_marked(filled) is not None:
                marks &= {self.decimal}
            if not marks or any(re.match(_CODE, cell) for cell in filled):
                return cells
            values = numbers.values(filled, marks.pop())
        is_whole = (values == np.round(values)).all() and (np.abs(values) < 2**53).all()
        remaining = iter((values.astype(np.int64) if is_whole else values).tolist())
        return [next(remaining) if cell else None for cell in cells]


def read_sites(path: Path, reading: Reading) -> SiteTable:
    source = _load(path, reading)
    sheet, points = (source.sheet, _points(source)) if isinstance(source, Layer) else (source, None)
    roles = _roles(sheet, reading)
    measured = [roles[role] for role in ("x", "y", "weight") if role in roles]
    sheet, points = _complete(sheet, points, measured, reading.skip_incomplete)

    in_degrees = not sheet.is_layer and {axis_of(sheet.names[at]) for at in measured[:2]} == {
        "x",
        "y",
    }
    parsed = parse_columns(sheet, measured, reading.decimal, measured[:2] if in_degrees else [])
    if isinstance(source, Layer):
        crs = source.crs or (WGS84 if source.may_be_degrees() else None)
    else:
        points, crs = np.c_[parsed[roles["x"]], parsed[roles["y"]]], WGS84 if in_degrees else None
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
        warnings.warn(
            "no column is named weight, so all weights are equal: --weight names one", stacklevel=1
        )
    if "id" in roles and len(set(ids) - {""}) < len(ids):
        note("some ids are empty or repeated; graphs number the sites from 0 in the file's order")
    decimal = reading.decimal or sheet.usual_mark
    return SiteTable(points, weights, list(map(str, ids)), crs, sheet, roles, parsed, decimal)


def _load(path: Path, reading: Reading) -> Sheet | Layer:
    if is_gis_file(path):
        return read_gis(path, reading.layer, "Point", "--layer")
    data = read_bytes(path)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise ValueError("this is an old or encrypted Excel file: save it as plain xlsx or as CSV")
    if data.startswith(b"PK\x03\x04"):
        return from_rows(workbook_rows(data, reading.layer), None, reading.x, reading.y)
    if reading.layer:
        raise ValueError("--layer is for workbooks and GeoPackages, and this file has no layers")
    text = decode(data, reading.encoding)
    if path.suffix.lower() in (".geojson", ".json") or re.match(r'\s*\{\s*"', text):
        return parse_geojson(text)
    return from_rows(*text_rows(text, reading.delimiter), reading.x, reading.y)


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


def _roles(sheet: Sheet, reading: Reading) -> dict[str, int]:
    if sheet.is_layer and (reading.x or reading.y):
        raise ValueError("--x and --y are for tables; a layer's points are its geometry")
    if not sheet.has_header and not (reading.x and reading.y):
        reading = _by_position(sheet, reading)
    wanted = ("weight", "id") if sheet.is_layer else ("x", "y", "weight", "id")
    found = {role: sheet.find(role, getattr(reading, role)) for role in wanted}
    if found["id"] is None:
        found["id"] = sheet.find("name", None)
    for role in set("xy").intersection(wanted):
        if found[role] is None:
            raise ValueError(
                f"name the coordinates' columns with --x and --y, among {sheet.listing()}"
            )
    if not sheet.is_layer and found["x"] == found["y"]:
        raise ValueError("--x and --y name the same column")
    if not sheet.is_layer and axis_of(sheet.names[found["x"] or 0]) == "y":
        warnings.warn(
            "x is a column of latitudes by its name, and is taken as longitude", stacklevel=1
        )
    return {role: at for role, at in found.items() if at is not None}


def _by_position(sheet: Sheet, reading: Reading) -> Reading:
    """Without a header, the numbers are x, y and weight, and a column of text is the id."""
    is_text = [
        2 * sum(numbers.is_number(c) and not re.match(r"0\d", c) for c in cells[:50])
        < len(cells[:50])
        for cells in sheet.columns
    ]
    measured = [name for name, text in zip(sheet.names, is_text, strict=True) if not text]
    measured = [name for name in measured if name not in (reading.id, reading.weight)]
    if len(measured) not in (2, 3) or sum(is_text) > 1 or reading.x or reading.y:
        raise ValueError(
            f"there is no header, and line {sheet.lines[0]} is not just x, y and weight: give the "
            "columns' numbers with --x, --y, --weight and --id"
        )
    weight = reading.weight or (measured[2] if len(measured) == 3 else None)
    label = reading.id or (sheet.names[is_text.index(True)] if any(is_text) else None)
    return replace(reading, x=measured[0], y=measured[1], weight=weight, id=label)


def _complete(
    sheet: Sheet, points: Floats | None, needed: list[int], skip: bool
) -> tuple[Sheet, Floats | None]:
    """Without the rows that lack a needed cell or a point, if they may be skipped."""
    gaps: dict[int, int | None] = {}
    for at in reversed(needed):
        gaps |= {row: at for row, cell in enumerate(sheet.texts(at)) if not cell}
    if points is not None:
        gaps |= dict.fromkeys(np.flatnonzero(np.isnan(points).any(axis=1)).tolist())
    if gaps:
        row = min(gaps)
        fault = (
            f"{sheet.where(row, gaps[row])} {'has no point' if gaps[row] is None else 'is empty'}"
        )
        if not skip:
            raise ValueError(f"{fault}: fill it in, or leave such rows out with --skip-incomplete")
        warnings.warn(f"left out {len(gaps)} incomplete of the rows; {fault}", stacklevel=1)
        kept = [row for row in range(len(sheet.lines)) if row not in gaps]
        columns = [
            c.take(kept) if hasattr(c, "take") else [c[row] for row in kept] for c in sheet.columns
        ]
        sheet = replace(sheet, columns=columns, lines=[sheet.lines[row] for row in kept])
        points = None if points is None else points[kept]
    if not sheet.lines:
        raise ValueError("there are no sites")
    return sheet, points

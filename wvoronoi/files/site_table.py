"""From a table or a layer of points to sites, with their weights, ids and attributes."""

from __future__ import annotations

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from wvoronoi.common.arrays import Floats
from wvoronoi.common.messages import note, warn

from .rows import Reading, read_rows
from .sheets import numbers
from .sheets.roles import Columns
from .sheets.sheet import Sheet
from .tables import listed

EQUAL = "equal"  # in place of a column of targets
_CODE = r"0\d|\+|\d{16}|\d+E\d"  # text that would lose something as a number
_TOTAL = r"(?:grand |sub)?(?:total|sum|gesamt|razem|итого|合计|合計)\w{0,2}:?"


@dataclass
class SiteTable:
    points: Floats
    weights: Floats
    targets: Floats
    ids: list[str]
    crs: Any  # as the file states or implies it
    states_crs: bool
    sheet: Sheet
    roles: dict[str, int]
    numbers: dict[int, Floats]  # the columns that were read as numbers
    decimal: str | None  # the mark for other columns that do not show theirs

    def attribute(self, at: int) -> Any:
        """A column, with numbers as numbers where that loses nothing."""
        if self.sheet.is_typed:
            return self.sheet.columns[at]
        cells = list(self.sheet.columns[at])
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


def read_sites(
    path: Path, reading: Reading, *, fit: str | None = None, is_signed: bool = False
) -> SiteTable:
    """`fit` is the column of targets. With `is_signed`, weights may be negative."""
    named = Columns(reading.x, reading.y, reading.weight, reading.id, None if fit == EQUAL else fit)
    rows = read_rows(path, reading, named, ["id", "fit"] if fit else ["weight", "id"])
    points, sheet, roles = rows.places, rows.sheet, rows.roles

    def amounts(role: str, name: str, may_be_negative: bool) -> Floats:
        found = rows.numbers[roles[role]] if role in roles else np.ones(len(points))
        if (found < 0).any() and not may_be_negative:
            row = int(np.argmax(found < 0))
            place = sheet.where(row, roles[role])
            raise ValueError(f"{place}: the {name} {found[row]:g} is negative")
        return found

    weights, targets = amounts("weight", "weight", is_signed), amounts("fit", "target", False)
    names = sheet.texts(roles["id"]) if "id" in roles else range(1, len(points) + 1)
    ids = list(map(str, names))  # not `Stored`
    if re.fullmatch(_TOTAL, ids[-1].casefold()) and any(
        np.isclose(column[-1], column[:-1].sum()) for column in rows.numbers.values()
    ):
        raise ValueError(f"{sheet.where(-1)} is a total of the rows above, not a site: remove it")

    chosen = ", ".join(f"{role} from column {sheet.names[at]!r}" for role, at in roles.items())
    note(f"{len(points):,} sites" + (f", with {chosen}" if chosen else ""))
    if "weight" not in roles and fit is None:
        warn("no column is named weight, so all weights are equal: --weight names one")
    if "id" in roles and not (all(ids) and len(set(ids)) == len(ids)):
        note("some ids are empty or repeated; graphs number the sites from 0 in the file's order")
    decimal = reading.decimal or sheet.usual_mark
    crs, states_crs = rows.crs, rows.states_crs
    return SiteTable(
        points, weights, targets, ids, crs, states_crs, sheet, roles, rows.numbers, decimal
    )

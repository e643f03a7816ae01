"""A table's named columns, found among its titles, header and data."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

from wvoronoi.common.messages import note
from wvoronoi.common.text import is_missing
from wvoronoi.files.tables import listed

from .delimited import SPACES, Row, Table, is_data
from .numbers import Stored, is_number
from .packed import Packed
from .places import is_wkt

# Within a role, all names are equally good, and two at once are ambiguous; but an id beats a name.
USUAL_NAMES = {
    "x": "x lon lng long longitude easting east xcoord pointx",
    "y": "y lat latitude northing north ycoord pointy",
    "weight": "weight weights w",
    "id": "id",
    "name": "name",
}
_DEGREES = {"x": {"lon", "lng", "long", "longitude"}, "y": {"lat", "latitude"}}
_WKT_NAMES = {"wkt", "geom", "geometry", "thegeom", "shape"}
_MAX_TITLES = 100


def key(name: str) -> str:
    """A column's name without case, punctuation or a unit in brackets."""
    return re.sub(r"\(.*\)|\[.*\]|[\W_]", "", name.casefold())


def axis_of(name: str) -> str | None:
    """ "x" if a word of the name means longitude, and "y" if one means latitude."""
    words = {word.casefold() for word in re.findall(r"[A-Z]?[a-z]+|[A-Z]+", name)}
    return next((axis for axis, names in _DEGREES.items() if names & words), None)


@dataclass
class Sheet:
    names: list[str]
    columns: list[Any]  # of text, unless `is_typed`
    lines: Sequence[int]
    unit: str = "line"  # what `lines` count
    has_header: bool = True
    usual_mark: str | None = "."  # the decimal mark to take where the numbers do not tell
    is_typed: bool = False

    def where(self, row: int, column: int | None = None) -> str:
        place = f"{self.unit} {self.lines[row]}"
        return place if column is None else f"{place}, column {self.names[column]!r}"

    def find(self, role: str, given: str | None) -> int | None:
        """The column that the option names or numbers, or else the one with a usual name."""
        if given is None:
            found = [
                at for at, name in enumerate(self.names) if key(name) in USUAL_NAMES[role].split()
            ]
        else:
            found = [at for at, name in enumerate(self.names) if name == given.strip()]
            found = found or [
                at
                for at, name in enumerate(self.names)
                if _squeezed(given) in (key(name), _squeezed(name))
            ]
            if not found and given.isdecimal() and 1 <= int(given) <= len(self.names):
                return int(given) - 1
            if not found:
                raise ValueError(
                    f"--{role} {given}: there is no such column, only {self.listing()}"
                )
        if len(found) > 1:
            names = " and ".join(f"{self.names[at]!r} (number {at + 1})" for at in found)
            flag = "id" if role == "name" else role
            raise ValueError(f"the columns {names} could each be {role}: choose with --{flag}")
        return found[0] if found else None

    def texts(self, at: int, count: int | None = None) -> Sequence[str]:
        column = self.columns[at] if count is None else self.columns[at][:count]
        return [_text(cell) for cell in listed(column)] if self.is_typed else column

    def only(self, rows: list[int]) -> Sheet:
        columns = [
            c.take(rows) if hasattr(c, "take") else [c[r] for r in rows] for c in self.columns
        ]
        return replace(self, columns=columns, lines=[self.lines[row] for row in rows])

    def listing(self) -> str:
        return ", ".join(map(repr, self.names[:30])) + ", ..." * (len(self.names) > 30)


def from_table(table: Table, x: str | None, y: str | None) -> Sheet:
    """`x` and `y` are the options, which help to know the header."""
    rows, delimiter, rest = table
    start, has_header = _start(rows[:_MAX_TITLES], x, y)
    data = rows[start + has_header :]
    if not data:
        raise ValueError("there are no rows of sites")
    if start:
        title = " ".join(rows[start - 1][1]).strip()[:60]
        note(f"passed over the title above line {rows[start][0]}: {title!r}")
    names = rows[start][1] if has_header else []
    if delimiter == SPACES and names[:1] == ["#"] and len(names) > len(data[0][1]):
        names = names[1:]
    width = len(names or data[0][1]) if delimiter else max(len(cells) for _, cells in rows)
    more_lines = range(rows[-1][0] + 1, rows[-1][0] + 1 + len(rest[0])) if rest else range(0)
    if rest and len(rest) != width:  # so they need the checks below
        data += zip(more_lines, map(list, zip(*rest, strict=True)), strict=True)
        rest, more_lines = None, range(0)
    for line, cells in data:
        if any(cells[width:]) or (delimiter == SPACES and len(cells) != width):
            raise ValueError(
                f"line {line} has {len(cells)} cells where {width} are expected: put quotes "
                "round any that hold the delimiter, or name it with --delimiter"
            )
        cells += [""] * (width - len(cells))
    columns: list[Sequence[str]] = [[cells[at] for _, cells in data] for at in range(width)]
    if rest:
        columns = [Packed(more.blocks, first) for first, more in zip(columns, rest, strict=True)]
    names = names + [""] * (width - len(names))
    kept = [at for at in range(width) if names[at] or any(columns[at])]
    return Sheet(
        [names[at] or str(number) for number, at in enumerate(kept, 1)],
        [columns[at] for at in kept],
        [*(line for line, _ in data), *more_lines],
        unit="line" if delimiter else "row",
        has_header=has_header,
        usual_mark="." if delimiter in (",", SPACES) else None,
    )


def _start(rows: list[Row], x: str | None, y: str | None) -> tuple[int, bool]:
    """Where the table begins, and whether with a header.

    A header names the coordinates or geometry, or stands just above the numbers and is as wide.
    """
    wanted = [
        {key(given)} if given and not given.isdecimal() else set(USUAL_NAMES[role].split())
        for role, given in (("x", x), ("y", y))
    ]
    for at, (_, cells) in enumerate(rows):
        if all(names.intersection(map(key, cells)) for names in wanted):
            return at, True
    if any(is_wkt(cell) for _, cells in rows for cell in cells):
        for at, (_, cells) in enumerate(rows):
            if _WKT_NAMES.intersection(map(key, cells)):
                return at, True
    first = next(
        (at for at, (_, cells) in enumerate(rows) if is_data(cells)), min(1, len(rows) - 1)
    )
    if first > 0 and _width(rows[first - 1][1]) >= _width(rows[first][1]):
        # With a number in it, that row is more likely a site with a bad cell.
        return first - 1, not any(map(is_number, rows[first - 1][1]))
    return max(first, 0), False


def _squeezed(name: str) -> str:
    return re.sub(r"[\W_]", "", name.casefold()) or name


def _width(cells: list[str]) -> int:
    return max(at for at, cell in enumerate(cells) if cell) + 1


def _text(cell: Any) -> str:
    if isinstance(cell, str):
        return cell.strip()
    if is_missing(cell):
        return ""
    return (
        Stored(str(cell).removesuffix(".0")) if type(cell) in (int, float, Decimal) else str(cell)
    )

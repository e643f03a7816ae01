"""Which column is which: the coordinates, the weight and the id."""

from __future__ import annotations

import re
from typing import NamedTuple

from wvoronoi.common.messages import warn

from .numbers import is_number
from .places import axis_shown, is_angle, is_wkt
from .sheet import USUAL_NAMES, Sheet, axis_of, key

_SAMPLE = 50  # rows


class Columns(NamedTuple):
    """The columns that the user names or numbers."""

    x: str | None
    y: str | None
    weight: str | None
    id: str | None
    fit: str | None = None


def wkt_column(sheet: Sheet, named: Columns) -> int | None:
    """The column of geometries as text, where no two columns are the coordinates."""
    keys = set(map(key, sheet.names))
    has_axes = all(keys.intersection(USUAL_NAMES[axis].split()) for axis in "xy")
    if named.y or (has_axes and not named.x):
        return None
    found = [at for at in range(len(sheet.names)) if any(map(is_wkt, sheet.texts(at, _SAMPLE)))]
    if named.x:
        return at if (at := sheet.find("x", named.x)) in found else None
    if len(found) > 1:
        names = " and ".join(repr(sheet.names[at]) for at in found)
        raise ValueError(f"the columns {names} each hold WKT: choose with --x")
    return found[0] if found else None


def assign_roles(
    sheet: Sheet, named: Columns, wanted: list[str], *, has_points: bool
) -> dict[str, int]:
    """The column of each role that has one. With `has_points`, x and y come from elsewhere.

    Only rows that have an id are sites, whose weight may go by its usual name.
    """
    if has_points and (named.x or named.y):
        raise ValueError("--x and --y are for tables; a layer's points are its geometry")
    if not sheet.has_header and not (named.x and named.y):
        named = _by_position(sheet, named, 0 if has_points else 2)
    is_sites = "id" in wanted
    guessed = {"x", "y", "id"} | ({"weight"} if is_sites else set())
    found = {
        role: sheet.find(role, given)
        for role in (wanted if has_points else ["x", "y", *wanted])
        if (given := getattr(named, role)) is not None or role in guessed
    }
    if is_sites and found["id"] is None:
        found["id"] = sheet.find("name", None)
    roles = {role: at for role, at in found.items() if at is not None}
    if has_points:
        return roles
    if not roles.keys() >= {"x", "y"}:
        raise ValueError(f"name the coordinates' columns with --x and --y, among {sheet.listing()}")
    if roles["x"] == roles["y"]:
        raise ValueError("--x and --y name the same column")
    if axis_of(sheet.names[roles["x"]]) == "y":
        warn("x is a column of latitudes by its name, and is taken as longitude")
    return roles


def _by_position(sheet: Sheet, named: Columns, coordinates: int) -> Columns:
    """Without a header, the numbers are x, y and weight, and a column of text is the id."""
    samples = {name: sheet.texts(at, _SAMPLE) for at, name in enumerate(sheet.names)}
    samples = {name: cells for name, cells in samples.items() if not any(map(is_wkt, cells))}
    texts = [
        name for name, cells in samples.items() if 2 * sum(map(_is_amount, cells)) < len(cells)
    ]
    measured = [name for name in samples if name not in (*texts, named.id, named.weight)]
    if len(measured) - coordinates not in (0, 1) or len(texts) > 1 or named.x or named.y:
        raise ValueError(
            f"there is no header, and line {sheet.lines[0]} is not just x, y and weight: give the "
            "columns' numbers with --x, --y, --weight and --id"
        )
    x, y = measured[:2] if coordinates else (None, None)
    if x and y and (axis_shown(samples[x][0]) == "y" or axis_shown(samples[y][0]) == "x"):
        x, y = y, x
    weight, label = next(iter(measured[coordinates:]), None), next(iter(texts), None)
    return Columns(x, y, named.weight or weight, named.id or label, named.fit)


def _is_amount(cell: str) -> bool:
    return (is_number(cell) and not re.match(r"0\d", cell)) or is_angle(cell)

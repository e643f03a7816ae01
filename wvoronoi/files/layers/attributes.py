"""Attributes as Arrow arrays, which keep types beside nulls; and saying what a format changed."""

from __future__ import annotations

import json
import math
from collections.abc import Sequence
from contextlib import suppress
from datetime import date, datetime, time
from decimal import Decimal
from typing import Any

from wvoronoi.common.messages import warn
from wvoronoi.common.text import is_missing, to_json
from wvoronoi.files.tables import listed

# A Shapefile rounds to 15 decimal places, which is not worth a warning on an ordinary number.
_ROUNDING = 1e-9


class Moment(str):
    """A date and time as ISO text. An Arrow column of times could not give each its own offset."""

    __slots__ = ()


def holds_moments(column: Any) -> bool:
    return isinstance(column, list) and Moment in map(type, column)


def as_arrow(column: Any) -> Any:
    """The column in its own type; as text if it mixes types, or nests as JSON does."""
    import pyarrow

    if isinstance(column, pyarrow.Array):
        return column
    if hasattr(column, "dtype") or not {list, dict} & set(map(type, column)):
        with suppress(pyarrow.ArrowException, OverflowError, TypeError, UnicodeError):
            return pyarrow.array(column)
    return as_text(column)


def as_text(column: Any) -> Any:
    import pyarrow

    def text(cell: Any) -> bytes:
        plain = to_json(cell) if isinstance(cell, list | dict | bool) else str(cell)
        return plain.encode(errors="replace")

    cells = [None if is_missing(cell) else text(cell) for cell in listed(column)]
    return pyarrow.array(cells, pyarrow.string())


def compare(file: str, name: str, given: Any, stored: Any) -> None:
    """Warn of the first value of a column that is stored as something else."""
    before, after = listed(given), listed(stored)
    if before != after:
        for row, (old, new) in enumerate(zip(before, after, strict=True)):
            if not _is_kept(old, new):
                return warn_of_change(file, name, row, old, new)


def warn_of_change(file: str, name: str, row: int, old: Any, new: Any) -> None:
    warn(
        f"{file} cannot hold the field {name!r} as it is: in feature {row + 1}, "
        f"{_shown(old)} is written as {_shown(new)}"
    )


def _is_kept(old: Any, new: Any) -> bool:
    if is_missing(old) or old == "":
        return is_missing(new) or new == ""
    if isinstance(old, float | Decimal) and isinstance(new, float):
        return math.isclose(old, new, rel_tol=_ROUNDING if isinstance(old, float) else 0)
    with suppress(ValueError, TypeError):
        if isinstance(old, Moment | datetime):
            return _as_datetime(old) == _as_datetime(new)
        if isinstance(old, time) and isinstance(new, str):
            return old == time.fromisoformat(new)
        if isinstance(old, list | dict) and isinstance(new, str):
            return bool(json.loads(to_json(old)) == json.loads(new))
    return bool(old == new)


def _as_datetime(value: Any) -> Any:
    return datetime.fromisoformat(value) if isinstance(value, str) else value


def _shown(value: Any) -> str:
    if value is None:
        return "null"
    text = value.isoformat() if isinstance(value, date) else repr(value)
    is_long = isinstance(value, Sequence) and len(text) > 50
    return f"{text[:40]}... (of length {len(value)})" if is_long else text

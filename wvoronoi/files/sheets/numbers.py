"""Numbers as people write them. Where two readings differ, none is guessed."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np

from wvoronoi.common.arrays import Floats


class Stored(str):
    """A number that the file holds as a number, so that no decimal mark is in doubt."""

    __slots__ = ()


class Uncalculated(str):
    """A workbook's formula for which no true value is stored."""

    __slots__ = ()


def _pattern(mark: str, other: str) -> re.Pattern[str]:
    groups = f"[{other} '’\u00a0\u202f\u2009]"
    grouped = rf"[1-9]\d{{0,2}}(?:{groups}\d{{3}})+|[1-9]\d?(?:,\d\d)+,\d{{3}}"
    if mark == ",":
        grouped = grouped.partition("|")[0]  # lakhs and crores go with a decimal point
    digits = rf"(?:\d+|{grouped})(?:[{mark}]\d*)?|[{mark}]\d+"
    return re.compile(rf"[-+−]?(?:{digits})(?:[eE][-+−]?\d+)?°?", re.ASCII)


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}
_PLAIN = re.compile(r"(?:-?+[0-9]++\.?+[0-9]*+(?:[eE][-+]?+[0-9]++)?+\n)*+")
_UNREMARKABLE = str.maketrans("", "", "0123456789.-+eE")
_CLEANING = {
    mark: str.maketrans(mark + "−", ".-", other + " '’\u00a0\u202f\u2009°")
    for mark, other in (".,", ",.")
}


def fits(cell: str, mark: str) -> bool:
    return type(cell) is Stored or _PATTERNS[mark].fullmatch(cell) is not None


def is_number(cell: str) -> bool:
    return fits(cell, ".") or fits(cell, ",") or type(cell) is Uncalculated


def marks(cells: Sequence[str]) -> set[str]:
    """The decimal marks with which all the cells are numbers."""
    if (joined := _plainly_joined(cells)) is None:
        return {mark for mark in _PATTERNS if all(fits(cell, mark) for cell in cells)}
    return {".", ","} if "." not in joined or all(fits(cell, ",") for cell in cells) else {"."}


def _plainly_joined(cells: Sequence[str]) -> str | None:
    """The cells as lines, if each is a number as programs write them. One match beats many."""
    joined = "\n".join(cells) + "\n"
    return joined if joined.count("\n") == len(cells) and _PLAIN.fullmatch(joined) else None


def first_marked(cells: Sequence[str]) -> int | None:
    """The first cell whose value depends on the decimal mark."""
    if not any(mark in "".join(cells) for mark in ".,"):
        return None
    marked = (type(cell) is not Stored and ("." in cell or "," in cell) for cell in cells)
    return next((at for at, is_marked in enumerate(marked) if is_marked), None)


def values(cells: Sequence[str], mark: str) -> Floats:
    if mark == "." and not "".join(cells).translate(_UNREMARKABLE):
        return np.fromiter(map(float, cells), np.float64, len(cells))
    cleaning = _CLEANING[mark]
    numbers = (float(cell if type(cell) is Stored else cell.translate(cleaning)) for cell in cells)
    return np.fromiter(numbers, np.float64, len(cells))

"""Alphabets and lists of numbers, as the commands are given them."""

from __future__ import annotations

import codecs
import csv
import re
from pathlib import Path
from typing import BinaryIO, cast

from pnc.algebra.alphabet import Alphabet, as_alphabet
from pnc.algebra.constellation import Constellation
from pnc.algebra.field import Field
from pnc.algebra.notation import parse

_MAX_BYTES = 2**26
_REAL = re.compile(r"[-+−]?(?:[0-9]+[.,]?[0-9]*|[.,][0-9]+)(?:[eE][-+]?[0-9]+)?")
_COMMENT = re.compile(r"#(?!N/A|[A-Z/0]+[!?]).*")  # but not a spreadsheet's #DIV/0!
_TOTAL = re.compile(r"(grand )?(total|sum):?", re.IGNORECASE)
_PARTS = [
    ("re", "im"),
    ("real", "imag"),
    ("real", "imaginary"),
    ("inphase", "quadrature"),
    ("i", "q"),
    ("x", "y"),
]
_WHOLES = {"eta", "η", "gain", "gains", "point", "points", "symbol", "symbols", "z"}


def alphabet(text: str) -> Alphabet:
    """A prime, a constellation's name, or else a file of points."""
    try:
        return as_alphabet(text)
    except ValueError:
        path = Path(text)
        if re.search(r"\.(csv|txt|tsv|dat)$", text.lower()) and not path.exists():
            raise ValueError(f"there is no file {text}") from None
        if len(text) > 255 or not path.exists():
            raise
    try:
        with path.open("rb") as file:
            points = Constellation(read_numbers(file, in_parts=True))
    except ValueError as error:
        raise ValueError(f"{text}: {error}") from None
    points.name = path.name
    return points


def field(text: str) -> Field:
    """`Field` says why, if it is a constellation."""
    return Field(cast(Field, alphabet(text)))


def input_paths(*texts: str) -> list[Path]:
    return [Path(text) for text in texts if len(text) <= 255 and Path(text).is_file()]


def read_numbers(file: BinaryIO, *, in_parts: bool = False) -> list[complex]:
    """One to a line; with `in_parts`, also as real and imaginary columns.

    Blank lines, comments after # and a header are passed over.
    """
    numbers: list[complex] = []
    columns = None
    for at, line in enumerate(_text(file).splitlines(), 1):
        line = _COMMENT.sub("", line).strip()
        cells = _cells(line) if in_parts else [line.strip('"')]
        if not any(cells) or line.lower().startswith("sep="):
            continue
        if not numbers and columns is None and (columns := _columns(cells)):
            continue
        try:
            numbers.append(_number(cells, columns))
        except ValueError as error:
            raise ValueError(f"line {at}: {error}") from None
    return numbers


def _text(file: BinaryIO) -> str:
    data = file.read(_MAX_BYTES + 1)
    if len(data) > _MAX_BYTES:
        raise ValueError(f"the numbers take more than the limit of {_MAX_BYTES >> 20} MiB")
    is_wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        return data.decode("utf-16" if is_wide else "utf-8-sig")
    except UnicodeDecodeError:
        return data.decode("cp1252", "replace")


def _cells(line: str) -> list[str]:
    if len(words := line.split()) == 2 and all(map(_REAL.fullmatch, words)):
        return words
    mark = next((mark for mark in ";\t|," if mark in line), " " if _columns(words) else ",")
    cells = [cell.strip() for cell in next(csv.reader([line[:1000]], delimiter=mark), [])]
    return cells[: max((at + 1 for at, cell in enumerate(cells) if cell), default=0)]


def _columns(cells: list[str]) -> list[int] | None:
    """Those that a header names: the number's, or its two parts'."""
    names = [re.sub(r"[-_ ]", "", cell.lower()) for cell in cells]
    for wanted in (*_PARTS, ("value",)):
        if set(wanted) <= set(names):
            return [names.index(name) for name in wanted]
    return [0] if len(names) == 1 and names[0] in _WHOLES else None


def _number(cells: list[str], columns: list[int] | None) -> complex:
    if _TOTAL.fullmatch(cells[0]):
        raise ValueError("this is a total of the rows above: remove it")
    if columns:
        cells = [cells[at] if at < len(cells) else "" for at in columns]
    if len(cells) == 1:
        return parse(cells[0])
    if len(cells) > 2 or not all(map(_REAL.fullmatch, cells)):
        raise ValueError(
            f"{', '.join(cells)[:60]!r} is neither one complex number nor its two parts; a header "
            "may name the columns re and im"
        )
    return complex(*(parse(cell.replace(",", ".")).real for cell in cells))

"""From delimited text or a workbook to rows of cells, each with its line number."""

from __future__ import annotations

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain, islice
from typing import Any

from wvoronoi.common.progress import tracked
from wvoronoi.files.decoding import check_size
from wvoronoi.inputs.sites import MAX_SITES

from .numbers import Stored, is_number

Row = tuple[int, list[str]]

SPACES = " "
# In order of preference: the rarer in other roles come first.
DELIMITERS = {"tab": "\t", ";": ";", "|": "|", ",": ",", "space": SPACES}
_SAMPLE = 200  # rows
# What is left of "0,5 1,25" when it is split at commas.
_TORN = re.compile(r"\d+ +-?\d+")


def text_rows(text: str, delimiter: str | None) -> tuple[list[Row], str]:
    """The rows that hold anything, and the delimiter."""
    lines = max(text.count("\n"), text.count("\r"))
    check_count(lines - _SAMPLE)
    if hint := re.match(r'"?sep=(.)"?(?=[\r\n])', text):  # Excel's
        delimiter, text = delimiter or hint[1], text[hint.end() :]
    start = text[: 2**18]
    delimiter = delimiter or max(DELIMITERS.values(), key=lambda option: _merit(start, option))
    return list(tracked(_split(text, delimiter), lines)), delimiter


def workbook_rows(data: bytes, sheet_name: str | None) -> list[Row]:
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive, warnings.catch_warnings():
            check_size(sum(part.file_size for part in archive.infolist()), "unpacked, the workbook")
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            names = [sheet.title for sheet in book.worksheets]
            sheets = {n: _sheet_rows(book[n]) for n in names if sheet_name in (None, n)}
    except Exception as error:  # a damaged workbook fails in any of several libraries' ways
        raise ValueError(f"this is not a readable xlsx workbook: {error}") from None
    if not sheets:
        raise ValueError(f"there is no sheet {sheet_name!r}, only {', '.join(names)}")
    tables = [name for name, rows in sheets.items() if any(is_data(row) for _, row in rows)]
    if len(tables) > 1:
        raise ValueError(f"several sheets hold numbers ({', '.join(tables)}): choose with --layer")
    return sheets[(tables or list(sheets))[0]]


def check_count(count: int) -> None:
    if count > MAX_SITES:
        raise ValueError(f"there are more rows than the limit of {MAX_SITES:,} sites")


def is_data(cells: list[str]) -> bool:
    return sum(map(is_number, cells)) >= 2


def _split(text: str, delimiter: str) -> Iterator[Row]:
    lines: Iterator[str] = io.StringIO(text, newline=None)
    if delimiter == SPACES:
        lines = (line.replace("\t", " ").strip() + "\n" for line in lines)
    # A closing line of our own shows whether a quotation was left open, swallowing the rest.
    source = chain(lines, ["\n", "\0\n"])
    reader, line = csv.reader(source, delimiter=delimiter, skipinitialspace=True), 1
    try:
        for raw in reader:
            if raw == ["\0"]:
                return
            if raw and "\0" in raw[-1]:
                break
            cells = [cell.strip() for cell in raw]
            is_comment = raw and cells[0].startswith("#") and not any(cells[1:])
            if any(cells) and not is_comment:
                yield line, cells
            line = reader.line_num + 1
    except csv.Error:
        pass
    raise ValueError(f"line {line} opens a quotation that is never closed, or has a huge cell")


def _merit(text: str, delimiter: str) -> tuple[float, ...]:
    """The right delimiter leaves numbers whole, and splits most rows alike."""
    rows: list[list[str]] = []
    with suppress(ValueError):  # the sample may end anywhere
        rows.extend(cells for _, cells in islice(_split(text, delimiter), _SAMPLE))
    data = [cells for cells in rows if is_data(cells)]
    widths = [len(cells) for cells in rows if len(cells) > 1]
    even = max(map(widths.count, widths), default=0)
    torn = sum(_TORN.fullmatch(cell) is not None for cells in data for cell in cells)
    return bool(data), len(data) + even, -torn


def _sheet_rows(sheet: Any) -> list[Row]:
    sheet.reset_dimensions()  # some programs state them wrongly
    rows = ((line, [_cell_text(cell) for cell in row]) for line, row in enumerate(sheet.rows, 1))
    return [(line, cells) for line, cells in rows if any(cells)]


def _cell_text(cell: Any) -> str:
    if type(cell.value) not in (int, float):
        return "" if cell.value is None else str(cell.value).strip()
    if cell.value != int(cell.value) or abs(cell.value) > 1e15:
        return Stored(cell.value)
    # A format of noughts is how a sheet shows the number 7 as 007.
    width = len(cell.number_format) if set(cell.number_format) == {"0"} else 0
    return Stored(str(int(cell.value)).zfill(width))

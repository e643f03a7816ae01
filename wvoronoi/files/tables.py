"""Writing CSV."""

from __future__ import annotations

import csv
import os
from collections.abc import Mapping
from typing import Any, TextIO

from wvoronoi.common.text import inert

from .outputs import PathLike, drafted

Columns = Mapping[str, Any]


def write_table(columns: Columns, target: PathLike | TextIO) -> None:
    """Write named columns as UTF-8 CSV, to a path or an open stream."""
    if isinstance(target, str | os.PathLike):
        with (
            drafted(target, "table") as draft,
            draft.open("w", encoding="utf-8", newline="") as file,
        ):
            return write_table(columns, file)
    writer = csv.writer(_UnixLines(target), lineterminator="\r\n")
    writer.writerow(map(inert, columns))
    writer.writerows(zip(*(map(inert, listed(column)) for column in columns.values()), strict=True))


class _UnixLines:
    """The csv module quotes a carriage return only if it is told that lines end with one."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream

    def write(self, line: str) -> None:
        self._stream.write(line[:-2] + "\n")


def listed(column: Any) -> list[Any]:
    return column.tolist() if hasattr(column, "tolist") else list(column)

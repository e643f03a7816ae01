"""From a table or a layer to demand: points or polygons, and their values."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from wvoronoi.common.arrays import Floats
from wvoronoi.common.messages import note

from .rows import Reading, Rows, read_rows
from .sheets.roles import Columns

_OWN_FLAGS = {"x": "x", "y": "y", "weight": "value", "layer": "layer", "crs": "crs"}


class DemandTable(NamedTuple):
    rows: Rows
    values: Floats


def read_demand(path: Path, reading: Reading, value: str | None) -> DemandTable:
    with _in_terms_of_demand():
        named = Columns(reading.x, reading.y, value, None)
        rows = read_rows(path, reading, named, ["weight"], shape="Any")
    values, counted = np.ones(len(rows.places)), "1 each; --demand-value names a column"
    if "weight" in rows.roles:
        at = rows.roles["weight"]
        values, counted = rows.numbers[at], f"from column {rows.sheet.names[at]!r}"
    kind = "polygons" if rows.places.dtype == object else "points"
    note(f"{len(values):,} {kind} of demand, with values {counted}")
    return DemandTable(rows, values)


@contextmanager
def _in_terms_of_demand() -> Iterator[None]:
    """The readers' complaints name the sites' options."""

    def flag(match: Any) -> str:
        return f"--demand-{_OWN_FLAGS[match[1]]}"

    try:
        yield
    except ValueError as error:
        message = re.sub(rf"(?<!\S)--({'|'.join(_OWN_FLAGS)})\b", flag, str(error))
        message = message.replace(" and --id", "").replace("rows of sites", "rows")
        raise ValueError(message) from None

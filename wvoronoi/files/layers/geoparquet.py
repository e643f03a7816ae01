"""GeoParquet: a Parquet table whose metadata names a column of geometries and their CRS."""

from __future__ import annotations

import json
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from wvoronoi.common.extras import gis
from wvoronoi.files.decoding import check_count
from wvoronoi.files.sheets.sheet import Sheet
from wvoronoi.files.tables import Columns

from .attributes import as_arrow, compare, holds_moments
from .layer import WGS84, Layer, sheet_of, unused


def read(data: bytes) -> Layer | Sheet:
    """Plain Parquet gives a table."""
    arrow, parquet = (gis(name, "Reading Parquet") for name in ("pyarrow", "pyarrow.parquet"))
    try:
        file = parquet.ParquetFile(arrow.BufferReader(data))
        check_count(file.metadata.num_rows)
        table = file.read()
        columns = {name: table[name].combine_chunks() for name in table.column_names}
        if not (stated := (table.schema.metadata or {}).get(b"geo")):
            return replace(sheet_of(columns, len(table)), unit="row")
        geo = json.loads(stated)
        described = geo["columns"][geo["primary_column"]]
        geometries = _geometries(columns.pop(geo["primary_column"]), described["encoding"])
        for bounds in described.get("covering", {}).values():  # an index of the old geometry
            columns.pop(bounds["xmin"][0], None)
    except (arrow.ArrowException, OSError, KeyError, TypeError) as error:
        raise ValueError(f"this is not readable GeoParquet: {error}") from None
    crs = described.get("crs", WGS84)  # if it is null, there is none
    crs = json.dumps(crs) if isinstance(crs, dict) else crs
    return Layer(geometries, sheet_of(columns, len(table)), crs)


def write(geometries: Any, columns: Columns, path: Path, crs: Any) -> None:
    import pyarrow.parquet
    import shapely

    arrays = {name: _typed(column) for name, column in columns.items()}
    for name, array in arrays.items():
        if array is not columns[name]:
            compare(path.name, name, columns[name], array)
    shape, drawn = unused("geometry", columns), geometries[~shapely.is_missing(geometries)]
    described = {
        "encoding": "WKB",
        "geometry_types": sorted({g.geom_type + " Z" * g.has_z for g in drawn}),
        "crs": crs and crs.to_json_dict(),
    }
    geo = {"version": "1.1.0", "primary_column": shape, "columns": {shape: described}}
    arrays[shape] = pyarrow.array(shapely.to_wkb(geometries, flavor="iso"), pyarrow.binary())
    with path.open("wb") as file:  # given a name, Arrow would take it for a URI
        pyarrow.parquet.write_table(pyarrow.table(arrays, metadata={"geo": json.dumps(geo)}), file)


def _geometries(column: Any, encoding: str) -> Any:
    import shapely

    column = getattr(column, "storage", column)
    if encoding == "WKB":
        return shapely.from_wkb(column.to_numpy(zero_copy_only=False), on_invalid="fix")
    # GeoArrow nests lists of (x, y), a level for each of rings, polygons and their collection.
    is_null = column.is_null().to_numpy(zero_copy_only=False)
    offsets: list[Any] = []
    while hasattr(column, "offsets"):
        offsets.insert(0, column.offsets.to_numpy())
        column = column.values
    xy = np.column_stack([column.field(axis).to_numpy(zero_copy_only=False) for axis in "xy"])
    kind = shapely.GeometryType[encoding.upper()]
    return np.where(is_null, np.array(None), shapely.from_ragged_array(kind, xy, offsets or None))


def _typed(column: Any) -> Any:
    """Times become timestamps, unless only some have an offset."""
    import pyarrow

    array = as_arrow(column)
    for zone in (None, "UTC") if holds_moments(column) else ():
        with suppress(pyarrow.ArrowInvalid):
            return array.cast(pyarrow.timestamp("us", zone))
    return array

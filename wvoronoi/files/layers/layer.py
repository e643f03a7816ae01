"""Reading features: GeoJSON by itself, and other formats with the extra `gis`."""

from __future__ import annotations

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from wvoronoi.common.extras import gis
from wvoronoi.files.decoding import check_size
from wvoronoi.files.outputs import GIS_DRIVERS
from wvoronoi.files.sheets.delimited import check_count
from wvoronoi.files.sheets.sheet import Sheet

WGS84 = "EPSG:4326"


@dataclass
class Layer:
    geometries: NDArray[np.object_]
    sheet: Sheet
    crs: Any  # as the file states it, if it does
    is_geojson: bool = False

    def may_be_degrees(self) -> bool:
        """GeoJSON means degrees unless it says otherwise, but much of it is plainly not."""
        return self.is_geojson and within_globe(shapely.get_coordinates(self.geometries))


def within_globe(xy: NDArray[np.float64]) -> bool:
    """Whether these could be degrees, in either order."""
    return bool(len(xy)) and any((np.abs(xy) <= limits).all() for limits in ((360, 90), (90, 180)))


def is_gis_file(path: Path) -> bool:
    return path.suffix.lower() in (*GIS_DRIVERS, ".zip")


def read_gis(path: Path, name: str | None, shape: str, flag: str) -> Layer:
    """The layer of that name, or the only one whose geometry may be of this shape."""
    pyogrio = gis("pyogrio", f"Reading {path}")
    gis("geopandas", f"Reading {path}")
    check_size(path.stat().st_size, "the file")
    try:
        layers = dict(pyogrio.list_layers(path))
        fitting = [n for n, kind in layers.items() if kind and (shape in kind or kind == "Unknown")]
        options = [n for n in layers if n == name] if name else fitting or list(layers)
        if len(options) != 1:
            fault = f"there is no layer {name!r}" if name else "there are several layers"
            raise ValueError(f"{fault}: choose among {', '.join(layers)} with {flag}")
        info = pyogrio.read_info(path, layer=options[0])
        check_count(info["features"])
        frame = pyogrio.read_dataframe(path, layer=options[0], on_invalid="fix", fid_as_index=True)
    except RuntimeError as error:  # the base of all pyogrio's errors
        raise ValueError(f"it cannot be read: {str(error).partition(';')[0]}") from None
    if not hasattr(frame, "geometry"):
        raise ValueError(f"the layer {options[0]!r} has no geometry")
    key = info.get("fid_column")
    columns = {key: frame.index.to_series()} if key and key.lower() != "fid" else {}
    for field, kind in zip(info["fields"], info["dtypes"], strict=True):
        columns[field] = _restored(frame[field], str(kind))
    return Layer(frame.geometry.to_numpy(), _sheet(columns, len(frame)), frame.crs)


def parse_geojson(text: str) -> Layer:
    try:
        top = json.loads(text)
    except (json.JSONDecodeError, RecursionError) as error:
        raise ValueError(f"this is not valid JSON: {error}") from None
    if not isinstance(top, dict) or "type" not in top:
        raise ValueError("this is not GeoJSON: it has no type")
    features = top.get("features", [top if top["type"] == "Feature" else {"geometry": top}])
    geometries, properties = [], []
    try:
        for feature in features:
            own_id = {"id": feature["id"]} if "id" in feature else {}
            row = own_id | dict(feature.get("properties") or {})
            shape = feature.get("geometry")
            geometries.append(shapely.geometry.shape(shape) if shape else None)
            properties.append(row)
    except Exception as error:  # shapely fails in many ways on a wrong structure
        raise ValueError(f"feature {len(geometries) + 1} is not valid GeoJSON: {error}") from None
    try:
        crs = top["crs"]["properties"]["name"] if top.get("crs") else None
    except (KeyError, TypeError):
        raise ValueError('its "crs" member does not give a name') from None
    names = dict.fromkeys(name for row in properties for name in row)
    columns = {name: [row.get(name) for row in properties] for name in names}
    return Layer(np.array(geometries, dtype=object), _sheet(columns, len(geometries)), crs, True)


def _restored(column: Any, kind: str) -> Any:
    """With the field's own type, which one null makes pandas give up."""
    if kind == "datetime64[D]" and column.dtype.kind == "M":
        return column.dt.date
    if column.dtype.kind != "f" or not kind.startswith(("int", "bool")):
        return column
    if (column.abs() >= 2**53).any():
        raise ValueError(
            f"the field {column.name!r} has nulls and integers too long to read exactly"
        )
    return column.astype("boolean" if kind == "bool" else "Int64")


def _sheet(columns: dict[str, Any], count: int) -> Sheet:
    return Sheet(
        list(columns), list(columns.values()), range(1, count + 1), "feature", is_layer=True
    )

"""From a path to the table or the layer in it, whatever its format and wrapping."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from pathlib import Path, PurePath, PurePosixPath
from typing import Literal, TypeAlias

from .archives import Zip, gunzipped
from .decoding import check_size, decode, read_bytes
from .formats import GDAL_DRIVERS, GEOJSON, PARQUET, TABLES, identify
from .layers import gdal, geojson, geoparquet, shapefile
from .layers.layer import Layer, choose
from .sheets.delimited import Table, text_table
from .sheets.sheet import Sheet, from_table
from .sheets.workbook import workbook_rows

Shape: TypeAlias = Literal["Point", "Polygon", "Any"]  # for sites, a clip and demand

_MAX_WRAPPINGS = 3


@dataclass(frozen=True)
class Request:
    """What is wanted of a file, and the options that settle how it is read."""

    shape: Shape = "Point"
    layer: str | None = None
    layer_flag: str = "--layer"  # for messages
    encoding: str | None = None
    delimiter: str | None = None
    x: str | None = None
    y: str | None = None


def read_source(path: Path, request: Request) -> Sheet | Layer:
    if path.suffix.lower() in GDAL_DRIVERS and path.is_file():
        check_size(path.stat().st_size, "the file")
        with gdal.scratch() as folder:
            return _from_gdal({path.stem: gdal.staged(path, folder)}, request)
    return _parse(path.name, read_bytes(path), request)


def _parse(name: str, data: bytes, request: Request, depth: int = 0) -> Sheet | Layer:
    if depth > _MAX_WRAPPINGS:
        raise ValueError("it is packed several times over: unpack it")
    ending = identify(name, data)
    if ending == ".gz" and data.startswith(b"\x1f\x8b"):
        return _parse(re.sub(r"(?i)\.gz$", "", name), gunzipped(data), request, depth + 1)
    if ending == ".zip":
        return _from_zip(data, request, depth)
    if ending in GDAL_DRIVERS:
        with gdal.scratch() as folder:
            (copy := folder / f"layer{ending}").write_bytes(data)
            return _from_gdal({PurePath(name).stem: copy}, request)
    if ending in PARQUET:
        return geoparquet.read(data)
    if request.layer and request.shape != "Polygon":
        raise ValueError("--layer is for workbooks and GeoPackages, and this file has no layers")
    text = decode(data, request.encoding)
    if ending in GEOJSON or re.match(r'\s*\{\s*"', text) or request.shape == "Polygon":
        return geojson.read(text)
    return from_table(text_table(text, request.delimiter), request.x, request.y)


def _from_zip(data: bytes, request: Request, depth: int) -> Sheet | Layer:
    archive = Zip(data)
    if archive.is_workbook():
        return from_table(Table(workbook_rows(data, request.layer), None), request.x, request.y)

    def named(*endings: str) -> dict[str, PurePosixPath]:
        """By their stems, or where those repeat, with their folders."""
        paths = [path for path in archive.names if path.suffix.lower() in endings]
        stems = [path.stem for path in paths]
        return {p.stem if stems.count(p.stem) == 1 else str(p): p for p in paths}

    if datasets := named(*GDAL_DRIVERS):
        with gdal.scratch() as folder:
            copies = {}
            for at, (name, path) in enumerate(datasets.items()):
                parts = dict(shapefile.side_files(path, archive.names)) | {
                    path.suffix.lower(): path
                }
                for ending, part in parts.items():
                    (folder / f"{at}{ending}").write_bytes(archive.read(part))
                copies[name] = folder / f"{at}{path.suffix.lower()}"
            return _from_gdal(copies, request)
    # A .txt beside other data is its README.
    members = named(*GEOJSON, *PARQUET, *set(TABLES) - {".txt"}) or named(".txt")
    if not members:
        listing = ", ".join(path.name for path in archive.names[:5]) or "nothing"
        raise ValueError(f"the zip holds no table or layer that can be read, but {listing}")
    path = members[choose(dict.fromkeys(members, True), request.layer, request.layer_flag)]
    return _parse(path.name, archive.read(path), replace(request, layer=None), depth + 1)


def _from_gdal(datasets: dict[str, Path], request: Request) -> Layer:
    """The layer that is asked for, among all those of these files."""
    layers, fits = {}, {}
    wanted = ["Unknown", *(["Point", "Polygon"] if request.shape == "Any" else [request.shape])]
    for stem, path in datasets.items():
        for layer, kind in gdal.layers(path).items():
            name = stem if path.suffix == ".shp" else layer
            name = f"{stem}/{layer}" if name in layers else name
            layers[name], fits[name] = (path, layer), any(shape in kind for shape in wanted)
    path, layer = layers[choose(fits, request.layer, request.layer_flag)]
    return gdal.read(path, layer, request.encoding, attributes=request.shape != "Polygon")

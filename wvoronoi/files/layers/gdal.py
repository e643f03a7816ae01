"""GeoPackage, Shapefile and FlatGeobuf, through pyogrio.

It takes a path for a URI, in which `!`, `;` and `?` have meanings. So it never sees a user's
path, only plain names in a scratch folder.
"""

from __future__ import annotations

import shutil
import tempfile
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from wvoronoi.common.extras import gis
from wvoronoi.common.messages import warn
from wvoronoi.files.decoding import check_count
from wvoronoi.files.formats import GDAL_DRIVERS
from wvoronoi.files.tables import Columns

from . import geopackage, shapefile
from .attributes import Moment, as_arrow, as_text, compare, holds_moments
from .layer import Layer, sheet_of, unused

_DATETIME = {b"GDAL:OGR:type": b"DateTime"}


@contextmanager
def scratch() -> Iterator[Path]:
    pyogrio = gis("pyogrio", "A GeoPackage, Shapefile or FlatGeobuf")
    gis("pyarrow", "A GeoPackage, Shapefile or FlatGeobuf")
    with tempfile.TemporaryDirectory(prefix="wvoronoi-") as folder:
        if pyogrio.util.vsi_path(probe := str(Path(folder, "layer"))) != probe:
            raise ValueError(f"GDAL would misread the name of {folder}: set TMPDIR to a plain one")
        yield Path(folder)


def staged(path: Path, folder: Path) -> Path:
    """The user's file and its side files, under plain names in the folder."""
    main = folder / f"layer{path.suffix.lower()}"
    if main.suffix == ".gpkg":
        geopackage.snapshot(path, main)
        return main
    sides = shapefile.side_files_on_disk(path) or shapefile.side_files_on_disk(path.resolve())
    for ending, part in (dict(sides) | {main.suffix: path}).items():
        try:
            (folder / f"layer{ending}").symlink_to(part.resolve())
        except OSError:  # Windows seldom allows links
            shutil.copyfile(part, folder / f"layer{ending}")
    return main


def layers(path: Path) -> dict[str, str]:
    """The kind of geometry in each layer, if any."""
    import pyogrio

    if path.suffix == ".shp" and not path.with_suffix(".shx").exists():
        raise ValueError("its .shx is missing: a Shapefile needs its .shx and .dbf beside it")
    with _reading(path):
        return {name: kind or "" for name, kind in pyogrio.list_layers(path)}


def read(path: Path, layer: str, encoding: str | None, *, attributes: bool) -> Layer:
    import pyogrio
    import shapely

    with _reading(path):
        # Latin-1 passes any bytes, so that names in a wrong encoding cannot fail this.
        raw = {"encoding": "ISO-8859-1"} if path.suffix == ".shp" else {}
        info = pyogrio.read_info(path, layer=layer, **raw)
        check_count(info["features"])
        # Unlike Arrow's, this reader turns curves into lines.
        _, keys, wkb, _ = pyogrio.raw.read(path, layer, columns=[], return_fids=True, **raw)
        if wkb is None:
            raise ValueError(f"the layer {layer!r} has no geometry")
        columns = _attributes(path, layer, encoding) if attributes and len(info["fields"]) else {}
    if (key := info.get("fid_column")) and key.lower() != "fid":
        columns = {key: as_arrow(keys)} | columns
    crs = info["crs"]
    # These are what GDAL calls a GeoPackage's srs_id 0, -1 and 99999, in any format.
    if crs and crs.partition('"')[2].lower().removeprefix("gcs_").startswith("undefined"):
        crs = None
    return Layer(shapely.from_wkb(wkb, on_invalid="fix"), sheet_of(columns, len(wkb)), crs)


def write(geometries: Any, columns: Columns, draft: Path, crs: Any, layer: str) -> None:
    """Write the layer, and read it back to say what the format changed.

    If the draft is a GeoPackage that exists, the layer is added to it.
    """
    ending = draft.suffix.lower()
    with scratch() as folder:
        path, kept = folder / f"layer{ending}", set()
        if ending == ".gpkg" and draft.exists():
            shutil.copyfile(draft, path)
            kept = {name for name in geopackage.tables(path) if not _is_part(name, layer)}
        layer = {".gpkg": layer, ".fgb": draft.stem, ".shp": path.stem}[ending]
        try:
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", "'crs' was not provided|Value |Non-conformant")
                _write_layer(geometries, columns, path, crs, layer)
                _compare(draft.name, columns, crs, path, layer)
        except RuntimeError as error:  # the base of all pyogrio's errors
            raise OSError(f"{draft.name} could not be written: {error}") from None
        # pyogrio starts a file afresh if GDAL cannot open it.
        if kept and not kept <= geopackage.tables(path):
            raise ValueError(f"{draft.name} cannot be opened by GDAL, and is left as it is")
        for part in folder.iterdir():
            shutil.move(part, draft if part == path else draft.with_suffix(part.suffix))


@contextmanager
def _reading(path: Path) -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Non-conformant content|Measured .M. geometry")
            yield
    except (RuntimeError, OSError) as error:
        reason = str(error).partition(";")[0].replace(f"'{path}' ", "").replace(str(path), "it")
        raise ValueError(f"it cannot be read: {reason}") from None


def _attributes(path: Path, layer: str, encoding: str | None) -> dict[str, Any]:
    import pyogrio

    is_raw = path.suffix == ".shp" and (encoding is not None or not _states_encoding(path))
    options = {"encoding": "ISO-8859-1" if is_raw else None, "datetime_as_string": True}
    try:
        _, table = pyogrio.read_arrow(path, layer, read_geometry=False, **options)
        table.validate(full=True)
    except ValueError:
        cure = "give --encoding" if path.suffix == ".shp" else "export it again"
        raise ValueError(f"its text is not in the encoding that it states: {cure}") from None
    columns = {}
    for field, chunks in zip(table.schema, table.columns, strict=True):
        column = chunks.combine_chunks()
        if _DATETIME.items() <= (field.metadata or {}).items():
            moments = [cell and Moment(cell) for cell in column.to_pylist()]
            column = moments if any(moments) else column.cast("timestamp[ms]")
        columns[field.name] = column
    return shapefile.recoded(columns, encoding) if is_raw else columns


def _states_encoding(path: Path) -> bool:
    """In a .cpg, or by the code in the .dbf's header; 87 there means only "this machine's"."""
    with path.with_suffix(".dbf").open("rb") as file:
        return path.with_suffix(".cpg").exists() or file.read(30)[29:] not in (b"\0", b"\x57")


def _write_layer(geometries: Any, columns: Columns, path: Path, crs: Any, layer: str) -> None:
    import pyarrow
    import pyogrio
    import shapely

    driver, shape = GDAL_DRIVERS[path.suffix], unused("geom", columns)
    geometries, kind = _uniform(geometries)
    arrays = {name: _storable(as_arrow(column)) for name, column in columns.items()}
    arrays[shape] = pyarrow.array(shapely.to_wkb(geometries), pyarrow.binary())
    fields = [
        pyarrow.field(name, array.type, metadata=_DATETIME if is_time else None)
        for name, array in arrays.items()
        for is_time in [holds_moments(columns.get(name))]
    ]
    options = {
        "GPKG": {"FID": unused("fid", columns), "GEOMETRY_NAME": shape, "OVERWRITE": "YES"},
        "FlatGeobuf": {"SPATIAL_INDEX": "NO"},  # which would reorder the rows and drop empty ones
    }
    pyogrio.write_arrow(
        pyarrow.table(arrays, schema=pyarrow.schema(fields)),
        path,
        layer=layer,
        driver=driver,
        geometry_name=shape,
        geometry_type=kind,
        crs=crs and _stated(crs),
        layer_options=options.get(driver),
    )


def _uniform(geometries: Any) -> tuple[Any, str]:
    """The geometries with each single one in a collection, and GDAL's name for their kind."""
    import numpy as np
    import shapely

    geometries, kinds = geometries.copy(), shapely.get_type_id(geometries)
    for single, collect in ((0, "multipoints"), (1, "multilinestrings"), (3, "multipolygons")):
        if len(rows := np.flatnonzero(kinds == single)):
            geometries[rows] = getattr(shapely, collect)(geometries[rows, None])
    drawn = geometries[kinds >= 0]
    if len(set(shapely.get_type_id(drawn))) != 1:
        return geometries, "Unknown" if len(drawn) else "MultiPolygon"
    return geometries, drawn[0].geom_type + " Z" * bool(shapely.has_z(drawn).any())


def _storable(array: Any) -> Any:
    """As text, if GDAL has no field for the type."""
    from pyarrow import types

    if types.is_dictionary(array.type):
        array = array.dictionary_decode()
    if types.is_uint64(array.type):
        array = as_arrow(array.to_pylist())
    if types.is_nested(array.type) or types.is_null(array.type) or types.is_duration(array.type):
        return as_text(array)
    return array


def _stated(crs: Any) -> str:
    from wvoronoi.earth.crs import code_of, full_text

    code = code_of(crs)
    return code if code and code.startswith("EPSG:") else full_text(crs)


def _compare(file: str, columns: Columns, crs: Any, path: Path, layer: str) -> None:
    import pyogrio

    from wvoronoi.earth.crs import as_crs, is_equivalent

    stored = _attributes(path, layer, None) if columns else {}
    for (name, given), column in zip(columns.items(), stored.values(), strict=True):
        compare(file, name, given, column)
    stated = pyogrio.read_info(path, layer=layer)["crs"]
    if crs is not None and not (stated and is_equivalent(crs, as_crs(stated))):
        warn(f"{file} cannot hold all of the CRS: GeoParquet can, or give the CRS as a code")


def _is_part(table: str, layer: str) -> bool:
    """Whether the table is the layer, or part of its spatial index."""
    return table == layer or table.startswith(f"rtree_{layer}_")

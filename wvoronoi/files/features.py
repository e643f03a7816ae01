"""Writing polygons with their attributes."""

from __future__ import annotations

import shutil
import warnings
from pathlib import Path
from typing import Any

import numpy as np

from wvoronoi.common.progress import tracked
from wvoronoi.common.text import to_json

from .outputs import GIS_DRIVERS, PathLike, drafted
from .tables import Columns, listed


def write_features(
    geometries: Any, columns: Columns, path: PathLike, *, crs: Any = None, layer: str = "regions"
) -> None:
    """Write GeoJSON; or with the extra `gis`, a Shapefile, FlatGeobuf or a layer of a GeoPackage.

    An empty geometry is written as none. A GeoPackage keeps its other layers.
    """
    import shapely

    geometries = np.array(geometries, dtype=object)
    geometries[shapely.is_empty(geometries)] = None
    if crs is not None:
        from wvoronoi.earth.projection import as_crs

        crs = as_crs(crs)
    with drafted(path, "features") as draft:
        if draft.suffix.lower() not in GIS_DRIVERS:
            return _write_geojson(geometries, columns, draft, crs)
        if draft.suffix.lower() == ".gpkg" and Path(path).exists():
            shutil.copyfile(path, draft)
        _write_layer(geometries, columns, draft, crs, layer)


def _write_geojson(geometries: Any, columns: Columns, path: Path, crs: Any) -> None:
    import shapely

    head: dict[str, Any] = {"type": "FeatureCollection"}
    if crs is not None and crs.is_geographic:  # RFC 7946 allows WGS 84 alone, and does not name it
        from wvoronoi.earth.projection import as_crs, transformed

        geometries = transformed(geometries, crs, as_crs("EPSG:4326"))
    elif crs is not None:  # the older standard's way, which GDAL and QGIS follow
        code = crs.to_authority()
        name = f"urn:ogc:def:crs:{code[0]}::{code[1]}" if code else crs.to_wkt()
        head["crs"] = {"type": "name", "properties": {"name": name}}
    rows = zip(shapely.orient_polygons(geometries), *map(listed, columns.values()), strict=True)
    with path.open("w", encoding="utf-8", errors="replace") as file:
        file.write(to_json(head)[:-1] + ', "features": [')
        for at, (geometry, *values) in enumerate(tracked(rows, len(geometries))):
            properties = to_json(dict(zip(columns, values, strict=True)))
            shape = shapely.to_geojson(geometry) or "null"
            feature = f'{{"type": "Feature", "properties": {properties}, "geometry": {shape}}}'
            file.write(f"{',' * bool(at)}\n{feature}")
        file.write("\n]}\n")


def _write_layer(geometries: Any, columns: Columns, path: Path, crs: Any, layer: str) -> None:
    import geopandas
    import pandas
    import pyogrio

    def typed(column: Any) -> Any:
        if hasattr(column, "dtype"):
            return getattr(column, "array", column)
        column = [to_json(cell) if isinstance(cell, list | dict) else cell for cell in column]
        return (
            pandas.Series(column)
            .convert_dtypes(convert_integer=float not in map(type, column))
            .array
        )

    def unused(name: str) -> str:
        return unused(f"{name}_") if name in map(str.lower, columns) else name

    driver, shape = GIS_DRIVERS[path.suffix.lower()], unused("geom")
    table = {name: typed(column) for name, column in columns.items()} | {shape: geometries}
    options = {
        "GPKG": {"FID": unused("fid"), "GEOMETRY_NAME": shape, "OVERWRITE": "YES"},
        "FlatGeobuf": {"SPATIAL_INDEX": "NO"},  # which would reorder the rows and drop empty ones
    }
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "'crs' was not provided")
            pyogrio.write_dataframe(
                geopandas.GeoDataFrame(table, geometry=shape, crs=crs),
                path,
                layer=layer if driver == "GPKG" else None,
                driver=driver,
                promote_to_multi=True,
                layer_options=options.get(driver),
            )
    except RuntimeError as error:  # the base of all pyogrio's errors
        raise OSError(f"{path.name} could not be written: {error}") from None

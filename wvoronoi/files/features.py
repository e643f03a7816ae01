"""Writing polygons with their attributes."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import numpy as np

from .formats import GDAL_DRIVERS, PARQUET
from .layers import gdal, geojson, geopackage, geoparquet
from .outputs import PathLike, drafted
from .tables import Columns


def write_features(
    geometries: Any, columns: Columns, path: PathLike, *, crs: Any = None, layer: str = "regions"
) -> None:
    """Write GeoJSON; or with the extra `gis`, GeoParquet, Shapefile, FlatGeobuf or GeoPackage.

    An empty geometry is written as none. A GeoPackage keeps all but this `layer`. A value that the
    format cannot hold gives a warning.
    """
    import shapely

    geometries = np.array(geometries, dtype=object)
    geometries[shapely.is_empty(geometries)] = None
    if crs is not None:
        from wvoronoi.earth.crs import as_crs

        crs = as_crs(crs)
    ending = Path(path).suffix.lower()
    with drafted(path, "features") as draft:
        if ending == ".gpkg":
            geopackage.check(draft, layer, shown_as=path)
        if ending in GDAL_DRIVERS:
            gdal.write(geometries, columns, draft, crs, layer)
        elif ending in PARQUET:
            geoparquet.write(geometries, columns, draft, crs)
        else:
            geojson.write(geometries, columns, draft, crs)

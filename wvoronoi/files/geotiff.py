"""GeoTIFF, read and written a block at a time."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from wvoronoi.common.arrays import Floats
from wvoronoi.common.extras import raster
from wvoronoi.common.messages import warn
from wvoronoi.common.progress import tracked

from .formats import is_tiff
from .outputs import drafted

NOBODY = -1
_BLOCK_CELLS = 2**22
_CACHE_BYTES = 2**28  # GDAL would take a twentieth of the machine's memory


class Block(NamedTuple):
    """Of cells. The last column and row are not in it."""

    left: int
    top: int
    right: int
    bottom: int


class Band:
    """One band of a file. `transform` takes (column, row, 1) to (x, y, 1)."""

    def __init__(self, path: Path, band: Any = None) -> None:
        self.path = path
        if not path.is_file():
            raise ValueError(f"there is no file {path}")
        if not is_tiff(path):
            raise ValueError(f"{path} is no GeoTIFF: read points or polygons with geopandas first")
        with self._opened() as file:
            if file.transform.is_identity or file.transform.is_degenerate:
                raise ValueError(f"{path} does not say where its cells lie")
            self.transform = np.reshape(file.transform, (3, 3))
            self.crs = file.crs.to_wkt() if file.crs else None
            self.whole = Block(0, 0, file.width, file.height)
            self._index = self._chosen(file, band)
            self._stored_width = file.block_shapes[self._index][1]
            if "complex" in file.dtypes[self._index]:
                raise ValueError(f"{path} holds complex numbers")

    def blocks(self, part: Block) -> Iterator[tuple[Block, Floats]]:
        """The values in that part, with 0 for nodata and NaN."""
        # A file in strips would be unpacked again for each block across it.
        width = max(self._stored_width, int(_BLOCK_CELLS**0.5))
        blocks = _tiling(part, width, max(_BLOCK_CELLS // width, 1))
        with self._opened() as file:
            scale, offset = file.scales[self._index], file.offsets[self._index]
            for block in tracked(blocks, len(blocks)):
                window = (block.top, block.bottom), (block.left, block.right)
                cells = file.read(self._index + 1, window=window, masked=True)
                values = cells.data.astype(float) * scale + offset
                values[np.ma.getmaskarray(cells) | np.isnan(values)] = 0
                if np.isinf(values).any():
                    raise ValueError(f"{self.path} has an infinite value")
                yield block, values

    def _chosen(self, file: Any, band: Any) -> int:
        if band is None:
            if file.count > 1:
                warn(f"{self.path} has {file.count} bands, and the first is used")
            return 0
        for names in (file.descriptions, [str(index) for index in file.indexes]):
            if np.isscalar(band) and str(band) in names:
                return int(names.index(str(band)))
        names = ", ".join(name or str(at) for at, name in enumerate(file.descriptions, 1))
        raise ValueError(f"{self.path} has no band {band!r:.40}, only {names}")

    @contextmanager
    def _opened(self) -> Iterator[Any]:
        rasterio = raster("rasterio", f"Reading {self.path}")
        try:
            with rasterio.Env(GDAL_CACHEMAX=_CACHE_BYTES):
                with warnings.catch_warnings():
                    warnings.simplefilter("ignore", rasterio.errors.NotGeoreferencedWarning)
                    file = rasterio.open(self.path.resolve(), driver="GTiff")
                with file:
                    yield file
        except rasterio.errors.RasterioError as error:
            raise ValueError(f"{self.path} cannot be read: {error.__cause__ or error}") from None


def write_zones(
    path: Path,
    zones_at: Callable[[Floats], NDArray[np.integer]],
    corner: tuple[float, float],
    size: float,
    shape: tuple[int, int],
    crs: str | None,
) -> None:
    """Square cells in `shape` rows and columns from the top left corner, each by its centre."""
    rasterio = raster("rasterio", f"Writing {path}")
    transform = rasterio.Affine(size, 0, corner[0], 0, -size, corner[1])
    layout = {"tiled": True, "compress": "deflate", "predictor": 2, "bigtiff": "if_safer"}
    blocks = _tiling(Block(0, 0, shape[1], shape[0]), 1024, 1024)
    with drafted(path, "raster") as draft, rasterio.Env(GDAL_PAM_ENABLED=False):
        grid = shape[1], shape[0], 1, crs, transform, "int32", NOBODY
        with rasterio.open(draft, "w", "GTiff", *grid, **layout) as file:
            for left, top, right, bottom in tracked(blocks, len(blocks)):
                row, column = np.mgrid[top:bottom, left:right] + 0.5
                centres = np.c_[corner[0] + size * column.ravel(), corner[1] - size * row.ravel()]
                zones = zones_at(centres).astype(np.int32).reshape(row.shape)
                file.write(zones, 1, window=((top, bottom), (left, right)))


def _tiling(part: Block, width: int, height: int) -> list[Block]:
    return [
        Block(left, top, min(left + width, part.right), min(top + height, part.bottom))
        for top in range(part.top, part.bottom, height)
        for left in range(part.left, part.right, width)
    ]

"""Small GeoTIFFs, and the same cells as polygons."""

import numpy as np
import rasterio
import shapely


def write(path, values, transform, **options):
    bands = values.reshape(-1, *values.shape[-2:])
    count, height, width = bands.shape
    with rasterio.open(
        path, "w", "GTiff", width, height, count, transform=transform, dtype=bands.dtype, **options
    ) as file:
        file.write(bands)
    return path


def over(bounds, values):
    x0, y0, x1, y1 = bounds
    height, width = values.shape[-2:]
    return rasterio.Affine((x1 - x0) / width, 0, x0, 0, (y0 - y1) / height, y1)


def cells(shape, transform):
    row, column = np.indices(shape).reshape(2, -1)
    boxes = shapely.box(column, row, column + 1, row + 1)
    matrix = np.array(transform).reshape(3, 3)
    return shapely.transform(boxes, lambda xy: xy @ matrix[:2, :2].T + matrix[:2, 2])

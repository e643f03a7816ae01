"""Clips and windows, as checked shapely polygons."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .sites import MAX_MAGNITUDE

if TYPE_CHECKING:
    from shapely import MultiPolygon, Polygon

Window: TypeAlias = "Sequence[float] | Polygon | MultiPolygon"

MARGIN = 0.1


def as_polygon(window: Window | None) -> Polygon | MultiPolygon | None:
    if window is None:
        return None
    import shapely

    polygon = window if isinstance(window, shapely.Geometry) else _box(window)
    if polygon.geom_type not in ("Polygon", "MultiPolygon") or polygon.is_empty:
        kind = f"an empty {polygon.geom_type}" if polygon.is_empty else f"a {polygon.geom_type}"
        raise ValueError(f"a clip or window must be a (Multi)Polygon with an area, not {kind}")
    if not (np.abs(shapely.get_coordinates(polygon)) <= MAX_MAGNITUDE).all():
        raise ValueError(f"a clip or window must be finite, and within ±{MAX_MAGNITUDE:g}")
    if not polygon.is_valid:
        raise ValueError(f"the clip or window is invalid: {shapely.is_valid_reason(polygon)}")
    return polygon


def default_window(points: NDArray[np.float64]) -> Polygon:
    """The bounds of the points, with a tenth of their longer side added all round."""
    points = points[np.isfinite(points).all(axis=1)]
    if not len(points):
        points = np.zeros((1, 2))
    low, high = points.min(axis=0), points.max(axis=0)
    margin = max(MARGIN * (high - low).max() or 1.0, 2**-40 * np.abs(points).max())
    return _box((*(low - margin), *(high + margin)))


def overlap(
    window: Polygon | MultiPolygon, clip: Polygon | MultiPolygon | None
) -> Polygon | MultiPolygon:
    """The ground that lies in both, which may be none."""
    import shapely

    if clip is None:
        return window
    if window.covers(clip):
        return clip
    parts = shapely.get_parts(window.intersection(clip))
    return shapely.MultiPolygon([part for part in parts if part.geom_type == "Polygon"])


def _box(bounds: Sequence[float]) -> Polygon:
    import shapely

    try:
        xmin, ymin, xmax, ymax = map(float, bounds)
    except (TypeError, ValueError):
        raise ValueError(
            f"a clip or window is (xmin, ymin, xmax, ymax) or a (Multi)Polygon, not {bounds!r}"
        ) from None
    if not (xmin < xmax and ymin < ymax):
        raise ValueError(f"a box needs xmin < xmax and ymin < ymax, not {(xmin, ymin, xmax, ymax)}")
    return shapely.box(xmin, ymin, xmax, ymax)

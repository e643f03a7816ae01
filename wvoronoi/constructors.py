"""The three kinds of diagram."""

from __future__ import annotations

from typing import Any

from numpy.typing import ArrayLike

from .diagram import Diagram
from .inputs.clips import Window, as_polygon
from .inputs.geometries import Setting, arranged
from .inputs.sites import MobiusSites, PowerSites, WeightedSites


def voronoi(
    points: Any,
    weights: ArrayLike | str | None = None,
    *,
    clip: Window | None = None,
    max_distance: float | None = None,
) -> Diagram:
    """The multiplicatively weighted diagram: x belongs to the site with the least ‖x − p‖ / w.

    `points` are rows (x, y), complex numbers, shapely points, a GeoSeries, or a GeoDataFrame, whose
    column `weights` may name. `clip` is (xmin, ymin, xmax, ymax), a shapely (Multi)Polygon or a
    geopandas layer; sites outside it still compete. Ground at a weighted distance above
    `max_distance` belongs to nobody. Sites in degrees are projected, and distances are then metres.

    >>> (arc,) = voronoi([(0, 0), (3, 0)], [2, 1]).edges
    >>> arc.center, arc.radius
    ((4.0, 0.0), 2.0)
    """
    points, weights, clip, setting = arranged(points, weights, clip)
    return Diagram(WeightedSites(points, weights, max_distance), clip, setting)


def power_diagram(points: Any, weights: ArrayLike | str, *, clip: Window | None = None) -> Diagram:
    """The power diagram: x belongs to the site with the least ‖x − p‖² − w.

    >>> power_diagram([(0, 0), (2, 0)], [2, 0], clip=(0, 0, 2, 1)).areas
    array([1.5, 0.5])
    """
    points, weights, clip, setting = arranged(points, weights, clip)
    return Diagram(PowerSites(points, weights), clip, setting)


def mobius_diagram(forms: ArrayLike, *, clip: Window | None = None) -> Diagram:
    """The diagram of rows (a, b, c, d), a ≥ 0: the least a(x² + y²) + bx + cy + d wins.

    Integers below 2¹⁰⁶ in size stay exact.

    >>> mobius_diagram([(1, 0, 0, 0), (0, 0, 0, 1)]).areas
    array([3.14159265,        inf])
    """
    return Diagram(MobiusSites(forms), as_polygon(clip), Setting())

"""The three kinds of diagram, and weights that are fitted to targets."""

from __future__ import annotations

from typing import Any, Literal, TypeAlias

from numpy.typing import ArrayLike

from wvoronoi.common.messages import warn
from wvoronoi.earth.setting import Setting
from wvoronoi.inputs.clips import Area, Window, as_polygon
from wvoronoi.inputs.geometries import unpacked
from wvoronoi.inputs.numbers import as_table, require_in_range
from wvoronoi.inputs.sites import IdleSites, MobiusSites, PowerSites, Sites, WeightedSites

from .diagram import Diagram

Clip: TypeAlias = "Window | Literal['auto'] | None"


def voronoi(
    points: Any,
    weights: ArrayLike | str | None = None,
    *,
    clip: Clip = None,
    max_distance: float | None = None,
    crs: Any = None,
) -> Diagram:
    """The multiplicatively weighted diagram: x belongs to the site with the least ‖x − p‖ / w.

    `points` are rows (x, y), complex numbers, shapely points, a GeoSeries, or a GeoDataFrame, whose
    column `weights` may name. `clip` is (xmin, ymin, xmax, ymax), a shapely geometry, a geopandas
    layer, or "auto" for the sites' bounds plus 10%; sites outside it still compete. Ground at a
    weighted distance above `max_distance` belongs to nobody. `crs` is for points that state none.
    Sites in degrees divide the globe, and distances are then metres.

    >>> (arc,) = voronoi([(0, 0), (3, 0)], [2, 1]).edges
    >>> arc.center, arc.radius
    ((4.0, 0.0), 2.0)
    """
    points, weights, frame = unpacked(points, weights)
    setting = Setting.of(frame, crs)
    area = None if _is_auto(clip) else setting.area(clip)
    sites = WeightedSites(points, weights, max_distance, setting.chart(points, area))
    return _diagram(sites, clip, area, setting)


def power_diagram(
    points: Any, weights: ArrayLike | str, *, clip: Clip = None, crs: Any = None
) -> Diagram:
    """The power diagram: x belongs to the site with the least ‖x − p‖² − w.

    >>> power_diagram([(0, 0), (2, 0)], [2, 0], clip=(0, 0, 2, 1)).areas
    array([1.5, 0.5])
    """
    points, weights, frame = unpacked(points, weights)
    setting = Setting.of(frame, crs)
    area = None if _is_auto(clip) else setting.area(clip)
    return _diagram(PowerSites(points, weights, setting.chart(points, area)), clip, area, setting)


def mobius_diagram(
    forms: ArrayLike, *, clip: Window | None = None, resolution: float = 0.0
) -> Diagram:
    """The diagram of rows (a, b, c, d), a ≥ 0: the least a(x² + y²) + bx + cy + d wins.

    Integers below 2¹⁰⁶ in size stay exact. Forms that stand for irrational ones have their ties
    opened into tiny edges: those shorter than `resolution`, as a share of their distance from the
    origin, are reported as vertices.

    >>> mobius_diagram([(1, 0, 0, 0), (0, 0, 0, 1)]).areas
    array([3.14159265,        inf])
    """
    return _diagram(MobiusSites(forms, resolution), clip, as_polygon(clip), Setting())


def fit(
    points: Any,
    targets: ArrayLike | str | None,
    *,
    clip: Window | Literal["auto"],
    kind: Literal["multiplicative", "power"] = "multiplicative",
    demand: Any = None,
    values: ArrayLike | str | None = None,
    relax: int = 0,
    tolerance: float = 1e-6,
    crs: Any = None,
) -> Diagram:
    """The diagram whose regions hold these shares of the clip's area, or of the demand in it.

    `targets` are in any unit: an array, a column's name, or None for equal ones. Each is met to
    the relative `tolerance`, or else ValueError is raised; but demand in whole points is met as
    nearly as those allow, with a warning. `demand` and `values` are as for `Diagram.totals`.
    `relax` is a number of rounds in which the sites first move to their regions' centroids.
    The result's `points` and `weights` make it again with `voronoi` or `power_diagram`.

    >>> fit([(1, 1), (3, 1)], [1, 3], clip=(0, 0, 4, 2), kind="power").areas.round(4)
    array([2., 6.])
    """
    from wvoronoi.demand import as_demand
    from wvoronoi.fitting.problem import Problem

    if clip is None:
        raise ValueError("a fit needs a clip to share out")
    if demand is None and values is not None:
        raise ValueError("values belong to demand, and there is none")
    points, targets, frame = unpacked(points, targets, "targets")
    setting, points = Setting.of(frame, crs), as_table(points, 2, "points")
    require_in_range(points)
    area = setting.surround(points)[0] if _is_auto(clip) else setting.area(clip)
    assert area is not None
    demand = None if demand is None else as_demand(demand, values)
    sites = Problem(points, targets, kind, area, setting, demand).solved(relax, tolerance)
    return Diagram(sites, area, setting)


def _is_auto(clip: Clip) -> bool:
    return isinstance(clip, str) and clip == "auto"


def _diagram(sites: Sites, clip: Clip, area: Area | None, setting: Setting) -> Diagram:
    if idle := sites.idle():
        warn(IdleSites(idle))
    return Diagram(sites, setting.default_window(sites) if _is_auto(clip) else area, setting)

"""Regions as shapely polygons that tile the outline vertex for vertex."""

from __future__ import annotations

import math

import numpy as np
import shapely
from numpy.typing import NDArray

from wvoronoi.common.arrays import Indices, join
from wvoronoi.engine.skeleton import Skeleton
from wvoronoi.kernel.polygons import rings as tracing

from .chords import Chords
from .noding import noded

Geometries = NDArray[np.object_]

DEFAULT_TOLERANCE = 1e-4  # of the outline's diagonal
_BLUR = 2.0**-46  # what rounding cannot tell apart, as a share of the largest coordinate


def polygons(skeleton: Skeleton, tolerance: float | None, bend: float = 0.0) -> Geometries:
    """One per site. `bend` is the curvature that a later projection may add to a chord."""
    if tolerance is not None and not 0 < tolerance < math.inf:
        raise ValueError(f"tolerance must be a positive number, not {tolerance}")
    regions = np.full(skeleton.forms.count + 1, shapely.Polygon())  # the last is nobody's
    if not len(skeleton.border):
        return regions[:-1]
    x0, y0, x1, y1 = bounds = shapely.bounds(skeleton.outline)
    tolerance = tolerance or DEFAULT_TOLERANCE * math.hypot(x1 - x0, y1 - y0)
    blur, count = _BLUR * np.abs(bounds).max(), len(skeleton.forms.owners)
    if not shapely.area(skeleton.outline) > 4 * blur * shapely.length(skeleton.outline) > 0:
        raise ValueError("the window is too small or thin, beside its coordinates, for polygons")
    if tolerance < blur:
        raise ValueError(f"tolerance {tolerance:g} is below the limit of doubles here, {blur:.2g}")
    chords = Chords.sample(skeleton, tolerance, blur, bend)
    by_row = _assemble(chords, count) if chords.untangle() else None
    if by_row is None or not _is_sound(by_row, chords):
        by_row = _assemble(noded(chords), count)
    assert by_row is not None, "the faces of a network always close"
    regions[skeleton.forms.owners] = by_row
    return regions[:-1]


def _is_sound(regions: Geometries, chords: Chords) -> bool:
    """Valid polygons whose sides cancel but for the outline can neither overlap nor leave gaps."""
    mended = join(chords.mended)
    sites = np.union1d(mended["left"], mended["right"])
    return bool(shapely.is_valid(regions[sites[sites >= 0]]).all())


def _assemble(chords: Chords, count: int) -> Geometries | None:
    corners, rings = _rings(chords, count)
    if rings is None:
        return None
    regions = np.full(count, shapely.Polygon())
    if not len(rings):
        return regions
    xy = chords.nodes.view(np.float64).reshape(-1, 2)
    site, first, stop, is_shell = rings.T
    shells = _shells(xy, corners, rings)
    if (shells < 0).any() or (stop - first < 4).any():
        return None
    order = np.lexsort((1 - is_shell, shells))
    parts = _polygons(xy, corners, rings[order])
    owners = site[is_shell == 1]
    alone = np.bincount(owners)[owners] == 1
    regions[owners[alone]] = parts[alone]
    if not alone.all():
        shapely.multipolygons(parts[~alone], indices=owners[~alone], out=regions)
    return regions


def _rings(chords: Chords, count: int) -> tuple[NDArray[np.int32], NDArray[np.int32] | None]:
    """As `kernel.rings.trace` fills them."""
    sizes = sum(
        np.bincount(chords.chords[side] + 1, minlength=count + 1) for side in ("left", "right")
    )
    bounds = np.cumsum(np.r_[0, np.asarray(sizes)[1:]])
    sides = np.empty(bounds[-1], np.int32)
    tracing.group_sides(chords.chords, bounds.copy(), sides)
    scratch = np.empty((3, len(sides)), np.int32)
    per_node = np.full((2, len(chords.nodes)), -1, np.int32)
    corners, rings = np.empty(2 * len(sides), np.int32), np.empty((len(sides), 4), np.int32)
    found = tracing.trace(
        chords.nodes, chords.chords, sides, bounds, scratch, per_node, corners, rings
    )
    return corners, rings[:found] if found >= 0 else None


def _shells(
    xy: NDArray[np.float64], corners: NDArray[np.int32], rings: NDArray[np.int32]
) -> Indices:
    """For each ring, the smallest shell of its site that holds it; -1 if there is none."""
    site, first, is_shell = rings[:, 0], rings[:, 1], rings[:, 3] == 1
    only = np.full(site[-1] + 1, -1)
    only[site[is_shell]] = np.flatnonzero(is_shell)
    found = np.where(is_shell, np.arange(len(rings)), only[site])
    several = np.bincount(site, is_shell)[site] > 1
    holes = np.flatnonzero(several & ~is_shell)
    if len(holes):
        shells = np.flatnonzero(is_shell & np.isin(site, site[holes]))
        filled = _polygons(xy, corners, rings[shells])
        probes = shapely.points((xy[corners[first[holes]]] + xy[corners[first[holes] + 1]]) / 2)
        shell, hole = shapely.STRtree(probes).query(filled, "contains")
        order = np.argsort(-shapely.area(filled)[shell])
        shell, hole = shells[shell[order]], holes[hole[order]]
        own = site[shell] == site[hole]
        found[holes] = -1
        found[hole[own]] = shell[own]
    return found


def _polygons(
    xy: NDArray[np.float64], corners: NDArray[np.int32], rings: NDArray[np.int32]
) -> Geometries:
    """A polygon for each shell among the rings, with the holes that follow it."""
    _, first, stop, is_shell = rings.T
    offsets = np.r_[0, np.cumsum(stop - first)]
    picks = np.repeat(first - offsets[:-1], stop - first) + np.arange(offsets[-1])
    parts = np.r_[np.flatnonzero(is_shell), len(rings)]
    coordinates = xy.take(corners[picks], axis=0)
    return shapely.from_ragged_array(shapely.GeometryType.POLYGON, coordinates, (offsets, parts))

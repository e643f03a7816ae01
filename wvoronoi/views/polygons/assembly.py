"""From chords to rings, and from rings to each site's polygon."""

from __future__ import annotations

import numpy as np
import shapely
from numpy.typing import NDArray

from wvoronoi.common.arrays import Floats, Indices, Records, as_xy
from wvoronoi.engine.forms import Forms
from wvoronoi.kernel.polygons import rings as tracing

from .chords import Chords

Geometries = NDArray[np.object_]
Corners = NDArray[np.int32]


def assembled(chords: Chords, count: int) -> Geometries:
    """A (Multi)Polygon for each of that many rows of forms, or None where its rings make none."""
    corners, rings = _rings(chords, count)
    if rings is None:
        return np.full(count, None)
    regions, xy = np.full(count, shapely.Polygon()), as_xy(chords.nodes)
    is_flat = rings["stop"] - rings["first"] < 4
    rings = _without(rings, rings["site"][is_flat], regions)
    shells = _shells(xy, corners, rings)
    rings = rings.take(np.lexsort((1 - rings["is_shell"], shells)))  # each shell, then its holes
    rings = _without(rings, rings["site"][: np.count_nonzero(shells < 0)], regions)
    if not len(rings):
        return regions

    parts, owners = _polygons(xy, corners, rings), rings["site"][rings["is_shell"] == 1]
    is_alone = np.bincount(owners)[owners] == 1
    regions[owners[is_alone]] = parts[is_alone]
    if not is_alone.all():
        shapely.multipolygons(parts[~is_alone], indices=owners[~is_alone], out=regions)
    return regions


def by_site(forms: Forms, by_row: Geometries) -> Geometries:
    assert not shapely.is_missing(by_row).any(), "the faces of a network always close"
    regions = np.full(forms.count + 1, shapely.Polygon())  # the last is nobody's
    regions[forms.owners] = by_row
    return regions[:-1]


def _without(rings: Records, failed: Corners, regions: Geometries) -> Records:
    """The rings of other sites than those, whose regions become None."""
    regions[failed] = None
    return rings.compress(~np.isin(rings["site"], failed)) if len(failed) else rings


def _rings(chords: Chords, count: int) -> tuple[Corners, Records | None]:
    """As `kernel.polygons.rings.trace` fills them."""
    sizes = sum(
        np.bincount(chords.chords[side] + 1, minlength=count + 1) for side in ("left", "right")
    )
    bounds = np.cumsum(np.r_[0, np.asarray(sizes)[1:]])
    sides = np.empty(bounds[-1], np.int32)
    tracing.group_sides(chords.chords, bounds.copy(), sides)
    scratch = np.empty((3, len(sides)), np.int32)
    per_node = np.full((2, len(chords.nodes)), -1, np.int32)
    corners, rings = np.empty(2 * len(sides), np.int32), np.empty(len(sides), tracing.RING)
    found = tracing.trace(
        chords.nodes, chords.chords, sides, bounds, scratch, per_node, corners, rings
    )
    return corners, rings[:found] if found >= 0 else None


def _shells(xy: Floats, corners: Corners, rings: Records) -> Indices:
    """For each ring, the smallest shell of its site that holds it; -1 if there is none."""
    site, first, is_shell = rings["site"], rings["first"], rings["is_shell"] == 1
    only_shell = np.full(site.max(initial=0) + 1, -1)
    only_shell[site[is_shell]] = np.flatnonzero(is_shell)
    found = np.where(is_shell, np.arange(len(rings)), only_shell[site])
    has_several = np.bincount(site, is_shell)[site] > 1
    holes = np.flatnonzero(has_several & ~is_shell)
    if len(holes):
        shells = np.flatnonzero(is_shell & np.isin(site, site[holes]))
        filled = _polygons(xy, corners, rings[shells])
        probes = shapely.points((xy[corners[first[holes]]] + xy[corners[first[holes] + 1]]) / 2)
        shell, hole = shapely.STRtree(probes).query(filled, "contains")
        largest_first = np.argsort(-shapely.area(filled)[shell])  # so the smallest is written last
        shell, hole = shells[shell[largest_first]], holes[hole[largest_first]]
        is_own = site[shell] == site[hole]
        found[holes] = -1
        found[hole[is_own]] = shell[is_own]
    return found


def _polygons(xy: Floats, corners: Corners, rings: Records) -> Geometries:
    """A polygon for each shell among the rings, with the holes that follow it."""
    sizes = rings["stop"] - rings["first"]
    ring_offsets = np.r_[0, np.cumsum(sizes)]
    picks = np.repeat(rings["first"] - ring_offsets[:-1], sizes) + np.arange(ring_offsets[-1])
    polygon_offsets = np.r_[np.flatnonzero(rings["is_shell"]), len(rings)]
    coordinates, offsets = xy.take(corners[picks], axis=0), (ring_offsets, polygon_offsets)
    return shapely.from_ragged_array(shapely.GeometryType.POLYGON, coordinates, offsets)

"""Regions from chords that cross: each other, within rounding, or the sides of a window.

Every crossing becomes a node, and each face of that network goes to the site that owns most of its
rim. Faces tile the plane whoever gets them, so the result is a coverage by construction.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
import shapely

from wvoronoi.common.arrays import Floats, Indices, Places, as_places, as_xy, group_bounds
from wvoronoi.earth.graticule import faces, inner_points
from wvoronoi.inputs.clips import Area

from .assembly import Geometries
from .chords import CHORD, Chords

_UNCLAIMED = -2


def noded(
    tangle: Chords,
    window: Area | None = None,
    locate: Callable[[Geometries], Indices] | None = None,
) -> Chords:
    """The faces' sides, each as a chord with its site on the left and no site on the right.

    Given a window, only its faces are kept, and `locate` names the site of any without a chord.
    """
    start, end, site = _net_sides(tangle)
    lines = shapely.linestrings(as_xy(np.column_stack((start, end))))
    pieces = faces(lines if window is None else [window.boundary, *lines])
    if window is not None:
        pieces = pieces[shapely.intersects_xy(window, *inner_points(pieces).T)]
    first, last, face = _sides(shapely.orient_polygons(pieces))

    # A face's side is part of each old side that passes through its middle in its direction.
    middles = shapely.points(as_xy((first + last) / 2))
    new, old = shapely.STRtree(lines).query(middles, "dwithin", distance=tangle.blur / 8)
    direction = (end - start)[old] / np.abs(end - start)[old]
    agreement = ((last - first)[new] * np.conj(direction)).real
    is_vote = agreement > 0
    owners = _elected(face[new][is_vote], site[old][is_vote], agreement[is_vote], len(pieces))
    if locate is not None:
        owners[owners == _UNCLAIMED] = locate(pieces[owners == _UNCLAIMED])

    nodes, ends = np.unique(np.concatenate((first, last)), return_inverse=True)
    chords = np.zeros(len(face), CHORD)
    chords["start"], chords["end"] = ends.reshape(2, -1)
    chords["left"], chords["right"] = np.maximum(owners, -1)[face], -1
    return Chords(nodes, chords, tangle.blur, [chords])


def _net_sides(tangle: Chords) -> tuple[Places, Places, Indices]:
    """Start, end and left site of the chords both ways, less those that cancel."""
    start, end, left, right = (tangle.chords[name] for name in ("start", "end", "left", "right"))
    low, high = np.tile(np.minimum(start, end), 2), np.tile(np.maximum(start, end), 2)
    sides, which = np.unique(np.c_[low, high, np.r_[left, right]], axis=0, return_inverse=True)
    net = np.bincount(which.ravel(), np.sign(np.r_[end - start, start - end]))
    (low, high, site), is_forwards = sides[net != 0].T, net[net != 0] > 0
    start, end = np.where(is_forwards, (low, high), (high, low))
    is_long = tangle.nodes[start] != tangle.nodes[end]
    return tangle.nodes[start[is_long]], tangle.nodes[end[is_long]], site[is_long]


def _sides(polygons: Geometries) -> tuple[Places, Places, Indices]:
    """Start, end and polygon of each side."""
    rings, owner = shapely.get_rings(polygons, return_index=True)
    corners, ring = shapely.get_coordinates(rings, return_index=True)
    places, is_side = as_places(corners), ring[1:] == ring[:-1]
    return places[:-1][is_side], places[1:][is_side], owner[ring[1:][is_side]]


def _elected(face: Indices, site: Indices, votes: Floats, count: int) -> Indices:
    pairs, which = np.unique(np.c_[face, site], axis=0, return_inverse=True)
    ranked = pairs[np.lexsort((-np.bincount(which.ravel(), votes), pairs[:, 0]))]
    winning_face, winning_site = ranked[group_bounds(ranked[:, 0])[:-1]].T
    owners = np.full(count, _UNCLAIMED)
    owners[winning_face] = winning_site
    return owners

"""The last resort for chords that still cross, where many arcs lie within rounding of each other.

Every crossing becomes a node, and each face of that network goes to the site that owns most of its
rim. Faces tile the plane whoever gets them, so the result is a coverage by construction.
"""

from __future__ import annotations

import numpy as np
import shapely

from wvoronoi.common.arrays import Indices, group_bounds

from .chords import CHORD, Chords, Places


def noded(tangle: Chords) -> Chords:
    """The faces' sides, each as a chord with its site on the left and no site on the right."""
    start, end, site = _net_sides(tangle)
    xy = np.column_stack((start, end)).view(np.float64).reshape(-1, 2, 2)
    network = shapely.union_all(shapely.linestrings(xy))
    faces = shapely.orient_polygons(shapely.get_parts(shapely.polygonize([network])))
    rings, ring_face = shapely.get_rings(faces, return_index=True)
    corners, ring = shapely.get_coordinates(rings, return_index=True)
    places, within = corners.view(complex)[:, 0], ring[1:] == ring[:-1]
    first, last, face = places[:-1][within], places[1:][within], ring_face[ring[1:][within]]

    # A face's side is part of each old side that passes through its middle in its direction.
    middles = shapely.points(((first + last) / 2).view(np.float64).reshape(-1, 2))
    old = shapely.STRtree(shapely.linestrings(xy))
    new, match = old.query(middles, "dwithin", distance=tangle.blur / 8)
    agreement = ((last - first)[new] * np.conj(end - start)[match]).real / np.abs(end - start)[
        match
    ]
    owners = _elected(face[new], site[match], np.maximum(agreement, 0), len(faces))

    nodes, ends = np.unique(np.concatenate((first, last)), return_inverse=True)
    chords = np.zeros(len(face), CHORD)
    (chords["start"], chords["end"]), chords["right"] = ends.reshape(2, -1), -1
    chords["left"] = owners[face]
    return Chords(nodes, chords, tangle.blur, tangle.bend, [chords])


def _net_sides(tangle: Chords) -> tuple[Places, Places, Indices]:
    """Start, end and left site of the chords both ways, less those that cancel."""
    start, end, left, right = (tangle.chords[name] for name in ("start", "end", "left", "right"))
    rows = np.c_[
        np.tile(np.minimum(start, end), 2), np.tile(np.maximum(start, end), 2), np.r_[left, right]
    ]
    rows, which = np.unique(rows, axis=0, return_inverse=True)
    net = np.bincount(which.ravel(), np.sign(np.r_[end - start, start - end]))
    (low, high, site), forwards = rows[net != 0].T, net[net != 0] > 0
    return (
        tangle.nodes[np.where(forwards, low, high)],
        tangle.nodes[np.where(forwards, high, low)],
        site,
    )


def _elected(face: Indices, site: Indices, votes: np.ndarray, count: int) -> Indices:
    pairs, which = np.unique(np.c_[face, site], axis=0, return_inverse=True)
    ranked = pairs[np.lexsort((-np.bincount(which.ravel(), votes), pairs[:, 0]))]
    winners = ranked[group_bounds(ranked[:, 0])[:-1]]
    owners = np.full(count, -1)
    owners[winners[:, 0]] = winners[:, 1]
    return owners

"""Cutting a skeleton to a polygon, exactly: the polygon's sides are forms like any other."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely import MultiPolygon, Polygon

from wvoronoi.common.arrays import Indices, Records, distinct, ends_of, group_bounds, join
from wvoronoi.common.threads import in_slices
from wvoronoi.kernel.arithmetic.bignum import new_heap
from wvoronoi.kernel.queries import overlay, sorting
from wvoronoi.kernel.records import EDGE, FORM, NO_END, POINT

from .boxtree import box_tree
from .forms import exact_sum
from .location import Locator
from .ordering import identify, is_circle, plain, rank_along
from .skeleton import Skeleton


class _Outline(NamedTuple):
    """As `kernel.overlay` describes it."""

    rows: Records  # the diagram's forms, and then the outline's
    corners: Records
    segments: Records
    tree: NDArray[np.float64]


def clipped(plane: Skeleton, polygon: Polygon | MultiPolygon, locator: Locator) -> Skeleton:
    if polygon.is_empty:
        return Skeleton(plane.forms, plane.points[:0], plane.edges[:0], polygon)
    outline = _outline(plane, polygon)
    rows, segments, heap = outline.rows, outline.segments.copy(), new_heap()
    contacts, met, meeting = _contacts(
        outline, join([outline.corners, plane.points]), _shifted(plane.edges, len(segments))
    )

    # Of equal points the first stands for all, so the outline's own go first.
    points = join([outline.corners, contacts, plane.points])
    on_outline = np.arange(len(segments) + len(contacts))
    edges = _shifted(plane.edges, len(on_outline))
    met_ends = ends_of(edges)[met].ravel()
    involved = np.concatenate((on_outline, distinct(met_ends[met_ends >= 0])))
    same = np.arange(len(points))
    same[involved] = involved[identify(rows, heap, points.take(involved))]
    _renumber(edges, same)
    _renumber(segments, same)
    nodes = same[on_outline[len(segments) :]]

    pieces = _split(rows, points, edges, met, nodes)
    pieces = pieces.compress((ends_of(pieces) >= 0).all(axis=1) | is_circle(rows, pieces))
    pieces = pieces.compress(_inside(outline, points, pieces))
    sides = _split(rows, points, segments, meeting, nodes)
    owners = locator.holders(rows, points.take(sides["start"]), sides)

    used = np.zeros(len(points) + 1, bool)
    used[ends_of(pieces)] = used[ends_of(sides)] = True
    for kept in (pieces, sides):
        _renumber(kept, np.cumsum(used) - 1)
    forms = replace(plane.forms, rows=rows)
    return Skeleton(
        forms, points.compress(used[:-1]), pieces, polygon, np.c_[owners, ends_of(sides)]
    )


def _outline(plane: Skeleton, polygon: Polygon | MultiPolygon) -> _Outline:
    rings = shapely.get_rings(shapely.get_parts(shapely.orient_polygons(polygon)))
    xy, ring = shapely.get_coordinates(rings, return_index=True)
    xy = xy * plane.forms.scale
    begins = (ring[1:] == ring[:-1]) & (xy[1:] != xy[:-1]).any(axis=1)
    xy, bounds = xy[:-1][begins], group_bounds(ring[:-1][begins])
    following = np.arange(1, len(xy) + 1)
    following[bounds[1:] - 1] = bounds[:-1]

    rows = np.zeros(1 + 2 * len(xy), FORM)
    lines, levels = rows[1::2], rows[2::2]
    lines["x"], lines["y"] = levels["x"], levels["y"] = (x, y) = xy.T
    lines["b"], lines["b_low"] = exact_sum(y[following], -y)
    lines["c"], lines["c_low"] = exact_sum(x, -x[following])
    levels["c"] = 1

    segments, zero = np.empty(len(xy), EDGE), len(plane.forms.rows)
    segments["left"], segments["right"] = zero + 1 + 2 * np.arange(len(xy)), zero
    segments["start"], segments["end"] = np.arange(len(xy)), following
    low, high = np.minimum(xy, xy[following]), np.maximum(xy, xy[following])
    tree = box_tree(lambda some: [*low[some].T, *-high[some].T], len(xy))
    return _Outline(join([plane.forms.rows, rows]), plain(xy), segments, tree)


def _contacts(
    outline: _Outline, points: Records, edges: Records
) -> tuple[Records, Indices, Indices]:
    """The points where edges meet segments, and each one's edge and segment."""
    rows, _, segments, tree = outline

    def find(some: slice) -> tuple[Records, Indices]:
        heap, room, count = new_heap(), 0, 1024
        while count >= room:
            room = count + 1
            found, pairs = np.empty(room, POINT), np.empty((room, 2), np.intp)
            count = overlay.contacts(rows, heap, points, edges[some], segments, tree, found, pairs)
        sorting.polish_all(rows, heap, found[:count])
        return found[:count], pairs[:count] + np.array([some.start, 0])

    parts = in_slices(find, len(edges))
    found = join([part[0] for part in parts])
    met, meeting = np.concatenate([part[1] for part in parts]).T
    # A point on an upright or level side shows that side's very coordinate.
    lines = rows.take(segments["left"][meeting])
    for axis, slope in (("x", "c"), ("y", "b")):
        found[axis] = np.where(lines[slope] == 0, lines[axis], found[axis])
    return found, met, meeting


def _split(rows: Records, points: Records, edges: Records, met: Indices, nodes: Indices) -> Records:
    """The edges, with edges[met[n]] cut at points[nodes[n]]."""
    inner = (nodes != edges["start"][met]) & (nodes != edges["end"][met])
    met, nodes = met[inner], nodes[inner]
    order = np.lexsort((points["y"][nodes], points["x"][nodes], met))
    met, nodes = met[order], nodes[order]
    bounds = group_bounds(met)
    ranks = rank_along(rows, new_heap(), points, nodes, bounds, edges.take(met[bounds[:-1]]))
    order = np.unique(ranks, return_index=True)[1]
    met, nodes = met[order], nodes[order]
    bounds = group_bounds(met)
    first, last = bounds[:-1], bounds[1:] - 1

    # Each node starts a new piece, and the old edge stops at its first node.
    pieces, edges = edges.take(met), edges.copy()
    old = pieces.take(first)
    whole = (old["start"] == NO_END) & is_circle(rows, old)
    pieces["start"], pieces["end"] = nodes, np.roll(nodes, -1)
    pieces["end"][last] = np.where(whole, nodes[first], old["end"])
    edges["end"][met[first]] = nodes[first]
    return join([np.delete(edges, met[first[whole]]), pieces])


def _inside(outline: _Outline, points: Records, edges: Records) -> NDArray[np.bool_]:
    rows, _, segments, tree = outline
    out = np.empty(len(edges), np.bool_)

    def fill(some: slice) -> None:
        spare = np.empty(1, POINT)
        overlay.inside(rows, new_heap(), points, edges[some], segments, tree, spare, out[some])

    in_slices(fill, len(edges))
    return out


def _shifted(edges: Records, offset: int) -> Records:
    """For use with `offset` more points in front."""
    edges = edges.copy()
    ends_of(edges)[:] += np.int32(offset) * (ends_of(edges) >= 0)
    return edges


def _renumber(edges: Records, numbers: Indices) -> None:
    ends = ends_of(edges)
    ends[:] = np.append(numbers, NO_END)[ends]

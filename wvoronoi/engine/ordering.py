"""Exact order and equality among the kernel's points."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from wvoronoi.common.arrays import Indices, Records
from wvoronoi.kernel.queries import sorting
from wvoronoi.kernel.records import EDGE, NO_END, POINT

Heap = NDArray[np.int64]

# Sorting along a slant keeps the vertices of a grid's column apart.
_SLANT = 0.7548776662466927


def plain(xy: NDArray[np.float64]) -> Records:
    points = np.zeros(len(xy), POINT)
    points["x"], points["y"] = xy.T
    return points


def identify(forms: Records, heap: Heap, points: Records) -> Indices:
    """For each point, the index of the first that is exactly equal to it."""
    x, y = points["x"], points["y"]
    with np.errstate(invalid="ignore", over="ignore"):
        key, slack = x + _SLANT * y, 2 * points["radius"] + 2.0**-51 * (np.abs(x) + np.abs(y))
        low, high = np.fmax(key - slack, -np.inf), np.fmin(key + slack, np.inf)
    members = np.argsort(low)
    apart = low[members[1:]] > np.maximum.accumulate(high[members[:-1]])
    if apart.all():
        return np.arange(len(points))
    bounds = np.flatnonzero(np.concatenate(([True], apart, [True])))[: len(points) + 1]
    ranks = _rank(forms, heap, points, members, bounds, np.empty(0, EDGE))
    first = np.full(len(points), len(points))
    np.minimum.at(first, ranks, members)
    same = np.empty_like(members)
    same[members] = first[ranks]
    return same


def rank_along(
    forms: Records, heap: Heap, points: Records, members: Indices, bounds: Indices, curves: Records
) -> Indices:
    """Rank each group members[bounds[g]:bounds[g + 1]] along curves[g], an EDGE.

    On a circle the order begins at the edge's start, or without one at the group's first member.
    """
    curves = curves.copy()
    origins = np.where(curves["start"] < 0, members[bounds[:-1]], curves["start"])
    curves["start"] = np.where(is_circle(forms, curves), origins, NO_END)
    return _rank(forms, heap, points, members, bounds, curves)


def is_circle(forms: Records, edges: Records) -> NDArray[np.bool_]:
    a, low, left, right = forms["a"], forms["a_low"], edges["left"], edges["right"]
    return (a[left] != a[right]) | (low[left] != low[right])


def _rank(
    forms: Records, heap: Heap, points: Records, members: Indices, bounds: Indices, curves: Records
) -> Indices:
    members = members.astype(np.intp, copy=False)
    ranks = np.empty_like(members)
    sorting.rank(forms, heap, points, members, bounds, curves, np.empty_like(members), ranks)
    return ranks

"""Areas by Green's theorem, along the true arcs."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    from wvoronoi.engine.skeleton import Skeleton


def areas(skeleton: Skeleton) -> NDArray[np.float64]:
    """One area per site, and last nobody's."""
    curves, border, count = skeleton.curves, skeleton.border, skeleton.forms.count + 1
    left, right = skeleton.sites.T % count
    # Each edge counts forwards for its left site and backwards for its right.
    sites = np.concatenate((left, right, skeleton.border_sites % count))
    start = np.concatenate((curves.start, curves.end, skeleton.places[border["start"]]))
    end = np.concatenate((curves.end, curves.start, skeleton.places[border["end"]]))
    # Measuring from a point of the region itself loses nothing to far-off coordinates.
    origin = np.zeros(count, complex)
    origin[sites] = start
    with np.errstate(over="ignore", invalid="ignore"):
        triangles = (np.conj(start - origin[sites]) * (end - start)).imag / 2
        if not skeleton.is_clipped:
            # But rounded ties leave strips 1e16 long, whose width only the forms know.
            is_straight = np.bincount(sites, np.tile(curves.curvature, 2), count)[sites] == 0
            by_height = np.tile(curves.length, 2) * _heights(skeleton) / 2
            triangles = np.where(is_straight, by_height, triangles)
        bulges = _bulge(curves.length, curves.curvature)
        total = np.bincount(sites, triangles, count).astype(float)
        total += np.bincount(left, bulges, count) - np.bincount(right, bulges, count)
    if not skeleton.is_clipped:
        total[skeleton.sites[np.isinf(curves.length)]] = np.inf
        if not np.isinf(curves.length).any():
            total[skeleton.forms.owner_of_infinity()] = np.inf
    return np.where(np.isnan(total), np.inf, np.maximum(total, 0))


def _heights(skeleton: Skeleton) -> NDArray[np.float64]:
    """How far inside each straight edge its site's place lies: left sites, and then right ones."""
    left, right = skeleton.edges["left"], skeleton.edges["right"]
    own, other = np.r_[left, right], np.r_[right, left]
    rows = skeleton.forms.rows
    u, v = (rows[name][own] - rows[name][other] for name in "xy")
    b, c, d = (sum(rows[n][other] - rows[n][own] for n in (name, f"{name}_low")) for name in "bcd")
    a = rows["a"][own]
    with np.errstate(divide="ignore"):
        return (
            (a * (u * u + v * v) + d)
            / np.hypot(2 * a * u + b, 2 * a * v + c)
            / skeleton.forms.scale
        )


def _bulge(length: NDArray[np.float64], curvature: NDArray[np.float64]) -> NDArray[np.float64]:
    """The area between an arc and its chord: r²(φ − sin φ)/2, by its series for a small turn φ."""
    turn = length * curvature
    square = turn * turn
    series = (
        turn / 6 * (1 - square / 20 * (1 - square / 42 * (1 - square / 72 * (1 - square / 110))))
    )
    return length * length / 2 * np.where(turn < 0.2, series, (turn - np.sin(turn)) / square)

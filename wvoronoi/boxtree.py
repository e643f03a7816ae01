"""Building the box trees that `kernel.tree` walks."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from .kernel.tree import LEAF
from .points import Indices, group_bounds

Floats = NDArray[np.float64]

_CROWD = 32 * LEAF


def box_tree(columns: Sequence[Floats]) -> Floats:
    """The tree over items in their given order. Columns begin xmin, ymin, −xmax, −ymax."""
    firsts = np.arange(0, len(columns[0]), LEAF)
    width = 1 << max(len(firsts) - 1, 0).bit_length()
    tree = np.full((2 * width, len(columns)), np.inf)
    for at, column in enumerate(columns):
        tree[width : width + len(firsts), at] = np.minimum.reduceat(column, firsts)
    while width > 1:
        level = tree[width : 2 * width]
        np.minimum(level[::2], level[1::2], out=tree[width // 2 : width])
        width //= 2
    return tree


def spatial_order(x: Floats, y: Floats) -> Indices:
    """An order that keeps near points together: along a Z curve, finer where they crowd."""
    size = max(np.ptp(x), np.ptp(y))
    if not 1e-290 < size < np.inf:
        return np.arange(len(x))
    keys = _spaced((x - x.min()) / size) << 1 | _spaced((y - y.min()) / size)
    order = np.argsort(keys)
    bounds = group_bounds(keys[order])
    for run in np.flatnonzero(np.diff(bounds) > _CROWD):
        crowd = order[bounds[run] : bounds[run + 1]]
        crowd[:] = crowd[spatial_order(x[crowd], y[crowd])]
    return order


def _spaced(fractions: Floats) -> NDArray[np.uint32]:
    """Sixteen binary places of each fraction, with a 0 between each two."""
    bits = (fractions * 0xFFFF).astype(np.uint32)
    for shift, mask in ((8, 0x00FF00FF), (4, 0x0F0F0F0F), (2, 0x33333333), (1, 0x55555555)):
        bits = (bits | bits << shift) & mask
    return bits

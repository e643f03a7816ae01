"""Small tools for record arrays and runs of keys."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
Records = NDArray[np.void]


def join(arrays: list[Records]) -> Records:
    """np.concatenate, which is slow on records unless it sees them as bytes."""
    return np.concatenate([array.view(np.uint8) for array in arrays]).view(arrays[0].dtype)


def ends_of(edges: Records) -> NDArray[np.int32]:
    """A view of EDGE records' (start, end)."""
    return edges.view(np.int32).reshape(-1, 4)[:, 2:]


def group_bounds(keys: NDArray[np.integer]) -> Indices:
    """Where each run of equal keys begins, and then where the last ends."""
    return np.flatnonzero(np.concatenate(([True], keys[1:] != keys[:-1], [True])))[: len(keys) + 1]


def distinct(keys: NDArray[Any]) -> NDArray[Any]:
    """np.unique by sorting, which is many times quicker on long arrays than its hashing."""
    keys = np.sort(keys)
    return keys[group_bounds(keys)[:-1]]

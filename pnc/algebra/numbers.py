"""Arrays of complex numbers."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .notation import parse

Complexes = NDArray[np.complex128]


def complexes(values: Any, name: str) -> Complexes:
    """Numbers, or texts that spell them."""
    array = np.asarray(values)
    if array.dtype.kind in "UO":
        cells = [parse(cell) if isinstance(cell, str) else cell for cell in array.ravel().tolist()]
        array = np.array(cells, dtype=object).reshape(array.shape)
    try:
        array = array.astype(complex, copy=False)
    except (TypeError, ValueError, OverflowError):
        raise ValueError(f"{name} must be complex, not {str(values)[:60]}") from None
    if (is_nan := np.isnan(array) & ~np.isinf(array)).any():
        place = f" at position {np.argwhere(is_nan)[0].tolist()}" if array.ndim else ""
        raise ValueError(f"{name} is NaN{place}")
    return array


def plain(values: ArrayLike) -> Any:
    """Without negative zeros, and a Python number in place of an array with no axes."""
    array = np.asarray(values)
    array = array if array.dtype == bool else array + 0
    return array if np.ndim(array) else array.item()


def norm(z: ArrayLike) -> NDArray[np.int64]:
    """|z|² of a ring's integers."""
    z = np.asarray(z)
    return np.round(z.real**2 + z.imag**2).astype(np.int64)


def cross(first: Complexes, second: Complexes) -> Complexes:
    """Ξ for pairs along the last axis. Its size is their normalised distance."""
    return first[..., 0] * second[..., 1] - first[..., 1] * second[..., 0]

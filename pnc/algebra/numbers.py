"""Arithmetic on arrays of Gaussian integers.

They are held as complex doubles. That is exact here: no sum or product reaches 2⁵³.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .notation import parse, show

Complexes = NDArray[np.complex128]

UNITS = np.array([1, 1j, -1, -1j])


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


def integers(values: Any, name: str) -> Complexes:
    array = complexes(values, name)
    if (wrong := (array != np.round(array)) | ~(np.abs(array) < 2**53)).any():
        raise ValueError(
            f"{name} must be a Gaussian integer below 2**53, not {show(array[wrong][0])}"
        )
    return array


def plain(values: ArrayLike) -> Any:
    """Without negative zeros, and a Python number in place of an array with no axes."""
    array = np.asarray(values)
    array = array if array.dtype == bool else array + 0
    return array if np.ndim(array) else array.item()


def norm(z: ArrayLike) -> NDArray[np.int64]:
    z = np.asarray(z)
    return (z.real**2 + z.imag**2).astype(np.int64)


def cross(first: Complexes, second: Complexes) -> Complexes:
    """Ξ for pairs along the last axis. Its size is their normalised distance."""
    return first[..., 0] * second[..., 1] - first[..., 1] * second[..., 0]


def divides(divisor: ArrayLike, z: ArrayLike) -> NDArray[np.bool_]:
    scaled, size = np.multiply(z, np.conj(divisor)), norm(divisor)
    return (scaled.real % size == 0) & (scaled.imag % size == 0)


def bezout(a: Complexes, b: Complexes) -> tuple[Complexes, Complexes, Complexes]:
    """g, x and y for flat arrays, where g = ax + by is a greatest common divisor."""
    one, zero = np.ones_like(a), np.zeros_like(a)
    old, new = np.stack((a, one, zero)), np.stack((b, zero, one))
    going = np.flatnonzero(b)
    while len(going):
        previous, current = old[:, going], new[:, going]
        old[:, going] = current
        new[:, going] = previous - np.round(previous[0] / current[0]) * current
        going = going[new[0, going] != 0]
    return old[0], old[1], old[2]


def standard(pairs: Complexes) -> Complexes:
    """Of each pair's four associates, that whose first nonzero member has re > 0 and im ≥ 0."""
    lead = np.where(pairs[..., 0] != 0, pairs[..., 0], pairs[..., 1])
    x, y = lead.real, lead.imag
    unit = np.select([(x > 0) & (y >= 0), (x <= 0) & (y > 0), (x < 0) & (y <= 0)], [1, -1j, -1], 1j)
    return pairs * unit[..., None] + 0


def lowest_terms(pairs: Complexes) -> Complexes:
    """Rows (a, b), not both 0, divided by their common factor and made standard."""
    return standard(np.round(pairs / bezout(pairs[:, 0], pairs[:, 1])[0][:, None]))

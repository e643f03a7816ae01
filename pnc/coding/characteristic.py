"""Characteristic differences: the valid pairs (δA, δB) with no common factor."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from pnc.algebra.field import Field
from pnc.algebra.numbers import Complexes


def characteristic_differences(field: Field) -> Complexes:
    """One of each class of associates: (0, 1) and (1, 0), and then the rest as δA grows."""
    lattice = field._differences
    a, b = (
        grid.ravel() for grid in np.meshgrid(lattice.first_sector, lattice.points, indexing="ij")
    )
    return np.concatenate(([[0, 1]], np.column_stack((a, b))[field._ring.are_coprime(a, b)]))


def has_gain(field: Field, pairs: Complexes) -> NDArray[np.bool_]:
    """Whether −δB/δA is a zero-l_min gain: the paper's set Q."""
    return np.logical_and(*field._differences.holds(field._ring.lowest_terms(pairs)).T)


def checked(field: Field, pairs: Any) -> Complexes:
    """Pairs along the last axis, which must be characteristic, in their standard form."""
    ring = field._ring
    pairs = ring.integers(pairs, "a difference")
    if pairs.shape[-1:] != (2,):
        raise ValueError("a difference is a pair (δA, δB)")
    rows = ring.standard(pairs.reshape(-1, 2))
    valid = field._differences.holds(rows).all(axis=1) & rows.any(axis=1)
    if not valid.all():
        pair = pairs.reshape(-1, 2)[valid.argmin()]
        raise ValueError(
            f"{ring.show_pair(pair)} is no difference of two joint symbols for q = {field.name}"
        )
    if not (coprime := ring.are_coprime(*rows.T)).all():
        pair = pairs.reshape(-1, 2)[[coprime.argmin()]]
        raise ValueError(
            f"{ring.show_pair(pair[0])} has a common factor; its characteristic difference is "
            f"{ring.show_pair(ring.lowest_terms(pair)[0])}"
        )
    return rows.reshape(pairs.shape)

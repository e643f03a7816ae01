"""The least distance |ηδA + δB| between superimposed symbols."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pnc.algebra.lattice import Lattice
from pnc.algebra.numbers import Complexes


def least_distance(
    differences: Lattice, q: complex, gains: Complexes, avoid: ArrayLike = (0, 0)
) -> tuple[NDArray[np.float64], Complexes]:
    """The distance and its characteristic difference, among pairs not clustered with `avoid`."""
    from pnc.kernel.fields import least_differences

    flat, found = gains.flatten(), np.empty((gains.size, 2), complex)
    avoid = np.array(np.broadcast_to(avoid, (*gains.shape, 2)), complex, order="C").reshape(-1, 2)
    ring, firsts = differences.ring, differences.first_sector
    least_differences(flat, avoid, complex(q), ring.tau, firsts, differences.spans, found)
    distances = np.abs(np.where(found[:, 0] == 0, 0, flat) * found[:, 0] + found[:, 1])
    return distances.reshape(gains.shape), ring.standard(found).reshape(*gains.shape, 2)

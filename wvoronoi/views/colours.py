"""Colours that tell neighbours apart."""

from __future__ import annotations

import colorsys

import numpy as np

from wvoronoi.common.arrays import Indices
from wvoronoi.kernel.queries.colouring import first_free

# Paul Tol's "light" scheme, which colour-blind readers can tell apart.
_PALETTE = ["#77AADD", "#EEDD88", "#44BB99", "#FFAABB", "#99DDFF"]
_PALETTE += ["#EE8866", "#BBCC33", "#DDDDDD", "#AAAA00"]


def distinct_colours(pairs: Indices, count: int) -> Indices:
    """A colour per site, never the same for neighbours: the first free one, busiest site first."""
    site, other = np.r_[pairs, pairs[:, ::-1]].T
    degrees = np.bincount(site, minlength=count)
    others, bounds = other[np.argsort(site)], np.r_[0, np.cumsum(degrees)]
    chosen, scratch = np.full(count, -1), np.full(count + 1, -1)
    first_free(np.argsort(-degrees, kind="stable"), bounds, others, scratch, chosen)
    return chosen


def palette(count: int) -> list[str]:
    """At least that many."""
    extra = (
        colorsys.hls_to_rgb(step * 0.382 % 1, 0.85, 0.5) for step in range(count - len(_PALETTE))
    )
    return _PALETTE + ["#" + "".join(f"{round(255 * part):02X}" for part in rgb) for rgb in extra]

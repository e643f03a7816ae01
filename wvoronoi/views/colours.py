"""Colours that tell neighbours apart."""

from __future__ import annotations

import colorsys

import numpy as np

from wvoronoi.common.arrays import Indices

# Paul Tol's "light" scheme, which colour-blind readers can tell apart.
_PALETTE = ["#77AADD", "#EEDD88", "#44BB99", "#FFAABB", "#99DDFF"]
_PALETTE += ["#EE8866", "#BBCC33", "#DDDDDD", "#AAAA00"]


def distinct_colours(pairs: Indices, count: int) -> Indices:
    """A colour per site, never the same for neighbours: the first free one, busiest site first."""
    site, other = np.r_[pairs, pairs[:, ::-1]].T
    degrees = np.bincount(site, minlength=count)
    others, bounds = other[np.argsort(site)].tolist(), [0, *np.cumsum(degrees).tolist()]
    chosen = [-1] * count
    for at in np.argsort(-degrees, kind="stable").tolist():
        taken = {chosen[neighbour] for neighbour in others[bounds[at] : bounds[at + 1]]}
        chosen[at] = next(colour for colour in range(len(taken) + 1) if colour not in taken)
    return np.array(chosen)


def palette(count: int) -> list[str]:
    """At least that many."""
    extra = (
        colorsys.hls_to_rgb(step * 0.382 % 1, 0.85, 0.5) for step in range(count - len(_PALETTE))
    )
    return _PALETTE + ["#" + "".join(f"{round(255 * part):02X}" for part in rgb) for rgb in extra]

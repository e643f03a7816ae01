"""Which figures can be drawn for an alphabet, found before any work is done."""

from __future__ import annotations

import cmath

from pnc.algebra.alphabet import Alphabet, title_of
from pnc.algebra.field import Field
from pnc.coding.fade_states import check_size
from pnc.simulation.rates import check_gain, check_order

_OF_MAPS = {
    "adjacency",
    "alpha_map",
    "d_min",
    "d_min_in_region",
    "l_min",
    "region",
    "rocd",
    "zero_gains",
}
_OF_FIELDS = {"differences", "rocd"}
# The greatest order of a field and of a constellation, where that is less than for a map.
_ORDERS = {
    "symbols": (2500, 1024),
    "differences": (1000, 0),
    "superimposed": (529, 256),
    "d_min": (529, 64),
    "d_min_in_region": (529, 64),
    "alpha_map": (529, 256),
}


def check(name: str, alphabet: Alphabet | None, eta: complex | None = None) -> None:
    """Raises ValueError with the reason. None is for the figure's own."""
    if eta is not None and name == "error_rates":
        check_gain(eta)
    if eta is not None and name == "superimposed" and not (cmath.isfinite(eta) and abs(eta) < 1e9):
        raise ValueError("it needs a finite gain")
    if alphabet is None:
        return
    is_field = isinstance(alphabet, Field)
    if name in _OF_FIELDS and not is_field:
        raise ValueError(f"it is for fields, and {alphabet.name} is a constellation")
    if name in _OF_MAPS:
        check_size(alphabet)
    if name == "error_rates":
        check_order(alphabet)
    if name in _ORDERS and alphabet.order > (most := _ORDERS[name][not is_field]):
        raise ValueError(
            f"it stops at order {most:,}, and {title_of(alphabet)} has {alphabet.order:,}"
        )

"""Figures for papers. Each function returns a matplotlib Figure at its final size.

Where `q` is for a map, it may be a `RegionMap` that has already been built.
"""

from .constellations import differences, superimposed, symbols
from .maps import adjacency, alpha_map, region, rocd, zero_gains
from .rates import error_rates
from .surfaces import d_min, d_min_in_region, l_min
from .tables import fields, multiplication

__all__ = [
    "adjacency",
    "alpha_map",
    "d_min",
    "d_min_in_region",
    "differences",
    "error_rates",
    "fields",
    "l_min",
    "multiplication",
    "region",
    "rocd",
    "superimposed",
    "symbols",
    "zero_gains",
]

"""Figures for papers. Each function returns a matplotlib Figure at its final size.

Where `q` is for a map, it may be a `RegionMap` that has already been built. All take the keywords
`titles=False`, which keeps only the panels' letters; `font_size` in points; and `width` in inches.
"""

from .comparison import alphabets
from .mappings import alpha_map
from .maps import adjacency, zero_gains
from .points import differences, symbols
from .rates import error_rates
from .regions import region, rocd
from .superposition import superimposed
from .surfaces import d_min, d_min_in_region, l_min
from .tables import fields, multiplication

__all__ = [
    "adjacency",
    "alpha_map",
    "alphabets",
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

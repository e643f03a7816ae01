"""Complex linear physical-layer network coding, after Shi and Liew (arXiv:1607.07171).

Gaussian integers are Python or numpy complex numbers with whole parts.
"""

from . import migration as _migration
from .algebra.field import Field
from .algebra.primes import gaussian_primes
from .coding.criteria import adjacent, neighbours
from .coding.mapping import Mapping
from .coding.optimum import Optimum, optimal
from .coding.vector import dual_mapping
from .region_map import RegionMap, Rocd
from .simulation.rates import ErrorRates, Simulation, simulate

_migration.admit_old_names()

__all__ = [
    "ErrorRates",
    "Field",
    "Mapping",
    "Optimum",
    "RegionMap",
    "Rocd",
    "Simulation",
    "adjacent",
    "dual_mapping",
    "gaussian_primes",
    "neighbours",
    "optimal",
    "simulate",
]

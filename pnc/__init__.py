"""Complex linear physical-layer network coding, after Shi and Liew (arXiv:1607.07171).

Gaussian integers are Python or numpy complex numbers with whole parts.
"""

from .criteria import adjacent, neighbours
from .field import Field
from .mapping import Mapping
from .optimum import Optimum, optimal
from .primes import gaussian_primes
from .region_map import RegionMap, Rocd
from .simulation import ErrorRates, Simulation, simulate
from .vector import dual_mapping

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

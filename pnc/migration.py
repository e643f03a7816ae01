"""Opening pickles of version 1, which name each class by the module that it was then in."""

from __future__ import annotations

import sys
from typing import Any

from . import simulation
from .algebra import field, lattice
from .coding import mapping, optimum
from .simulation.rates import ErrorRates, Simulation, simulate


def admit_old_names() -> None:
    moved = {"field": field, "lattice": lattice, "mapping": mapping, "optimum": optimum}
    sys.modules.update({f"pnc.{old}": module for old, module in moved.items()})
    vars(sys.modules["pnc"]).update(moved)
    vars(simulation).update(ErrorRates=ErrorRates, Simulation=Simulation, simulate=simulate)


def upgraded(state: dict[str, Any]) -> dict[str, Any]:
    """A `RegionMap`'s state of version 2."""
    return {"version": 2, "q": state["field"].q}

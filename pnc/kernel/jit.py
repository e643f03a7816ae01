"""How the loops are compiled and cached."""

from collections.abc import Callable
from functools import wraps
from typing import Any

import numba

Array = Any

OPTIONS = {"nogil": True, "error_model": "numpy"}


def compiled(function: Callable[..., Any]) -> Callable[..., Any]:
    """A function that Python calls."""
    if numba.config.DISABLE_JIT:
        return function
    try:
        machine_code = numba.njit(cache=True, **OPTIONS)(function)
    except RuntimeError:  # there is nowhere to write the cache
        return numba.njit(**OPTIONS)(function)

    @wraps(function)
    def call(*arguments: Any) -> Any:
        try:
            return machine_code(*arguments)
        except Exception:  # a damaged cache fails in any number of ways; other faults come again
            machine_code.recompile()  # which empties it
            return machine_code(*arguments)

    return call

"""Compiled loops. A lattice comes as its `spans`."""

import math
from collections.abc import Callable
from functools import wraps
from typing import Any

import numba
import numpy as np

Array = Any


_OPTIONS = {"nogil": True, "error_model": "numpy"}


def _compiled(function: Callable[..., Any]) -> Callable[..., Any]:
    """A function that Python calls."""
    if numba.config.DISABLE_JIT:
        return function
    try:
        compiled = numba.njit(cache=True, **_OPTIONS)(function)
    except RuntimeError:  # there is nowhere to write the cache
        return numba.njit(**_OPTIONS)(function)

    @wraps(function)
    def call(*arguments: Any) -> Any:
        try:
            return compiled(*arguments)
        except Exception:  # a damaged cache fails in any number of ways; other faults come again
            compiled.recompile()  # which empties it
            return compiled(*arguments)

    return call


@numba.njit(forceinline=True, _nrt=False)
def _holds(spans: Array, x: float, y: float) -> bool:
    reach = len(spans) // 2
    return abs(y) <= reach and spans[int(y) + reach, 0] <= x <= spans[int(y) + reach, 1]


@numba.njit(forceinline=True, _nrt=False)
def _square(z: complex) -> float:
    return z.real * z.real + z.imag * z.imag


@numba.njit(forceinline=True, _nrt=False)
def _divides(q: complex, z: complex) -> bool:
    if _square(z) < _square(q):
        return z == 0
    scaled, order = z * q.conjugate(), int(_square(q))
    return int(scaled.real) % order == 0 and int(scaled.imag) % order == 0


@_compiled
def least_differences(
    gains: Array, avoid: Array, q: complex, firsts: Array, spans: Array, out: Array
) -> None:
    """For each η, the pair with the least |ηδA + δB| that is no multiple of `avoid` modulo q.

    By symmetry |η| ≤ 1, and then (1, 0) gives at most 1. So for each δA in `firsts` only the four
    lattice points round −ηδA can do better. To avoid nothing, give (0, 0).
    """
    xs, ys, gaps = firsts.real.copy(), firsts.imag.copy(), np.empty(len(firsts))
    for at in range(len(gains)):
        eta, swap = gains[at], int(not _square(gains[at]) <= 1)
        if swap:
            eta = 0j if math.isinf(eta.real) or math.isinf(eta.imag) else 1 / eta
        other_a, other_b = avoid[at, swap], avoid[at, 1 - swap]
        for k in range(len(xs)):
            x, y = eta.real * xs[k] - eta.imag * ys[k], eta.real * ys[k] + eta.imag * xs[k]
            gaps[k] = (x - np.rint(x)) ** 2 + (y - np.rint(y)) ** 2
        # Under a low ceiling few pairs need a closer look; it is raised until one is found.
        ceiling, best_a, best_b = 0.0, 1 + 0j, 0j
        while best_b == 0 and ceiling < _square(eta):
            ceiling = max(4 * ceiling, (4 if other_a else 1) / len(xs))
            best = min(ceiling, _square(eta))
            for k in range(len(xs)):
                if gaps[k] >= best:
                    continue
                a, target = firsts[k], -eta * firsts[k]
                x, y = np.rint(target.real), np.rint(target.imag)
                for corner in range(4 if best > 0.25 else 1):  # the rest are over 0.5 away
                    b = complex(
                        x + math.copysign(corner & 1, target.real - x),
                        y + math.copysign(corner >> 1, target.imag - y),
                    )
                    if other_a != 0 and _divides(q, a * other_b - b * other_a):
                        continue
                    # Rounding could favour a multiple of the best, which comes later as δA grows.
                    is_better = _square(b - target) < best and a * best_b != b * best_a
                    if is_better and _holds(spans, b.real, b.imag):
                        best, best_a, best_b = _square(b - target), a, b
        out[at, swap], out[at, 1 - swap] = best_a, best_b


@numba.njit(**_OPTIONS)
def nearest_symbol(z: complex, spans: Array) -> complex:
    """Rows are tried outwards from the nearest, while they could hold something nearer."""
    reach, best, found = len(spans) // 2, math.inf, 0j
    first = int(min(max(np.rint(z.imag), -reach), reach))
    for start, step in ((first, 1), (first - 1, -1)):
        y = start
        while abs(y) <= reach and (y - z.imag) ** 2 < best:
            symbol = complex(min(max(np.rint(z.real), spans[y + reach, 0]), spans[y + reach, 1]), y)
            if _square(symbol - z) < best:
                best, found = _square(symbol - z), symbol
            y += step
    return found


@_compiled
def detect_symbols(received: Array, spans: Array) -> Array:
    return np.array([nearest_symbol(z, spans) for z in received])


@_compiled
def detect_joint(
    received: Array, channels: Array, q: complex, symbols: Array, spans: Array
) -> Array:
    """The (wA, wB) whose hA·wA + hB·wB is nearest to each received value.

    For each symbol of the stronger node, the other's is found by rounding. Only the O(|q|) guesses
    that land near the constellation's rim need the O(|q|) search, so all is O(|q|²): the order.
    """
    found, bounds = np.empty((len(received), 2), np.complex128), np.empty(len(symbols))
    turn, half_side = q.conjugate() / abs(q), abs(q) / 2 + 1e-9
    for at in range(len(received)):
        strong = int(_square(channels[at, 1]) > _square(channels[at, 0]))
        # Against a channel this much weaker than the other, any guess is as good.
        weak = channels[at, 1 - strong]
        weak = (
            weak if abs(weak) > 1e-12 * abs(channels[at, strong]) else 1e-12 * channels[at, strong]
        )
        y, ratio = received[at] / weak, channels[at, strong] / weak
        best, likeliest = math.inf, 0
        for k in range(len(symbols)):
            rest = y - ratio * symbols[k]
            guess = complex(np.rint(rest.real), np.rint(rest.imag))
            bounds[k] = _square(rest - guess)
            if not _holds(spans, guess.real, guess.imag):
                u, v = abs((rest * turn).real) - half_side, abs((rest * turn).imag) - half_side
                bounds[k] = max(max(u, 0) ** 2 + max(v, 0) ** 2, 0.25)
            if bounds[k] < bounds[likeliest]:
                likeliest = k
        for step in range(-1, len(symbols)):
            k = likeliest if step < 0 else step
            if bounds[k] < best:
                rest = y - ratio * symbols[k]
                guess = nearest_symbol(rest, spans)
                if _square(rest - guess) < best:
                    best, found[at, strong], found[at, 1 - strong] = (
                        _square(rest - guess),
                        symbols[k],
                        guess,
                    )
    return found


@_compiled
def pairwise_error_sum(
    eta: complex, differences: Array, counts: Array, turned: Array, residues: Array, scales: Array
) -> Array:
    """Σ count(δA)·count(δB)·erfc(scale·|ηδA + δB|)/2 over the pairs that are not clustered.

    A pair is clustered where turned[δA] equals residues[δB].
    """
    sums = np.zeros(len(scales))
    for a in range(len(differences)):
        for b in range(len(differences)):
            distance = math.sqrt(_square(eta * differences[a] + differences[b]))
            for at in range(len(scales) if turned[a] != residues[b] else 0):
                if scales[at] * distance < 27:  # beyond that it underflows
                    sums[at] += counts[a] * counts[b] * math.erfc(scales[at] * distance) / 2
    return sums

"""Gaussian primes."""

from __future__ import annotations

from math import isqrt

import numpy as np

from .gaussian import Complexes, divides, norm
from .notation import show

MAX_ORDER = 1_100_000


def gaussian_primes(max_order: int) -> Complexes:
    """A prime for each field of up to this order, by order: a + bi with a ≥ b ≥ 0.

    Its associates give the same field, and its conjugate the mirror image.

    >>> gaussian_primes(13)
    array([1.+1.j, 2.+1.j, 3.+0.j, 3.+2.j])
    """
    if not 0 <= max_order <= MAX_ORDER:
        raise ValueError(f"the order must be from 0 to {MAX_ORDER:,}, not {max_order}")
    return _primes(int(max_order))


def check_prime(q: complex) -> None:
    order = round(q.real**2 + q.imag**2)
    if order > MAX_ORDER:
        raise ValueError(
            f"q = {show(q)} gives a field of order {order:,}; the limit is {MAX_ORDER:,}"
        )
    if is_prime(order) or (q.real * q.imag == 0 and abs(q) % 4 == 3 and is_prime(round(abs(q)))):
        return
    primes = _primes(order + 2 * isqrt(order) + 100)
    reason = (
        f"it is {_factors(q, primes)}" if order > 1 else "it is a unit" if order else "it is zero"
    )
    above = int(np.searchsorted(norm(primes), order))
    nearest = " and ".join(f"{show(p)} (order {norm(p)})" for p in primes[max(above - 1, 0) :][:2])
    raise ValueError(
        f"q = {show(q)} is not a Gaussian prime: {reason}. The nearest primes are {nearest}"
    )


def is_prime(n: int) -> bool:
    return n > 1 and all(n % factor for factor in range(2, isqrt(n) + 1))


def _primes(max_order: int) -> Complexes:
    sieve = np.arange(max_order + 1) > 1
    for factor in range(2, isqrt(max_order) + 1):
        sieve[factor * factor :: factor] = False
    a, b = np.tril_indices(isqrt(max_order) + 1)
    a, b = a[a * a + b * b <= max_order], b[a * a + b * b <= max_order]
    primes = (a + 1j * b)[np.where(b > 0, sieve[a * a + b * b], sieve[a] & (a % 4 == 3))]
    return primes[np.argsort(norm(primes))]


def _factors(z: complex, primes: Complexes) -> str:
    candidates, factors = np.column_stack((primes, primes.conj())).ravel(), []
    for prime in candidates[divides(candidates, z)]:
        while divides(prime, z):
            z = np.round(z / prime)
            factors.append(prime)
    factors[-1] *= z  # the unit that is left
    return "".join(f"({show(factor)})" for factor in factors)

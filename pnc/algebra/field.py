"""The field ℤ[i]/q."""

from __future__ import annotations

from functools import lru_cache
from math import isqrt
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from .gaussian import Complexes, integers, norm, plain
from .lattice import Lattice
from .notation import show
from .primes import check_prime

Prime: TypeAlias = "Field | complex | str"


class Field:
    """The Gaussian integers modulo a Gaussian prime q, each by its least representative.

    Those are the points of the square of side |q| that is centred on 0 and turned as q is; for
    |q|² = 2 they are 0 and 1.

    >>> field = Field("2+i")
    >>> field.order, field.reduce(2), field.inverse(1j)
    (5, -1j, -1j)
    """

    def __init__(self, q: Prime) -> None:
        value = integers(q.q if isinstance(q, Field) else q, "q")
        if value.ndim:
            raise ValueError("q must be one Gaussian prime, not an array")
        self.q: complex = plain(value)
        self._symbols, self._differences = _lattices(self.q)
        self.order = int(norm(value))

    def __repr__(self) -> str:
        return f"Field({show(self.q)!r})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Field) and other.q in (self.q * 1j**turn for turn in range(4))

    def __hash__(self) -> int:
        return self.order

    @property
    def symbols(self) -> Complexes:
        """The representatives, by norm and then by angle."""
        return self._symbols.points

    @property
    def differences(self) -> Complexes:
        """Λ: every difference of two symbols, 0 included."""
        return self._differences.points

    def reduce(self, z: ArrayLike) -> Any:
        """The symbol that is congruent to z."""
        z = integers(z, "z")
        x, y = (part.astype(np.int64) % self.order for part in (z.real, z.imag))
        if self.order == 2:
            return plain((x + y) % 2 + 0j)
        z = x + 1j * y
        return plain(z - self.q * np.round(z * self.q.conjugate() / self.order))

    def inverse(self, z: ArrayLike) -> Any:
        """The symbol whose product with z is congruent to 1."""
        z = np.asarray(self.reduce(z))
        if not z.all():
            raise ValueError(f"0 and the multiples of {show(self.q)} have no inverse")
        # Multiply z into a whole number, and invert that modulo the characteristic.
        if self.q.real and self.q.imag:
            prime, factor = self.order, np.ones_like(z)
            i = -int(self.q.real) * pow(int(self.q.imag), -1, prime)
            whole = (z.real + i % prime * z.imag).astype(np.int64) % prime
        else:
            prime, factor = isqrt(self.order), z.conj()
            whole = norm(z) % prime
        distinct, which = np.unique(whole.ravel(), return_inverse=True)
        inverses = np.array([pow(n, -1, prime) for n in distinct.tolist()])
        return self.reduce(factor * inverses[which].reshape(z.shape))


@lru_cache(maxsize=16)
def _lattices(q: complex) -> tuple[Lattice, Lattice]:
    check_prime(q)
    order = round(q.real**2 + q.imag**2)
    steps = np.arange(-isqrt(order), isqrt(order) + 1)
    turned = (steps + 1j * steps[:, None]) * q.conjugate()
    member = 2 * np.maximum(np.abs(turned.real), np.abs(turned.imag)) < order
    symbols = Lattice.of_grid(member) if order > 2 else Lattice(np.array([[0, 1]]))
    return symbols, symbols.differences()

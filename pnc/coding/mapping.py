"""Linear network-coding mappings."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pnc.algebra.field import Field, Prime, require_gaussian
from pnc.algebra.numbers import Complexes, complexes, plain

from .distance import least_distance
from .vector import matrix

MAX_LISTED_ORDER = 2500


class Mapping:
    """wN = α·wA + β·wB modulo q. Its methods take numbers or arrays.

    >>> mapping = Mapping(Field("2+i"), 1j, -1j)
    >>> mapping.decode_at_a(mapping.encode(1, 1j), 1)
    1j
    """

    def __init__(self, field: Prime, alpha: complex | str, beta: complex | str = 1) -> None:
        self.field = Field(field)
        if np.ndim(alpha) or np.ndim(beta):
            raise ValueError("alpha and beta must each be one integer of the field's ring")
        self.alpha: complex = self.field.reduce(alpha)
        self.beta: complex = self.field.reduce(beta)
        if not (self.alpha and self.beta):
            raise ValueError(
                f"{'beta' if self.alpha else 'alpha'} is zero modulo {self.field.name}, so one "
                "node could not recover the other's symbol"
            )

    def __repr__(self) -> str:
        show = self.field._ring.show
        return f"Mapping({self.field!r}, {show(self.alpha)!r}, {show(self.beta)!r})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Mapping) and vars(self) == vars(other)

    def __hash__(self) -> int:
        return hash((self.field, self.alpha, self.beta))

    def encode(self, w_a: ArrayLike, w_b: ArrayLike) -> Any:
        reduce = self.field.reduce
        return reduce(self.alpha * reduce(w_a) + self.beta * reduce(w_b))

    def decode_at_a(self, w_n: ArrayLike, w_a: ArrayLike) -> Any:
        """wB, from the relay's symbol and A's own."""
        return self._recover(w_n, self.encode(w_a, 0), self.beta)

    def decode_at_b(self, w_n: ArrayLike, w_b: ArrayLike) -> Any:
        """wA, from the relay's symbol and B's own."""
        return self._recover(w_n, self.encode(0, w_b), self.alpha)

    def clusters(self, delta_a: ArrayLike, delta_b: ArrayLike) -> Any:
        """Whether joint symbols that differ by (δA, δB) get the same network-coded symbol."""
        return self.encode(delta_a, delta_b) == 0

    @property
    def clustered_differences(self) -> Complexes:
        """Rows (δA, δB): every valid pair that is clustered, associates and multiples included."""
        first = self.field.differences[1:, None]
        ring = self.field._ring
        steps = ring.at(*np.mgrid[-2:3, -2:3]).ravel()
        second = ring.round(self.decode_at_a(0, first) + self.field.q * steps)
        valid = self.field._differences.holds(second)
        return np.column_stack((np.broadcast_to(first, valid.shape)[valid], second[valid]))

    @property
    def cosets(self) -> Complexes:
        """(order, order, 2): cosets[k] holds the joint symbols that map to field.symbols[k]."""
        if self.field.order > MAX_LISTED_ORDER:
            raise ValueError(f"cosets are listed up to order {MAX_LISTED_ORDER:,}; use decode_at_a")
        symbols = self.field.symbols
        return np.stack(
            np.broadcast_arrays(symbols, self.decode_at_a(symbols[:, None], symbols)), axis=-1
        )

    def normalized(self) -> Mapping:
        """The isomorphic mapping (α/β, 1), which has the same cosets."""
        return Mapping(self.field, self.alpha * self.field.inverse(self.beta), 1)

    def matrices(self) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        """α and β as the vector formulation's matrices, which act on (re, im) modulo a real q."""
        q = require_gaussian(self.field, "the vector formulation is").q
        if q.real and q.imag:
            raise ValueError(
                f"the vector formulation needs a real prime, and q is {self.field.name}"
            )
        return matrix(self.alpha, round(abs(q))), matrix(self.beta, round(abs(q)))

    def d_min(self, eta: ArrayLike) -> Any:
        """The least |ηδA + δB| over the valid pairs that are not clustered."""
        gains, clustered = complexes(eta, "eta"), (self.beta, -self.alpha)
        return plain(least_distance(self.field._differences, self.field.q, gains, clustered)[0])

    def _recover(self, w_n: ArrayLike, own_part: Any, coefficient: complex) -> Any:
        return self.field.reduce(
            (self.field.reduce(w_n) - own_part) * self.field.inverse(coefficient)
        )

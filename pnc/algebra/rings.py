"""The Gaussian and the Eisenstein integers, x + yτ for τ = i or ω = exp(2πi/3).

They are held as complex doubles. Each result is rounded back to its two whole coordinates, so that
equal integers are equal doubles.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .notation import OMEGA, show
from .numbers import Complexes, complexes, norm


@dataclass(frozen=True)
class Ring:
    article: str
    name: str
    letter: str  # for τ
    tau: complex
    unit_count: int
    bits: int  # of the largest integer
    slack: float  # how far from an integer its double may be

    @cached_property
    def units(self) -> Complexes:
        return self.round(np.exp(2j * np.pi * np.arange(self.unit_count) / self.unit_count))

    def at(self, x: Any, y: Any) -> Complexes:
        return np.asarray(x + np.multiply(y, self.tau) + 0)

    def coordinates(self, z: ArrayLike) -> tuple[Any, Any]:
        """The whole x and y, as doubles, of an integer near z."""
        y = np.imag(z) / self.tau.imag
        return np.round(np.real(z) - y * self.tau.real), np.round(y)

    def round(self, z: ArrayLike) -> Complexes:
        """An integer less than 1 away."""
        return self.at(*self.coordinates(z))

    def holds(self, z: Complexes) -> NDArray[np.bool_]:
        with np.errstate(invalid="ignore"):
            is_whole = np.abs(z - self.round(z)) <= self.slack * (1 + 1e-5 * np.abs(z))
        return is_whole & (np.abs(z) < 2**self.bits)

    def integers(self, values: Any, name: str) -> Complexes:
        array = complexes(values, name)
        if (wrong := ~self.holds(array)).any():
            raise ValueError(
                f"{name} must be {self.article} {self.name} integer below 2**{self.bits}, not "
                f"{show(array[wrong][0])}"
            )
        return self.round(array)

    def show(self, z: complex) -> str:
        y = z.imag / self.tau.imag
        return show(complex(round(z.real - y * self.tau.real), round(y))).replace("i", self.letter)

    def show_pair(self, pair: Any) -> str:
        return f"({', '.join(map(self.show, pair))})"

    def divides(self, divisor: ArrayLike, z: ArrayLike) -> NDArray[np.bool_]:
        (x, y), size = self.coordinates(np.multiply(z, np.conj(divisor))), norm(divisor)
        return (x % size == 0) & (y % size == 0)

    def bezout(self, a: Complexes, b: Complexes) -> tuple[Complexes, Complexes, Complexes]:
        """g, x and y for flat arrays, where g = ax + by is a greatest common divisor."""
        one, zero = np.ones_like(a), np.zeros_like(a)
        old, new = np.stack((a, one, zero)), np.stack((b, zero, one))
        going = np.flatnonzero(b)
        while len(going):
            previous, current = old[:, going], new[:, going]
            old[:, going] = current
            new[:, going] = previous - self.round(previous[0] / current[0]) * current
            going = going[np.abs(new[0, going]) > 0.5]
        return self.round(old[0]), self.round(old[1]), self.round(old[2])

    def are_coprime(self, a: Complexes, b: Complexes) -> NDArray[np.bool_]:
        return norm(self.bezout(a, b)[0]) == 1

    def sector(self, z: Complexes) -> NDArray[np.intp]:
        """Which of the `units` is the last at or before each integer, going counterclockwise."""
        turns = np.angle(z) / (2 * np.pi) + 1e-9
        return np.floor(turns * self.unit_count).astype(np.intp) % self.unit_count

    def standard(self, pairs: Complexes) -> Complexes:
        """Of each pair's associates, that whose first nonzero member is in the first sector."""
        lead = np.where(pairs[..., 0] != 0, pairs[..., 0], pairs[..., 1])
        return self.round(pairs * self.units[self.sector(lead)].conj()[..., None])

    def lowest_terms(self, pairs: Complexes) -> Complexes:
        """Rows (a, b), not both 0, divided by their common factor and made standard."""
        return self.standard(self.round(pairs / self.bezout(*pairs.T)[0][:, None]))


GAUSSIAN = Ring("a", "Gaussian", "i", 1j, 4, 53, 0.0)
EISENSTEIN = Ring("an", "Eisenstein", "w", OMEGA, 6, 40, 1e-9)

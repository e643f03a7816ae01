"""Checked input, and the form that each kind of site stands for."""

from __future__ import annotations

import copy
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from fractions import Fraction
from numbers import Integral
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from wvoronoi.common.arrays import Floats, Indices
from wvoronoi.common.messages import warn
from wvoronoi.common.threads import in_slices
from wvoronoi.engine.boxtree import spatial_order
from wvoronoi.engine.forms import Forms, exact_product, inverse_square, is_lossless, lossless_scale
from wvoronoi.kernel.records import FORM

MAX_SITES = 20_000_000
MAX_MAGNITUDE = 1e150
MAX_WEIGHT_RATIO = 1e100


class IdleSites(UserWarning):
    def __str__(self) -> str:
        (rows,) = self.args
        return (
            f"empty regions for {len(rows)} of the sites, which have weight 0 or lose their place "
            f"to another: {', '.join(map(str, rows[:5]))}{', ...' * (len(rows) > 5)}"
        )


class Sites(ABC):
    """`points` and `weights` say where to draw each site and how large; NaN is nowhere."""

    kind: str
    points: Floats
    weights: Floats
    present: NDArray[np.bool_]
    _competing: NDArray[np.intp]

    def __len__(self) -> int:
        return len(self.points)

    @abstractmethod
    def forms(self) -> Forms: ...

    @abstractmethod
    def _distance(self, points: Floats, nearest: NDArray[np.intp]) -> Floats: ...

    @abstractmethod
    def _contest(self) -> tuple[Floats, Floats]:
        """Each site's place, and the columns by which the least at one place takes it."""

    def distance(self, points: Floats, nearest: NDArray[np.intp]) -> Floats:
        distance = self._distance(points, nearest)
        return np.where(nearest < 0, np.inf, distance)[()]

    def without(self, indices: int | Iterable[int]) -> Self:
        removed = np.array(list(indices) if isinstance(indices, Iterable) else [indices])
        if removed.size and removed.dtype.kind not in "iu":
            raise ValueError(f"site indices must be integers, not {removed.dtype}")
        outside = removed[(removed < 0) | (removed >= len(self))]
        if outside.size:
            raise ValueError(
                f"there is no site {outside[0]}: indices run from 0 to {len(self) - 1}"
            )
        fewer = copy.copy(self)
        fewer.present = self.present.copy()
        fewer.present[removed.astype(np.intp)] = False
        if not fewer.present.any():
            raise ValueError("no site would be left")
        fewer._competing = fewer._winners()
        return fewer

    def reach(self) -> Floats | None:
        """How far each site's ground may extend, if there is a limit."""
        return None

    def _admit(self, present: NDArray[np.bool_]) -> None:
        self.present = present
        self._competing = self._winners()
        if len(self._competing) < len(self):
            idle = np.setdiff1d(np.arange(len(self)), self._competing, assume_unique=True)
            warn(IdleSites(idle.tolist()))

    def _order(self) -> Indices:
        """The competing sites, near ones together, which spares the kernel most cache misses."""
        x, y = np.nan_to_num(self.points[self._competing].T, posinf=0, neginf=0) / 4
        return self._competing[spatial_order(x, y)]

    def _winners(self) -> NDArray[np.intp]:
        """The sites that are present, less all but the strongest and first at each place."""
        place, weakness = self._contest()
        rows = np.flatnonzero(self.present)
        # Sorting one mixed column is far quicker than sorting rows, and clears most inputs.
        mixed = (place * np.sqrt(np.arange(place.shape[1]) + 2) / 16).sum(axis=1)[rows]
        ordered = np.sort(mixed)
        shared = rows[np.isin(mixed, ordered[1:][ordered[1:] == ordered[:-1]])]
        shared = shared[np.lexsort((*weakness[shared].T[::-1], *place[shared].T))]
        losers = shared[1:][(place[shared[1:]] == place[shared[:-1]]).all(axis=1)]
        return np.setdiff1d(rows, losers, assume_unique=True)


class _PlacedSites(Sites):
    def __init__(self, points: ArrayLike, weights: ArrayLike | None) -> None:
        self.points = as_table(points, 2, "points")
        self.weights = np.ones(len(self)) if weights is None else _numbers(weights, "weights")
        if self.weights.shape != (len(self),):
            raise ValueError(
                f"{len(self)} points need as many weights, not an array of shape "
                f"{self.weights.shape}"
            )
        _require(np.isfinite(self.weights), self.weights, "the weight is not finite")
        within = (np.abs(self.points) <= MAX_MAGNITUDE).all(axis=1)
        _require(within, self.points, f"the point is not finite, or beyond ±{MAX_MAGNITUDE:g}")

        for given, held in ((points, self.points), (weights, self.weights)):
            for row, _, _ in _rounded_integers(given, held):
                raise ValueError(
                    f"row {row}: an integer is too long to be held exactly as a double"
                )

    def _contest(self) -> tuple[Floats, Floats]:
        return self.points, -self.weights[:, None]

    def _scale(self) -> float:
        return lossless_scale(self.points, max(np.ptp(column) for column in self.points.T))


class WeightedSites(_PlacedSites):
    """‖x − p‖² / w², and with a limit on distance one constant form more, which is nobody's."""

    kind = "multiplicatively weighted"

    def __init__(
        self, points: ArrayLike, weights: ArrayLike | None, max_distance: float | None
    ) -> None:
        super().__init__(points, weights)
        _require(self.weights >= 0, self.weights, "the weight is negative")
        if not self.weights.any():
            raise ValueError("every weight is 0")
        _require(
            (self.weights == 0) | (self.weights >= self.weights.max() / MAX_WEIGHT_RATIO),
            self.weights,
            f"the weight is over {MAX_WEIGHT_RATIO:g} times smaller than the largest",
        )
        limit = np.inf if max_distance is None else _numbers(max_distance, "max_distance")
        if np.ndim(limit) or not limit > 0:
            raise ValueError(f"max_distance must be a positive number, not {max_distance}")
        self.max_distance, self.is_limited = float(limit), bool(limit < np.inf)
        self._admit(self.weights > 0)

    def reach(self) -> Floats | None:
        return self.weights * self.present * self.max_distance if self.is_limited else None

    def forms(self) -> Forms:
        order, scale, limited = self._order(), self._scale(), self.is_limited
        rows = np.zeros(len(order) + limited, FORM)
        shift = -int(np.frexp(self.weights.max())[1])

        def fill(some: slice) -> None:
            part, weights = rows[: len(order)][some], np.ldexp(self.weights[order[some]], shift)
            part["x"], part["y"] = self.points.take(order[some], axis=0).T * scale
            part["weight"], (part["a"], part["a_low"]) = weights, inverse_square(weights)

        in_slices(fill, len(order))
        if limited:
            with np.errstate(over="ignore"):
                limit = np.ldexp(self.max_distance, np.frexp(scale)[1] - 1 - shift)
            if not 1e-130 < limit < 1e130:
                raise ValueError(
                    f"max_distance {self.max_distance:g} is out of all proportion to the sites"
                )
            rows["d"][-1], rows["d_low"][-1] = exact_product(limit, limit)
        return Forms(rows, np.r_[order, -1] if limited else order, len(self), scale)

    def _distance(self, points: Floats, nearest: NDArray[np.intp]) -> Floats:
        offset = points - self.points[nearest]
        weights = np.where(nearest < 0, 1, self.weights[nearest])
        return np.hypot(offset[..., 0], offset[..., 1]) / weights


class PowerSites(_PlacedSites):
    """‖x − p‖² − w."""

    kind = "power"

    def __init__(self, points: ArrayLike, weights: ArrayLike) -> None:
        super().__init__(points, weights)
        self._admit(np.ones(len(self), bool))

    def forms(self) -> Forms:
        order, scale = self._order(), self._scale()
        if not is_lossless(self.weights, scale * scale):
            scale = 1.0
        rows = np.zeros(len(order), FORM)
        rows["x"], rows["y"] = self.points[order].T * scale
        rows["a"], rows["d"] = 1, -self.weights[order] * (scale * scale)
        return Forms(rows, order, len(self), scale)

    def _distance(self, points: Floats, nearest: NDArray[np.intp]) -> Floats:
        return ((points - self.points[nearest]) ** 2).sum(axis=-1) - self.weights[nearest]


class MobiusSites(Sites):
    """a(x² + y²) + bx + cy + d, each coefficient held as the exact sum of two doubles."""

    kind = "Möbius"

    def __init__(self, forms: ArrayLike) -> None:
        self._high = as_table(forms, 4, "forms")
        _require(np.isfinite(self._high).all(axis=1), self._high, "the form is not finite")
        _require(self._high[:, 0] >= 0, self._high, "a is negative")
        self._low = np.zeros_like(self._high)
        for row, column, remainder in _rounded_integers(forms, self._high):
            if float(remainder) != remainder:
                raise ValueError(f"row {row}: an integer has more than about 106 significant bits")
            self._low[row, column] = remainder
        a = np.where(self._high[:, 0] > 0, self._high[:, 0], np.nan)
        with np.errstate(over="ignore"):
            self.points, self.weights = self._high[:, 1:3] / a[:, None] / -2, a**-0.5
        self._admit(np.ones(len(self), bool))

    def forms(self) -> Forms:
        order = self._order()
        high, low = self._high[order], self._low[order]
        factor = lossless_scale(np.c_[high, low], high[:, 0].max())
        rows = np.zeros(len(high), FORM)
        for column, name in enumerate("abcd"):
            rows[name], rows[f"{name}_low"] = high[:, column] * factor, low[:, column] * factor
        return Forms(rows, order, len(self), 1.0)

    def _contest(self) -> tuple[Floats, Floats]:
        return np.c_[self._high[:, :3], self._low[:, :3]], np.c_[self._high[:, 3], self._low[:, 3]]

    def _distance(self, points: Floats, nearest: NDArray[np.intp]) -> Floats:
        a, b, c, d = np.moveaxis(self._high[nearest], -1, 0)
        x, y = np.moveaxis(points, -1, 0)
        with np.errstate(over="ignore", invalid="ignore"):
            values = np.array((a * x + b) * x + (a * y + c) * y + d)
            sizes = a * (x * x + y * y) + np.abs(b * x) + np.abs(c * y) + np.abs(d)
        for at in map(tuple, np.argwhere(np.abs(values) < 2.0**-30 * sizes)):  # too much cancels
            parts = zip(self._high[nearest[at]], self._low[nearest[at]], strict=True)
            p, q, r, s = (Fraction(high) + Fraction(low) for high, low in parts)
            u, v = map(Fraction, points[at])
            values[at] = (p * u + q) * u + (p * v + r) * v + s
        return values


def as_points(points: ArrayLike) -> Floats:
    """Query points as a finite array of shape (..., 2)."""
    array = _numbers(points, "points")
    if array.shape == (0,):
        array = array.reshape(0, 2)
    if array.shape[-1:] != (2,):
        raise ValueError(f"points must have shape (..., 2), not {array.shape}")
    rows = array.reshape(-1, 2)
    within = (np.abs(rows) <= MAX_MAGNITUDE).all(axis=1)
    _require(within, rows, f"the point is not finite, or beyond ±{MAX_MAGNITUDE:g}")
    return array


def as_table(values: Any, columns: int, name: str) -> Floats:
    if hasattr(values, "__len__") and len(values) > MAX_SITES:
        raise ValueError(f"{len(values):,} sites are more than the limit of {MAX_SITES:,}")
    table = _numbers(values, name)
    if not table.size:
        raise ValueError("there are no sites")
    if table.ndim != 2 or table.shape[1] != columns:
        raise ValueError(f"{name} must have shape (n, {columns}), not {table.shape}")
    return table


def _numbers(values: Any, name: str) -> Floats:
    """A copy as doubles, so that later changes to the caller's array do not reach the diagram."""
    try:
        if np.iscomplexobj(values):
            raise TypeError("they are complex")
        if np.ma.isMaskedArray(values):
            return np.ma.filled(np.ma.array(values, dtype=np.float64, copy=True), np.nan)
        return np.array(values, dtype=np.float64)
    except (TypeError, ValueError, OverflowError) as error:
        rows: Any = values if isinstance(values, list | tuple | np.ndarray) else ()
        for row, value in enumerate(rows):
            if not _converts(value, np.array(rows[0], dtype=object).shape):
                raise ValueError(f"row {row}: {name} must be real numbers, not {value!r}") from None
        raise ValueError(f"{name} must be real numbers: {error}") from None


def _rounded_integers(given: Any, held: Floats) -> Iterator[tuple[int, int, int]]:
    """The row, column and remainder of each integer that its double does not equal."""
    held = held.reshape(len(held), -1)
    if (large := np.argwhere(np.abs(held) >= 2**53)).size:
        numbers = np.array(given, dtype=object).reshape(held.shape)
        for row, column in large:
            number = numbers[row, column]
            if isinstance(number, Integral) and int(number) != int(held[row, column]):
                yield row, column, int(number) - int(held[row, column])


def _converts(value: ArrayLike, shape: tuple[int, ...]) -> bool:
    try:
        return not np.iscomplexobj(value) and np.array(value, dtype=np.float64).shape == shape
    except (TypeError, ValueError, OverflowError):
        return False


def _require(holds: Any, values: Floats, fault: str) -> None:
    if not holds.all():
        row = int(np.argmin(holds))
        raise ValueError(f"row {row}: {fault}: {values[row].tolist()}")

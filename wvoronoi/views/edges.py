"""Edges as arcs and lines, made on demand from the skeleton's arrays."""

from __future__ import annotations

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, overload

if TYPE_CHECKING:
    from .division import Division

Point = tuple[float, float]

_FLAT = 2.0**-40  # an arc's height, as a share of its coordinates


@dataclass(frozen=True)
class Arc:
    """Part or all of a circle, run counterclockwise from `start` to `end`.

    `sites` are the owners on the left (inside the circle) and on the right; -1 is nobody.
    Angles are in radians, with start_angle ≤ end_angle ≤ start_angle + 2π.
    """

    sites: tuple[int, int]
    length: float
    start: Point
    end: Point
    center: Point
    radius: float
    start_angle: float
    end_angle: float

    @property
    def wkt(self) -> str:
        """A CIRCULARSTRING; of two arcs beyond a half turn, as one cannot describe a circle.

        An arc too flat for its coordinates to show is a LINESTRING, since readers would find its
        centre, and so its length, from rounding errors.
        """
        start, end, turn = (
            complex(*self.start),
            complex(*self.end),
            self.end_angle - self.start_angle,
        )
        chord = abs(end - start)
        if turn < 1:  # the angles lose a small turn to rounding
            turn = 2 * math.asin(min(chord / (2 * self.radius), 1))
            if chord * turn / 8 < _FLAT * max(abs(start), abs(end)):
                return _wkt("LINESTRING", [self.start, self.end])
        steps = 4 if turn > math.pi else 2
        # Going by chords from the start stays accurate when the centre is very far away.
        halves = (turn * step / steps / 2 for step in range(1, steps))
        between = (
            start + 2j * cmath.rect(self.radius * math.sin(h), self.start_angle + h) for h in halves
        )
        return _wkt("CIRCULARSTRING", [self.start, *map(_pair, between), self.end])


@dataclass(frozen=True)
class Line:
    """A segment, a ray or a whole line, through `point` in the unit `direction`.

    `start` or `end` is None where the line runs to infinity.
    `sites` are the owners on the left and on the right.
    """

    sites: tuple[int, int]
    length: float
    start: Point | None
    end: Point | None
    point: Point
    direction: Point

    @property
    def wkt(self) -> str:
        """A LINESTRING."""
        if self.start is None or self.end is None:
            raise ValueError("WKT cannot describe an unbounded line: give the diagram a clip")
        return _wkt("LINESTRING", [self.start, self.end])


class Edges(Sequence[Arc | Line]):
    def __init__(self, division: Division) -> None:
        self._division = division

    def __len__(self) -> int:
        return len(self._division.network.edges)

    def __repr__(self) -> str:
        return f"<{len(self)} edges>"

    @overload
    def __getitem__(self, index: int) -> Arc | Line: ...
    @overload
    def __getitem__(self, index: slice) -> list[Arc | Line]: ...
    def __getitem__(self, index: int | slice) -> Arc | Line | list[Arc | Line]:
        if isinstance(index, slice):
            return [self[i] for i in range(len(self))[index]]
        skeleton = self._division.network
        curves, sites = skeleton.curves, tuple(skeleton.sites[index].tolist())
        start, end = complex(curves.start[index]), complex(curves.end[index])
        tangent, length = complex(curves.tangent[index]), float(self._division.lengths[index])
        curvature = float(curves.curvature[index])
        if not curvature:
            edge = skeleton.edges[index]
            first = _pair(start) if edge["start"] >= 0 else None
            last = _pair(end) if edge["end"] >= 0 else None
            return Line(sites, length, first, last, _pair(start), _pair(tangent))
        center, angle = start + 1j * tangent / curvature, cmath.phase(-1j * tangent)
        angles = angle, angle + min(float(curves.length[index]) * curvature, math.tau)
        return Arc(sites, length, _pair(start), _pair(end), _pair(center), 1 / curvature, *angles)


def _wkt(kind: str, points: list[Point]) -> str:
    return f"{kind} ({', '.join(f'{x!r} {y!r}' for x, y in points)})"


def _pair(z: complex) -> Point:
    return z.real + 0.0, z.imag + 0.0

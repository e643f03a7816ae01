"""An ellipsoid, and its conformal map to the unit sphere.

The map keeps longitudes and angles, and moves latitudes a little. What varies with latitude is
held as a series in the height z on the sphere, which is smooth at the poles too.
"""

from __future__ import annotations

from functools import cache
from typing import Any

import numpy as np
from numpy.polynomial import Chebyshev

from wvoronoi.common.arrays import Floats

_TERMS = 40


class Ellipsoid:
    def __init__(self, major: float, minor: float) -> None:
        self.major, self.flattening = major, 1 - minor / major
        self._eccentricity = np.sqrt(self.flattening * (2 - self.flattening))
        # The longest that a degree of latitude or longitude is anywhere.
        self.degree = np.radians(major * major / minor)

        scale = Chebyshev.interpolate(lambda z: self._scale_at(self._latitude(z)), _TERMS)
        self.scale = scale.trim(1e-14 * major)  # metres for each radian of the sphere
        # Latitude is that on the sphere, plus its cosine times lift(z).
        self.lift = Chebyshev.interpolate(self._lift_at, _TERMS).trim(1e-15)

        # A point (x, y, z) of the sphere stands for (x · scale, y · scale, height) in space.
        self.height = Chebyshev.interpolate(self._height_at, _TERMS).trim(1e-14 * major)

        # Up to z, a radian of longitude has the area mean_area · z + (1 − z²) · excess_area(z).
        zone, z = (scale**2).integ(lbnd=0), Chebyshev([0, 1])
        self.mean_area = float(zone(1))  # square metres for each steradian
        self.excess_area = ((zone - self.mean_area * z) // (1 - z**2)).trim(1e-13 * major**2)

    def to_sphere(self, degrees: Floats) -> Floats:
        """Unit vectors. Each place has one, however its longitude is written."""
        longitude, latitude = np.moveaxis(degrees, -1, 0)
        turns = np.ceil((longitude - 180) / 360)
        longitude, phi = np.radians(longitude - 360 * turns), np.radians(latitude)
        sine, shift = np.sin(phi), self._shift(np.sin(phi))
        divisor = np.cosh(shift) - sine * np.sinh(shift)
        across = np.where(np.abs(latitude) == 90, 0, np.cos(phi)) / divisor
        height = (sine * np.cosh(shift) - np.sinh(shift)) / divisor
        return np.stack((across * np.cos(longitude), across * np.sin(longitude), height), axis=-1)

    def to_degrees(self, vectors: Floats) -> Floats:
        x, y, z = np.moveaxis(vectors, -1, 0)
        across = np.sqrt(x * x + y * y)
        latitude = np.arctan2(z, across) + across * self.lift(z)
        return np.degrees(np.stack((np.arctan2(y, x), latitude), axis=-1))

    def area_under(self, start: Floats, end: Floats, base: Floats) -> Floats:
        """Between sides that are straight in degrees and parallels; negative for one running west.

        This is by Simpson's rule, so sides should span only a few degrees.
        """
        first, halfway, last = (self._zone(y) for y in np.linspace(start[:, 1], end[:, 1], 3))
        height = (first + 4 * halfway + last) / 6 - self._zone(base)
        return np.radians(end[:, 0] - start[:, 0]) * height

    def in_space(self, vectors: Floats) -> Floats:
        """Metres from the centre."""
        x, y, z = vectors.T
        return np.column_stack((x * self.scale(z), y * self.scale(z), self.height(z)))

    def motion_in_space(self, vectors: Floats, velocities: Floats) -> Floats:
        (x, y, z), (dx, dy, dz) = vectors.T, velocities.T
        scale, growth = self.scale(z), self.scale.deriv()(z) * dz
        upwards = self.height.deriv()(z) * dz
        return np.column_stack((dx * scale + x * growth, dy * scale + y * growth, upwards))

    def _zone(self, latitudes: Floats) -> Floats:
        """The area from the equator up, for each radian of longitude."""
        z = self.to_sphere(np.c_[np.zeros(len(latitudes)), latitudes])[:, 2]
        return self.mean_area * z + (1 - z * z) * self.excess_area(z)

    def _shift(self, sine: Floats) -> Floats:
        """How much less Mercator's y is on the ellipsoid than on a sphere, at the same latitude."""
        return self._eccentricity * np.arctanh(self._eccentricity * sine)

    def _latitude(self, z: Floats) -> Floats:
        latitude = np.arcsin(z)
        for _ in range(_TERMS):
            latitude = np.arctan(np.sinh(np.arctanh(z) + self._shift(np.sin(latitude))))
        return latitude

    def _lift_at(self, z: Floats) -> Floats:
        return (self._latitude(z) - np.arcsin(z)) / np.sqrt(1 - z * z)

    def _height_at(self, z: Floats) -> Floats:
        sine, square = np.sin(self._latitude(z)), self._eccentricity**2
        return self.major * (1 - square) * sine / np.sqrt(1 - square * sine * sine)

    def _scale_at(self, latitude: Floats) -> Floats:
        sine, shift = np.sin(latitude), self._shift(np.sin(latitude))
        normal = self.major / np.sqrt(1 - (self._eccentricity * sine) ** 2)
        return normal * (np.cosh(shift) - sine * np.sinh(shift))


_made = cache(Ellipsoid)


def ellipsoid_of(crs: Any) -> Ellipsoid:
    return _made(crs.ellipsoid.semi_major_metre, crs.ellipsoid.semi_minor_metre)

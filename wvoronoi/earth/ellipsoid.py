"""An ellipsoid, and its conformal map to the unit sphere.

The map keeps longitudes and angles, and moves latitudes a little. What varies with latitude is
held as a series in the height z on the sphere, which is smooth at the poles too.
"""

from __future__ import annotations

from functools import cache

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
        self._lift = Chebyshev.interpolate(self._lift_at, _TERMS).trim(1e-15)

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
        latitude = np.arctan2(z, across) + across * self._lift(z)
        return np.degrees(np.stack((np.arctan2(y, x), latitude), axis=-1))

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

    def _scale_at(self, latitude: Floats) -> Floats:
        sine, shift = np.sin(latitude), self._shift(np.sin(latitude))
        normal = self.major / np.sqrt(1 - (self._eccentricity * sine) ** 2)
        return normal * (np.cosh(shift) - sine * np.sinh(shift))


ellipsoid = cache(Ellipsoid)

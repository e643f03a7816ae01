"""Degrees to metres and back, through an equal-area projection centred on the data."""

from __future__ import annotations

import warnings
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from wvoronoi.common.arrays import Floats
from wvoronoi.common.extras import gis
from wvoronoi.inputs.clips import Area, polygonal

from .crs import WARNING_DISTORTION, _distortion, check_degrees, transformer, unbound

MAX_REACH = 60  # degrees from the centre, where distances are out by 15%
_STEP = 0.02  # degrees: a side this long is straight in either system to about 0.1 m
_EARTH_RADIUS = 6.371e6


def transformed(geometry: Any, source: Any, target: Any) -> Any:
    moved = shapely.transform(geometry, transformer(source, target))
    if not np.isfinite(shapely.get_coordinates(moved)).all():
        raise ValueError(f"some coordinates in {source.name} have no place in {target.name}")
    return moved


def reprojected(area: Area, source: Any, target: Any) -> Area:
    """The area in another CRS, with enough corners for its sides to keep their course."""
    if source.equals(target, ignore_axis_order=True):
        return area
    if source.is_geographic:
        area = shapely.segmentize(_unwrapped(area), _STEP)
    else:
        area = shapely.segmentize(area, area.length / 2000)
    area = transformed(area, source, target)
    if target.is_geographic:
        area = _unwrapped(area)
    return area if area.is_valid else polygonal(shapely.make_valid(area, method="structure"))


class Projection:
    """Lambert's azimuthal projection: areas are true, and distances nearly so near the centre."""

    def __init__(self, geographic: Any, points: Floats, clip: Area | None) -> None:
        pyproj = gis("pyproj", "Longitude and latitude")
        geographic = unbound(geographic)
        if clip is not None:
            check_degrees(shapely.get_coordinates(clip), lambda _: "the clip")
            points = np.r_[points, shapely.get_coordinates(shapely.segmentize(clip, 1))]
        self.geographic, (self.longitude, latitude) = geographic, _centre(points)
        middle = _directions(np.array([[self.longitude, latitude]]))[0]
        reach = np.degrees(np.arccos(np.clip((_directions(points) @ middle).min(), -1, 1)))
        if reach > MAX_REACH:
            raise ValueError(
                f"the sites and clip reach {reach:.0f}° from their centre, and no projection keeps "
                f"distances beyond {MAX_REACH}°: work on one part of the globe at a time"
            )
        operations = pyproj.crs.coordinate_operation
        conversion = operations.LambertAzimuthalEqualAreaConversion(latitude, self.longitude)
        name = f"Lambert azimuthal equal-area at {latitude:g}, {self.longitude:g}"
        self.planar = pyproj.CRS(
            pyproj.crs.ProjectedCRS(conversion, name, geodetic_crs=geographic).to_wkt()
        )
        self.distortion = _distortion(
            self.planar,
            self.to_metres(points[:: 1 + len(points) // 2000]),
            np.exp(1j * np.arange(6)),
        )
        if self.distortion > WARNING_DISTORTION:
            warnings.warn(
                f"at this extent the projection distorts distances by up to {self.distortion:.1%}",
                stacklevel=5,
            )
        # A line in metres bends in degrees by at most about this much per metre.
        highest = min(abs(latitude) + 1.5 * reach, 89)
        self.bend = (1 + 2 * np.tan(np.radians(highest))) / _EARTH_RADIUS

    def to_metres(self, xy: Floats) -> Floats:
        check_degrees(xy.reshape(-1, 2))
        return self._through(xy, "FORWARD")

    def to_degrees(self, xy: Floats) -> Floats:
        return self._through(xy, "INVERSE")

    def area_to_metres(self, area: Area) -> Area:
        return reprojected(area, self.geographic, self.planar)

    def drawable(self, window: Area, points: Floats) -> Area:
        """The default window, finely divided and off the pole, so that degrees can show it."""
        for ray in self._beyond_poles(window):
            if clearance := ray.distance(shapely.multipoints(points).convex_hull):
                window = polygonal(window.difference(ray.buffer(clearance / 2)))
        return window.segmentize(window.length / 1000)

    def regions_to_degrees(self, regions: NDArray[np.object_], window: Area) -> NDArray[np.object_]:
        """Regions that cross the antimeridian are cut along it."""
        if self._beyond_poles(window):
            raise ValueError(
                "polygons in degrees cannot reach a pole: clip it away, or give the sites in a "
                "polar projection such as EPSG:3413 or EPSG:3031"
            )
        regions = shapely.transform(regions, lambda xy: _near(self.to_degrees(xy), self.longitude))
        west, _, east, _ = shapely.bounds(regions).T
        for at in np.flatnonzero((west < -180) | (east > 180)):
            turns = [
                (regions[at] & shapely.box(x - 180, -90, x + 180, 90), x) for x in (-360, 0, 360)
            ]
            parts = [shapely.transform(part, lambda xy, x=x: xy - (x, 0)) for part, x in turns]
            regions[at] = shapely.orient_polygons(polygonal(parts))
        return regions

    def _beyond_poles(self, window: Area) -> list[shapely.LineString]:
        """The meridians behind the poles, where longitudes jump, if the window meets them."""
        poles = self.to_metres(np.array([(self.longitude, -90.0), (self.longitude, 90.0)]))
        ends = np.stack((poles, poles + np.array([(0, -1e8), (0, 1e8)])), axis=1)
        rays = shapely.linestrings(ends[np.isfinite(poles).all(axis=1)])
        return [ray for ray in rays if window.intersects(ray)]

    def _through(self, xy: Floats, direction: str) -> Floats:
        pyproj = gis("pyproj", "Longitude and latitude")
        transformer = pyproj.Transformer.from_crs(self.geographic, self.planar, always_xy=True)
        x, y = xy.reshape(-1, 2).T.tolist() if xy.size == 2 else xy.reshape(-1, 2).T
        return np.column_stack(transformer.transform(x, y, direction=direction)).reshape(xy.shape)


def _directions(xy: Floats) -> Floats:
    longitude, latitude = np.radians(xy).T
    return np.c_[
        np.cos(latitude) * np.cos(longitude), np.cos(latitude) * np.sin(longitude), np.sin(latitude)
    ]


def _centre(xy: Floats) -> tuple[float, float]:
    """Longitude and latitude of the middle of the points, found in space, where nothing wraps."""
    directions = _directions(xy)
    x, y, z = (directions.min(axis=0) + directions.max(axis=0)) / 2
    return round(np.degrees(np.arctan2(y, x)), 2), round(
        np.degrees(np.arctan2(z, np.hypot(x, y))), 2
    )


def _near(xy: Floats, longitude: float) -> Floats:
    return xy - np.c_[360 * np.round((xy[:, 0] - longitude) / 360), np.zeros(len(xy))]


def _unwrapped(area: Area) -> Area:
    """The area with its longitudes near its centre's, and so whole across the antimeridian."""
    corners = shapely.get_coordinates(area)
    longitude, _ = _centre(corners)
    moved = shapely.transform(shapely.get_parts(area), lambda xy: _near(xy, longitude))
    if np.abs(corners[:, 1]).max() == 90 or not shapely.is_valid(moved).all():
        return area  # it goes round a pole
    return polygonal(shapely.union_all(moved))

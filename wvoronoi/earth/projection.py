"""Degrees to metres and back, through an equal-area projection centred on the data."""

from __future__ import annotations

import math
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from wvoronoi.common.arrays import Floats
from wvoronoi.common.extras import gis
from wvoronoi.inputs.clips import Area, polygonal

WARNING_DISTORTION = 0.01
MAX_REACH = 60  # degrees from the centre, where distances are out by 15%
_STEP = 0.02  # degrees: a side this long is straight in either system to about 0.1 m
_EARTH_RADIUS = 6.371e6


class Label:
    """A planar CRS known by name alone. It carries through to GeoJSON where pyproj is missing."""

    is_geographic = is_projected = False

    def __init__(self, name: str) -> None:
        self.name = name

    def equals(self, other: Any, **_: Any) -> bool:
        return self.name == other.name

    def to_authority(self, **_: Any) -> None:
        return None

    def to_wkt(self) -> str:
        return self.name


def as_crs(crs: Any) -> Any:
    if isinstance(crs, Label):
        return crs
    pyproj = gis("pyproj", "A coordinate reference system")
    try:
        return pyproj.CRS.from_user_input(crs).to_2d()
    except pyproj.exceptions.CRSError:
        raise ValueError(f"{crs!r} is not a known CRS; try a code such as EPSG:4326") from None


def transformed(geometry: Any, source: Any, target: Any) -> Any:
    transformer = gis("pyproj", "Reprojecting").Transformer.from_crs(source, target, always_xy=True)
    moved = shapely.transform(geometry, transformer.transform, interleaved=False)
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


def check_degrees(xy: Floats, name: Callable[[int], str] = "row {}".format) -> None:
    longitudes, latitudes = np.abs(xy).T
    if not (latitudes <= 90).all() or not (longitudes <= 360).all():
        at = int(np.argmin((latitudes <= 90) & (longitudes <= 360)))
        swapped = (longitudes <= 90).all() and (latitudes <= 360).all()
        raise ValueError(
            f"{name(at)} has longitude {xy[at, 0]:g} and latitude {xy[at, 1]:g}, which is off the "
            "globe: "
            + ("latitude and longitude look swapped" if swapped else "the CRS may be wrong")
        )


def check_placement(xy: Floats, clip: Area | None, crs: Any) -> None:
    """Catch what the values show of a CRS that is wrong, or unfit for measuring."""
    if crs.is_geographic:
        check_degrees(xy)
    elif crs.is_projected and (error := distortion(crs, xy)) > WARNING_DISTORTION:
        message = f"{crs.name} distorts distances at these sites by up to {error:.1%}"
        warnings.warn(message, stacklevel=4)
    if clip is None:
        return
    x0, y0, x1, y1 = clip.bounds

    def is_met(x: Floats, y: Floats) -> bool:
        east = (x - x0) % 360 if crs.is_geographic else x - x0
        return bool(((east >= 0) & (east <= x1 - x0) & (y >= y0) & (y <= y1)).any())

    if not is_met(*xy.T):
        if crs.is_geographic and is_met(*xy.T[::-1]):
            raise ValueError(
                "no site lies in the clip, but some would with latitude and longitude swapped: "
                "x must be longitude"
            )
        warnings.warn("no site lies within the clip's bounds: are both in one CRS?", stacklevel=4)


def distortion(crs: Any, xy: Floats) -> float:
    """The largest relative error that a projected CRS makes in a short distance at these points."""
    pyproj = gis("pyproj", "A projection")
    ways = np.exp(1j * np.pi * np.arange(32) / 16)
    rim = xy[[(xy @ (way.real, way.imag)).argmax() for way in ways]] @ (1, 1j)  # where it is worst
    starts, ends = np.broadcast_arrays(rim[:, None], rim[:, None] + 10 * ways)
    try:
        inverse = pyproj.Transformer.from_crs(crs, crs.geodetic_crs, always_xy=True).transform
        degrees = np.degrees(crs.geodetic_crs.axis_info[0].unit_conversion_factor)
        angles = [
            degrees * part for z in (starts, ends) for part in inverse(z.real + 0, z.imag + 0)
        ]
    except pyproj.exceptions.ProjError:
        return math.nan  # PROJ cannot invert every projection that it knows
    metres = crs.get_geod().inv(*angles)[2]
    return float(np.abs(10 * crs.axis_info[0].unit_conversion_factor / metres - 1).max())


class Projection:
    """Lambert's azimuthal projection: areas are true, and distances nearly so near the centre."""

    def __init__(self, geographic: Any, points: Floats, clip: Area | None) -> None:
        pyproj = gis("pyproj", "Longitude and latitude")
        if geographic.axis_info[0].unit_name.lower() != "degree":
            raise ValueError(f"{geographic.name} does not count in degrees: reproject the sites")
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
        self.distortion = distortion(self.planar, self.to_metres(points))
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

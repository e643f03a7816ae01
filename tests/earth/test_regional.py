"""Sites in degrees, against geodesy on the ellipsoid."""

import geopandas
import numpy as np
import pytest
import shapely
from audit import assert_coverage
from pyproj import Geod

from wvoronoi import voronoi

EARTH = Geod(ellps="WGS84")


def sites(longitude, latitude, spread=3, count=60):
    rng = np.random.default_rng(0)
    x, y = rng.uniform(-spread, spread, (2, count))
    points = shapely.points((x + longitude + 180) % 360 - 180, y + latitude)
    return geopandas.GeoDataFrame({"size": rng.uniform(1, 3, count)}, geometry=points, crs=4326)


@pytest.mark.parametrize("place", [(10, 50), (180, -17), (-70, -55), (20, 78)])
def test_areas_and_distances_are_those_of_the_ellipsoid(place):
    given = sites(*place)
    diagram = voronoi(given, "size")
    regions = diagram.to_geodataframe()
    assert regions.crs == given.crs and np.abs(regions.total_bounds[::2]).max() <= 180
    assert_coverage(regions.geometry.to_numpy())
    assert regions.covers(given).all()

    probes = sites(*place, spread=2.5, count=50)
    owners = given.geometry[diagram.locate(probes)]
    metres = EARTH.inv(probes.geometry.x, probes.geometry.y, owners.x, owners.y)[2]
    assert diagram.distance(probes) == pytest.approx(metres / given["size"][owners.index], rel=2e-3)

    box = (place[0] - 4, place[1] - 4, (place[0] + 184) % 360 - 180, place[1] + 4)
    clipped = voronoi(given, "size", clip=box)
    geodesic = [EARTH.geometry_area_perimeter(region)[0] for region in clipped.regions(tolerance=1)]
    assert clipped.areas == pytest.approx(geodesic, rel=1e-3)


def test_max_distance_is_in_metres():
    diagram = voronoi(sites(10, 50, count=1), max_distance=5000)
    assert diagram.areas[0] == pytest.approx(np.pi * 5000**2)


def test_a_clip_layer_is_reprojected_and_united():
    halves = geopandas.GeoSeries(
        [shapely.box(8, 48, 10, 52), shapely.box(10, 48, 12, 52)], crs=4326
    )
    given = sites(10, 50).to_crs(25832)
    area = EARTH.geometry_area_perimeter(shapely.box(8, 48, 12, 52).segmentize(0.01))[0]
    assert voronoi(given, "size", clip=halves).areas.sum() == pytest.approx(area, rel=1e-3)


@pytest.mark.parametrize(("spread", "is_whole"), [(25, False), (80, True)])
def test_the_default_window_is_regional_or_the_whole_world(spread, is_whole):
    regions = voronoi(sites(0, 0, spread=spread)).regions()
    assert (shapely.area(regions).sum() == pytest.approx(360 * 180)) == is_whole


def test_the_default_window_is_the_bounds_and_a_tenth_in_equal_areas():
    given = geopandas.GeoSeries(shapely.points([(7, 50), (13, 50), (10, 48), (10, 52)]), crs=4326)
    x0, y0, x1, y1 = given.to_crs("+proj=laea +lon_0=10 +lat_0=50.0 +datum=WGS84").total_bounds
    margins = 0.2 * max(x1 - x0, y1 - y0)
    expected = (x1 - x0 + margins) * (y1 - y0 + margins)
    assert voronoi(given, clip="auto").areas.sum() == pytest.approx(expected, rel=1e-6)


def test_polygons_close_over_a_pole():
    polar = geopandas.GeoSeries(shapely.points([0, 120, -120], [88, 88, 88]), crs=4326)
    diagram = voronoi(polar, max_distance=300_000, clip=(-180, 80, 180, 90))
    assert diagram.areas == pytest.approx(diagram.areas[0], rel=1e-9)
    assert shapely.bounds(diagram.regions())[:, 3].tolist() == [90] * 3
    assert_coverage(diagram.regions())

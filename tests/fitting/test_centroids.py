import numpy as np
import pyproj
import pytest
import shapely

import wvoronoi

RNG = np.random.default_rng


def test_a_disc_and_what_it_leaves():
    diagram = wvoronoi.voronoi([(0, 0), (3, 0)], [2, 1], clip=(-5, -5, 9, 5))
    disc = 4 * np.pi
    assert np.allclose(diagram.centroids, [((140 * 2 - disc * 4) / (140 - disc), 0), (4, 0)])


def test_half_a_disc():
    diagram = wvoronoi.voronoi([(0, 0), (3, 0)], [2, 1], clip=(-5, 0, 9, 5))
    assert np.allclose(diagram.centroids[1], (4, 8 / (3 * np.pi)), rtol=1e-14)


@pytest.mark.parametrize("spread", [1e-6, 0.05, 5])
def test_against_fine_polygons_far_from_the_origin(spread):
    points, weights = RNG(0).random((40, 2)) + 1e5, 1 + spread * RNG(1).random(40)
    clip = shapely.Point(1e5 + 0.5, 1e5 + 0.5).buffer(0.7) - shapely.box(0, 0, 1e5 + 0.3, 1e5 + 0.3)
    diagram = wvoronoi.voronoi(points, weights, clip=clip)
    regions = shapely.transform(diagram.regions(tolerance=1e-8), lambda xy: xy - 1e5)
    is_drawn = ~shapely.is_empty(regions)
    expected = shapely.get_coordinates(shapely.centroid(regions[is_drawn]))
    assert np.abs(diagram.centroids[is_drawn] - 1e5 - expected).max() < 1e-7
    assert np.isnan(diagram.centroids[~is_drawn]).all()


def test_unbounded_regions_have_none():
    found = wvoronoi.voronoi([(0, 0), (2, 0), (-2, 0), (0, 2), (0, -4)]).centroids
    assert np.allclose(found[0], (0, -0.5)) and np.isnan(found[1:]).all()
    assert np.isnan(wvoronoi.voronoi([(0, 0), (3, 0)], [2, 1]).centroids[0]).all()


@pytest.mark.parametrize("box", [(5, 45, 15, 55), (170, -30, 200, 10), (8, 50, 8.001, 50.001)])
def test_on_the_globe_it_is_the_mean_vertical(box):
    low, size = np.array(box[:2]), np.subtract(box[2:], box[:2])
    diagram = wvoronoi.voronoi(low + size * RNG(0).random((4, 2)), [1, 2, 1, 3], clip=box, crs=4326)
    cells = low + size * (np.indices((500, 500)).reshape(2, -1).T + 0.5) / 500
    (east, north), flat = np.radians(cells).T, pyproj.Geod(ellps="WGS84").es
    ground = np.cos(north) / (1 - flat * np.sin(north) ** 2) ** 2
    ups = np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)
    x, y, z = (np.bincount(diagram.locate(cells), ground * up) for up in ups)
    expected = np.degrees([np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))]).T
    assert np.abs(diagram.centroids - expected).max() < 3e-4 * size.max()


def test_a_cap_has_its_pole_and_the_whole_globe_has_none():
    cap = wvoronoi.voronoi([(10, 70)], clip=(-180, 60, 180, 90), crs=4326)
    assert cap.centroids[0, 1] == pytest.approx(90, abs=1e-5)
    assert np.isnan(wvoronoi.voronoi([(10, 70)], crs=4326).centroids).all()


def test_points_and_weights_are_as_given_and_cannot_be_changed():
    diagram = wvoronoi.voronoi([(10, 50), (11, 51)], [2, 3], crs=4326, clip="auto")
    assert diagram.points.tolist() == [[10, 50], [11, 51]] and diagram.weights.tolist() == [2, 3]
    with pytest.raises(ValueError, match="read-only"):
        diagram.weights[0] = 5

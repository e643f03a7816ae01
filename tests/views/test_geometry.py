"""Edges, areas and polygons against closed forms."""

import math
import re

import numpy as np
import pytest
import shapely
from audit import assert_coverage

from wvoronoi import Arc, Line, mobius_diagram, voronoi

PAIR = [(0, 0), (3, 0)], [2, 1]  # an island of radius 2 about (4, 0)


def test_an_island_is_one_whole_circle():
    diagram = voronoi(*PAIR)
    (arc,) = diagram.edges
    assert isinstance(arc, Arc) and arc.sites == (1, 0) and arc.start == arc.end
    assert (*arc.center, arc.radius) == pytest.approx((4, 0, 2))
    assert arc.end_angle - arc.start_angle == pytest.approx(math.tau)
    assert diagram.areas.tolist() == pytest.approx([math.inf, 4 * math.pi], rel=1e-14)


def test_lines_know_their_ends_and_sides():
    diagram = voronoi([(0, 0), (2, 0), (0, 2)])
    assert len(diagram.edges) == 3 and np.isinf(diagram.areas).all()
    for line in diagram.edges:
        assert isinstance(line, Line) and line.length == math.inf
        assert {line.start, line.end} == {None, (1, 1)}
        way = complex(*line.direction) * (1 if line.start else -1)
        beside = complex(*line.point) + way + 0.1j * complex(*line.direction)
        assert diagram.locate(beside) == line.sites[0]
    with pytest.raises(ValueError, match="unbounded"):
        _ = diagram.edges[0].wkt


def test_a_clip_cuts_a_circular_segment():
    diagram = voronoi(*PAIR, clip=(5, -3, 9, 3))
    assert diagram.areas[1] == pytest.approx(4 * math.pi / 3 - math.sqrt(3), rel=1e-13)
    assert diagram.graph()[0][1]["length"] == pytest.approx(4 * math.pi / 3, rel=1e-13)


def test_a_nearly_straight_arc_keeps_its_bulge():
    hair = 2.0**-40
    diagram = voronoi([(-1, 0), (1, 0)], [1 + hair, 1], clip=(-1, -1, 1, 1))
    # The boundary is x = hair(1 + y²)/2, to first order.
    assert diagram.areas[0] - 2 == pytest.approx(4 * hair / 3, rel=1e-3)


def test_max_distance_leaves_ground_to_nobody():
    diagram = voronoi([(0, 0), (1, 0)], max_distance=1)
    lens = 2 * math.pi / 3 - math.sqrt(3) / 2
    assert diagram.areas == pytest.approx([math.pi - lens / 2] * 2, rel=1e-13)
    assert diagram.locate([(-1, 0), (-1.001, 0)]).tolist() == [0, -1]
    assert diagram.distance([(-0.5, 0), (9, 0)]).tolist() == [0.5, math.inf]
    assert list(diagram.graph().edges) == [(0, 1)]


def test_the_constant_form_holds_infinity():
    assert mobius_diagram([(4, 0, 0, 0), (0, 0, 0, 1)]).areas.tolist() == pytest.approx(
        [math.pi / 4, math.inf]
    )


@pytest.mark.parametrize("tolerance", [1e-6, 1e-3, 10])
def test_chords_keep_to_the_tolerance_and_islands_stay_round(tolerance):
    island = voronoi(*PAIR).regions((-9, -9, 9, 9), tolerance=tolerance)[1]
    assert island.exterior.distance(shapely.Point(4, 0)) >= 2 - tolerance
    assert np.allclose(np.hypot(*(shapely.get_coordinates(island) - (4, 0)).T), 2, rtol=1e-14)
    assert island.area > 0.99 * 4 * math.pi


def test_a_small_island_beside_a_coarse_chord_stays_in_its_region():
    diagram = voronoi(
        [(0, 0), (3, 0), (4 + 1.998 * np.cos(0.1), 1.998 * np.sin(0.1))], [2, 1, 1e-5]
    )
    regions = diagram.regions((-9, -9, 9, 9), tolerance=1)
    assert_coverage(regions, shapely.box(-9, -9, 9, 9))
    assert len(regions[1].interiors) == 1


def test_a_clip_of_several_polygons_with_holes():
    rng = np.random.default_rng(0)
    ring = shapely.box(0, 0, 1, 1) - shapely.Point(0.5, 0.5).buffer(0.3)
    clip = shapely.union_all([ring, shapely.box(0.4, 0.4, 0.6, 0.6), shapely.box(1, 1, 2, 2)])
    points, weights = rng.random((300, 2)) * 2, rng.uniform(1, 4, 300)
    diagram = voronoi(points, weights, clip=clip)
    assert_coverage(diagram.regions(), clip)
    apart = sum(voronoi(points, weights, clip=part).areas for part in clip.geoms)
    assert diagram.areas == pytest.approx(apart, abs=1e-14)
    assert_coverage(diagram.regions((0.5, 0, 3, 3)), clip & shapely.box(0.5, 0, 3, 3))
    assert shapely.is_empty(diagram.regions((5, 5, 6, 6))).all()


def test_wkt_points_lie_on_the_true_edges():
    rng = np.random.default_rng(1)
    points, weights = rng.random((40, 2)), rng.integers(1, 4, 40)
    edges = voronoi(points, weights, clip=(0, 0, 1, 1)).edges
    assert {edge.wkt.split()[0] for edge in edges} == {"CIRCULARSTRING", "LINESTRING"}
    for edge in edges:
        xy = np.array(re.findall(r"([-\d.e]+) ([-\d.e]+)", edge.wkt), float)
        left, right = (np.hypot(*(xy - points[site]).T) / weights[site] for site in edge.sites)
        assert left == pytest.approx(right, rel=1e-11)
        assert 0.89 * edge.length < np.hypot(*np.diff(xy, axis=0).T).sum() < edge.length + 1e-12


def test_without_lets_a_site_that_was_no_neighbour_take_over():
    points, weights = [(0, 0), (1, 0), (1.01, 0), (0, 0)], [9, 3, 1, 2]
    with pytest.warns(UserWarning, match="empty regions for 1 "):
        diagram = voronoi(points, weights, clip=(-3, -3, 3, 3))
    assert not diagram.graph().has_edge(0, 2)
    fewer = diagram.without([0, 1])
    assert fewer.areas == pytest.approx(
        [0, 0, *voronoi(points[2:], weights[2:], clip=(-3, -3, 3, 3)).areas]
    )


def test_strips_of_a_rounded_grid_keep_their_width():
    points = np.array([complex(x, y) for x in range(4) for y in range(4)]) * np.exp(1j * np.pi / 6)
    diagram = voronoi(points)
    strips = np.flatnonzero(np.isfinite(diagram.areas) & (diagram.areas > 2))
    assert len(strips) and (diagram.areas > 0.99).all()
    for site in strips:  # a wedge that is 1 wide at the grid, and has its tip very far away
        tip = max(edge.length for edge in diagram.edges if site in edge.sites)
        assert 0.25 * tip < diagram.areas[site] < 2 * tip


def test_a_distance_survives_cancellation():
    assert mobius_diagram([(1, -2 * 10**9, 0, 10**18)]).distance((1e9 + 3, 0)) == 9


@pytest.mark.parametrize(("excess", "kind"), [(1e-15, "LINESTRING"), (1e-6, "CIRCULARSTRING")])
def test_an_arc_too_flat_to_show_is_written_straight(excess, kind):
    sites = np.array([(0, 0), (900, 100)]) + np.array([5e5, 55e5])
    (arc,) = voronoi(sites, [1, 1 + excess], clip=(5e5, 5499e3, 501e3, 5501e3)).edges
    assert isinstance(arc, Arc) and arc.wkt.startswith(kind)

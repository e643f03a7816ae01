"""Diagrams of any extent on the globe, against geodesics and closed forms."""

import warnings
from pathlib import Path

import geopandas
import numpy as np
import pandas
import pyproj
import pytest
import shapely
from audit import assert_coverage
from globe_audit import EARTH, WORLD, GlobeCase, allowed, audit, geodesics, true_area
from globe_cases import case
from running import run, shapes

from wvoronoi import power_diagram, voronoi

pytestmark = pytest.mark.filterwarnings("ignore:some boundaries are out")

EXAMPLES = Path(__file__).parents[2] / "examples"
EARTH_AREA = 510_065_621_724_088  # m², of WGS 84


def cities(name):
    table = pandas.read_csv(EXAMPLES / f"{name}.csv")
    return table[["longitude", "latitude"]].to_numpy(), table.population.to_numpy() ** 0.5


def land(name):
    return shapes(EXAMPLES / f"{name}.geojson")[0]


def pairs(diagram, contiguity="rook"):
    return set(map(tuple, diagram.neighbours(contiguity).tolist()))


@pytest.mark.parametrize("first", range(0, 200, 50))
def test_awkward_inputs(first):
    for seed in range(first, first + 50):
        audit(case(seed))


@pytest.mark.parametrize(
    "made",
    [
        GlobeCase([(60, 60, 1)], shapely.box(59, 59, 61, 61).wkt, max_distance=100),
        GlobeCase([(180, 90, 0), (-90, 89.95, 0), (90, 89.9, 0)], None, is_power=True),
        GlobeCase([(0, -90, 1), (120, -90, 1)], "auto"),
        case(1176),  # a cluster beside a pole, far smaller than the tolerance
        case(3065),  # an edge that misses a pole by rounding alone
    ],
)
def test_regressions(made):
    audit(made)


def test_boundaries_depend_neither_on_the_clip_nor_on_sites_that_win_nothing():
    (xy, weights), germany = cities("german-cities-lonlat"), land("germany-detailed")
    alone = voronoi(xy, weights, clip=germany, crs=4326)
    island = shapely.box(-68.4, 12, -68.2, 12.3)
    others = voronoi(
        [*xy, (0, 0), (-68.3, 12.1)], [*weights, 1, 9e2], clip=germany | island, crs=4326
    )
    assert others.planar_crs != alone.planar_crs
    assert others.areas[:-2] == pytest.approx(alone.areas, rel=1e-6)
    assert geodesics(alone.vertices, others.vertices).min(axis=1).max() < 1e-5


@pytest.mark.parametrize("clip", [None, "world-land"])
def test_the_world(clip):
    clip = clip and land(clip)
    diagram = voronoi(*cities("world-cities"), clip=clip, crs=4326)
    assert diagram.areas.sum() == pytest.approx(true_area(clip) if clip else EARTH_AREA, rel=1e-9)
    assert_coverage(diagram.regions(), clip or WORLD)
    exact = diagram.regions(tolerance=2)
    is_large = diagram.areas > 3e11  # so that the tolerance costs below 1e-5
    assert [*map(true_area, exact[is_large])] == pytest.approx(diagram.areas[is_large], rel=1e-5)


def test_edges_are_arcs_in_the_planar_crs_with_their_true_lengths():
    xy, weights = (column[::9] for column in cities("world-cities"))
    diagram = voronoi(xy, weights, crs=4326)
    back = pyproj.Transformer.from_crs(diagram.planar_crs, 4326, always_xy=True).transform
    for edge in diagram.edges:
        turns = np.linspace(edge.start_angle, edge.end_angle, 4000)
        points = complex(*edge.center) + edge.radius * np.exp(1j * turns)
        longitudes, latitudes = back(points.real, points.imag)
        assert edge.length == pytest.approx(EARTH.line_length(longitudes, latitudes), rel=1e-5)
        assert diagram.locate((longitudes[2000], latitudes[2000])) in edge.sites


def test_distances_meet_the_bound_on_the_crs_own_ellipsoid():
    probes = np.random.default_rng(0).normal((10, 45), 5, (300, 2))
    for crs in (4326, 4230, "ESRI:104905"):  # the last is Mars
        geod = pyproj.CRS(crs).get_geod()
        metres = geod.inv(*probes.T, np.full(300, 10), np.full(300, 45))[2]
        bound = allowed(metres * EARTH.a / geod.a) * max(geod.f / EARTH.f, 1)
        weighted = voronoi([(10, 45)], [2], crs=crs).distance(probes) * 2
        power = np.sqrt(power_diagram([(10, 45)], [7e6], crs=crs).distance(probes) + 7e6)
        assert (abs(np.array([weighted, power]) / metres - 1) <= bound).all()


def test_the_stated_error_is_the_real_one_and_is_warned_of():
    xy, weights = cities("world-cities")
    with pytest.warns(UserWarning, match="out by") as caught:
        diagram = voronoi(xy, weights, crs=4326)
    costs = np.sort(geodesics(diagram.vertices, xy) / weights, axis=1)
    at_vertices = (costs[:, 2] / costs[:, 0] - 1).max()
    assert 0.9 * at_vertices < diagram.distance_error < 2 * at_vertices
    assert f"{diagram.distance_error:.1%}" in str(caught[0].message)
    with warnings.catch_warnings(action="error"):
        assert voronoi(xy, crs=4326).distance_error < 1e-3


def test_a_graticule_keeps_its_ties():
    xy = [(x, y) for y in (-40, -10, 20, 50) for x in range(-180, 180, 30)]
    diagram = voronoi(xy, crs=4326)
    along = {
        tuple(sorted((12 * row + n, 12 * row + (n + 1) % 12)))
        for row in range(4)
        for n in range(12)
    }
    assert pairs(diagram) == along | {(n, n + 12) for n in range(36)}
    assert len(diagram.vertices) == 3 * 12 + 2 and (0, 13) in pairs(diagram, "queen")


def test_one_place_in_two_spellings_is_one_place():
    with pytest.warns(UserWarning, match="empty regions for 2"):
        diagram = voronoi([(180, 10), (-180, 10), (0, 90), (77, 90)], crs=4326)
    assert diagram.areas[[1, 3]].tolist() == [0, 0]
    assert diagram.without([0, 2]).areas[[1, 3]] == pytest.approx(diagram.areas[[0, 2]])


@pytest.mark.parametrize("crs", [4326, None])
def test_close_sites_lie_in_their_own_polygons(crs):
    rng = np.random.default_rng(1)
    first = rng.uniform((-5, 36), (25, 60), (150, 2))
    xy = np.r_[first, first + rng.normal(0, 1e-4, first.shape)]
    regions = voronoi(xy, 1 + rng.random(300) * 1e-4, crs=crs).regions()
    assert shapely.contains_xy(regions, *xy.T).all()


def test_an_outline_that_misses_the_frame_by_rounding(here):
    cap = shapely.box(-179.99999999999994, -90.00000000000003, 180.00000000000006, -60)
    Path("cap.geojson").write_text(shapely.to_geojson(cap))
    run("wvoronoi - --clip cap.geojson --regions r.geojson", "lon,lat\n0,-70\n100,-80")
    assert_coverage(shapes("r.geojson"), shapely.box(-180, -90, 180, -60))
    assert len(voronoi([(0, -70), (100, -80)], clip=cap, crs=4326).edges) == 1


def test_a_projected_clip_round_the_pole():
    disc = geopandas.GeoSeries([shapely.Point(1e5, 0).buffer(1e6)], crs=6931)  # of equal areas
    diagram = voronoi([(0, 85), (120, 88), (-100, 86)], [1, 2, 1], clip=disc, crs=4326)
    assert diagram.areas.sum() == pytest.approx(disc.area[0], rel=1e-6)
    assert_coverage(diagram.regions())


@pytest.mark.parametrize(
    ("crs", "clip"),
    [
        ("EPSG:4720", "179,-18,-179,-16"),
        ("+proj=longlat +ellps=intl +towgs84=-87,-98,-121", "-180,-90,180,90"),
    ],
)
def test_another_datum_is_cut_after_it_is_changed(crs, clip, here):
    sites = "x,y,w\n179.5,-17,2\n-179.5,-17,1\n179.8,-16.4,2\n20,80,1"
    run(f"wvoronoi - --crs '{crs}' --clip {clip} --regions r.geojson", sites)
    regions = shapes("r.geojson")
    assert_coverage(regions)
    assert shapely.area(regions).sum() == pytest.approx(
        4 if "4720" in crs else WORLD.area, rel=1e-4
    )
    assert shapely.total_bounds(regions)[::2].tolist() == [-180, 180]
    assert shapely.get_num_geometries(shapely.union_all(regions)) == 1 + ("4720" in crs)


def test_a_world_map_keeps_areas_and_has_a_graticule():
    diagram = voronoi(cities("world-cities")[0][:40], crs=4326)
    ax = diagram.plot()
    graticule, fills = ax.collections[:2]
    drawn = [sum(map(shoelace, path.to_polygons())) for path in fills.get_paths()]
    assert drawn == pytest.approx(diagram.areas, rel=0.02) and len(graticule.get_paths()) == 13 + 7


def shoelace(ring):
    x, y = ring.T
    return (x[:-1] @ y[1:] - x[1:] @ y[:-1]) / 2


def test_too_fine_a_tolerance_is_refused():
    with pytest.raises(ValueError, match="limit is 20,000,000"):
        voronoi(*cities("world-cities"), crs=4326).regions(tolerance=1e-4)

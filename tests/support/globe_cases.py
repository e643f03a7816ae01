"""Small inputs in degrees that are built to be awkward. A seed names one."""

import random

import shapely
from globe_audit import GlobeCase

LATITUDES = [-90, -89, -60, -45, -30, 0, 30, 45, 60, 89, 90]


def crossing(rng):
    return rng.choice(range(-180, 181, 45)), rng.choice(LATITUDES)


def graticule(rng):
    step, rows = rng.choice((45, 60, 90, 120)), rng.sample(LATITUDES, rng.randint(1, 3))
    first = rng.choice((-180, -180 + step / 2, 0))
    return [(x, y) for n in range(360 // step) for y in rows if abs(x := first + n * step) <= 360]


def crossings(rng):
    return [crossing(rng) for _ in range(rng.randint(1, 7))]


def antipodes(rng):
    half = [rng.choice((crossing, anywhere))(rng) for _ in range(rng.randint(1, 3))]
    return half + [(x - 180 if x > 0 else x + 180, -y) for x, y in half]


def scattered(rng):
    return [anywhere(rng) for _ in range(rng.randint(2, 12))]


def cluster(rng):
    """From metres to degrees across, often at a pole or on the antimeridian."""
    (x, y), size = rng.choice((crossing, anywhere))(rng), 10.0 ** rng.randint(-4, 1)
    width = rng.choice((size, 180)) if abs(y) == 90 else size
    offsets = (lambda: rng.uniform(-1, 1), lambda: rng.randint(-2, 2) / 2)
    offset = rng.choice(offsets)
    rows = [(x + width * offset(), y + size * offset()) for _ in range(rng.randint(2, 9))]
    return [(x, max(min(y, 180 - y), -180 - y)) for x, y in rows]


def anywhere(rng):
    return rng.uniform(-180, 180), rng.uniform(-90, 90)


def box(rng):
    west, east = sorted(rng.sample(range(-180, 271, 45), 2))
    south, north = sorted(rng.sample(LATITUDES, 2))
    return shapely.box(west, south, min(east, west + 360), north)


def band(rng):
    south, north = sorted(rng.sample(LATITUDES, 2))
    return shapely.box(-180, south, 180, north)


def world(rng):
    return shapely.box(-180, -90, 180, 90)


def holed(rng):
    return world(rng) - rng.choice((box, band, hull))(rng)


def hull(rng):
    corners = [rng.choice((crossing, anywhere))(rng) for _ in range(rng.randint(3, 5))]
    return shapely.MultiPoint(corners).convex_hull


def pieces(rng):
    return (box(rng) & world(rng)) ^ rng.choice((band, hull))(rng)


def clip(rng, sites):
    if rng.random() < 0.2:
        return rng.choice((None, "auto"))
    if rng.random() < 0.2:
        (x, y), size = rng.choice(sites), 10.0 ** rng.randint(-3, 1)
        x = (x + 180) % 360 - 180
        return shapely.box(x - size, max(y - size, -90), x + size, min(y + size, 90)).wkt
    while True:
        area = rng.choice((box, band, world, holed, hull, pieces))(rng)
        if area.geom_type in ("Polygon", "MultiPolygon") and area.area > 1e-3:
            return shapely.to_wkt(area, rounding_precision=-1)


def case(seed):
    rng = random.Random(seed)
    sites = rng.choice((graticule, crossings, antipodes, scattered, cluster))(rng)
    is_power = rng.random() < 0.2
    weights = rng.choice(([1], [1], [1, 2], [1, 1.01, 3, 10]))
    if is_power:
        weights = rng.choice(([0], [0, 1e4], [-1e12, 0, 1e12, 3e13]))
    made = GlobeCase([(*site, rng.choice(weights)) for site in sites], clip(rng, sites), is_power)
    if not is_power and rng.random() < 0.2:
        made.max_distance = rng.choice((100, 1e5, 3e6, 1e7))
    made.coarseness = rng.choice((None, None, 1e-2))
    return made

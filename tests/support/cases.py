"""Small inputs that are built to be awkward. A seed names one."""

import math
import random

import shapely
from audit import Case


def ties(rng):
    span, weights = rng.choice((1, 2, 3, 6)), rng.choice(([1], [1, 2], [1, 2, 3, 4], [0, 1, 3]))
    rows = [(*lattice_point(rng, span), rng.choice(weights)) for _ in range(rng.randint(1, 8))]
    return Case("weighted", [*rows, (*lattice_point(rng, span), 1)])


def tangencies(rng):
    """Sites in line with the origin, all at weighted distance 1 from it."""
    rays = rng.choice(
        ([(1, 0), (-1, 0)], [(1, 0), (-1, 0), (0, 1)], [(3, 4), (-3, -4), (5, 0), (4, -3)])
    )
    rows = []
    for _ in range(rng.randint(2, 7)):
        (x, y), reach = rng.choice(rays), rng.randint(1, 5)
        rows.append((x * reach, y * reach, math.hypot(x, y) * reach))
    rows += [(*lattice_point(rng, 4), rng.randint(1, 4)) for _ in range(rng.randint(0, 2))]
    return Case("weighted", rows)


def scattered(rng):
    weight = rng.choice(
        (
            lambda: rng.uniform(1, 10),
            lambda: 1 + rng.randint(0, 3) * 2**-52,
            lambda: 1 + rng.random() * 1e-12,
            lambda: 10.0 ** rng.choice((-6, 0, 6)),
        )
    )
    turns = [k * math.tau / 8 for k in rng.sample(range(8), rng.randint(3, 8))]
    points = rng.choice(
        (
            [(rng.uniform(-2, 2), rng.uniform(-2, 2)) for _ in turns],
            [(math.cos(t), math.sin(t)) for t in turns],
            [(t - 3, 0.1 * t) for t in turns],
            [lattice_point(rng, 2) for _ in turns],
        )
    )
    return Case("weighted", [(*point, weight()) for point in points])


def powers(rng):
    span = rng.choice((1, 2, 4))
    return Case(
        "power", [(*lattice_point(rng, span), rng.randint(-4, 4)) for _ in range(rng.randint(1, 8))]
    )


def lifted(rng):
    """Power sites whose lifted points lie on a few planes, so that whole faces tie."""
    planes = [[rng.randint(-2, 2) for _ in range(3)] for _ in range(rng.randint(1, 3))]
    points = [lattice_point(rng, 2) for _ in range(rng.randint(3, 9))]
    rows = [(x, y, x * x + y * y - max(a * x + b * y + c for a, b, c in planes)) for x, y in points]
    return Case("power", rows)


def gradient(rng):
    """With weights linear in position, all sites nearly tie along one line."""
    (a, b), span = lattice_point(rng, 1), rng.choice((2, 3))
    points = [lattice_point(rng, span) for _ in range(rng.randint(3, 8))]
    return Case("weighted", [(x, y, 7 + a * x + b * y) for x, y in points])


def sweeps(rng):
    """A narrow band of sites with a gradient along it, so that each takes ground from the last."""
    places = [(x, y) for x in range(-3, 4) for y in rng.choice(([0], [0, 1], [-1, 0, 1]))]
    places = rng.sample(places, min(len(places), rng.randint(7, 10)))
    weight = rng.choice((lambda x: 4 + x, lambda x: 9 + x, lambda x: 2.0**x))
    return Case("weighted", [(x, y, weight(x)) for x, y in places])


def islands(rng):
    """Light sites huddled in a heavy one's ground, which then borders one of them several times."""
    heavy = (*rng.choice(((12, 0), (9, 9), (0, -15))), rng.choice((8, 12, 16)))
    weights = rng.choice(([1], [1, 1.25, 1.5], [1, 1.0625, 2]))
    light = [(*lattice_point(rng, 2), rng.choice(weights)) for _ in range(rng.randint(3, 7))]
    return Case("weighted", [heavy, *light])


def forms(rng):
    span = rng.choice((1, 2, 4))
    rows = [
        (rng.randint(0, span), *lattice_point(rng, span), rng.randint(-span, span))
        for _ in range(rng.randint(2, 6))
    ]
    for _ in range(rng.randint(0, 2)):  # three forms that share one curve
        f, g = rng.sample(rows, 2)
        rows.append(tuple((p + q) / 2 for p, q in zip(f, g, strict=True)))
    rng.shuffle(rows)
    return Case("mobius", rows)


def pencils(rng):
    """Forms that are all 0 at the origin, where many curves touch, and some share one."""
    slopes = rng.choice(([(0, 1)], [(0, 1), (0, 1), (1, 0)]))
    rows = []
    for _ in range(rng.randint(3, 5)):
        (b, c), steepness = rng.choice(slopes), rng.randint(-3, 3)
        rows.append((rng.randint(0, 4), b * steepness, c * steepness, rng.choice((0, 0, 0, 0, 1))))
    for _ in range(rng.randint(1, 3)):
        f, g = rng.sample(rows, 2)
        rows.append(tuple((p + q) / 2 for p, q in zip(f, g, strict=True)))
    rng.shuffle(rows)
    return Case("mobius", rows)


def lattice_point(rng, span):
    return rng.randint(-span, span), rng.randint(-span, span)


def clip(rng):
    """Corners at halves, where the vertices and edges of lattice sites tend to be."""
    while True:
        corners = [
            (x / 2, y / 2) for x, y in (lattice_point(rng, 7) for _ in range(rng.randint(3, 6)))
        ]
        points = shapely.MultiPoint(corners)
        holed = shapely.box(-4, -4, 3.5, 3.5).difference(points.convex_hull)
        polygon = rng.choice((points.envelope, points.convex_hull, shapely.Polygon(corners), holed))
        if polygon.geom_type == "Polygon" and polygon.is_valid and polygon.area:
            polygon = shapely.orient_polygons(polygon)
            return polygon.exterior.coords[:-1], [ring.coords[:-1] for ring in polygon.interiors]


def nudged(rng, number):
    if rng.random() < 0.7:
        return number
    return math.nextafter(number, rng.choice((-9e9, 9e9))) if number else rng.choice((0, 2**-60))


def case(seed):
    rng = random.Random(seed)
    weighted = ties, ties, tangencies, scattered, gradient, sweeps, islands
    made = rng.choice((*weighted, powers, lifted, forms, pencils))(rng)
    made.tolerance = rng.choice((1e-4, 1e-4, 1e-2, 0.3))
    made.tile_sites = rng.choice((None, 1, 3))
    if made.kind == "weighted" and rng.random() < 0.2:
        made.max_distance = rng.choice((0.5, 1, 1, 2, 0.1))
    if rng.random() < 0.3:
        made.rows = [tuple(nudged(rng, number) for number in row) for row in made.rows]

    scale, shift = 1, (0, 0)
    if made.kind != "mobius" and rng.random() < 0.4:
        scale = rng.choice((0.1, 0.3, 1e-100, 1e100, 2.0**-300, 10.0 ** rng.randint(-100, 100)))
        shift = rng.choice(((0, 0), (512345.6, 5712345.7), (2**30, -(2**29))))

    def moved(point):
        return (point[0] + shift[0]) * scale, (point[1] + shift[1]) * scale

    if made.kind != "mobius":
        factor = scale * scale if made.kind == "power" else 1
        made.rows = [(*moved(row), row[2] * factor) for row in made.rows]
        made.max_distance = made.max_distance and made.max_distance * scale
    while not (made.clip and is_valid(made)):
        corners, holes = clip(rng)
        made.clip, made.holes = [*map(moved, corners)], [[*map(moved, hole)] for hole in holes]
    return made


def is_valid(made):
    polygon = shapely.Polygon(made.clip, made.holes)
    return polygon.is_valid and polygon.exterior.is_ccw

"""Times and peak memory, beside scipy's and shapely's unweighted diagrams of the same points.

python benchmarks/run.py [WORD ...] runs the rows whose names hold one of the words, or all.
"""

import resource
import sys
import time
import warnings
from concurrent.futures import ProcessPoolExecutor
from functools import cache
from multiprocessing import get_context

import inputs
import numpy as np
import shapely
from scipy.spatial import Voronoi

import pnc
import wvoronoi

REPEATS, ENOUGH = 5, 15  # runs, unless they have taken this many seconds


def edges(points, weights):
    diagram = wvoronoi.voronoi(points, weights)
    return len(diagram.vertices), len(diagram.edges)


def qhull(points, _):
    Voronoi(points)


def polygons(points, weights, clip=(0, 0, 1, 1)):
    wvoronoi.voronoi(points, weights, clip=clip).regions()


def geos(points, _):
    shapely.voronoi_polygons(shapely.multipoints(points), ordered=True)


def queries(n):
    return wvoronoi.voronoi(*inputs.random(n)), np.random.default_rng(1).random((10**6, 2))


def gains():
    return np.random.default_rng(0).normal(size=(10**6, 2)) @ (1, 1j), pnc.RegionMap(11).differences


def scan(etas, differences):
    a, b = np.ascontiguousarray(differences.T)
    return [np.abs(eta * a + b).argmin() for eta in etas[:10_000]]


BASE = "100,000 random"
# name: (what is timed, its arguments, the row to compare with)
ROWS = {
    "scipy, 100,000": (qhull, lambda: inputs.random(10**5), None),
    BASE: (edges, lambda: inputs.random(10**5), "scipy, 100,000"),
    "scipy, 1,000,000": (qhull, lambda: inputs.random(10**6), None),
    "1,000,000 random": (edges, lambda: inputs.random(10**6), "scipy, 1,000,000"),
    "1,000,000 random, with areas": (
        lambda *sites: wvoronoi.voronoi(*sites).areas,
        lambda: inputs.random(10**6),
        "scipy, 1,000,000",
    ),
    "shapely polygons, 100,000": (geos, lambda: inputs.random(10**5), None),
    "polygons, 100,000": (polygons, lambda: inputs.random(10**5), "shapely polygons, 100,000"),
    "polygons, outline of 100,000 corners": (
        polygons,
        lambda: (*inputs.random(10**5), inputs.coast(10**5)),
        "polygons, 100,000",
    ),
    "grid, 300 x 300": (edges, lambda: inputs.grid(300), BASE),
    "grid, steps of 0.1": (edges, lambda: inputs.grid(300, 0.1), BASE),
    "line, 10,000": (edges, lambda: inputs.line(10**4), BASE),
    "line, slope 0.1": (edges, lambda: inputs.line(10**4, 0.1), BASE),
    "circle, 2,000": (edges, lambda: inputs.circle(2000), BASE),
    "road, 10,000": (edges, lambda: inputs.road(10**4), BASE),
    "GeoNames places": (edges, inputs.places, BASE),
    "worst case, m = 300": (edges, lambda: inputs.worst_case(300), BASE),
    "worst case, m = 1,000": (edges, lambda: inputs.worst_case(1000), "worst case, m = 300"),
    "weights 1 + x, 10,000": (edges, lambda: inputs.slope(10**4), BASE),
    "locate a million, 10,000 sites": (wvoronoi.Diagram.locate, lambda: queries(10**4), None),
    "locate a million, 1,000,000 sites": (
        wvoronoi.Diagram.locate,
        lambda: queries(10**6),
        "locate a million, 10,000 sites",
    ),
    "pnc map and graph, q = 11": (lambda: pnc.RegionMap(11).graph(), tuple, BASE),
    "numpy scan, 10,000 gains, q = 11": (scan, gains, None),
    "pnc optimal, 1,000,000 gains, q = 11": (
        lambda etas, _: pnc.optimal(11, etas),
        gains,
        "numpy scan, 10,000 gains, q = 11",
    ),
    "pnc optimal, 1,000 gains, q = 1019": (pnc.optimal, lambda: (1019, gains()[0][:1000]), None),
}


def measure(name):
    warnings.simplefilter("ignore")
    work, arguments, _ = ROWS[name]
    arguments, times = arguments(), []
    if work not in (qhull, geos, scan):  # load the compiled code
        polygons(*inputs.random(3000))
        pnc.optimal(3, 1)
    while len(times) < REPEATS and sum(times) < ENOUGH:
        start = time.perf_counter()
        result = work(*arguments)
        times.append(time.perf_counter() - start)
        size = f"{result[1]:,}" if work is edges else ""
        del result
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return min(times), peak / (2**20 if sys.platform == "darwin" else 2**10), size


@cache
def measured(name):
    """In a process of its own, so that the peak is this row's."""
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(measure, name).result()


def main(words):
    print("| input | edges | seconds | peak MiB | ratio | to |\n|---|--:|--:|--:|--:|---|")
    for name, (_, _, other) in ROWS.items():
        if not words or any(word in name for word in words):
            seconds, peak, size = measured(name)
            ratio = f"{seconds / measured(other)[0]:.2f}" if other else ""
            print(
                f"| {name} | {size} | {seconds:.2f} | {peak:,.0f} | {ratio} | {other or ''} |",
                flush=True,
            )


if __name__ == "__main__":
    main(sys.argv[1:])

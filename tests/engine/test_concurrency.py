import multiprocessing
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pytest
import shapely

import wvoronoi

rng = np.random.default_rng(0)
SITES = rng.random((9000, 2)), rng.uniform(1, 5, 9000)


def fingerprint(diagram):
    return (
        diagram.vertices.tobytes(),
        diagram.areas.tobytes(),
        shapely.to_wkb(diagram.regions()).tolist(),
    )


@pytest.fixture(scope="module")
def expected():
    return fingerprint(wvoronoi.voronoi(*SITES))


@pytest.mark.parametrize("threads", ["1", "5"])
def test_any_number_of_threads_gives_the_same_bits(threads, expected, monkeypatch):
    monkeypatch.setenv("WVORONOI_THREADS", threads)
    assert fingerprint(wvoronoi.voronoi(*SITES)) == expected


def test_a_bad_thread_count_is_named(monkeypatch):
    monkeypatch.setenv("WVORONOI_THREADS", "many")
    with pytest.raises(ValueError, match="WVORONOI_THREADS"):
        wvoronoi.voronoi(*SITES)


def test_threads_can_share_a_diagram(expected):
    shared = wvoronoi.voronoi(*SITES)
    with ThreadPoolExecutor(4) as pool:
        diagrams = [shared, shared, *pool.map(lambda _: wvoronoi.voronoi(*SITES), range(2))]
        assert list(pool.map(fingerprint, diagrams)) == [expected] * 4


@pytest.mark.parametrize(
    "method", sorted({"fork", "spawn"} & set(multiprocessing.get_all_start_methods()))
)
def test_worker_processes(method, expected):
    with ProcessPoolExecutor(1, multiprocessing.get_context(method)) as pool:
        assert fingerprint(pool.submit(wvoronoi.voronoi, *SITES).result()) == expected

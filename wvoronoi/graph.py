"""Which regions touch, as a networkx graph."""

from __future__ import annotations

from itertools import combinations
from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    import networkx as nx

    from .skeleton import Skeleton


def adjacency(skeleton: Skeleton, count: int, contiguity: str) -> nx.Graph:
    import networkx as nx

    if contiguity not in ("rook", "queen"):
        raise ValueError(f'contiguity is "rook" or "queen", not {contiguity!r}')
    low, high = np.sort(skeleton.sites, axis=1).T
    owned = low >= 0
    keys, pair = np.unique((low * count + high)[owned], return_inverse=True)
    lengths = np.bincount(pair, skeleton.curves.length[owned], len(keys))
    graph = nx.empty_graph(count)
    graph.add_edges_from(
        (key // count, key % count, {"length": length, "contact": "edge"})
        for key, length in zip(keys.tolist(), lengths.tolist(), strict=True)
    )
    if contiguity == "queen":
        points, sites = skeleton.incidence()
        # Where just three edges end, their regions are all neighbours already.
        ends = np.concatenate((skeleton.edges["start"], skeleton.edges["end"]))
        is_plain = np.bincount(ends + 1, minlength=len(skeleton.points) + 1)[1:] == 3
        is_plain[skeleton.border[:, 1]] = False
        shared = np.bincount(points, minlength=len(skeleton.points)) > 1
        chosen = (shared & ~is_plain)[points] & (sites >= 0)
        for around in np.split(sites[chosen], np.flatnonzero(np.diff(points[chosen])) + 1):
            for i, j in combinations(around.tolist(), 2):
                if not graph.has_edge(i, j):
                    graph.add_edge(i, j, length=0.0, contact="vertex")
    return graph

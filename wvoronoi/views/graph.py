"""Which regions touch."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from wvoronoi.common.arrays import Floats, Indices, distinct, ends_of

if TYPE_CHECKING:
    import networkx as nx

    from wvoronoi.engine.skeleton import Skeleton


def adjacency(skeleton: Skeleton, contiguity: str) -> nx.Graph:
    import networkx as nx

    pairs, lengths = neighbours(skeleton, contiguity)
    attributes = [{"length": length, "contact": "edge"} for length in lengths.tolist()]
    attributes += [{"length": 0.0, "contact": "vertex"}] * (len(pairs) - len(lengths))
    graph = nx.empty_graph(skeleton.forms.count)
    graph.add_edges_from(zip(*pairs.T.tolist(), attributes, strict=True))
    return graph


def neighbours(skeleton: Skeleton, contiguity: str) -> tuple[Indices, Floats]:
    """Pairs of sites; and the lengths of boundary of those that share any, which come first."""
    if contiguity not in ("rook", "queen"):
        raise ValueError(f'contiguity is "rook" or "queen", not {contiguity!r}')
    count, (left, right) = skeleton.forms.count, skeleton.sites.T
    low, high = np.minimum(left, right), np.maximum(left, right)
    keys, pair = np.unique((low * count + high)[low >= 0], return_inverse=True)
    lengths = np.bincount(pair, skeleton.curves.length[low >= 0], len(keys)).astype(float)
    if contiguity == "queen":
        keys = np.r_[keys, np.setdiff1d(_meeting(skeleton), keys, assume_unique=True)]
    return np.column_stack(np.divmod(keys, count)), lengths


def _meeting(skeleton: Skeleton) -> Indices:
    """Keys of the pairs that meet at a point where more than three edges end, or on the outline."""
    is_plain = (
        np.bincount(ends_of(skeleton.edges).ravel() + 1, minlength=len(skeleton.points) + 1)[1:]
        == 3
    )
    is_plain[skeleton.border[:, 1]] = False
    points, sites = skeleton.incidence()
    chosen = ~is_plain[points] & (sites >= 0)
    points, sites = points[chosen], sites[chosen]
    keys, first, gap = [sites[:0]], np.arange(len(points)), 1
    while len(first):
        first = first[first + gap < len(points)]
        first = first[points[first] == points[first + gap]]
        keys.append(sites[first] * skeleton.forms.count + sites[first + gap])
        gap += 1
    return distinct(np.concatenate(keys))

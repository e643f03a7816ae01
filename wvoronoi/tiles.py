"""Cutting the plane into tiles, each with the sites that can matter in it."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .arrays import distinct
from .kernel import pruning
from .kernel.pruning import Box
from .threads import spread

PLANE = (-np.inf, -np.inf, np.inf, np.inf)
# A tile holds at most this many sites' places, so that its work stays in the processor's cache.
TILE_SITES = 1000
# Where regions are long and thin, tiles share most of their candidates and are better joined.
_MAX_OVERLAP = 2.2
_TESTS_PER_CANDIDATE = 40
_MAX_DEPTH = 300


class Tile(NamedTuple):
    box: Box
    candidates: NDArray[np.int32]  # rows of the forms


@dataclass
class _Node:
    tile: Tile
    inside: int
    depth: int
    children: list[_Node] = field(default_factory=list)
    tiles: list[Tile] = field(default_factory=list)


def plan(forms: NDArray[np.void]) -> list[Tile]:
    root = _Node(Tile(PLANE, np.arange(len(forms), dtype=np.int32)), len(forms), 0)
    if len(forms) <= TILE_SITES:
        return [root.tile]

    def is_large(node: _Node) -> bool:
        return node.inside > max(len(forms) // 16, TILE_SITES) and node.depth < _MAX_DEPTH

    # Threads share the few large boxes half by half, and then take a small one each to its end.
    large, small = [root], []
    while large:
        pairs = [(node, half) for node in large for half in (0, 1)]
        children = spread(lambda pair: _child(forms, *pair), pairs)
        for (node, _), child in zip(pairs, children, strict=True):
            node.children.append(child)
        large = [node for node in children if is_large(node)]
        small += [node for node in children if not is_large(node)]
    spread(lambda node: _tiles(forms, node), small)
    return _tiles(forms, root)


def halve(forms: NDArray[np.void], tile: Tile) -> list[Tile]:
    node = _Node(tile, 0, 0)
    return [_tightened(forms, _child(forms, node, half).tile) for half in (0, 1)]


def _tiles(forms: NDArray[np.void], node: _Node) -> list[Tile]:
    if node.tiles:
        return node.tiles
    if node.inside <= TILE_SITES or node.depth >= _MAX_DEPTH:
        node.tiles = [_tightened(forms, node.tile)]
        return node.tiles
    children = node.children or (_child(forms, node, half) for half in (0, 1))
    node.tiles = [tile for child in children for tile in _tiles(forms, child)]
    total = sum(len(tile.candidates) for tile in node.tiles)
    if total > _MAX_OVERLAP * node.inside:
        union = distinct(np.concatenate([tile.candidates for tile in node.tiles]))
        if total > _MAX_OVERLAP * len(union):
            node.tiles = [Tile(node.tile.box, union)]
    return node.tiles


def _child(forms: NDArray[np.void], node: _Node, half: int) -> _Node:
    box, candidates = node.tile
    kept = np.empty_like(candidates)
    box, count, inside = pruning.split(forms, candidates, box, half, kept)
    return _Node(Tile(box, kept[:count].copy()), inside, node.depth + 1)


def _tightened(forms: NDArray[np.void], tile: Tile) -> Tile:
    count = len(tile.candidates)
    budget = _TESTS_PER_CANDIDATE * count
    lists, stack = np.empty(budget + count + 1, np.int32), np.empty((_MAX_DEPTH, 7))
    keep = np.empty(count, np.bool_)
    pruning.tighten(forms.take(tile.candidates), tile.box, float(budget), lists, stack, keep)
    return Tile(tile.box, tile.candidates[keep])

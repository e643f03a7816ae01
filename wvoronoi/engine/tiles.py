"""Cutting the plane into tiles, each with the sites that can matter in it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from wvoronoi.common.arrays import Records, distinct
from wvoronoi.common.threads import spread
from wvoronoi.kernel.construction import pruning
from wvoronoi.kernel.construction.pruning import Box

PLANE = (-np.inf, -np.inf, np.inf, np.inf)
# A tile holds at most this many sites' places, so that its work stays in the processor's cache.
TILE_SITES = 1000
# Where regions are long and thin, tiles share most of their candidates and are better joined.
_MAX_OVERLAP = 2.2
# Tests per candidate: for every tile, and then for one that keeps many sites from outside it.
_BUDGETS = 40, 300
_MAX_DEPTH = 300
_MAX_CUTS = 12


@dataclass
class Tile:
    box: Box
    candidates: NDArray[np.int32]  # rows of the forms
    inside: int  # how many of their places lie in the box
    depth: int = 0
    halves: list[Tile] = field(default_factory=list)
    pieces: list[Tile] = field(default_factory=list)  # that were joined to make this one


def plan(forms: Records) -> list[Tile]:
    root = Tile(PLANE, np.arange(len(forms), dtype=np.int32), len(forms))
    if len(forms) <= TILE_SITES:
        return [root]

    def is_large(tile: Tile) -> bool:
        return tile.inside > len(forms) // 16 and not _is_leaf(tile)

    # Threads share the few large boxes half by half, and then take a small one each to its end.
    large, small = [root], []
    while large:
        halves = spread(
            lambda job: _half(forms, *job), [(t, side) for t in large for side in (0, 1)]
        )
        for at, tile in enumerate(large):
            tile.halves = halves[2 * at : 2 * at + 2]
        large = [tile for tile in halves if is_large(tile)]
        small += [tile for tile in halves if not is_large(tile)]
    planned = dict(zip(map(id, small), spread(lambda t: _tiles(forms, t, {}), small), strict=True))
    return _tiles(forms, root, planned)


def refine(forms: Records, tile: Tile, *, dense: bool) -> list[Tile]:
    """Pieces of a costly tile that promise less work in all; none if cutting will not give such.

    Work is taken to grow as the square of the candidates. But where edges far outnumber sites
    (`dense`), it follows the edges, which pieces do not share, and any smaller pieces will do.
    """
    if tile.pieces:
        return tile.pieces
    pieces = [tile]
    for _ in range(_MAX_CUTS):
        options = (
            [_tightened(forms, half, _BUDGETS[:1]) for half in pair]
            for pair in _cuts(forms, pieces.pop())
        )
        pieces = sorted(pieces + min(options, key=_work), key=lambda piece: len(piece.candidates))
        if _work(pieces[-1:] if dense else pieces) < _work([tile]):
            return pieces
    return []


def _work(tiles: list[Tile]) -> int:
    return sum(len(tile.candidates) ** 2 for tile in tiles)


def _cuts(forms: Records, tile: Tile) -> Iterator[list[Tile]]:
    """The usual halves, and those at the candidates' median x and y, which part thin regions."""
    yield [_half(forms, tile, side) for side in (0, 1)]
    x0, y0, x1, y1 = tile.box
    x, y = (float(np.median(forms[axis][tile.candidates])) for axis in "xy")
    # Thin regions beside a cut lose only to a champion from the cut itself.
    if x0 < x < x1:
        yield [
            _within(forms, tile, box, (x, y0, x, y1)) for box in ((x0, y0, x, y1), (x, y0, x1, y1))
        ]
    if y0 < y < y1:
        yield [
            _within(forms, tile, box, (x0, y, x1, y)) for box in ((x0, y0, x1, y), (x0, y, x1, y1))
        ]


def _is_leaf(tile: Tile) -> bool:
    return tile.inside <= TILE_SITES or tile.depth >= _MAX_DEPTH


def _tiles(forms: Records, tile: Tile, planned: dict[int, list[Tile]]) -> list[Tile]:
    if id(tile) in planned:
        return planned[id(tile)]
    if _is_leaf(tile):
        return [_tightened(forms, tile)]
    halves = tile.halves or (_half(forms, tile, side) for side in (0, 1))
    tiles = [piece for half in halves for piece in _tiles(forms, half, planned)]
    total = sum(len(piece.candidates) for piece in tiles)
    if total > _MAX_OVERLAP * tile.inside:
        union = distinct(np.concatenate([piece.candidates for piece in tiles]))
        if total > _MAX_OVERLAP * len(union):
            return [Tile(tile.box, union, tile.inside, pieces=tiles)]
    return tiles


def _half(forms: Records, tile: Tile, side: int) -> Tile:
    box = pruning.halve(forms, tile.candidates, tile.box)[side]
    return _within(forms, tile, box, box)


def _within(forms: Records, tile: Tile, box: Box, arena: Box) -> Tile:
    kept = np.empty_like(tile.candidates)
    count, inside = pruning.prune(forms, tile.candidates, box, arena, kept)
    return Tile(box, kept[:count].copy(), inside, tile.depth + 1)


def _tightened(forms: Records, tile: Tile, budgets: Sequence[int] = _BUDGETS) -> Tile:
    candidates = tile.candidates
    for tests in budgets:
        count = len(candidates)
        lists = np.empty(_BUDGETS[0] * count, np.int32)
        stack, keep = np.empty(_MAX_DEPTH, pruning.PENDING), np.empty(count, np.bool_)
        pruning.tighten(forms.take(candidates), tile.box, float(tests * count), lists, stack, keep)
        candidates = candidates[keep]
        if len(candidates) <= tile.inside + TILE_SITES:
            break
    return Tile(tile.box, candidates, tile.inside)

"""From forms to the vertices and edges of the whole plane: solve each tile, then stitch."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wvoronoi.common.arrays import Records, ends_of, join
from wvoronoi.common.threads import spread
from wvoronoi.kernel.arithmetic.bignum import new_heap
from wvoronoi.kernel.construction import insertion
from wvoronoi.kernel.construction.cutting import LIVE_EDGE, TALLY
from wvoronoi.kernel.construction.harvest import harvest
from wvoronoi.kernel.construction.pruning import Box
from wvoronoi.kernel.construction.workspace import HEIR, LISTS, NIL, SITE
from wvoronoi.kernel.queries import sorting
from wvoronoi.kernel.records import EDGE, ELSEWHERE, FORM, NO_END, POINT

from . import tiles
from .ordering import Heap, identify
from .stitching import dissolved, stitched
from .tiles import Tile

# What a tile may use per candidate. Beyond that some region has very many edges, and cutting pays.
_STEPS, _ROOM = 2000, 32
_SPARE_ROOM, _MAX_ROOM = 2**16, 2**31 - 2  # rows, per tile
_OVERSIZED = 8000  # candidates: cutting is tried first
_DENSE = 4  # edges per site; where regions are connected there are under 3

Job = tuple[Tile, int]  # with its allowance, as a multiple of those


class Part(NamedTuple):
    points: Records
    edges: Records
    halves: Records  # edges with an end ELSEWHERE


def solve(forms: Records) -> tuple[Records, Records]:
    """POINT and EDGE records."""
    parts, offset = _parts(forms), 0
    for part in parts:
        for edges in (part.edges, part.halves):
            ends = ends_of(edges)
            np.add(ends, offset, out=ends, where=ends >= 0)
        offset += len(part.points)
    points = join([part.points for part in parts])
    across_tiles = stitched(forms, points, join([part.halves for part in parts]))
    edges = join([part.edges for part in parts] + [across_tiles])
    return dissolved(points, edges)


def _parts(forms: Records) -> list[Part]:
    """A tile that proves too costly is cut up, or where that will not help, allowed more."""

    def attempt(job: Job) -> Part | list[Job]:
        tile, allowance = job
        is_oversized = allowance == 1 and not tile.pieces and len(tile.candidates) > _OVERSIZED
        outcome = 0.0 if is_oversized else _solve_tile(forms, tile, allowance)
        if isinstance(outcome, Part):
            return outcome
        dense = outcome > _DENSE
        pieces = tiles.refine(forms, tile, dense=dense) if dense or allowance == 1 else []
        return [(piece, 1) for piece in pieces] or [(tile, 4 * allowance)]

    parts, jobs = [], [(tile, 1) for tile in tiles.plan(forms)]
    while jobs:
        outcomes = spread(attempt, jobs)
        parts += [outcome for outcome in outcomes if isinstance(outcome, Part)]
        jobs = [job for outcome in outcomes if isinstance(outcome, list) for job in outcome]
    return parts


def _heaviest_first(forms: Records, rows: NDArray[np.int32]) -> NDArray[np.int32]:
    """Equals go in a fixed shuffle, since inserting a line of sites in turn is quadratic."""
    shuffle = rows.astype(np.uint64)
    for _ in range(2):
        shuffle *= np.uint64(0x9E3779B97F4A7C15)
        shuffle ^= shuffle >> np.uint64(32)
    rows = rows[np.argsort(shuffle)]
    return rows[np.lexsort((forms["a_low"][rows], forms["a"][rows]))]


def _solve_tile(all_forms: Records, tile: Tile, allowance: int) -> Part | float:
    """The tile's part; or if that costs too much, the edges per site that it had come to."""
    rows = _heaviest_first(all_forms, tile.candidates)
    count = len(rows)
    forms = _with_sides(all_forms, rows, tile.box)

    room = min(allowance * (_ROOM * count + _SPARE_ROOM), _MAX_ROOM)
    heap, points, live = new_heap(), np.empty(room + 1, POINT), np.empty(room, LIVE_EDGE)
    sites = np.full(count, NIL, SITE)
    cell, heirs, lists = (np.empty(room, d) for d in (LIVE_EDGE, HEIR, LISTS))
    tally = np.zeros(1, TALLY)
    tally["room"] = room
    steps = float(_STEPS * allowance)
    done = insertion.insert_all(forms, heap, points, live, cell, sites, heirs, lists, tally, steps)
    live = live[: tally["edges"][0]]
    if done < count:
        return np.count_nonzero(live["gone"] == 0) / done

    return _harvested(forms, heap, points, live, tile.box, rows)


def _with_sides(all_forms: Records, rows: NDArray[np.int32], box: Box) -> Records:
    """Those rows; then, as `harvest` expects, a form that is 0 and the box's four sides."""
    forms = np.zeros(len(rows) + 5, FORM)
    all_forms.take(rows, out=forms[: len(rows)], mode="clip")
    upright, level = forms[-4::2], forms[-3::2]
    upright["b"], upright["x"] = 1, box[::2]
    level["c"], level["y"] = 1, box[1::2]
    return forms


def _harvested(
    forms: Records, heap: Heap, points: Records, live: Records, box: Box, rows: NDArray[np.int32]
) -> Part:
    """What is true inside the box, with each vertex once, and forms numbered as in the whole."""
    edges, ends = np.empty(3 * len(live), EDGE), np.empty(2 * len(live), POINT)
    edge_count, end_count = harvest(forms, heap, points, live, box, edges, ends)
    edges, ends = edges[:edge_count], ends[:end_count]
    first_equal = identify(forms, heap, ends)
    is_first = first_equal == np.arange(end_count)
    vertices = ends.compress(is_first)
    sorting.polish_all(forms, heap, vertices)

    # Being -2 and -1, ELSEWHERE and NO_END index the two entries at the end, and so stay.
    vertex_of_end = np.concatenate(((np.cumsum(is_first) - 1)[first_equal], (ELSEWHERE, NO_END)))
    ends_of(edges)[:] = vertex_of_end[ends_of(edges)]
    for records, names in ((edges, ("left", "right")), (vertices, "ijkl")):
        for name in names:
            records[name] = rows[records[name]]
    is_half = (edges["start"] == ELSEWHERE) | (edges["end"] == ELSEWHERE)
    return Part(vertices, edges.compress(~is_half), edges.compress(is_half))

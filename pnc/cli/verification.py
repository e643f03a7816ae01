"""`pnc verify`."""

from __future__ import annotations

import click

from pnc.algebra.rings import GAUSSIAN
from pnc.coding.criteria import all_neighbours
from pnc.region_map import RegionMap

from .common import (
    command,
)
from .reading import field


@command()
@click.argument("q")
@click.option(
    "--rocd", "redraw", is_flag=True, help="Check Theorem 4 too, by ROCD of every region."
)
def verify(q: str, redraw: bool) -> None:
    """Check that the Q-criteria and the geometry give the same neighbours, pair for pair.

    Those criteria are Gaussian. For an Eisenstein field, this checks ROCD alone.
    """
    chart = RegionMap(field(q))
    graph, is_gaussian = chart.graph(), chart.field._ring == GAUSSIAN
    if is_gaussian:
        _compare("the Q-criteria", _by_criteria(chart), {(i, j) for i in graph for j in graph[i]})
        click.echo(
            f"The Q-criteria and the geometry agree on all {graph.number_of_edges():,} pairs of "
            f"neighbours among {len(graph):,} regions."
        )
    if redraw or not is_gaussian:
        marked = {(i, j) for i in graph for j in graph[i] if i in graph[i][j]["d_min_in"]}
        _compare("ROCD", {(i, j) for i, j, _ in chart.d_min_pieces() if i != j}, marked)
        click.echo(f"ROCD gives {len(marked):,} pieces: one for each edge neighbour, and no other.")


def _by_criteria(chart: RegionMap) -> set[tuple[int, int]]:
    from tqdm import tqdm

    pairs: set[tuple[int, int]] = set()
    index = {tuple(pair): i for i, pair in enumerate(chart.differences.tolist())}
    for first in tqdm(range(0, len(index), 5000), leave=False, disable=None):
        owners, found = all_neighbours(chart.field, chart.differences[first : first + 5000])
        others = (index[tuple(pair)] for pair in found.tolist())
        pairs.update(zip((first + owners).tolist(), others, strict=True))
    return pairs


def _compare(method: str, found: set[tuple[int, int]], geometric: set[tuple[int, int]]) -> None:
    if found != geometric:
        raise click.ClickException(
            f"{method} and the graph differ on {len(found ^ geometric)} pairs of regions, such as "
            f"{min(found ^ geometric)}"
        )

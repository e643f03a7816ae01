"""`pnc map`, `pnc rocd` and `pnc verify`."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

import click
import numpy as np

from pnc.algebra.notation import parse, show, show_pair
from pnc.coding.criteria import all_neighbours
from pnc.coding.optimum import optimal
from pnc.region_map import RegionMap, Window
from wvoronoi import files

from .common import as_json, command, output, print_json, print_table, window

if TYPE_CHECKING:
    import networkx as nx


@command("map")
@click.argument("q")
@output("--regions", "Write the regions: .geojson .gpkg .shp .fgb .parquet")
@output("--pieces", "Write the d_min map: each region cut up by what determines d_min.")
@output("--graph", "Write the adjacency graph: .graphml .gexf .json .csv")
@output("--plot", "Write the map, coloured by optimal alpha: .png .pdf .svg")
@window
@click.option(
    "--contiguity",
    type=click.Choice(["queen", "rook"]),
    default="queen",
    help="Neighbours share at least a point (queen, the default), or an edge (rook).",
)
def region_map(
    q: str,
    regions: Path | None,
    pieces: Path | None,
    graph: Path | None,
    plot: Path | None,
    window: Window | None,
    contiguity: Literal["rook", "queen"],
) -> None:
    """The map of channel gains: which difference gives l_min, and which mapping is best.

    With no output named, its regions are printed as a table.
    """
    files.check_outputs(
        [(regions, "features"), (pieces, "features"), (graph, "graph"), (plot, "figure")]
    )
    chart = RegionMap(q)
    window, everything = window or chart.window, list(range(len(chart.differences)))
    if not (regions or pieces or graph or plot):
        if window != chart.window:
            everything = [i for i, r in enumerate(chart.diagram.regions(window)) if not r.is_empty]
        return print_table(
            [_facts(chart, i) | {"area": chart.diagram.areas[i].item()} for i in everything]
        )
    polygons = chart.diagram.regions(window) if regions else None
    cut = chart.d_min_pieces(window) if pieces else []
    if plot:
        from pnc.figures import alpha_map

        figure = alpha_map(chart, window=window)
    with files.together():
        if regions:
            files.write_features(polygons, _fields(chart, everything), regions)
        if pieces:
            homes, determining, shapes = zip(*cut, strict=True)
            others = _fields(chart, determining)
            fields = _fields(chart, homes) | {
                f"d_{n}": others[n] for n in ("region", "delta_a", "delta_b")
            }
            files.write_features(shapes, fields, pieces, layer="pieces")
        if graph:
            files.write_graph(_exportable(chart, contiguity), graph)
        if plot:
            files.write_figure(figure, plot)
    click.echo(f"q = {show(chart.field.q)}: {len(everything):,} regions", err=True)


@command()
@click.argument("q")
@click.argument("eta")
@output("--plot", "Write the region before and after: .png .pdf .svg")
@as_json
def rocd(q: str, eta: str, plot: Path | None, as_json: bool) -> None:
    """The region of a gain, and which of its neighbours determine d_min on how much of it."""
    files.check_outputs([(plot, "figure")])
    gain = parse(eta)
    chart = RegionMap(q)
    best = optimal(chart.field, gain)
    i = chart.index(*best.l_min_difference)
    result, graph = chart.rocd(i), chart.graph()
    areas = {j: piece.area for j, piece in result.pieces.items()}
    rows = [
        {name: value for name, value in _facts(chart, j).items() if name != "alpha"}
        | {name: graph[i][j][name] for name in ("distance", "contact")}
        | {"d_min_share": areas.get(j, 0) / sum(areas.values())}
        for j in sorted(graph[i], key=lambda j: (-round(areas.get(j, 0), 9), j))
    ]
    if plot:
        from pnc.figures import rocd as draw

        files.write_figure(draw(chart, eta=gain), plot)
    if as_json:
        reason = {
            "l_min": best.l_min,
            "d_min": best.d_min,
            "d_min_difference": best.d_min_difference.tolist(),
        }
        return print_json(
            {"eta": gain}
            | _facts(chart, i)
            | reason
            | {"removed": result.removed.tolist(), "neighbours": rows}
        )
    click.echo(
        f"eta = {show(gain, 6)} lies in region {i}, of {show_pair(chart.differences[i])}: "
        f"l_min = {best.l_min:.6g}."
    )
    if len(result.removed):
        click.echo(
            f"The mapping ({show(best.alpha)}, 1) clusters it and {len(result.removed) - 1} more; "
            f"then {show_pair(best.d_min_difference)} gives d_min = {best.d_min:.6g}.\n"
        )
    else:
        click.echo("No mapping clusters it, so d_min = l_min throughout this region.\n")
    print_table(rows)


@command()
@click.argument("q")
@click.option(
    "--rocd", "redraw", is_flag=True, help="Check Theorem 4 too, by ROCD of every region."
)
def verify(q: str, redraw: bool) -> None:
    """Check that the Q-criteria and the geometry give the same neighbours, pair for pair."""
    from tqdm import tqdm

    chart = RegionMap(q)
    graph = chart.graph()
    by_criteria: set[tuple[int, int]] = set()
    index = {tuple(pair): i for i, pair in enumerate(chart.differences.tolist())}
    for first in tqdm(range(0, len(index), 5000), leave=False, disable=None):
        owners, found = all_neighbours(chart.field, chart.differences[first : first + 5000])
        by_criteria.update(
            zip((first + owners).tolist(), (index[tuple(p)] for p in found.tolist()), strict=True)
        )
    _compare("the Q-criteria", by_criteria, {(i, j) for i in graph for j in graph[i]})
    click.echo(
        f"The Q-criteria and the geometry agree on all {graph.number_of_edges():,} pairs of "
        f"neighbours among {len(graph):,} regions."
    )
    if redraw:
        marked = {(i, j) for i in graph for j in graph[i] if i in graph[i][j]["d_min_in"]}
        _compare("ROCD", {(i, j) for i, j, _ in chart.d_min_pieces() if i != j}, marked)
        click.echo(f"ROCD gives {len(marked):,} pieces: one for each edge neighbour, and no other.")


def _compare(method: str, found: set[tuple[int, int]], geometric: set[tuple[int, int]]) -> None:
    if found != geometric:
        raise click.ClickException(
            f"{method} and the graph differ on {len(found ^ geometric)} pairs of regions, such as "
            f"{min(found ^ geometric)}"
        )


def _facts(chart: RegionMap, i: int) -> dict[str, Any]:
    difference, gain, alpha = (
        column[i].tolist() for column in (chart.differences, chart.gains, chart.alphas)
    )
    return {"region": i, "difference": difference, "gain": gain, "alpha": alpha}


def _fields(chart: RegionMap, regions: Iterable[int]) -> dict[str, list[Any]]:
    """File formats have no complex numbers: they go as text, and gains as two parts too."""
    indices = np.array(list(regions))
    (a, b), gains = chart.differences[indices].T, chart.gains[indices]
    texts = {"delta_a": a, "delta_b": b, "gain": gains, "alpha": chart.alphas[indices]}
    return (
        {"region": indices.tolist()}
        | {name: [show(z) for z in column.tolist()] for name, column in texts.items()}
        | {"gain_re": gains.real.tolist(), "gain_im": gains.imag.tolist()}
    )


def _exportable(chart: RegionMap, contiguity: Literal["rook", "queen"]) -> nx.Graph:
    graph, fields = chart.graph(contiguity), _fields(chart, range(len(chart.differences)))
    del fields["region"]
    for i, data in graph.nodes(data=True):
        data["label"] = show_pair(data.pop("difference"))
        data.update({name: column[i] for name, column in fields.items()})
    for _, _, data in graph.edges(data=True):
        data.update(
            determines_d_min=bool(data["d_min_in"]), d_min_in=" ".join(map(str, data["d_min_in"]))
        )
    return graph

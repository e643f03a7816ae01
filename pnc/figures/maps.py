"""Figures of the region map. Every boundary is drawn from the exact arcs."""

from __future__ import annotations

from typing import Any

import numpy as np
import shapely
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection
from matplotlib.colors import BoundaryNorm, ListedColormap, to_rgb
from matplotlib.figure import Figure
from matplotlib.patches import Arc

import wvoronoi
from pnc.algebra.field import Prime
from pnc.algebra.gaussian import complexes
from pnc.algebra.notation import show
from pnc.coding.optimum import optimal
from pnc.region_map import RegionMap, Window

from .style import (
    BLUE,
    COLUMN,
    GREY,
    LIGHT,
    PAGE,
    RED,
    complex_plane,
    legend_below,
    mark,
    new_figure,
    styled,
    tex,
)

_GAINS = r"gains, $\delta_A$ over $\delta_B$"


def as_map(q: Prime | RegionMap) -> RegionMap:
    return q if isinstance(q, RegionMap) else RegionMap(q)


def region_at(chart: RegionMap, eta: complex | str | None) -> int:
    """By default the region of (1 + i)/2, which the paper takes for its examples."""
    gain = complexes((0.5 + 0.5j if chart.field.order > 2 else 1) if eta is None else eta, "eta")
    return chart.index(*optimal(chart.field, gain).l_min_difference)


def around(chart: RegionMap, i: int, margin: float) -> Window:
    """A square round region i, with a margin as a share of its size."""
    if i == 0:
        return chart.window
    x0, y0, x1, y1 = shapely.total_bounds(list(chart.rocd(i).pieces.values()))
    x, y, half = (x0 + x1) / 2, (y0 + y1) / 2, max(x1 - x0, y1 - y0) * (0.5 + margin)
    return x - half, y - half, x + half, y + half


def outlines(ax: Axes, diagram: Any, window: Window, **style: Any) -> None:
    diagram.plot(ax, window=window, **{"fill": False, "sites": False} | style)
    complex_plane(ax, r"\eta")


@styled
def zero_gains(q: Prime | RegionMap = 3, *, window: Window | None = None) -> Figure:
    """The zero-l_min gains, by default in the first quadrant."""
    chart, figure = as_map(q), new_figure(COLUMN, 3.7)
    reach = chart.window[2] - 1.1
    x0, y0, x1, y1 = window or (-0.05 * reach, -0.05 * reach, reach, reach)
    gains, ax = chart.gains[2:], figure.subplots()
    gains = gains[(gains.real >= x0) & (gains.real <= x1) & (gains.imag >= y0) & (gains.imag <= y1)]
    gains = gains if window else gains[(gains.real >= 0) & (gains.imag >= 0)]
    radii = np.unique(np.abs(gains).round(9))
    for radius in radii if len(radii) <= 20 else [1]:
        ax.add_patch(
            Arc(
                (0, 0),
                2 * radius,
                2 * radius,
                theta2=360 if window else 90,
                color="#CCCCCC",
                linewidth=0.4,
            )
        )
    ax.axline(
        (0, 0), slope=1, color=GREY, linestyle="--", linewidth=0.6, label=r"$\arg\,\eta = \pi/4$"
    )
    mark(
        ax,
        gains,
        "o",
        BLUE,
        np.clip(30 / np.sqrt(len(gains) + 1), 0.7, 4.5),
        label="nontrivial gains",
    )
    mark(ax, 0j, "o", "white", 5, markeredgecolor=RED, markeredgewidth=1, label="trivial gain")
    complex_plane(ax, r"\eta")
    ax.set(
        xlim=(x0, x1),
        ylim=(y0, y1),
        title=rf"Gains at which $l_{{\min}} = 0$, $q = {tex(chart.field.q)}$",
    )
    legend_below(figure, ax, 3)
    return figure


@styled
def region(
    q: Prime | RegionMap = 3, *, eta: complex | str | None = None, window: Window | None = None
) -> Figure:
    """The region of a gain, with its edges, vertices and neighbours."""
    chart, figure = as_map(q), new_figure(COLUMN, 3.95)
    i, ax = region_at(chart, eta), figure.subplots()
    window, contacts = window or around(chart, i, 0.62), chart.graph()[i]
    kinds = {"edge": LIGHT[4], "vertex": LIGHT[3]}
    fill = [
        LIGHT[2] if j == i else kinds[contacts[j]["contact"]] if j in contacts else "white"
        for j in range(len(chart.gains))
    ]
    outlines(ax, chart.diagram, window, fill=fill, edgecolor=GREY, linewidth=0.5)
    ends = _rim(ax, chart, i, color="black", linewidth=1.2)
    mark(ax, ends, "o", RED, 4, label="vertices")
    mark(ax, chart.gains[1:], "o", "black", 2, label=_GAINS)
    ax.plot([], [], color="black", linewidth=1.2, label="edges")
    for colour, label in (
        (LIGHT[2], "the region"),
        (kinds["edge"], "edge neighbours"),
        (kinds["vertex"], "vertex neighbours"),
    ):
        ax.fill([], [], color=colour, label=label)
    _label_regions(ax, chart, [i, *contacts], window)
    ax.set_title(
        rf"Region of $(\delta_A, \delta_B) = {tex(*chart.differences[i])}$, "
        f"$q = {tex(chart.field.q)}$"
    )
    legend_below(figure, ax, 3)
    return figure


@styled
def rocd(
    q: Prime | RegionMap = 3, *, eta: complex | str | None = None, window: Window | None = None
) -> Figure:
    """The region of a gain before and after its clustered differences are removed."""
    chart, figure = as_map(q), new_figure(PAGE, 3.85)
    i = region_at(chart, eta)
    window, result = window or around(chart, i, 0.62), chart.rocd(i)
    heirs = sorted(
        set(result.pieces) - {i}, key=lambda j: np.angle(chart.gains[j] - chart.gains[max(i, 1)])
    )
    fill = ["white"] * len(chart.gains)
    for at, j in enumerate(heirs):  # the last must differ from the first too
        fill[j] = LIGHT[at % 8 + (at == len(heirs) - 1 and at % 8 == 0)]
    fill[i] = "#DDDDDD"
    redrawn = chart.diagram.without(result.removed)
    titles = (
        rf"(a) $l_{{\min}}$ regions round ${tex(*chart.differences[i])}$, "
        f"$q = {tex(chart.field.q)}$",
        r"(b) After ROCD: what determines $d_{\min}$ in it",
    )
    for ax, diagram, title in zip(
        figure.subplots(1, 2), (chart.diagram, redrawn), titles, strict=True
    ):
        outlines(ax, diagram, window, fill=fill, edgecolor=GREY, linewidth=0.5)
        _rim(
            ax,
            chart,
            i,
            color="black",
            linewidth=1,
            linestyle="-" if diagram is chart.diagram else (0, (3, 2)),
        )
        gone = result.removed if diagram is redrawn else result.removed[:0]
        mark(
            ax,
            np.delete(chart.gains, [0, *gone]),
            "o",
            "black",
            2,
            label=_GAINS,
        )
        mark(
            ax,
            chart.gains[gone],
            "X",
            "black",
            5,
            markeredgecolor="white",
            markeredgewidth=0.4,
            label="removed",
        )
        _label_regions(ax, chart, [i, *heirs] if not len(gone) else heirs, window)
        ax.set_title(title)
    ax.plot(
        [], [], color="black", linewidth=1, linestyle=(0, (3, 2)), label="the region's old edges"
    )
    legend_below(figure, ax, 3)
    return figure


@styled
def alpha_map(q: Prime | RegionMap = 3, *, window: Window | None = None) -> Figure:
    """The regions, coloured by their optimal α."""
    chart, figure = as_map(q), new_figure(COLUMN, 3.0)
    ax, alphas = figure.subplots(), chart.field.symbols[1:]
    palette = LIGHT[: len(alphas)] if len(alphas) <= 8 else _wheel(alphas)
    colours = dict(zip(alphas.tolist(), palette, strict=True))
    fill = ["white", "white", *(colours[alpha] for alpha in chart.alphas[2:].tolist())]
    outlines(
        ax,
        chart.diagram,
        window or chart.window,
        fill=fill,
        linewidth=min(0.45, 9 / len(fill) ** 0.5),
    )
    scale = ScalarMappable(
        BoundaryNorm(np.arange(len(alphas) + 2) - 0.5, len(alphas) + 1),
        ListedColormap(["white", *palette]),
    )
    bar = figure.colorbar(scale, ax=ax, shrink=0.88, pad=0.02)
    _name_alphas(ax, chart, window or chart.window, fill)
    ticks = range(0, len(alphas) + 1, 1 + len(alphas) // 17)
    bar.set_ticks(list(ticks), labels=[f"${tex(alphas[at - 1])}$" if at else "any" for at in ticks])
    bar.ax.minorticks_off()
    bar.set_label(r"Optimal $\alpha$, with $\beta = 1$")
    ax.set_title(f"Optimal mappings, $q = {tex(chart.field.q)}$")
    return figure


@styled
def adjacency(q: Prime | RegionMap = 3, *, window: Window | None = None) -> Figure:
    """The adjacency graph over the map. The region of infinity has no place for its node."""
    chart, figure = as_map(q), new_figure(COLUMN, 3.75)
    ax, width = figure.subplots(), min(0.6, 6 / len(chart.gains) ** 0.5)
    reach = chart.window[2] - 1
    outlines(
        ax,
        chart.diagram,
        window or (-reach, -reach, reach, reach),
        edgecolor="#BBBBBB",
        linewidth=width,
    )
    edges = [edge for edge in chart.graph().edges(data="contact") if edge[0]]
    for contact, colour, dashes, label in (
        ("edge", BLUE, "solid", "share an edge"),
        ("vertex", RED, (0, (3, 1.5)), "share a vertex only"),
    ):
        ends = chart.gains[
            np.array([edge[:2] for edge in edges if edge[2] == contact], int).reshape(-1, 2)
        ]
        lines = list(np.stack((ends.real, ends.imag), axis=-1))
        ax.add_collection(
            LineCollection(
                lines, colors=colour, linewidths=width, linestyles=[dashes], label=label, zorder=3
            ),
            autolim=False,
        )
    mark(ax, chart.gains[1:], "o", "black", 4 * width, label="gains")
    ax.set_title(f"Adjacent regions, $q = {tex(chart.field.q)}$")
    legend_below(figure, ax, 3)
    for key in figure.legends[0].get_lines():  # the map's own may be hairlines
        key.set(linewidth=0.9, markersize=2.5)
    return figure


def _name_alphas(ax: Axes, chart: RegionMap, window: Window, fill: list[Any]) -> None:
    """Write α in the regions that have room for it."""
    inch, cells = (
        2.2 / max(window[2] - window[0], window[3] - window[1]),
        chart.diagram.regions(window),
    )
    for j in 2 + np.flatnonzero(shapely.area(cells[2:]) * inch**2 > 0.03):
        x, y = cells[j].centroid.coords[0]
        half = (0.03 * len(show(chart.alphas[j])) + 0.01) / inch
        if cells[j].contains(shapely.box(x - half, y - 0.06 / inch, x + half, y + 0.06 / inch)):
            ink = "white" if np.dot(to_rgb(fill[j]), (0.3, 0.6, 0.1)) < 0.45 else "black"
            ax.text(
                x, y, f"${tex(chart.alphas[j])}$", ha="center", va="center", color=ink, zorder=7
            )


def _wheel(symbols: np.ndarray) -> list[Any]:
    """Too many for distinct colours: a cyclic hue follows the angle, and paleness the size."""
    hues = colormaps["twilight"](0.06 + 0.88 * (np.angle(symbols) / (2 * np.pi) % 1))
    paleness = 0.6 * (1 - np.abs(symbols) / np.abs(symbols).max())
    return list(hues + (1 - hues) * paleness[:, None])


def _rim(ax: Axes, chart: RegionMap, i: int, **style: Any) -> list[complex]:
    """Draw the edges of region i, and return their ends."""
    ends = []
    for edge in (edge for edge in chart.diagram.edges if i in edge.sites):
        points = [complex(*end) for end in (edge.start, edge.end) if end is not None]
        ends += points
        if isinstance(edge, wvoronoi.Arc):
            first, last = np.degrees((edge.start_angle, edge.end_angle))
            ax.add_artist(
                Arc(
                    edge.center,
                    2 * edge.radius,
                    2 * edge.radius,
                    theta1=first,
                    theta2=last,
                    zorder=4,
                    **style,
                )
            )
        else:
            ax.plot(np.real(points), np.imag(points), zorder=4, **style)
    return ends


def _label_regions(ax: Axes, chart: RegionMap, regions: list[int], window: Window) -> None:
    """Write δA above each region's gain and δB below it, where there is room."""
    inch = 2.7 / max(window[2] - window[0], window[3] - window[1])
    frame = shapely.box(*(inch * side for side in window))
    taken: list[shapely.Polygon] = []
    cells = shapely.transform(chart.diagram.regions(window), lambda xy: inch * xy)
    for j in filter(None, regions):
        gain, pair = chart.gains[j], chart.differences[j]
        x, y, half = inch * gain.real, inch * gain.imag, 0.03 * max(len(show(z)) for z in pair)
        box = shapely.box(x - half, y - 0.15, x + half, y + 0.15)
        fits = (box & cells[j]).area > 0.8 * box.area
        if fits and frame.contains(box) and not shapely.intersects(box, taken).any():
            taken.append(box)
            for z, rise in zip(pair, (3.5, -9), strict=True):
                place: dict[str, Any] = {
                    "xytext": (0, rise),
                    "textcoords": "offset points",
                    "ha": "center",
                }
                ax.annotate(f"${tex(z)}$", (gain.real, gain.imag), zorder=7, **place)

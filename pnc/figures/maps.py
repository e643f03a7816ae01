"""Figures of the region map, or of as much of it as can be read."""

from __future__ import annotations

from typing import Any

import numpy as np
import shapely
from matplotlib import rcParams
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.patches import Arc, Patch

from pnc.algebra.field import Field
from pnc.algebra.rings import GAUSSIAN
from pnc.coding.latin import nearest_links, symbols_needed
from pnc.palette import LIGHT, alpha_colours
from pnc.region_map import Window

from .framing import Mapped, as_map, outlines, readable, within
from .naming import place_in, write
from .style import (
    BLUE,
    COLUMN,
    GREY,
    RED,
    complex_plane,
    legend_below,
    mark,
    named,
    new_figure,
    panels,
    points_per_unit,
    settled,
    styled,
    tex,
)

_MAX_CIRCLES = 20
_MAX_COUNTED = 16  # points, for which each state's Latin square is found


@styled
def zero_gains(q: Mapped = 3, *, window: Window | None = None) -> Figure:
    """The zero-l_min gains, by default in the first quadrant."""
    chart, (figure, (ax,)) = as_map(q), panels(1, 3.7)
    reach, is_quadrant = 1.06 * (chart.window[2] - 1.25), window is None
    window = window or readable(chart, (-0.05 * reach, -0.05 * reach, reach, reach), 120)
    gains = chart.gains[shown := within(chart, window)][shown > 1]
    gains = gains[np.minimum(gains.real, gains.imag) >= 0] if is_quadrant else gains
    complex_plane(ax, r"\eta")
    title = rf"Gains at which $l_{{\min}} = 0$, {named(chart.alphabet)}"
    ax.set(xlim=window[::2], ylim=window[1::2], title=title)

    size = 0.75 * _spacing(gains) * points_per_unit(settled(figure).axes[0])
    mark(ax, gains, "o", BLUE, np.clip(size, 0.7, 4.5), label="nontrivial gains")
    rim = {"markeredgecolor": RED, "markeredgewidth": 1}
    mark(ax, chart.gains[shown[shown == 1]], "o", "white", 5, label="trivial gain", **rim)
    if 0 < len(radii := np.unique(np.abs(gains).round(9))) <= _MAX_CIRCLES:
        faint: dict[str, Any] = {"color": "#BBBBBB", "linewidth": 0.4}
        for radius in radii:
            ax.add_patch(
                Arc((0, 0), 2 * radius, 2 * radius, theta2=90 if is_quadrant else 360, **faint)
            )
        ax.plot([], [], label=r"equal $|\eta|$", **faint)
    is_gaussian = isinstance(chart.alphabet, Field) and chart.field._ring == GAUSSIAN
    if is_gaussian and max(window[:2]) < min(window[2:]):
        ax.axline(
            (0, 0),
            slope=1,
            color=GREY,
            linestyle="--",
            linewidth=0.6,
            label=r"$\arg\,\eta = \pi/4$",
        )
    ax.set(xlim=window[::2], ylim=window[1::2])
    legend_below(figure, 4)
    return figure


@styled
def alpha_map(q: Mapped = 3, *, window: Window | None = None) -> Figure:
    """The regions, coloured by their optimal α.

    Those of a constellation show how many symbols the relay needs at each singular fade state; or
    beyond 16 points, the best d_min there.
    """
    chart, figure = as_map(q), new_figure(COLUMN, 3.8)
    has_wheel = isinstance(chart.alphabet, Field) and chart.alphabet.order > len(LIGHT) + 1
    ax, *key = figure.subplots(
        1, 1 + has_wheel, squeeze=False, width_ratios=(3.2, 1)[: 1 + has_wheel]
    )[0]
    window = window or readable(chart, chart.window, 160)
    cells, alphabet = chart.diagram.regions(window), chart.alphabet
    shown = 2 + np.flatnonzero(~shapely.is_empty(cells[2:]))
    fill, texts = np.full(len(cells), "white", object), {}
    if isinstance(alphabet, Field):
        colours = alpha_colours(alphabet)
        fill[shown] = [colours[alpha] for alpha in chart.alphas[shown].tolist()]
        texts = {j: f"${tex(chart.alphas[j], of=alphabet)}$" for j in shown}
        keys = {rf"$\alpha = {tex(a, of=alphabet)}$": colour for a, colour in colours.items()}
        title, trivial = rf"Optimal $\alpha$ for $\beta = 1$, {named(alphabet)}", r"any $\alpha$"
    elif alphabet.order <= _MAX_COUNTED:
        counts = symbols_needed(alphabet, chart.gains[shown])
        kinds, kind = np.unique(counts, return_inverse=True)
        fill[shown] = np.resize(LIGHT, len(kinds))[kind]
        texts = {j: str(count) for j, count in zip(shown, counts, strict=True)}
        keys = dict(
            zip((f"{count} symbols" for count in kinds), np.resize(LIGHT, len(kinds)), strict=True)
        )
        title, trivial = f"The relay's symbols at each fade state, {named(alphabet)}", "trivial"
    else:
        d_min = np.full(len(cells), np.nan)
        d_min[shown] = nearest_links(alphabet, chart.gains[shown]).d_min
        outlines(
            ax, chart.diagram, window, values=d_min, cmap="viridis", colorbar=None, linewidth=0.45
        )
        figure.colorbar(
            ax.collections[0], cax=ax.inset_axes((1.04, 0, 0.05, 1)), label=r"$d_{\min}$"
        )
        ax.set_title(rf"The best $d_{{\min}}$ at each fade state, {named(alphabet)}")
        return figure

    outlines(ax, chart.diagram, window, fill=fill, linewidth=0.45)
    ax.set_title(title)
    white = {} if shapely.is_empty(cells[:2]).all() else {trivial: "white"}
    if has_wheel:
        _wheel(key[0], chart.field, bool(white))
    else:
        keys = {name: colour for name, colour in keys.items() if colour in set(fill)} | white
        legend_below(
            figure,
            5,
            {n: Patch(facecolor=c, edgecolor=GREY, linewidth=0.4) for n, c in keys.items()},
        )
    room = 2 * (rcParams["font.size"] / points_per_unit(settled(figure).axes[0])) ** 2
    for j in shown[shapely.area(cells[shown]) > room]:
        if (place := place_in(ax, cells[j], texts[j])) is not None:
            write(ax, place, texts[j], fill[j])
    return figure


@styled
def adjacency(q: Mapped = 3, *, window: Window | None = None) -> Figure:
    """The adjacency graph over the map. The region of infinity has no place for its node."""
    chart, (figure, (ax,)) = as_map(q), panels(1, 3.75)
    reach = chart.window[2] - 1
    window = window or readable(chart, (-reach, -reach, reach, reach), 45)
    outlines(ax, chart.diagram, window, edgecolor="#BBBBBB", linewidth=0.5)
    ax.plot([], [], color="#BBBBBB", linewidth=0.5, label="regions' edges")
    shown = within(chart, window)
    width = min(0.6, 5 / (len(shown) + 1) ** 0.5)
    edges = [edge for edge in chart.graph().edges(shown.tolist(), data="contact") if min(edge[:2])]
    for contact, colour, dashes, label in (
        ("edge", BLUE, "solid", "share an edge"),
        ("vertex", RED, (0, (3, 1.5)), "share a vertex only"),
    ):
        if pairs := [edge[:2] for edge in edges if edge[2] == contact]:
            ends = chart.gains[np.array(pairs)]
            lines = list(np.stack((ends.real, ends.imag), axis=-1))
            links = LineCollection(
                lines, colors=colour, linewidths=width, linestyles=[dashes], zorder=3
            )
            ax.add_collection(links, autolim=False).set_label(label)
    mark(ax, chart.gains[shown], "o", "black", 4.5 * width, label="gains")
    ax.set_title(f"Adjacent regions, {named(chart.alphabet)}")
    legend_below(figure, 4)
    return figure


def _spacing(gains: np.ndarray) -> float:
    """A distance from the nearest other that few of them fall short of."""
    if len(gains) < 2:
        return np.inf
    points = shapely.points(gains.real, gains.imag)
    gaps = shapely.STRtree(points).query_nearest(points, return_distance=True, exclusive=True)[1]
    return float(np.quantile(gaps, 0.05))


def _wheel(key: Axes, field: Field, has_trivial: bool) -> None:
    """The key to many colours: each at its own α, in the plane."""
    colours = alpha_colours(field)
    corners = field._ring.units * np.exp(1j * np.pi / field._ring.unit_count)
    corners /= 2 * corners[0].real
    for alpha, colour in ({0j: "white"} | colours).items():
        key.fill((alpha + corners).real, (alpha + corners).imag, color=colour, linewidth=0.2)
    reach = np.abs(field.symbols.view(float)).max() + 0.6
    key.set(
        xlim=(-reach, reach),
        ylim=(-reach, reach),
        aspect="equal",
        xticks=[],
        yticks=[],
        frame_on=False,
    )
    ends = int(field.symbols[field.symbols.imag == 0].real.max())
    key.set_title(r"$\alpha$")
    key.set_xticks([-ends, 0, ends])
    key.set_xlabel(r"$\mathrm{Re}\,\alpha$" + "\n\nWhite: any $\\alpha$" * has_trivial)

"""Figures of points in the plane: symbols, their differences and their sums."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from pnc.algebra.alphabet import Alphabet, as_alphabet, points_of
from pnc.algebra.field import Field, Prime
from pnc.algebra.numbers import Complexes, complexes
from pnc.coding.latin import fixed_table, latin_square
from pnc.coding.mapping import Mapping
from pnc.coding.optimum import optimal

from . import limits
from .style import (
    BLUE,
    COLUMN,
    GREEN,
    GREY,
    ORANGE,
    PINK,
    RED,
    SKY,
    complex_plane,
    legend_below,
    lettered,
    mark,
    named,
    new_figure,
    panels,
    styled,
    tex,
)

_COLOURS, _SHAPES = [BLUE, RED, GREEN, ORANGE, PINK, SKY, "black"], "os^vDP<>X"
_MAX_KEYED, _MAX_HEARD, _MAX_LABELLED = 9, 60, 16
_GAIN = 1.1 + 1j
_HALO = "#FFE45C"


@styled
def symbols(q: Prime | Alphabet | Sequence[Prime | Alphabet] = ("4+i", 3)) -> Figure:
    """The symbols of one alphabet or several; a field's beside its residues between q and τq."""
    chosen = [as_alphabet(one) for one in (q if isinstance(q, list | tuple) else [q])]
    figure = new_figure(COLUMN, 2.35 if len(chosen) > 1 else 3.8)
    axes = list(figure.subplots(1, len(chosen), squeeze=False)[0])
    for ax, alphabet in zip(axes, chosen, strict=True):
        limits.check("symbols", alphabet)
        size = min(1, 8 / len(chosen) / alphabet.order**0.5) * (1.3 if len(chosen) == 1 else 1)
        mark(ax, points_of(alphabet), "*", RED, 8 * size, label="symbols")
        if isinstance(alphabet, Field):
            tau = alphabet._ring.tau
            sides = "$q$, $iq$" if tau == 1j else r"$q$, $\omega q$"
            mark(ax, _residues(alphabet), "o", "black", 2.2 * size, label="residues", zorder=7)
            corners = alphabet.q * np.array([0, 1, 1 + tau, tau, 0])
            ax.plot(
                corners.real,
                corners.imag,
                ":",
                color="black",
                linewidth=0.7,
                label=f"cell on {sides}",
            )
            ax.plot(*_nearest_cell(alphabet), color=BLUE, label="nearest to 0")
        elif alphabet.order <= _MAX_LABELLED and len(chosen) == 1:
            bits = (alphabet.order - 1).bit_length()
            for label, point in enumerate(alphabet.points):
                place: dict[str, Any] = {
                    "xytext": (0, 5),
                    "textcoords": "offset points",
                    "ha": "center",
                }
                ax.annotate(f"{label:0{bits}b}", (point.real, point.imag), **place)
        _lattice_axes(ax, "w", alphabet, margin=0.12)
    lettered(axes, list(map(named, chosen)))
    legend_below(figure, 4)
    return figure


@styled
def differences(q: Prime = "4+i") -> Figure:
    """The valid differences and their hull; and, halved, inside the hull of the symbols."""
    limits.check("differences", as_alphabet(q))
    field, (figure, (whole, halved)) = Field(q), panels(2, 3.6)
    size, valid = min(1, 4.5 / abs(field.q)), field.differences
    mark(whole, valid, "s", "black", 3 * size, label=r"valid differences $\Lambda$", zorder=7)
    whole.plot(*_hull(valid), color=GREEN, label=r"hull of $\Lambda$")
    whole.plot(*_nearest_cell(field), color=BLUE, label="nearest to 0")
    ring = {"markeredgewidth": 0.7 * size**0.5, "markeredgecolor": "black"}
    mark(halved, valid / 2, "o", "none", 5 * size, label=r"$\Lambda/2$", **ring)
    for ax, name, scale in ((whole, r"\delta", 1), (halved, r"\delta/2", 1.4)):
        mark(ax, field.symbols, "*", RED, 10 * size * scale, label="symbols", zorder=5)
        ax.plot(*_hull(field.symbols), "--", color=GREY, label="hull of the symbols")
        _lattice_axes(ax, name, field)
    lettered([whole, halved], [f"Valid differences, {named(field)}", "The same, halved"])
    legend_below(figure, 6)
    return figure


@styled
def superimposed(
    q: Prime | Alphabet = "2+i",
    *,
    eta: complex | str = _GAIN,
    mappings: Sequence[tuple[complex, complex]] | None = None,
) -> Figure:
    """ηwA + wB marked by network-coded symbol, under each (α, β); of many, those near the middle.

    The default is the worst mapping and the best, with β = −i in a Gaussian field; or for a
    constellation, XOR and the best Latin square.
    """
    alphabet, gain = as_alphabet(q), complex(complexes(eta, "eta"))
    if eta is _GAIN:  # nearer to 1 + i in a large alphabet, so that its clusters stay apart
        gain = 1 + 1j + min(0.1, round(0.5 / alphabet.order**0.5, 2))
    limits.check("superimposed", alphabet, gain)
    points, tables = points_of(alphabet), _tables(alphabet, gain, mappings)
    heard, (figure, axes) = (gain * points[:, None] + points).ravel(), panels(len(tables), 3.75)
    titles, is_keyed = [], max(table.max() for table in tables.values()) < _MAX_KEYED
    for ax, (name, table) in zip(axes, tables.items(), strict=True):
        coded = table.ravel()
        ends = heard[_closest(heard, coded)]
        reaches = np.abs((heard - ends.mean()).view(float)).reshape(-1, 2).max(axis=1)
        reach = (
            np.inf
            if len(heard) <= 81
            else max(np.partition(reaches, _MAX_HEARD)[_MAX_HEARD], abs(ends[0] - ends[1]))
        )
        shown = reaches <= reach
        for at, symbol in enumerate(np.unique(coded[shown]).tolist()):
            text = tex(points[symbol], of=alphabet) if isinstance(alphabet, Field) else symbol
            style = {"markeredgecolor": _COLOURS[at % 7], "markeredgewidth": 0.9}
            label = f"$w_N = {text}$" if is_keyed else None
            mark(
                ax,
                heard[shown & (coded == symbol)],
                _SHAPES[at % 9],
                "none",
                5,
                label=label,
                **style,
            )
        halo: dict[str, Any] = {
            "color": _HALO,
            "solid_capstyle": "round",
            "marker": "o",
            "markeredgewidth": 0,
        }
        ax.plot(ends.real, ends.imag, linewidth=13, markersize=13, zorder=3, **halo)
        ax.plot(
            ends.real,
            ends.imag,
            color="black",
            linewidth=1.1,
            zorder=8,
            label=r"a pair at $d_{\min}$",
        )
        _lattice_axes(ax, "w_S", None)
        distance = rf"$d_{{\min}} = {abs(ends[0] - ends[1]).round(12):.3g}$"
        titles.append(rf"{named(alphabet)}, $\eta = {tex(gain)}$, {name}: {distance}")
    lettered(axes, titles)
    keys: dict[str, Any] = {
        r"a pair at $d_{\min}$": (
            Line2D([], [], linewidth=6, color=_HALO),
            Line2D([], [], color="black"),
        )
    }
    if not is_keyed:
        keys["like marks share $w_N$"] = Line2D(
            [], [], linestyle="", marker="o", color=BLUE, markerfacecolor="none"
        )
    legend_below(figure, 7, keys)
    return figure


def _tables(alphabet: Alphabet, gain: complex, mappings: Any) -> dict[str, np.ndarray]:
    """Each mapping by name, as the index of the coded symbol for each pair of symbols."""
    if not isinstance(alphabet, Field):
        if mappings is not None:
            raise ValueError("mappings are pairs (α, β), which only a field has")
        fixed = "sum" if alphabet.order & (alphabet.order - 1) else "XOR"
        return {
            fixed: fixed_table(alphabet.order),
            "best square": latin_square(alphabet, gain).table,
        }
    if mappings is None:
        beta = -1j if alphabet._ring.tau == 1j else 1
        worst = min(
            alphabet.symbols[1:], key=lambda a: round(Mapping(alphabet, a, beta).d_min(gain), 9)
        )
        mappings = (worst, beta), (beta * optimal(alphabet, gain).alpha, beta)
    points, tables = alphabet.symbols, {}
    order = np.argsort(points)
    for mapping in (Mapping(alphabet, *pair) for pair in mappings):
        name = rf"$(\alpha, \beta) = {tex(mapping.alpha, mapping.beta, of=alphabet)}$"
        tables[name] = order[
            np.searchsorted(points[order], mapping.encode(points[:, None], points))
        ]
    return tables


def _lattice_axes(ax: Axes, name: str, alphabet: Alphabet | None, margin: float = 0.06) -> None:
    """Square, round all that is drawn."""
    complex_plane(ax, name)
    (x0, y0), (x1, y1) = ax.dataLim.get_points()
    half, x, y = (0.5 + margin) * max(x1 - x0, y1 - y0) or 1, (x0 + x1) / 2, (y0 + y1) / 2
    ax.set(xlim=(x - half, x + half), ylim=(y - half, y + half), axisbelow=True)
    ax.grid()
    for axis in (ax.xaxis, ax.yaxis) if isinstance(alphabet, Field) else ():
        axis.set_major_locator(MaxNLocator(8, integer=True, steps=[1, 2, 5, 10]))


def _residues(field: Field) -> Complexes:
    x, y = field._ring.coordinates(field.symbols * field.q.conjugate())
    return field._ring.round(field.symbols + field.q * field._ring.at(x < 0, y < 0))


def _nearest_cell(field: Field) -> tuple[np.ndarray, np.ndarray]:
    """The square or hexagon of all that is nearer to 0 than to another multiple of q."""
    turn = np.pi / field._ring.unit_count
    corners = field.q * np.r_[field._ring.units, 1] * np.exp(1j * turn) / (2 * np.cos(turn))
    return corners.real, corners.imag


def _hull(points: Complexes) -> np.ndarray:
    return shapely.get_coordinates(
        shapely.multipoints(np.c_[points.real, points.imag]).convex_hull
    ).T


def _closest(heard: Complexes, coded: np.ndarray) -> np.ndarray:
    """Two cells with different symbols that are as near as any, and near the middle."""
    from scipy.spatial import KDTree

    from pnc.kernel.squares import least_apart

    reach = least_apart(heard, coded) * (1 + 1e-9) + 1e-12
    middle = np.argsort(np.abs(heard - heard.mean()), kind="stable")
    tree = KDTree(np.c_[heard.real, heard.imag])
    for cell in middle:
        for other in tree.query_ball_point(tree.data[cell], reach):
            if coded[other] != coded[cell]:
                return np.array([cell, other])
    raise AssertionError("some pair must be the nearest")

"""Figures of points in the plane: symbols, their differences and their sums."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from pnc.algebra.field import Field, Prime
from pnc.algebra.gaussian import Complexes, complexes
from pnc.coding.mapping import Mapping
from pnc.coding.optimum import optimal

from .style import (
    BLUE,
    COLUMN,
    GREEN,
    GREY,
    ORANGE,
    PAGE,
    PINK,
    RED,
    SKY,
    complex_plane,
    legend_below,
    mark,
    new_figure,
    styled,
    tex,
)

_MAX_SUPERIMPOSED_ORDER = 61


@styled
def symbols(q: Prime | Sequence[Prime] = ("4+i", 3)) -> Figure:
    """The symbols of one field or several, beside the residues in the square on q and iq."""
    fields = [Field(prime) for prime in (q if isinstance(q, list | tuple) else [q])]  # type: ignore[arg-type]
    figure = new_figure(COLUMN, 2.35 if len(fields) > 1 else 3.8)
    for at, (ax, field) in enumerate(
        zip(figure.subplots(1, len(fields), squeeze=False)[0], fields, strict=True)
    ):
        size = min(1, 9 / len(fields) / abs(field.q)) * (1.4 if len(fields) == 1 else 1)
        mark(ax, _residues(field), "o", "black", 2.2 * size, label="residues", zorder=7)
        mark(ax, field.symbols, "*", RED, 8 * size, label="symbols")
        ax.plot(
            *_square(field.q, 0), ":", color="black", linewidth=0.7, label="square on $q$, $iq$"
        )
        ax.plot(*_square(field.q, -0.5), color=BLUE)
        _lattice_axes(
            ax, "w", f"({'abcdefgh'[at % 8]}) " * (len(fields) > 1) + f"$q = {tex(field.q)}$"
        )
        ax.set_box_aspect(1)
        ax.set_adjustable("datalim")
    legend_below(figure, ax, 3)
    return figure


@styled
def differences(q: Prime = "4+i") -> Figure:
    """The valid differences and their hull; and, halved, inside the hull of the symbols."""
    field, figure = Field(q), new_figure(PAGE, 3.6)
    whole, halved = figure.subplots(1, 2)
    size = min(1, 4.5 / abs(field.q))
    mark(
        whole,
        field.differences,
        "s",
        "black",
        3 * size,
        label=r"valid differences $\Lambda$",
        zorder=7,
    )
    whole.plot(*_hull(field.differences), color=GREEN, label=r"hull of $\Lambda$")
    whole.plot(*_square(field.q, -0.5), color=BLUE, label="square of side $|q|$")
    mark(
        halved,
        field.differences / 2,
        "o",
        "none",
        5 * size,
        markeredgewidth=0.7,
        markeredgecolor="black",
        label=r"$\Lambda/2$",
    )
    for ax, scale in ((whole, 1), (halved, 1.4)):
        mark(
            ax,
            field.symbols,
            "*",
            RED,
            10 * size * scale,
            label="symbols" if ax is halved else None,
            zorder=5,
        )
        ax.plot(
            *_hull(field.symbols),
            "--",
            color=GREY,
            label="hull of the symbols" if ax is halved else None,
        )
    _lattice_axes(whole, r"\delta", f"(a) Valid differences, $q = {tex(field.q)}$")
    _lattice_axes(halved, r"\delta/2", "(b) The same, halved")
    for ax in (whole, halved):
        ax.set(box_aspect=1, adjustable="datalim")
    figure.legend(loc="outside lower center", ncols=6)
    return figure


@styled
def superimposed(
    q: Prime = "2+i",
    *,
    eta: complex | str = 1.1 + 1j,
    mappings: Sequence[tuple[complex, complex]] | None = None,
) -> Figure:
    """ηwA + wB marked by network-coded symbol, under each (α, β).

    The default is the worst mapping and the best, with β = −i.
    """
    field, gain = Field(q), complex(complexes(eta, "eta"))
    if field.order > _MAX_SUPERIMPOSED_ORDER or not np.isfinite(gain):
        raise ValueError(
            f"a constellation needs a finite gain and an order up to {_MAX_SUPERIMPOSED_ORDER}"
        )
    if mappings is None:
        worst = min(
            field.symbols[1:], key=lambda alpha: round(Mapping(field, alpha, -1j).d_min(gain), 9)
        )
        mappings = (worst, -1j), (-1j * optimal(field, gain).alpha, -1j)
    colours = [BLUE, RED, GREEN, ORANGE, PINK, SKY, "black"]
    is_keyed = field.order <= 13
    figure = new_figure(PAGE if len(mappings) > 1 else COLUMN, 3.75)
    for at, (ax, pair) in enumerate(
        zip(figure.subplots(1, len(mappings), squeeze=False)[0], mappings, strict=True)
    ):
        mapping = Mapping(field, *pair)
        cosets = mapping.cosets @ (gain, 1)
        for k, (symbol, points) in enumerate(zip(field.symbols, cosets, strict=True)):
            label = f"$w_N = {tex(symbol)}$" if is_keyed else None
            style = {"markeredgecolor": colours[k % 7], "markeredgewidth": 0.9, "label": label}
            mark(ax, points, "os^vDP<>X"[k % 9], "none", min(6, 15 / abs(field.q)), **style)
        ax.plot(
            *_closest(cosets), color="black", linewidth=1.3, zorder=8, label=r"a pair at $d_{\min}$"
        )
        title = rf"$(\alpha, \beta) = {tex(mapping.alpha, mapping.beta)}$: "
        title += rf"$d_{{\min}} = {mapping.d_min(gain):.3g}$"
        _lattice_axes(
            ax,
            "w_S",
            f"({'abcdefgh'[at % 8]}) $q = {tex(field.q)}$, $\\eta = {tex(gain)}$, {title}",
        )
    legend_below(figure, ax, 7 if len(mappings) > 1 else 3)
    return figure


def _lattice_axes(ax: Axes, name: str, title: str) -> None:
    complex_plane(ax, name)
    ax.set(title=title, axisbelow=True)
    ax.grid()
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_locator(MaxNLocator(8, integer=True, steps=[1, 2, 5, 10]))


def _residues(field: Field) -> Complexes:
    turned = field.symbols * field.q.conjugate()
    return field.symbols + field.q * ((turned.real < 0) + 1j * (turned.imag < 0))


def _square(q: complex, offset: float) -> tuple[np.ndarray, np.ndarray]:
    corners = q * (np.array([0, 1, 1 + 1j, 1j, 0]) + offset * (1 + 1j))
    return corners.real, corners.imag


def _hull(points: Complexes) -> np.ndarray:
    return shapely.get_coordinates(
        shapely.multipoints(np.c_[points.real, points.imag]).convex_hull
    ).T


def _closest(cosets: Complexes) -> tuple[np.ndarray, np.ndarray]:
    """The two nearest points that lie in different rows."""
    points, rows = cosets.ravel(), np.arange(cosets.size) // cosets.shape[1]
    gaps = np.where(rows[:, None] != rows, np.abs(points[:, None] - points), np.inf)
    pair = points[list(np.unravel_index(gaps.argmin(), gaps.shape))]
    return pair.real, pair.imag

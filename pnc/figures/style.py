"""IEEE sizes, fonts and colours, applied without touching matplotlib's global settings."""

from __future__ import annotations

from collections.abc import Callable
from functools import wraps
from typing import Any, ParamSpec

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from pnc.algebra.notation import show

COLUMN, PAGE = 3.5, 7.16  # inches
# Okabe and Ito's colours, which colour-blind readers can tell apart.
BLUE, RED, GREEN, ORANGE, PINK, SKY = (
    "#0072B2",
    "#D55E00",
    "#009E73",
    "#E69F00",
    "#CC79A7",
    "#56B4E9",
)
GREY = "#777777"
# Paul Tol's "light" scheme, likewise, for areas.
LIGHT = ["#77AADD", "#EE8866", "#EEDD88", "#FFAABB", "#99DDFF", "#44BB99", "#BBCC33", "#AAAA00"]

_SETTINGS: dict[Any, Any] = {
    "font.family": "STIXGeneral",  # like Times, and comes with matplotlib
    "font.size": 8,
    "mathtext.fontset": "stix",
    "text.usetex": False,
    "axes.titlesize": 8,
    "axes.labelsize": 8,
    "axes.labelpad": 2,
    "axes.linewidth": 0.6,
    "xtick.labelsize": 8,
    "ytick.labelsize": 8,
    "xtick.major.size": 2.5,
    "ytick.major.size": 2.5,
    "xtick.major.width": 0.6,
    "ytick.major.width": 0.6,
    "lines.linewidth": 0.9,
    "lines.markersize": 4,
    "grid.linewidth": 0.4,
    "grid.color": "#DDDDDD",
    "legend.fontsize": 8,
    "legend.frameon": False,
    "legend.handletextpad": 0.4,
    "legend.columnspacing": 1.0,
    "legend.handlelength": 1.6,
    "pdf.fonttype": 42,
    "ps.fonttype": 42,
    "svg.fonttype": "path",
    "savefig.dpi": 300,
}

Arguments = ParamSpec("Arguments")


class PaperFigure(Figure):
    """Fonts are embedded, and ticks made, as a figure is saved: so the style must hold then too."""

    def savefig(self, *arguments: Any, **options: Any) -> None:
        with matplotlib.rc_context(_SETTINGS):
            super().savefig(*arguments, **options)


def styled(draw: Callable[Arguments, Figure]) -> Callable[Arguments, Figure]:
    @wraps(draw)
    def in_style(*arguments: Arguments.args, **options: Arguments.kwargs) -> Figure:
        with matplotlib.rc_context(_SETTINGS):
            figure = draw(*arguments, **options)
            for _ in range(3):  # round axes of a fixed shape, the layout settles only by degrees
                figure.get_layout_engine().execute(figure)  # type: ignore[union-attr]
            return figure

    return in_style


def new_figure(width: float, height: float) -> Figure:
    return PaperFigure((width, height), layout="constrained")


def complex_plane(ax: Axes, name: str) -> None:
    ax.set(xlabel=rf"$\mathrm{{Re}}\,{name}$", ylabel=rf"$\mathrm{{Im}}\,{name}$", aspect="equal")


def mark(ax: Axes, points: Any, marker: str, colour: Any, size: float = 4, **style: Any) -> None:
    style = {"markeredgewidth": 0, "zorder": 6} | style
    ax.plot(np.real(points), np.imag(points), marker, color=colour, markersize=size, **style)


def legend_below(figure: Figure, ax: Axes, columns: int) -> None:
    figure.legend(*ax.get_legend_handles_labels(), loc="outside lower center", ncols=columns)


def tex(*numbers: complex) -> str:
    """A number, or a tuple of them, for use in mathematics."""
    texts = [
        "{" + show(z, 4).replace("inf", r"\infty").replace("+", "{+}").replace("-", "{-}") + "}"
        for z in numbers
    ]
    return texts[0] if len(texts) == 1 else "(" + r",\,".join(texts) + ")"

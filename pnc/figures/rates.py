"""Error-rate curves."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from pnc.algebra.field import Field, Prime
from pnc.simulation.rates import Simulation, simulate

from .style import BLUE, COLUMN, PAGE, RED, legend_below, new_figure, styled, tex


@styled
def error_rates(
    q: Prime | Simulation = 3,
    *,
    eta: complex | str = 0.55 + 0.45j,
    symbols: int = 200_000,
    seed: int = 0,
) -> Figure:
    """The curves of a `Simulation`; or for a field, those at a fixed gain and in Rayleigh fading.

    Bars are the confidence intervals. A point at which no error was seen is left out.
    """
    if isinstance(q, Simulation):
        figure = new_figure(COLUMN, 3.1)
        _curves(figure.subplots(), q)
        legend_below(figure, figure.axes[0], 2)
        return figure
    field = Field(q)
    start = 2 * round(5 * np.log10(field.order / 9))  # larger fields need more power
    figure = new_figure(PAGE, 3.2)
    fixed, fading = figure.subplots(1, 2)
    _curves(
        fixed, simulate(field, start + np.arange(4, 31, 2), eta=eta, symbols=symbols, seed=seed)
    )
    _curves(fading, simulate(field, start + np.arange(4, 41, 4), symbols=symbols, seed=seed))
    for letter, ax in zip("ab", (fixed, fading), strict=True):
        ax.set_title(f"({letter}) {ax.get_title()}")
    legend_below(figure, fixed, 2)
    return figure


def _curves(ax: Axes, result: Simulation) -> None:
    order = np.argsort(result.snr_db)
    snr, least = result.snr_db[order], 1.0
    for rates, colour, marker, name in (
        (result, BLUE, "o", "optimal"),
        (result.fixed, RED, "s", "fixed"),
    ):
        for stage, rate, intervals, line, face in (
            ("relay", rates.ser, rates.intervals, "-", colour),
            ("end to end", rates.end_to_end, rates.end_to_end_intervals, "--", "white"),
        ):
            rate, (low, high) = np.where(rate > 0, rate, np.nan)[order], intervals[order].T
            label = f"{name} $\\alpha$, {stage}"
            ax.plot(
                snr,
                rate,
                marker + line,
                color=colour,
                markerfacecolor=face,
                markersize=3,
                markeredgewidth=0.7,
                label=label,
            )
            ax.vlines(snr[rate > 0], low[rate > 0], high[rate > 0], color=colour, linewidth=0.6)
            least = np.min(low[rate > 0], initial=least)
        if rates.union_bound is not None:
            ax.plot(
                snr,
                rates.union_bound[order],
                ":",
                color=colour,
                label=f"{name} $\\alpha$, union bound",
            )
    ax.set_ylim(min(least / 2, 0.1) if least < 1 else 1 / result.symbols / 10, 1)
    ax.set(yscale="log", xlabel="SNR $P/N_0$ (dB)", ylabel="Symbol error rate", axisbelow=True)
    ax.grid()
    channel = f"Rician fading, $K = {result.k_factor:g}$" if result.k_factor else "Rayleigh fading"
    channel = channel if result.eta is None else rf"$\eta = {tex(result.eta)}$"
    ax.set_title(
        rf"$q = {tex(result.field.q)}$, {channel}; fixed $\alpha = {tex(result.fixed_alpha)}$"
    )

"""`pnc ser`."""

from __future__ import annotations

import sys
from contextlib import nullcontext
from pathlib import Path
from typing import Any

import click
import numpy as np

from pnc.simulation.rates import MAX_SNRS, Simulation, simulate
from wvoronoi import files

from .cluster import cluster
from .common import command, output


def _levels(context: click.Context, option: click.Parameter, text: str) -> Any:
    try:
        if ":" not in text:
            return [float(part) for part in text.split(",")]
        first, step, last = map(float, text.split(":"))
        count = int((last - first) / step + 1e-9) + 1
    except (ValueError, ArithmeticError):
        raise click.BadParameter(
            f"{text!r} is neither first:step:last nor a list like 5,10"
        ) from None
    if (last - first) * step < 0 or count > MAX_SNRS:
        raise click.BadParameter(f"{text!r} is not first:step:last with 1 to {MAX_SNRS} values")
    return np.round(first + step * np.arange(count), 12)


@command()
@click.argument("q")
@click.option(
    "--eta", metavar="ETA", help="A fixed gain hA, with hB = 1. [default: Rayleigh fading]"
)
@click.option(
    "--snr",
    default="0:3:30",
    show_default=True,
    callback=_levels,
    metavar="DB",
    help="P/N0 in dB: first:step:last, or a list with commas.",
)
@click.option(
    "--symbols",
    type=float,
    default=100_000,
    metavar="N",
    help="Symbols at each SNR. [default: 1e5]",
)
@click.option(
    "--k-factor",
    type=float,
    default=0.0,
    metavar="K",
    help="Rician fading: the power of the direct path over that of the rest.",
)
@click.option("--block", type=int, default=10, show_default=True, help="Symbols per fade.")
@click.option(
    "--fixed-alpha",
    default="1",
    show_default=True,
    metavar="ALPHA",
    help="Compare with the mapping (ALPHA, 1).",
)
@click.option(
    "--seed",
    type=int,
    default=0,
    show_default=True,
    help="The same seed gives the same result, however it is run.",
)
@click.option(
    "--scheduler", metavar="ADDRESS", help="Run on this Dask cluster, not on this machine's cores."
)
@output("--table", "Write the rates to a .csv file, not to standard output.")
@output("--plot", "Write the curves: .png .pdf .svg")
def ser(
    q: str, snr: Any, scheduler: str | None, table: Path | None, plot: Path | None, **options: Any
) -> None:
    """Simulate symbol error rates at the relay and end to end, with 95% intervals, as CSV."""
    files.check_outputs([(table, "table"), (plot, "figure")])
    with cluster(scheduler) if scheduler is not None else nullcontext() as executor:
        result = simulate(q, snr, executor=executor, progress=True, **options)
    with files.together():
        if plot:
            from pnc.figures import error_rates

            files.write_figure(error_rates(result), plot)
        files.write_table(_columns(result), table or sys.stdout)


def _columns(result: Simulation) -> dict[str, Any]:
    columns: dict[str, Any] = {
        "snr_db": result.snr_db,
        "symbols": [result.symbols] * len(result.snr_db),
    }
    for prefix, rates in (("", result), ("fixed_", result.fixed)):
        for name, rate, intervals in (
            ("ser", rates.ser, rates.intervals),
            ("end_to_end", rates.end_to_end, rates.end_to_end_intervals),
        ):
            for suffix, column in zip(("", "_low", "_high"), (rate, *intervals.T), strict=True):
                columns[prefix + name + suffix] = column
        if rates.union_bound is not None:
            columns[f"{prefix}union_bound"] = rates.union_bound
    return columns

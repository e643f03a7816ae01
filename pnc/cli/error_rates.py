"""`pnc ser`."""

from __future__ import annotations

import re
import sys
import warnings
from contextlib import nullcontext
from pathlib import Path
from typing import Any

import click
import numpy as np

from pnc.simulation.rates import BLOCK, MAX_SNRS, NO_BLOCKS, Simulation, simulate
from wvoronoi import files

from .cluster import cluster
from .common import as_json, command, look_of, looks, output, print_json
from .reading import alphabet, input_paths

_DECIBELS = re.compile(r"\s*db\s*$", re.IGNORECASE)
_USUAL_LEVELS = "0:3:30"


def _levels(text: str, flag: str) -> Any:
    fault = f"{text!r} is not first:last, first:step:last or a list, with 1 to {MAX_SNRS} values"
    hint = ""
    try:
        parts = [float(_DECIBELS.sub("", part)) for part in text.split(":" if ":" in text else ",")]
        if ":" not in text:
            return parts
        first, step, last = (parts[0], 1, parts[1]) if len(parts) == 2 else parts
        if len(parts) == 3 and 0 < last < step - first:  # as if it were first:last:step
            hint = f"; for steps of {last:g} up to {step:g}, write {first:g}:{last:g}:{step:g}"
        count = int((last - first) / step + 1e-9) + 1
    except (ValueError, ArithmeticError):
        raise click.BadParameter(fault + hint, param_hint=flag) from None
    if (last - first) * step < 0 or count > MAX_SNRS:
        raise click.BadParameter(fault + hint, param_hint=flag)
    if hint and count == 1:
        warnings.warn(f"{flag} is first:step:last, so {text} is one value{hint}", stacklevel=1)
    return np.round(first + step * np.arange(count), 12)


def _ratio(context: click.Context, option: click.Parameter, text: str) -> float:
    try:
        number = float(_DECIBELS.sub("", text))
        return 10 ** (number / 10) if _DECIBELS.search(text) else number
    except (ValueError, ArithmeticError):
        raise click.BadParameter(f"{text!r} is not a number such as 3 or 5dB") from None


@command()
@click.argument("alphabets", metavar="Q...", nargs=-1, required=True)
@click.option(
    "--eta", metavar="ETA", help="A fixed gain hA, with hB = 1. [default: Rayleigh fading]"
)
@click.option(
    "--snr",
    metavar="DB",
    help=f"P/N0 in dB: first:last, first:step:last, or a list. [default: {_USUAL_LEVELS}]",
)
@click.option("--ebn0", metavar="DB", help="The same as Eb/N0, in place of --snr.")
@click.option(
    "--symbols",
    type=float,
    default=100_000,
    metavar="N",
    help="Symbols at each SNR. [default: 1e5]",
)
@click.option(
    "--errors",
    type=float,
    metavar="N",
    help="Stop an SNR early once the adaptive relay has made this many errors.",
)
@click.option(
    "--k-factor",
    default="0",
    callback=_ratio,
    metavar="K",
    help="Rician fading: the power of the direct path over that of the rest, such as 3 or 5dB.",
)
@click.option("--block", type=int, help=f"Symbols per fade. [default: {BLOCK}]")
@click.option(
    "--fixed-alpha",
    default="1",
    show_default=True,
    metavar="ALPHA",
    help="Compare with the mapping (ALPHA, 1); for a constellation, with XOR.",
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
@output("--plot", "Write the curves: .png .pdf .svg .eps")
@looks
@as_json
def ser(
    alphabets: tuple[str, ...],
    snr: str | None,
    ebn0: str | None,
    block: int | None,
    scheduler: str | None,
    table: Path | None,
    plot: Path | None,
    as_json: bool,
    **options: Any,
) -> None:
    """Simulate symbol error rates at the relay and end to end, with 95% intervals, as CSV.

    Several alphabets go in one table, and on one plot.
    """
    files.check_outputs([(table, "table"), (plot, "figure")], inputs=input_paths(*alphabets))
    if snr is not None and ebn0 is not None:
        raise click.UsageError("give --snr or --ebn0, not both")
    per_bit, look = ebn0 is not None, look_of(options)
    text = next(text for text in (ebn0, snr, _USUAL_LEVELS) if text is not None)
    levels, sent = _levels(text, "--ebn0" if per_bit else "--snr"), list(map(alphabet, alphabets))
    if block is not None and options["eta"] is not None:
        warnings.warn(f"--{NO_BLOCKS}".replace("eta", "--eta"), stacklevel=1)
    elif block is not None:
        options["block"] = block
    with cluster(scheduler) if scheduler is not None else nullcontext() as executor:
        options |= {"executor": executor, "progress": True, "per_bit": per_bit}
        results = [simulate(q, levels, **options) for q in sent]
    parts = [_columns(result) for result in results]
    columns = {name: np.concatenate([part[name] for part in parts]).tolist() for name in parts[0]}
    with files.together():
        if plot:
            from pnc.figures import error_rates

            files.write_figure(error_rates(results, **look), plot)
        if table or not as_json:
            files.write_table(columns, table or sys.stdout)
    if as_json:
        rows = zip(*columns.values(), strict=True)
        print_json([dict(zip(columns, row, strict=True)) for row in rows])


def _columns(result: Simulation) -> dict[str, Any]:
    columns: dict[str, Any] = {"snr_db": result.snr_db, "symbols": result.counts}

    def add(name: str, rate: Any, intervals: Any) -> None:
        columns.update(
            {name: rate, f"{name}_low": intervals[:, 0], f"{name}_high": intervals[:, 1]}
        )

    for prefix, rates in (("", result), ("fixed_", result.fixed)):
        add(f"{prefix}ser", rates.ser, rates.intervals)
        add(f"{prefix}end_to_end", rates.end_to_end, rates.end_to_end_intervals)
        if rates.union_bound is not None:
            columns[f"{prefix}union_bound"] = rates.union_bound
    add("point_to_point", result.point_to_point, result.point_to_point_intervals)
    names = [result.field.name] * len(result.snr_db)
    return columns | {"ebn0_db": result.ebn0_db.round(12), "alphabet": names}

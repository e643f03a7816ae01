"""`pnc optimal` and `pnc primes`."""

from __future__ import annotations

import codecs
import sys
from typing import BinaryIO

import click

from pnc.algebra.field import Field
from pnc.algebra.gaussian import norm
from pnc.algebra.notation import parse
from pnc.algebra.primes import gaussian_primes
from pnc.coding import optimum

from .common import as_json, command, print_json, print_table

_MAX_BYTES = 2**26


@command()
@click.argument("q")
@click.argument("gains", metavar="[ETA]...", nargs=-1)
@click.option(
    "--file", type=click.File("rb"), help="Read gains, one to a line; - is standard input."
)
@as_json
def optimal(q: str, gains: tuple[str, ...], file: BinaryIO | None, as_json: bool) -> None:
    """The best mapping, l_min and d_min at each gain, and the differences that determine them.

    With no gains and no file, they are read from standard input.
    """
    field, etas = Field(q), [parse(gain) for gain in gains if gain != "-"]
    if file or "-" in gains or not (gains or sys.stdin.isatty()):
        etas += _read_gains(file or sys.stdin.buffer)
    if not etas:
        raise ValueError("there are no gains: give some, as in `pnc optimal 3 1.1+i`")
    columns = {"eta": etas} | {
        name: c.tolist() for name, c in vars(optimum.optimal(field, etas)).items()
    }
    rows = [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
    (print_json if as_json else print_table)(rows)


@command()
@click.argument("max_order", type=click.IntRange(2), default=125)
@as_json
def primes(max_order: int, as_json: bool) -> None:
    """The fields up to an order (125 by default), and which the vector formulation reaches."""
    found = gaussian_primes(max_order).tolist()
    rows = [{"q": q, "order": int(norm(q)), "vector_formulation": not q.imag} for q in found]
    (print_json if as_json else print_table)(rows)


def _read_gains(file: BinaryIO) -> list[complex]:
    """Blank lines, comments after # and a header such as "eta" are passed over."""
    data = file.read(_MAX_BYTES + 1)
    if len(data) > _MAX_BYTES:
        raise ValueError(f"the gains take more than the limit of {_MAX_BYTES >> 20} MiB")
    is_wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        text = data.decode("utf-16" if is_wide else "utf-8-sig")
    except UnicodeDecodeError:
        text = data.decode("cp1252", "replace")
    gains: list[complex] = []
    for number, line in enumerate(text.splitlines(), 1):
        cell = line.partition("#")[0].strip().strip('"')
        if cell and (gains or cell.lower() not in ("eta", "η", "gain", "gains")):
            try:
                gains.append(parse(cell))
            except ValueError as error:
                raise ValueError(f"line {number}: {error}") from None
    return gains

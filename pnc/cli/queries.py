"""`pnc optimal` and `pnc primes`."""

from __future__ import annotations

import sys
from collections.abc import Iterable
from typing import BinaryIO

import click

from pnc.algebra.constellation import Constellation
from pnc.algebra.notation import parse, show
from pnc.algebra.numbers import norm
from pnc.algebra.primes import name_of, primes_of
from pnc.algebra.rings import EISENSTEIN, GAUSSIAN
from pnc.coding import optimum
from pnc.coding.latin import LatinSquare, latin_square

from .common import as_json, command, in_ring, print_json, print_table
from .reading import alphabet, read_numbers

_INTEGERS = "alpha", "beta", "l_min_difference", "d_min_difference"


@command()
@click.argument("q")
@click.argument("gains", metavar="[ETA]...", nargs=-1)
@click.option(
    "--file", type=click.File("rb"), help="Read gains, one to a line; - is standard input."
)
@click.option(
    "--max-symbols",
    type=int,
    metavar="N",
    help="For a constellation: give up d_min to keep the relay to this many symbols.",
)
@as_json
def optimal(
    q: str, gains: tuple[str, ...], file: BinaryIO | None, max_symbols: int | None, as_json: bool
) -> None:
    """The mapping that is best at high SNR at each gain, with its l_min and d_min.

    For a field it is (alpha, beta), and for a constellation a Latin square. With no gains and no
    file, they are read from standard input.
    """
    sent, etas = alphabet(q), [parse(gain) for gain in gains if gain != "-"]
    if max_symbols is not None and not isinstance(sent, Constellation):
        raise ValueError("--max-symbols is for constellations: a field's relay needs no more")
    if file or "-" in gains or not (gains or sys.stdin.isatty()):
        etas += read_numbers(file or sys.stdin.buffer)
    if not etas:
        raise ValueError("there are no gains: give some, as in `pnc optimal 3 1.1+i`")
    if isinstance(sent, Constellation):
        squares = [(eta, latin_square(sent, eta, max_symbols=max_symbols)) for eta in etas]
        if as_json:
            return print_json(
                [{"eta": e} | vars(s) | {"table": s.table.tolist()} for e, s in squares]
            )
        return click.echo("\n\n".join(_described(sent, *pair) for pair in squares))
    columns = {"eta": etas} | {
        name: in_ring(sent, column.tolist()) if name in _INTEGERS else column.tolist()
        for name, column in vars(optimum.optimal(sent, etas)).items()
    }
    rows = [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
    (print_json if as_json else print_table)(rows)


@command()
@click.argument("max_order", type=click.IntRange(2), default=125)
@click.option("--eisenstein", is_flag=True, help="List the Eisenstein fields; w is exp(2πi/3).")
@as_json
def primes(max_order: int, eisenstein: bool, as_json: bool) -> None:
    """The fields up to an order (125 by default), and which the vector formulation reaches."""
    ring = EISENSTEIN if eisenstein else GAUSSIAN
    rows = [
        {"q": name_of(q, ring), "order": int(norm(q))}
        | ({} if eisenstein else {"vector_formulation": not q.imag})
        for q in primes_of(ring, max_order).tolist()
    ]
    if not rows:
        raise ValueError("the least Eisenstein field has order 3")
    (print_json if as_json else print_table)(rows)


def _described(c: Constellation, eta: complex, square: LatinSquare) -> str:
    least = "the least possible" if square.is_least else "the fewest found"
    points, width = [show(point, 3) for point in c.points.round(12)], len(str(square.symbols - 1))
    margin = max(map(len, points))

    def line(start: str, cells: Iterable[int]) -> str:
        return start + " ".join(f"{cell:>{width}}" for cell in cells)

    rows = zip(points, square.table.tolist(), strict=True)
    return "\n".join(
        [
            f"eta = {show(eta, 6)}: l_min = {round(square.l_min, 12):.6g}, d_min = "
            f"{square.d_min:.6g}, with {square.symbols} symbols, {least}",
            line("A \\ B".ljust(margin + width + 4), range(c.order)),
            *(
                line(f"{a:>{width}}  {point:<{margin}}  ", row)
                for a, (point, row) in enumerate(rows)
            ),
        ]
    )

"""Options and printing that the subcommands share."""

from __future__ import annotations

import json
import math
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from pnc.algebra.field import Field
from pnc.algebra.notation import parse, show
from pnc.region_map import Window
from wvoronoi.console import Command

Decorator = Callable[[Any], Any]
Row = dict[str, Any]


class _Command(Command):
    """Takes arguments such as -1-i, which begin as short options do."""

    ignore_unknown_options = True

    def parse_args(self, context: click.Context, arguments: list[str]) -> list[str]:
        known = {"--", *(flag for option in self.get_params(context) for flag in option.opts)}
        for flag in (argument.partition("=")[0] for argument in arguments):
            if flag.startswith("--") and flag not in known:
                raise click.NoSuchOption(flag, ctx=context)
        return super().parse_args(context, arguments)


def command(name: str | None = None) -> Decorator:
    return click.command(name, cls=_Command)


def output(flag: str, purpose: str) -> Decorator:
    return click.option(flag, type=click.Path(path_type=Path), metavar="FILE", help=purpose)


as_json = click.option("--json", "as_json", is_flag=True, help="Print JSON, for programs.")


def _window(context: click.Context, option: click.Parameter, text: str | None) -> Window | None:
    if text is None:
        return None
    try:
        x0, y0, x1, y1 = map(float, text.split(","))
    except ValueError:
        raise click.BadParameter(f"{text!r} is not four numbers x0,y0,x1,y1") from None
    if not (-math.inf < x0 < x1 < math.inf and -math.inf < y0 < y1 < math.inf):
        raise click.BadParameter(f"{text!r} needs finite x0 < x1 and y0 < y1")
    return x0, y0, x1, y1


window = click.option(
    "--window", metavar="x0,y0,x1,y1", callback=_window, help="The gains to cover."
)


def looks(function: Any) -> Any:
    """The options that fit a figure to a journal."""
    for option in (
        click.option("--width", type=float, metavar="INCHES", help="The figure's width."),
        click.option("--font-size", type=float, metavar="PT", help="Its text's size. [default: 8]"),
        click.option("--no-titles", is_flag=True, help="Leave out titles, but for (a), (b), ..."),
    ):
        function = option(function)
    return function


def look_of(options: dict[str, Any]) -> dict[str, Any]:
    """Take those out of a command's options, as the figures' keywords."""
    given = {name: options.pop(name) for name in ("width", "font_size")}
    given = {name: value for name, value in given.items() if value is not None}
    return given | {"titles": not options.pop("no_titles")}


def in_ring(field: Field, value: Any) -> Any:
    """Integers, or lists of them, as text in their ring's own terms."""
    if isinstance(value, list | tuple):
        return [in_ring(field, member) for member in value]
    return field._ring.show(value)


def print_json(value: Any) -> None:
    """Complex numbers become text, which the commands read back."""
    click.echo(json.dumps(value, indent=2, allow_nan=False, default=_exact_text))


def print_table(rows: list[Row]) -> None:
    lines = [list(rows[0]), *([_cell(value) for value in row.values()] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    click.echo("\n".join("  ".join(map(str.ljust, line, widths)).rstrip() for line in lines))


def _exact_text(z: complex) -> str:
    return next(text for digits in (15, 17) if parse(text := show(z, digits)) == z or digits == 17)


def _cell(value: Any) -> str:
    if isinstance(value, list | tuple):
        return f"({', '.join(map(_cell, value))})"
    if isinstance(value, bool):
        return "yes" if value else "no"
    return show(value, 6) if isinstance(value, complex | float) else str(value)

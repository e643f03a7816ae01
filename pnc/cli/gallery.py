"""`pnc figures`."""

from __future__ import annotations

import inspect
from pathlib import Path

import click

from pnc.algebra.field import Field
from pnc.algebra.notation import parse
from pnc.region_map import Window
from wvoronoi import files

from .common import command, window


@command()
@click.argument("folder", metavar="DIR", type=click.Path(file_okay=False, path_type=Path))
@click.option(
    "--format", "ending", type=click.Choice(["pdf", "svg", "png"]), default="pdf", show_default=True
)
@click.option("--only", metavar="NAME,...", help="Draw just these, named as their files are.")
@click.option("--q", metavar="Q", help="The field, in place of each figure's own.")
@click.option("--eta", metavar="ETA", help="The gain, for the figures that are about one.")
@window
@click.option(
    "--dpi", type=click.IntRange(20, 1200), default=300, show_default=True, help="For PNG."
)
def figures(
    folder: Path,
    ending: str,
    only: str | None,
    q: str | None,
    eta: str | None,
    window: Window | None,
    dpi: int,
) -> None:
    """Draw the paper's figures, and three more, into a folder."""
    from pnc import figures as gallery

    names = [name.strip() for name in only.split(",")] if only else gallery.__all__
    if unknown := [name for name in names if name not in gallery.__all__]:
        raise ValueError(f"there is no figure {unknown[0]!r}, only {', '.join(gallery.__all__)}")
    given = {"q": q and Field(q), "eta": eta and parse(eta), "window": window}
    paths = {name: folder / f"{name}.{ending}" for name in names}
    takes = {name: inspect.signature(getattr(gallery, name)).parameters for name in names}
    for key, value in given.items():
        if value is not None and not any(key in keys for keys in takes.values()):
            raise ValueError(f"--{key} does not apply to {', '.join(names)}")
    folder.mkdir(parents=True, exist_ok=True)
    files.check_outputs((path, "figure") for path in paths.values())
    with files.together():
        for name, path in paths.items():
            draw = getattr(gallery, name)
            taken = {key: given[key] for key in takes[name] if given.get(key) not in (None, "")}
            try:
                files.write_figure(draw(**taken), path, dpi=dpi)
            except ValueError as error:
                raise ValueError(f"{name}: {error}; --only chooses among the figures") from None
    click.echo("\n".join(map(str, paths.values())))

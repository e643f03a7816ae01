"""`pnc figures`."""

from __future__ import annotations

import inspect
from contextlib import suppress
from pathlib import Path
from typing import Any

import click

from pnc.algebra.notation import parse
from pnc.region_map import Window
from wvoronoi import files

from .common import command, look_of, looks, window
from .reading import alphabet, input_paths


@command()
@click.argument("folder", metavar="DIR", type=click.Path(file_okay=False, path_type=Path))
@click.option(
    "--format",
    "ending",
    type=click.Choice(["pdf", "svg", "png", "eps"]),
    default="pdf",
    show_default=True,
)
@click.option("--only", metavar="NAME,...", help="Draw just these, named as their files are.")
@click.option("--q", metavar="Q", help="The field or constellation, in place of each figure's own.")
@click.option("--eta", metavar="ETA", help="The gain, for the figures that are about one.")
@window
@click.option(
    "--dpi", type=click.IntRange(20, 1200), default=300, show_default=True, help="For PNG."
)
@looks
def figures(
    folder: Path,
    ending: str,
    only: str | None,
    q: str | None,
    eta: str | None,
    window: Window | None,
    dpi: int,
    **options: Any,
) -> None:
    """Draw the paper's figures, and four more, into a folder.

    One that cannot be drawn for Q is skipped, with a note.
    """
    from pnc import figures as gallery
    from pnc.figures import limits
    from pnc.figures.style import Look

    names = [name.strip() for name in only.split(",")] if only else gallery.__all__
    if unknown := [name for name in names if name not in gallery.__all__]:
        raise ValueError(f"there is no figure {unknown[0]!r}, only {', '.join(gallery.__all__)}")
    sent, gain = alphabet(q) if q else None, parse(eta) if eta else None
    given, look = {"q": sent, "eta": gain, "window": window}, look_of(options)
    Look(**look).check()
    takes = {name: inspect.signature(getattr(gallery, name)).parameters for name in names}
    for key, value in given.items():
        if value is not None and not any(key in keys for keys in takes.values()):
            raise ValueError(f"--{key} does not apply to {', '.join(names)}")
    paths = {}
    for name in names:
        try:
            limits.check(name, sent if "q" in takes[name] else None, gain)
            paths[name] = folder / f"{name}.{ending}"
        except ValueError as reason:
            click.echo(f"Note: skipping {name}: {reason}", err=True)
    if not paths:
        raise ValueError("none of these figures can be drawn")
    made = [part for part in (folder, *folder.parents) if not part.exists()]
    folder.mkdir(parents=True, exist_ok=True)
    click.get_current_context().call_on_close(lambda: _remove_if_empty(made))
    files.check_outputs(((path, "figure") for path in paths.values()), inputs=input_paths(q or ""))
    with files.together():
        for name, path in paths.items():
            taken = {key: given[key] for key in takes[name] if given.get(key) is not None}
            try:
                files.write_figure(getattr(gallery, name)(**taken, **look), path, dpi=dpi)
            except ValueError as error:
                raise ValueError(f"{name}: {error}; --only chooses among the figures") from None
    click.echo("\n".join(map(str, paths.values())))


def _remove_if_empty(folders: list[Path]) -> None:
    for folder in folders:
        with suppress(OSError):
            folder.rmdir()

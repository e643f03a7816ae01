"""What the command says besides its results, all on stderr."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

import click


def note(message: str) -> None:
    click.echo(f"Note: {message}", err=True)


@contextmanager
def about(subject: object) -> Iterator[None]:
    """Begin any complaint about bad input with the file or option that it concerns."""
    try:
        yield
    except ValueError as error:
        raise ValueError(f"{subject}: {error}") from None

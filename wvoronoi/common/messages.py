"""What the package says besides its results."""

from __future__ import annotations

import inspect
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager


def note(message: str) -> None:
    print(f"Note: {message}", file=sys.stderr)


def warn(message: str | Warning) -> None:
    """Warn at the line of the user's program that led here, however deep this is."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").startswith(("wvoronoi.", "functools")):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)


@contextmanager
def about(subject: object) -> Iterator[None]:
    """Begin any complaint about bad input with the file or option that it concerns."""
    try:
        yield
    except ValueError as error:
        raise ValueError(f"{subject}: {error}") from None

"""Progress bars for long loops. They show only inside a named stage, and only on a terminal."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

Item = TypeVar("Item")

_stage: ContextVar[str | None] = ContextVar("stage", default=None)


@contextmanager
def stage(name: str) -> Iterator[None]:
    token = _stage.set(name)
    try:
        yield
    finally:
        _stage.reset(token)


def tracked(items: Iterable[Item], total: int) -> Iterable[Item]:
    if (name := _stage.get()) is None:
        return items
    from tqdm import tqdm

    layout = "{l_bar}{bar}| {elapsed}<{remaining}"
    return tqdm(items, name, total, leave=False, disable=None, delay=0.5, bar_format=layout)

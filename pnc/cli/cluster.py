"""A Dask cluster as an executor, with a plain line for each way in which it can fail."""

from __future__ import annotations

import logging
import threading
import time
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager, suppress
from typing import Any

import click

_PATIENCE = 4  # seconds


@contextmanager
def cluster(address: str) -> Iterator[Executor]:
    logging.disable()  # Dask logs a traceback for each task and each try to reconnect
    try:
        yield from _session(_connect(address), address)
    finally:
        logging.disable(logging.NOTSET)


def _session(client: Any, address: str) -> Iterator[Executor]:
    advice = f"start one with `dask worker {address}`"
    is_done = threading.Event()
    try:
        try:
            client.wait_for_workers(1, timeout=_PATIENCE)
        except TimeoutError:
            raise ValueError(f"the scheduler has no workers: {advice}") from None
        threading.Thread(target=_watch, args=(client, advice, is_done), daemon=True).start()
        yield client.get_executor(pure=False)
    except ValueError:
        raise
    except Exception as error:  # a lost connection surfaces as any of several
        if _worker_count(client) is None:
            raise ValueError(f"the connection to the scheduler at {address} was lost") from None
        raise ValueError(
            f"the cluster failed; is wvoronoi installed on all its machines? {error!r}"
        ) from None
    finally:
        is_done.set()
        with suppress(Exception):
            client.close(timeout=_PATIENCE)


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError as error:
        raise ImportError(
            "--scheduler needs the extra 'dask': run pip install \".[dask]\" in the wvoronoi folder"
        ) from error
    if not address.strip():
        raise ValueError("--scheduler needs an address, such as tcp://127.0.0.1:8786")
    try:
        return Client(address, timeout=_PATIENCE, set_as_default=False)
    except (OSError, ValueError) as error:
        raise ValueError(f"no Dask scheduler can be reached at {address}: {error}") from None


def _watch(client: Any, advice: str, is_done: threading.Event) -> None:
    """Workers may come back, so a run that has lost them all says so and waits."""
    idle_since, has_told = None, False
    while not is_done.wait(0.5):
        if _worker_count(client) != 0:
            idle_since, has_told = None, False
        elif idle_since is None:
            idle_since = time.monotonic()
        elif time.monotonic() - idle_since > _PATIENCE and not has_told:
            click.echo(f"Warning: the scheduler has no workers left; waiting: {advice}", err=True)
            has_told = True


def _worker_count(client: Any) -> int | None:
    """None if the scheduler does not answer."""
    with suppress(Exception):
        if client.status == "running":
            return len(client.sync(client.scheduler.ncores, callback_timeout=_PATIENCE))
    return None

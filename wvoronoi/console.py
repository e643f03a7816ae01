"""How a command behaves at a terminal, for `wvoronoi` and for packages that build on it."""

from __future__ import annotations

import io
import os
import sys
import warnings
from typing import Any

import click

__all__ = ["Command"]

_INTERRUPTED = 130


class Command(click.Command):
    """Prints UTF-8, gives warnings and bad input one line each, and stops cleanly on Ctrl-C."""

    def invoke(self, context: click.Context) -> Any:
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(encoding="utf-8", errors="replace", newline="")
        previous_hook, sys.unraisablehook = sys.unraisablehook, _stop_if_interrupted
        try:
            with warnings.catch_warnings():
                warnings.showwarning = lambda message, *_, **__: click.echo(
                    f"Warning: {message}", err=True
                )
                return super().invoke(context)
        except BrokenPipeError:
            raise  # click ends quietly, as `| head` expects
        except (ValueError, ImportError, OSError) as error:
            raise click.ClickException(str(error)) from None
        except MemoryError:
            raise click.ClickException("there is not enough memory for this") from None
        except KeyboardInterrupt:
            click.echo("\nInterrupted.", err=True)
            raise SystemExit(_INTERRUPTED) from None
        finally:
            sys.unraisablehook = previous_hook


def _stop_if_interrupted(event: Any) -> None:
    """Ctrl-C can land in one of the compiler's callbacks, which would print it and carry on."""
    if issubclass(event.exc_type, KeyboardInterrupt):
        click.echo("\nInterrupted.", err=True)
        os._exit(_INTERRUPTED)
    sys.__unraisablehook__(event)

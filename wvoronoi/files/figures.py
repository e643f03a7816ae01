"""Writing figures."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from .outputs import PathLike, drafted

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# Without the date, the same figure gives the same file.
_UNDATED = {".pdf": {"CreationDate": None}, ".svg": {"Date": None}}


def write_figure(figure: Figure, path: PathLike, *, dpi: float = 300) -> None:
    """Write PNG or SVG; or PDF or EPS with TrueType fonts, since publishers refuse Type 3."""
    from matplotlib import rc_context

    settings: dict[Any, Any] = {"pdf.fonttype": 42, "ps.fonttype": 42, "svg.hashsalt": ""}
    with drafted(path, "figure") as draft, rc_context(settings):
        figure.savefig(draft, dpi=dpi, metadata=_UNDATED.get(draft.suffix.lower()))

"""Writing figures."""

from __future__ import annotations

from typing import TYPE_CHECKING

from .outputs import PathLike, drafted

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# Without the date, the same figure gives the same file.
_UNDATED = {".pdf": {"CreationDate": None}, ".svg": {"Date": None}}


def write_figure(figure: Figure, path: PathLike, *, dpi: float = 300) -> None:
    """Write PNG, SVG, or PDF with TrueType fonts, since publishers refuse Type 3."""
    from matplotlib import rc_context

    with drafted(path, "figure") as draft, rc_context({"pdf.fonttype": 42, "svg.hashsalt": ""}):
        figure.savefig(draft, dpi=dpi, metadata=_UNDATED.get(draft.suffix.lower()))

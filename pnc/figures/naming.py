"""Writing in regions, where the text has room and crosses no edge."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely
from matplotlib import rcParams
from matplotlib.axes import Axes
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

from .style import points_per_unit

_STEPS = 25  # of the grid of places that are tried


def place_in(ax: Axes, cell: Any, text: str, avoid: Sequence[complex] = ()) -> complex | None:
    """Where the text fits best, off those points. The axes must have their final size."""
    if cell.is_empty:
        return None
    width, _, _ = text_to_path.get_text_width_height_descent(text, FontProperties(), "$" in text)
    half = np.array([width / 2 + 1, 0.5 * rcParams["font.size"] + 0.5]) / points_per_unit(ax)
    low, high = np.reshape(cell.bounds, (2, 2)) + np.array([half, -half])
    if (low > high).any():
        return None
    xy = low + np.mgrid[: 1 : _STEPS * 1j, : 1 : _STEPS * 1j].reshape(2, -1).T * (high - low)
    boxes = shapely.box(*(xy - half).T, *(xy + half).T)
    shapely.prepare(cell)
    fits = shapely.contains(cell, boxes)
    for point in avoid:
        fits &= (np.abs(xy - (point.real, point.imag)) > half + 1.5 / points_per_unit(ax)).any(
            axis=1
        )
    if not fits.any():
        return None
    return complex(*xy[fits][shapely.distance(boxes[fits], cell.boundary).argmax()])


def write(ax: Axes, place: complex, text: str, ground: Any) -> None:
    """On a patch of its region's colour, which hides any contour beneath."""
    patch = {"boxstyle": "square,pad=0", "color": ground, "linewidth": 0}
    ax.text(
        place.real,
        place.imag,
        text,
        ha="center",
        va="center",
        bbox=patch,
        zorder=1.8,
        in_layout=False,
    )

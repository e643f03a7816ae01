"""Colours for the mappings of a field, in figures and on pages alike."""

from __future__ import annotations

import colorsys

import numpy as np

from .algebra.field import Field

# Paul Tol's "light" scheme, which colour-blind readers can tell apart.
LIGHT = ["#77AADD", "#EE8866", "#EEDD88", "#FFAABB", "#99DDFF", "#44BB99", "#BBCC33", "#AAAA00"]


def alpha_colours(field: Field) -> dict[complex, str]:
    """Where there are too many for distinct colours, hue follows α's angle and depth its size."""
    alphas = field.symbols[1:]
    if len(alphas) <= len(LIGHT):
        return dict(zip(alphas.tolist(), LIGHT, strict=False))
    hues, sizes = np.angle(alphas) / (2 * np.pi) % 1, np.abs(alphas)
    depths = (sizes - sizes.min()) / np.ptp(sizes)
    shades = (
        colorsys.hls_to_rgb(h, 0.8 - 0.3 * d, 0.62) for h, d in zip(hues, depths, strict=True)
    )
    texts = ("#" + "".join(f"{round(255 * part):02X}" for part in shade) for shade in shades)
    return dict(zip(alphas.tolist(), texts, strict=True))

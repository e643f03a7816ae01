"""A map of gains in words: its regions' fields, and what the page of it shows."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING, Any

import numpy as np

import wvoronoi

from .algebra.alphabet import title_of
from .algebra.field import Field
from .algebra.notation import show
from .palette import alpha_colours

if TYPE_CHECKING:
    from .region_map import RegionMap, Window


def texts(chart: RegionMap, regions: Any, digits: int = 15) -> dict[str, list[str]]:
    """The complex numbers of those regions. A field's integers are in their ring's own terms."""
    a, b = chart.differences[regions].T
    columns = {"delta_a": a, "delta_b": b, "gain": chart.gains[regions]}
    integer = None
    if isinstance(chart.alphabet, Field):
        columns["alpha"], integer = chart.alphas[regions], chart.alphabet._ring.show
    found = {}
    for name, column in columns.items():
        distinct, which = np.unique(column, return_inverse=True)
        is_integer = integer is not None and name != "gain"
        shown = [
            integer(z) if integer and is_integer else show(z, digits) for z in distinct.tolist()
        ]
        found[name] = [shown[at] for at in which.tolist()]
    return found


def write_page(chart: RegionMap, path: str | os.PathLike[str], window: Window) -> None:
    columns = texts(chart, slice(None), digits=6)
    labels = [f"({a}, {b})" for a, b in zip(columns["delta_a"], columns["delta_b"], strict=True)]
    fields: dict[str, Any] = {"region": np.arange(len(labels)), "zero-l_min gain": columns["gain"]}
    readout, fill = wvoronoi.Readout("η", "l_min", chart._form_unit), None
    if isinstance(chart.alphabet, Field):
        colours = alpha_colours(chart.alphabet)
        fill = ["#FFFFFF"] * 2 + [colours[alpha] for alpha in chart.alphas[2:].tolist()]
        fields["optimal (α, β)"] = ["any"] * 2 + [f"({alpha}, 1)" for alpha in columns["alpha"][2:]]
        readout = readout._replace(next="d_min", undivided=(0, 1))
    fields |= {"|δA|": np.abs(chart.differences[:, 0]), "area": chart.diagram.areas}
    title = f"Channel gains for {title_of(chart.alphabet)}"
    chart.diagram.to_html(
        path, window=window, labels=labels, fields=fields, fill=fill, title=title, readout=readout
    )

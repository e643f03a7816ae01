"""What the command writes of a diagram. The names of the fields are part of its interface."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from wvoronoi import Diagram
from wvoronoi.earth.crs import code_of
from wvoronoi.files import write_figure
from wvoronoi.files.site_table import SiteTable
from wvoronoi.files.tables import listed

if TYPE_CHECKING:
    import networkx as nx

TABLE_VALUES = "area", "neighbours", "weight"  # to colour by, besides the input's columns


@dataclass
class Results:
    sites: SiteTable
    diagram: Diagram
    contiguity: Literal["rook", "queen"]
    added: dict[str, Any]  # columns that go last in every output

    @cached_property
    def table(self) -> dict[str, Any]:
        pairs = self.diagram.neighbours(self.contiguity)
        return {
            "id": self.sites.ids,
            "x": self.diagram.points[:, 0],
            "y": self.diagram.points[:, 1],
            "weight": self.sites.weights,
            "area": self.diagram.areas,
            "neighbours": np.bincount(pairs.ravel(), minlength=len(self.sites.ids)),
        } | self.added

    def graph(self) -> nx.Graph:
        graph = self.diagram.graph(self.contiguity)
        columns = {"label": self.sites.ids} | {
            n: self.table[n].tolist() for n in ("x", "y", "weight", "area", *self.added)
        }
        for site, attributes in graph.nodes(data=True):
            attributes.update({name: column[site] for name, column in columns.items()})
        return graph

    def region_fields(self) -> dict[str, Any]:
        """Ours, then the input's. Formats ignore case, so a name that is taken gets a suffix."""
        fields = {name: self.table[name] for name in ("id", "area", "neighbours")}
        has_moved = not np.array_equal(self.diagram.points, self.sites.points)
        last = self.added | ({name: self.table[name] for name in "xy"} if has_moved else {})
        sites, taken = self.sites, {*fields, *last}
        columns = list(enumerate(sites.sheet.names))
        if (at := sites.roles.get("id")) is not None and columns[at][1].lower() == "id":
            own_id = columns.pop(at)  # ours repeats it, but as text
            columns += [own_id] * sites.is_numeric(at)
        for at, name in columns:
            while name.lower() in taken:
                name += "_in"
            fields[name] = sites.attribute(at)
            taken.add(name.lower())
        return fields | last

    def edge_table(self) -> dict[str, Any]:
        edges, ids = list(self.diagram.edges), [*self.sites.ids, ""]
        table = {
            "left": [ids[edge.sites[0]] for edge in edges],
            "right": [ids[edge.sites[1]] for edge in edges],
            "length": [edge.length for edge in edges],
            "WKT": [edge.wkt for edge in edges],
        }
        if (crs := self.diagram.planar_crs) is not None:
            table["crs"] = [code_of(crs) or crs.to_wkt()] * len(edges)
        return table

    def values(self, name: str) -> Any:
        """A column of the table or of the input, to colour by."""
        if name in (*TABLE_VALUES, *self.added):
            return self.table[name]
        at = self.sites.sheet.find("color-by", name)
        try:
            return np.array(listed(self.sites.attribute(at or 0)), dtype=float)
        except (TypeError, ValueError):
            raise ValueError(f"--color-by {name}: that column does not hold numbers") from None

    def write_page(self, path: Path, title: str, colour_by: str | None) -> None:
        fields = {name: column for name, column in self.region_fields().items() if name != "id"}
        if colour_by:
            fields[colour_by] = self.values(colour_by)
        title = "Sites" if title == "-" else title
        self.diagram.to_html(
            path, labels=self.sites.ids, fields=fields, color_by=colour_by, title=title
        )

    def write_plot(self, path: Path, labels: bool, links: bool, colour_by: str | None) -> None:
        from matplotlib import rc_context
        from matplotlib.figure import Figure

        figure = Figure(layout="constrained")
        ax = self.diagram.plot(
            figure.subplots(),
            labels=labels and self.sites.ids,
            graph=links and self.diagram.graph(self.contiguity),
            values=self.values(colour_by) if colour_by else None,
            colorbar=colour_by,
        )
        ax.set_axis_off()
        shape = np.clip(np.ptp(ax.get_ylim()) / np.ptp(ax.get_xlim()), 0.3, 3)
        figure.set_size_inches(7 / max(shape, 1) + bool(colour_by), 7 * min(shape, 1))
        figure.get_layout_engine().set(w_pad=0.15, h_pad=0.15)  # type: ignore[union-attr, call-arg]
        with rc_context({"svg.fonttype": "none"}):  # labels stay text
            write_figure(figure, path, dpi=200)

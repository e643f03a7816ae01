"""One run of the command: check the outputs, read, compute, and write."""

from __future__ import annotations

import sys
import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

import numpy as np

from wvoronoi import Diagram, files, voronoi
from wvoronoi.common.messages import about, note
from wvoronoi.common.progress import stage
from wvoronoi.files.decoding import STDIN
from wvoronoi.files.layers import geopackage
from wvoronoi.files.placement import parse_clip, place
from wvoronoi.files.site_table import Reading, SiteTable, read_sites
from wvoronoi.inputs.clips import Area
from wvoronoi.inputs.sites import IdleSites

from .results import TABLE_VALUES, Results


@dataclass(frozen=True)
class Job:
    sites: Path
    reading: Reading
    exponent: float
    clip: str | None
    clip_layer: str | None
    max_distance: float | None
    crs: str | None
    contiguity: Literal["rook", "queen"]
    tolerance: float | None
    regions: Path | None
    regions_layer: str
    graph: Path | None
    edges: Path | None
    table: Path | None
    plot: Path | None
    labels: bool
    links: bool
    color_by: str | None

    def run(self) -> None:
        clip = parse_clip(self.clip) if self.clip is not None else None
        paths = self.regions, self.graph, self.edges, self.table, self.plot
        kinds = "features", "graph", "table", "table", "figure"
        source = Path("/dev/stdin") if self.sites == STDIN else self.sites
        inputs = [path for path in (source, clip) if isinstance(path, Path)]
        files.check_outputs(zip(paths, kinds, strict=True), inputs=inputs)
        if self.regions and self.regions.suffix.lower() == ".gpkg":
            geopackage.check(self.regions, self.regions_layer)
        with stage("reading"), about("standard input" if self.sites == STDIN else self.sites):
            sites = read_sites(self.sites, self.reading)
        if self.color_by not in (None, *TABLE_VALUES):
            sites.sheet.find("color-by", self.color_by)
        crs, area = place(sites, clip, self.clip_layer, self.crs)
        with stage("diagram"):
            results = Results(sites, self._diagram(sites, crs, area), self.contiguity)
            table = results.table
        with stage("polygons"):
            regions = results.diagram.regions(tolerance=self.tolerance) if self.regions else None
        with stage("writing"), files.together():
            if self.regions:
                fields = results.region_fields()
                files.write_features(
                    regions, fields, self.regions, crs=crs, layer=self.regions_layer
                )
            if self.graph:
                files.write_graph(results.graph(), self.graph)
            if self.edges:
                files.write_table(results.edge_table(), self.edges)
            if self.plot:
                results.write_plot(self.plot, self.labels, self.links, self.color_by)
            if self.table or not any(paths):
                files.write_table(table, self.table or sys.stdout)
        if any(paths):
            note("wrote " + ", ".join(str(path) for path in paths if path))

    def _diagram(self, sites: SiteTable, crs: Any, clip: Area | None) -> Diagram:
        with np.errstate(all="ignore"):
            weights = np.where(sites.weights > 0, sites.weights**self.exponent, 0)
        if (lost := ~np.isfinite(weights) | ((weights == 0) & (sites.weights > 0))).any():
            place = sites.sheet.where(int(lost.argmax()))
            raise ValueError(f"{place}: --exponent {self.exponent:g} takes the weight out of range")
        with warnings.catch_warnings(record=True) as caught:
            diagram = voronoi(
                sites.points, weights, clip=clip or "auto", max_distance=self.max_distance, crs=crs
            )
        for warning in (entry.message for entry in caught):
            if isinstance(warning, IdleSites):  # name them as the file does
                warning = IdleSites([sites.sheet.where(row) for row in warning.args[0]])
            warnings.warn(warning, stacklevel=1)
        if crs is not None and crs.is_geographic:
            note(
                f"computed in metres on the {crs.ellipsoid.name} ellipsoid; against geodesics, "
                f"boundaries are out by at most {100 * diagram.distance_error:.3g}%"
            )
        return diagram

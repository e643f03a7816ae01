"""One run of the command: check the outputs, read, compute, and write."""

from __future__ import annotations

import re
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Literal

import numpy as np

from wvoronoi import Diagram, files, fit, power_diagram, voronoi
from wvoronoi.common.arrays import Floats
from wvoronoi.common.messages import about, note, warn
from wvoronoi.common.progress import stage
from wvoronoi.earth.crs import as_crs
from wvoronoi.earth.setting import Setting
from wvoronoi.files.decoding import STDIN
from wvoronoi.files.demand_table import read_demand
from wvoronoi.files.formats import is_tiff
from wvoronoi.files.layers import geopackage
from wvoronoi.files.outputs import PAGES
from wvoronoi.files.placement import PLANAR, demand_crs, parse_clip, place
from wvoronoi.files.rows import Reading
from wvoronoi.files.site_table import SiteTable, read_sites
from wvoronoi.inputs.clips import Area
from wvoronoi.inputs.sites import IdleSites

from .results import TABLE_VALUES, Results
from .zones import Zones


@dataclass(frozen=True)
class Job:
    sites: Path
    reading: Reading
    kind: Literal["multiplicative", "power"]
    exponent: float
    clip: str | None
    clip_layer: str | None
    max_distance: float | None
    crs: str | None
    contiguity: Literal["rook", "queen"]
    demand: Path | None
    demand_value: str | None
    demand_x: str | None
    demand_y: str | None
    demand_layer: str | None
    demand_crs: str | None
    fit: str | None
    relax: int
    tolerance: float | None
    regions: Path | None
    regions_layer: str
    graph: Path | None
    edges: Path | None
    table: Path | None
    raster: Path | None
    cell_size: float | None
    plot: Path | None
    labels: bool
    links: bool
    color_by: str | None

    def run(self) -> None:
        clip = parse_clip(self.clip) if self.clip is not None else None
        paths = self.regions, self.graph, self.edges, self.table, self.plot, self.raster
        kinds = "features", "graph", "table", "table", "map", "raster"
        source = Path("/dev/stdin") if self.sites == STDIN else self.sites
        inputs = [path for path in (source, clip, self.demand) if isinstance(path, Path)]
        files.check_outputs(zip(paths, kinds, strict=True), inputs=inputs)
        if self.regions and self.regions.suffix.lower() == ".gpkg":
            geopackage.check(self.regions, self.regions_layer)
        with stage("reading"), about("standard input" if self.sites == STDIN else self.sites):
            is_signed = self.kind == "power"
            sites = read_sites(self.sites, self.reading, fit=self.fit, is_signed=is_signed)
        added = ["demand"] * bool(self.demand) + ["fitted_weight"] * bool(self.fit)
        if self.color_by not in (None, *TABLE_VALUES, *added):
            sites.sheet.find("color-by", self.color_by)
        crs, area = place(sites, clip, self.clip_layer, self.crs)
        demand, zones = self.demand and self._demand(self.demand, crs), None
        if self.cell_size:
            setting = Setting(crs=crs)
            window = setting.area(area) or setting.surround(sites.points)[0]
            zones = Zones(window, crs, self.cell_size)
        with stage("diagram"), _naming_rows(sites):
            diagram = self._diagram(sites, crs, area, demand)
            results = Results(sites, diagram, self.contiguity, self._added(diagram, demand))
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
            if self.plot and self.plot.suffix.lower() in PAGES:
                results.write_page(self.plot, self.sites.name, self.color_by)
            elif self.plot:
                results.write_plot(self.plot, self.labels, self.links, self.color_by)
            if zones and self.raster:
                zones.write(diagram, self.raster)
            if self.table or not any(paths):
                files.write_table(table, self.table or sys.stdout)
        if any(paths):
            note("wrote " + ", ".join(str(path) for path in paths if path))

    def _demand(self, path: Path, crs: Any) -> Any:
        from wvoronoi.demand import as_demand, of_items

        stated = self.demand_crs or (PLANAR if (self.crs or "").lower() == PLANAR else None)
        if is_tiff(path):
            raster: Any = as_demand(path, self.demand_value)
            if stated:
                raster.crs = None if stated.lower() == PLANAR else as_crs(stated)
            return raster
        reading = replace(self.reading, x=self.demand_x, y=self.demand_y, layer=self.demand_layer)
        with stage("reading"), about(path):
            rows, values = read_demand(path, reading, self.demand_value)
            own = demand_crs(rows, stated, crs)
        return of_items(rows.places, values, own, lambda row: f"{rows.sheet.where(row)} of {path}")

    def _diagram(self, sites: SiteTable, crs: Any, clip: Area | None, demand: Any) -> Diagram:
        points = sites.points
        where: dict[str, Any] = {"clip": clip or "auto", "crs": crs}
        if self.fit:
            diagram = fit(
                points, sites.targets, kind=self.kind, demand=demand, relax=self.relax, **where
            )
        elif self.kind == "power":
            diagram = power_diagram(points, self._weights(sites), **where)
        else:
            diagram = voronoi(points, self._weights(sites), max_distance=self.max_distance, **where)
        if crs is not None and crs.is_geographic:
            note(
                f"computed in metres on the {crs.ellipsoid.name} ellipsoid; against geodesics, "
                f"boundaries are out by at most {100 * diagram.distance_error:.3g}%"
            )
        return diagram

    def _weights(self, sites: SiteTable) -> Floats:
        with np.errstate(all="ignore"):
            weights = np.where(sites.weights != 0, sites.weights**self.exponent, 0)
        if (lost := ~np.isfinite(weights) | ((weights == 0) & (sites.weights != 0))).any():
            place = sites.sheet.where(int(lost.argmax()))
            raise ValueError(f"{place}: --exponent {self.exponent:g} takes the weight out of range")
        return weights

    def _added(self, diagram: Diagram, demand: Any) -> dict[str, Floats]:
        """The columns that only some options give."""
        added = {}
        if demand:
            added["demand"] = diagram.totals(demand)
            if not added["demand"].any():
                warn("no demand lies in any region: check its CRS, and which column is x")
        if self.fit:
            added["fitted_weight"] = diagram.weights
        return added


@contextmanager
def _naming_rows(sites: SiteTable) -> Iterator[None]:
    """Errors and warnings name the sites as their file does."""

    def renamed(message: object) -> str:
        pattern = r"(?:^|(?<=site in )|(?<=that in ))row (\d+)(?=[:,;]|$)(?!, column)"
        return re.sub(pattern, lambda row: sites.sheet.where(int(row[1])), str(message))

    try:
        with warnings.catch_warnings(record=True) as caught:
            yield
    except ValueError as error:
        raise ValueError(renamed(error)) from None
    finally:
        for warning in (entry.message for entry in caught):
            if isinstance(warning, IdleSites):
                warning = IdleSites([sites.sheet.where(row) for row in warning.args[0]])
            warn(renamed(warning))

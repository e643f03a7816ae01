"""The command's options."""

from __future__ import annotations

import gc
import math
from dataclasses import fields
from pathlib import Path
from typing import Any

import click

from wvoronoi.console import Command
from wvoronoi.files.sheets.delimited import DELIMITERS

_FILE = click.Path(path_type=Path)


def _finite(context: click.Context, option: click.Parameter, value: float | None) -> float | None:
    if value is not None and not math.isfinite(value):
        raise click.BadParameter(f"{value} is not a finite number")
    return value


_POSITIVE: dict[str, Any] = {"type": click.FloatRange(0, min_open=True), "callback": _finite}


@click.command(cls=Command)
@click.argument(
    "sites", type=click.Path(exists=True, dir_okay=False, allow_dash=True, path_type=Path)
)
@click.option("--x", metavar="COL", help="Column of x or longitude, by name or number.")
@click.option("--y", metavar="COL", help="Column of y or latitude.")
@click.option("--weight", metavar="COL", help="Column of weights. A larger one wins more ground.")
@click.option("--id", metavar="COL", help="Column that names the sites.")
@click.option(
    "--exponent",
    metavar="E",
    default=1.0,
    callback=_finite,
    help="Raise the weights to this power.",
)
@click.option(
    "--clip",
    metavar="FILE|x0,y0,x1,y1",
    help="Polygons, or a box in the sites' coordinates. [default: the sites' bounds plus 10%]",
)
@click.option(
    "--max-distance",
    metavar="D",
    **_POSITIVE,
    help="Leave ground to nobody beyond this distance / weight; in metres for degrees.",
)
@click.option(
    "--crs", metavar="CRS", help="The sites' CRS, such as EPSG:25832, or 'planar' for none."
)
@click.option(
    "--regions",
    type=_FILE,
    metavar="FILE",
    help="Write polygons: .geojson .gpkg .shp .fgb .parquet",
)
@click.option(
    "--graph", type=_FILE, metavar="FILE", help="Write neighbours: .graphml .gexf .json .csv"
)
@click.option("--plot", type=_FILE, metavar="FILE", help="Write a map: .png .pdf .svg")
@click.option("--table", type=_FILE, metavar="FILE", help="Write areas and neighbour counts: .csv")
@click.option("--edges", type=_FILE, metavar="FILE", help="Write true arcs and lines as WKT: .csv")
@click.option(
    "--contiguity",
    type=click.Choice(["rook", "queen"]),
    default="rook",
    help="Neighbours share an edge (rook, the default), or at least a point (queen).",
)
@click.option(
    "--tolerance",
    metavar="D",
    **_POSITIVE,
    help="How far polygons may stray from arcs. [default: 1e-4 of the clip's diagonal]",
)
@click.option("--labels", is_flag=True, help="Name the sites on the map.")
@click.option("--links", is_flag=True, help="Draw the neighbour graph on the map.")
@click.option(
    "--color-by", metavar="COL", help="Colour the map by area, neighbours, weight or a column."
)
@click.option("--layer", metavar="NAME", help="The layer or sheet of SITES.")
@click.option("--clip-layer", metavar="NAME", help="The layer of the clip file.")
@click.option(
    "--regions-layer",
    metavar="NAME",
    default="regions",
    show_default=True,
    help="The GeoPackage layer to write.",
)
@click.option(
    "--encoding", metavar="NAME", help="The encoding of a table or Shapefile, such as cp1250."
)
@click.option(
    "--delimiter",
    type=click.Choice(list(DELIMITERS)),
    metavar="MARK",
    help="The table's delimiter: , ; | tab or space.",
)
@click.option(
    "--decimal",
    type=click.Choice([".", ","]),
    metavar="MARK",
    help="The table's decimal mark: . or ,",
)
@click.option(
    "--skip-incomplete", is_flag=True, help="Leave out rows with no coordinates or weight."
)
@click.version_option(package_name="wvoronoi", prog_name="wvoronoi")
def main(**options: Any) -> None:
    """Divide a map among weighted sites: each point goes to the least distance / weight.

    SITES is a table (CSV, text or xlsx; - is standard input) or a layer of points (GeoJSON,
    GeoPackage, Shapefile, FlatGeobuf or GeoParquet), also in a zip or gzip file. With no output
    named, the table of areas is printed.

    \b
    Example:
      wvoronoi stores.csv --weight sales --clip country.shp --regions areas.gpkg
    """
    from wvoronoi.files.site_table import Reading

    from .job import Job

    options["delimiter"] = DELIMITERS.get(options["delimiter"])
    reading = Reading(**{field.name: options.pop(field.name) for field in fields(Reading)})
    gc.disable()  # it would go through millions of cells again and again, and find no cycles
    try:
        Job(reading=reading, **options).run()
    finally:
        gc.enable()

"""Small layers and tables for the tests of files."""

import json
import sqlite3
from contextlib import closing
from pathlib import Path

import geopandas
import shapely

TABLE = "id,x,y,weight\na,0,0,2\nb,3,0,1\nc,0,4,2\n"
METRES = [(500_000, 5_500_000), (503_000, 5_500_000), (500_000, 5_504_000)]


def layer(xy=METRES, crs=25832, **columns):
    columns = {"weight": [1 + at % 2 for at in range(len(xy))]} | columns
    return geopandas.GeoDataFrame(columns, geometry=shapely.points(xy), crs=crs)


def write_points(name, positions, properties=None):
    features = [
        {"type": "Feature", "properties": own, "geometry": {"type": "Point", "coordinates": xy}}
        for xy, own in zip(positions, properties or [{}] * len(positions), strict=True)
    ]
    Path(name).write_text(json.dumps({"type": "FeatureCollection", "features": features}))


def sql(name, *statements):
    """The rows that the last statement gives."""
    with closing(sqlite3.connect(name)) as database, database:
        return [database.execute(statement).fetchall() for statement in statements][-1]

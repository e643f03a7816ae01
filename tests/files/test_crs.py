"""A CRS is read as the file means it, and written as it was given."""

import math
from pathlib import Path

import geopandas
import pyproj
import pytest
from running import column, refusal, rows, run, strict_json, table
from samples import layer, sql, write_points

pytestmark = pytest.mark.usefixtures("here")

DEGREES = "x,y,w\n2,48.5,1\n2.5,48.5,2\n2,49,1\n"
NO_DATUM = "+proj=utm +zone=37 +south +ellps=clrk80"
FEET = "+proj=utm +zone=32 +datum=WGS84 +units=ft"


@pytest.mark.parametrize("code", [0, -1])
def test_an_undefined_crs_is_none(code):
    layer([(1, 1), (4, 1), (1, 5)]).to_file("s.gpkg", SPATIAL_INDEX="NO")
    for name in ("gpkg_contents", "gpkg_geometry_columns"):
        sql("s.gpkg", f"update {name} set srs_id = {code}")
    assert column(table("wvoronoi s.gpkg --clip 0,0,6,6"), "area").sum() == pytest.approx(36)


@pytest.mark.parametrize("nothing", [math.nan, None])
def test_a_point_without_a_place_leaves_degrees_degrees(nothing):
    write_points("s.geojson", [(-74.05, 41.5), (nothing, nothing), (-74, 41.52)])
    assert "feature 2 has no point" in refusal("wvoronoi s.geojson")
    assert column(table("wvoronoi s.geojson --skip-incomplete"), "area").min() > 1e6


@pytest.mark.parametrize("ending", ["geojson", "gpkg", "fgb", "shp", "parquet"])
@pytest.mark.parametrize(("crs", "x", "y"), [(NO_DATUM, 5e5, 98e5), (FEET, 164e4, 18e6)])
def test_a_crs_that_only_resembles_a_code_is_written_in_full(crs, x, y, ending):
    sites = f"x,y,w\n{x},{y},1\n{x + 3000},{y},2"
    result = run(f"wvoronoi - --crs '{crs}' --regions r.{ending} --edges e.csv", sites)
    read = geopandas.read_parquet if ending == "parquet" else geopandas.read_file
    written = read(f"r.{ending}").crs, rows(Path("e.csv").read_text())[0]["crs"]
    truth, *found = (pyproj.Transformer.from_crs(c, 4326).transform(x, y) for c in (crs, *written))
    assert found == [pytest.approx(truth, abs=1e-9)] * 2 and "Warning" not in result.stderr


def test_a_crs_that_equals_a_code_is_written_as_it():
    layer([(35e5, 55e5), (3503e3, 55e5)], 31467).to_file("s.shp")  # as ESRI's text, x first
    run("wvoronoi s.shp --regions r.geojson")
    assert strict_json("r.geojson")["crs"]["properties"]["name"] == "urn:ogc:def:crs:EPSG::31467"


def test_sites_far_outside_the_area_of_use():
    layer([(164e4, 18e6), (165e4, 18e6)], 32632).to_file("s.fgb")
    assert "far outside the area of use" in run("wvoronoi s.fgb").stderr
    assert "area of use" in run("wvoronoi - --crs EPSG:4283", DEGREES).stderr
    assert "area of use" not in run("wvoronoi examples/german-cities.csv --crs EPSG:25832").stderr


@pytest.mark.parametrize(
    ("crs", "radius"),
    [
        ("+proj=longlat +ellps=intl +towgs84=-87,-98,-121", 6371e3),
        ("EPSG:9518", 6371e3),
        (pyproj.CRS(4326).to_wkt("WKT1_ESRI").replace("Degree", "Grad_Celsius"), 6371e3),
        ("IAU_2015:49900", 3396e3),
    ],
)
def test_degrees_of_any_kind(crs, radius):
    line = f"wvoronoi - --crs '{crs}' --clip 0,48,4,50 --regions r.geojson --table t.csv"
    run(f"{line} --edges e.csv", DEGREES)
    box = radius**2 * math.radians(4) * (math.sin(math.radians(50)) - math.sin(math.radians(48)))
    assert column(rows(Path("t.csv").read_text()), "area").sum() == pytest.approx(box, rel=0.01)
    assert ("crs" in strict_json("r.geojson")) == (radius < 6e6)


@pytest.mark.parametrize(
    ("crs", "words"),
    [
        ("EPSG:5703", "vertical"),
        ("EPSG:4978", "geocentric"),
        ("EPSG:4807", "degrees"),
        ("IAU_2015:49901", "west"),
        ("IAU_2015:49902", "centre"),
        ("+proj=ob_tran +o_proj=longlat +o_lat_p=40 +lon_0=10 +R=6371000", "rotated"),
    ],
)
def test_other_kinds_are_refused_in_one_line(crs, words):
    assert words in refusal(f"wvoronoi - --crs '{crs}'", DEGREES).splitlines()[-1]


def test_a_clip_on_another_planet_is_refused():
    line = "wvoronoi - --crs IAU_2015:49900 --clip examples/germany.geojson"
    assert "no way from" in refusal(line, DEGREES)

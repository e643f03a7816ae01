"""Attributes come out as they went in, or a warning says how they did not."""

import datetime
from pathlib import Path

import geopandas
import networkx as nx
import pyarrow.parquet
import pytest
from running import refusal, rows, run, strict_json, table
from samples import METRES, layer, sql, write_points

pytestmark = pytest.mark.usefixtures("here")

FIELDS = {
    "day DATE": "'1850-02-03'",
    "seen DATETIME": "'2020-02-03T04:05:06.789+05:30'",
    "naive DATETIME": "'2020-02-03T04:05:06.001'",
    "photo BLOB": "x'00ff41'",
    "big INTEGER": str(2**63 - 1),
    "open BOOLEAN": "1",
    "tiny REAL": "1e-300",
    "note TEXT": "'a' || char(13) || 'b'",
    "never DATE": "null",
}
NAMES = ", ".join(field.split()[0] for field in FIELDS)


@pytest.fixture
def source():
    layer().to_file("in.gpkg", layer="sites", SPATIAL_INDEX="NO")
    for field, value in FIELDS.items():
        filling = f"update sites set {field.split()[0]} = {value} where fid != 2"
        sql("in.gpkg", f"alter table sites add {field}", filling)


def properties(path):
    return [feature["properties"] for feature in strict_json(path)["features"]]


def changed(result):
    return {line.split("'")[1] for line in result.stderr.splitlines() if "the field" in line}


def test_a_geopackage_holds_them_all(source):
    assert "Warning" not in run("wvoronoi in.gpkg --regions out.gpkg").stderr
    query = f"select {NAMES} from "
    assert sql("out.gpkg", query + "regions") == sql("in.gpkg", query + "sites")
    types = {f"{row[1]} {row[2]}" for row in sql("out.gpkg", "pragma table_info(regions)")}
    assert set(FIELDS) <= types


def test_geoparquet_holds_them_all(source):
    assert "Warning" not in run("wvoronoi in.gpkg --regions out.parquet").stderr
    first, second, _ = pyarrow.parquet.read_table("out.parquet").to_pylist()
    assert first["seen"] == datetime.datetime.fromisoformat("2020-02-03T04:05:06.789+05:30")
    assert first["naive"] == datetime.datetime(2020, 2, 3, 4, 5, 6, 1000)
    assert (first["big"], first["photo"], first["day"].year) == (2**63 - 1, b"\0\xffA", 1850)
    assert {second[name] for name in NAMES.split(", ")} == {None}
    assert geopandas.read_parquet("out.parquet").crs.to_epsg() == 25832


@pytest.mark.parametrize(
    ("ending", "lost"),
    [("shp", {"photo", "big", "tiny"}), ("fgb", {"day"}), ("geojson", {"photo"})],
)
def test_other_formats_say_what_they_change(ending, lost, source):
    assert changed(run(f"wvoronoi in.gpkg --regions out.{ending}")) == lost


def test_geojson_gets_exact_numbers_and_iso_dates(source):
    run("wvoronoi in.gpkg --regions out.geojson")
    first, second, _ = properties("out.geojson")
    assert (first["day"], first["seen"]) == ("1850-02-03", "2020-02-03T04:05:06.789+05:30")
    assert (first["big"], first["photo"], first["note"]) == (2**63 - 1, "00FF41", "a\rb")
    assert {second[name] for name in NAMES.split(", ")} == {None}


def test_what_only_json_can_mix_becomes_text_with_a_warning():
    mixed = [{"a": 1, "b": 2**70, "c": [1]}, {"a": "x", "b": 1, "c": {"k": None}}, {}]
    write_points("in.geojson", METRES, mixed)
    assert changed(run("wvoronoi in.geojson --regions out.gpkg")) == {"a", "b"}
    assert sql("out.gpkg", "select a, b, c from regions") == [
        ("1", str(2**70), "[1]"),
        ("x", "1", '{"k": null}'),
        (None, None, None),
    ]


def test_a_numeric_id_is_text_and_also_a_number_in_the_last_column():
    run("wvoronoi - --regions r.geojson", "id,x,y\n7,0,0\n8,1,1")
    assert list(properties("r.geojson")[0].items())[::5] == [("id", "7"), ("id_in", 7)]
    run("wvoronoi - --regions r.geojson --id key", "key,x,y\n7,0,0\n8,1,1")
    assert properties("r.geojson")[0]["key"] == 7
    run("wvoronoi - --regions r.geojson", "id,x,y\n007,0,0\n8,1,1")
    assert "id_in" not in properties("r.geojson")[0]


def test_a_carriage_return_stays_in_its_cell():
    Path("s.csv").write_bytes(b'id,x,y\r\n"a\rb",0,0\r\n"c\r\nd",1,1\r\n')
    run("wvoronoi s.csv --table t.csv --graph g.graphml --regions r.geojson")
    names = ["a\rb", "c\r\nd"]
    assert [row["id"] for row in rows(Path("t.csv").read_bytes().decode())] == names
    assert [label for _, label in nx.read_graphml("g.graphml").nodes(data="label")] == names
    assert [row["id"] for row in properties("r.geojson")] == names


@pytest.mark.parametrize(("page", "name"), [("cp1250", "Łódź"), ("cp932", "東京")])
def test_the_encoding_of_a_shapefile(page, name):
    layer(**{name: [name, "b", "c"]}).to_file("s.shp", encoding=page)
    assert table(f"wvoronoi s.shp --id {name}")[0]["id"] == name
    Path("s.cpg").write_text("UTF-8")
    assert "--encoding" in refusal("wvoronoi s.shp")
    assert table(f"wvoronoi s.shp --id {name} --encoding {page}")[0]["id"] == name
    Path("s.cpg").unlink()
    assert "does not state its encoding" in run("wvoronoi s.shp").stderr

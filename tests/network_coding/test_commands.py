import json
import math
from pathlib import Path

import networkx as nx
import pytest
from audit import assert_coverage
from running import column, refusal, rows, run, shapes, strict_json

from pnc.coding import criteria

pytestmark = pytest.mark.usefixtures("here")


@pytest.mark.parametrize("ending", ["graphml", "gexf", "json"])
def test_the_graph_keeps_infinity_and_marks_d_min(ending):
    run(f"pnc map 3 --graph g.{ending}")
    if ending == "json":
        graph = nx.node_link_graph(strict_json("g.json"), edges="edges")
    else:
        graph = getattr(nx, f"read_{ending}")(f"g.{ending}", node_type=int)
    assert (graph.nodes[0]["gain"], graph.nodes[0]["gain_re"], graph.nodes[0]["label"]) == (
        "inf",
        math.inf,
        "(0, 1)",
    )
    assert (len(graph), graph.number_of_edges()) == (102, 324)
    assert sum(marked for *_, marked in graph.edges(data="determines_d_min")) == 276


def test_regions_and_pieces():
    run("pnc map 2+i --regions r.geojson --pieces p.geojson --plot m.svg --window -1,-1,1,1")
    for path in ("r.geojson", "p.geojson"):
        assert_coverage(shapes(path))
        assert sum(shape.area for shape in shapes(path)) == pytest.approx(4)
    assert {"region", "d_region", "d_delta_a"} < set(
        strict_json("p.geojson")["features"][0]["properties"]
    )


def test_optimal_takes_gains_in_every_way():
    typed = run("pnc optimal -i+2 1.1-i -1.1+1j inf --json").stdout
    first, _, last = json.loads(typed)
    assert (first["alpha"], first["l_min_difference"], last["eta"]) == ("-1", ["1", "-1+i"], "inf")
    assert (first["l_min"], first["d_min"]) == pytest.approx((0.1, 1))
    text = "eta\r\n1.1-i # first\r\n\r\n-1.1 + 1j\r\ninf"
    Path("gains.txt").write_bytes(text.encode("utf-16"))
    assert run("pnc optimal 2-i --json --file gains.txt").stdout == typed
    assert run("pnc optimal 2-i --json", text).stdout == typed
    assert "line 2" in refusal("pnc optimal 3", "1\n__import__('os')\n")


def test_tables_print_gaussian_integers_plainly():
    assert " ".join(run("pnc primes 9").stdout.split()[3:]) == "1+i 2 no 2+i 5 no 3 9 yes"
    assert "(1+i, -i)" in run("pnc optimal 3 (1+i)/2").stdout
    assert "j" not in run("pnc map 2+i").stdout


def test_rocd():
    result = json.loads(run("pnc rocd 3 0.7@45deg --json --plot r.png").stdout)
    assert [row["d_min_share"] for row in result["neighbours"]] == pytest.approx(
        [1 / 8] * 8 + [0] * 3, abs=1e-3
    )
    assert "No mapping clusters it" in run("pnc rocd 3 inf").stdout


def test_verify_passes_and_can_fail(monkeypatch):
    assert "all 724 pairs" in run("pnc verify 3+2i --rocd").stdout
    monkeypatch.setattr(criteria, "_SPACINGS", (1,))
    assert "the Q-criteria and the graph differ" in refusal("pnc verify 3")


def test_ser():
    run("pnc ser 3 --eta 1+i --snr 0:5:10 --symbols 2e4 --table t.csv --plot t.pdf")
    rates = rows(Path("t.csv").read_text())
    assert column(rates, "snr_db").tolist() == [0, 5, 10]
    assert (column(rates, "ser_low") < column(rates, "ser")).all()
    assert (column(rates, "ser") < column(rates, "union_bound")).all()
    assert "first:step:last" in refusal("pnc ser 3 --snr 0:0:5")


def test_figures_can_be_picked():
    run("pnc figures out --only symbols,region --q 3+2i --eta 1 --format svg")
    assert sorted(path.name for path in Path("out").iterdir()) == ["region.svg", "symbols.svg"]
    assert "no figure 'pie'" in refusal("pnc figures out --only pie")

"""The keywords that hold a network to how it is built, against values worked out by hand."""

import pickle
import subprocess
import sys

import airtime
import numpy as np
import pandas as pd
import pytest

# Any two of these have a link of 54 Mbps.
CLOSE = [[0, 0], [30, 0], [0, 30]]
NAMED = pd.DataFrame({"id": list("gab"), "x": [0, 30, 0], "y": [0, 0, 30], "gateway": [1, 0, 0]})
WIRE = {"from": 0, "to": 1, "kind": "fibre", "capacity_mbps": 20}


@pytest.mark.parametrize(
    "links",
    [
        [(0, 1), (1, 2)],
        np.array([[0, 1], [1, 2]]),
        pd.DataFrame([[0, 1], [1, 2]]),
        pd.DataFrame({"from": [0, 1], "to": [1, 2]}),
    ],
)
def test_only_the_links_carry_traffic(links):
    result = airtime.schedule(CLOSE, gateways=[0], links=links)
    assert result.value == pytest.approx(54 / 3)
    assert [link.utilisation for link in result.links] == pytest.approx([2 / 3, 1 / 3])
    assert [(link.from_, link.to) for link in result.build.links] == [(0, 1), (1, 2)]
    assert airtime.verify(result).proved


@pytest.mark.parametrize(
    "links",
    [
        [(0, 1, "fibre", 20), (1, 2)],
        [WIRE, {"from": 1, "to": 2}],
        pd.DataFrame([WIRE, {"from": 1, "to": 2}]),
    ],
)
def test_a_wire_has_its_capacity(links):
    result = pickle.loads(pickle.dumps(airtime.schedule(CLOSE, gateways=[0], links=links)))
    assert result.value == pytest.approx(10)
    assert [link.wired for link in result.links] == [True, False]


def test_links_may_be_a_file(tmp_path):
    (tmp_path / "links.csv").write_text("from,to\ng,a\na,b\n")
    assert airtime.schedule(NAMED, links=tmp_path / "links.csv").value == pytest.approx(18)


@pytest.mark.parametrize("relays", ["mast", ["b"], [False, False, True]])
def test_only_relays_forward(relays):
    nodes = NAMED.assign(mast=["no", "no", "yes"])
    with pytest.warns(airtime.AirtimeWarning):
        result = airtime.schedule(nodes, links=[("g", "a"), ("a", "b")], relays=relays)
    assert (result.unreachable, result.build.relays) == (["b"], ["b"])


@pytest.mark.parametrize("uplinks", ["line", [10, None, np.nan], np.array([10, np.inf, np.inf])])
def test_an_uplink_is_shared(uplinks):
    result = airtime.schedule(NAMED.assign(line=[10, None, None]), uplinks=uplinks)
    assert result.value == pytest.approx(5)


def test_the_routers_read_as_a_frame(tmp_path):
    airtime.schedule(NAMED, links=[("g", "a"), ("a", "b")], routers=tmp_path / "routers.csv")
    routers = pd.read_csv(tmp_path / "routers.csv")
    assert (routers.parent.tolist(), routers.hops.tolist()) == (["g", "a"], [1, 2])
    assert routers.down_mbps.tolist() == pytest.approx([18, 18])


def test_slow_links_are_left_out():
    dbm = [[0, -60, -76], [-60, 0, -60], [-76, -60, 0]]
    keywords = {"rss": dbm, "gateways": [0], "routing": "shortest"}
    assert airtime.schedule(**keywords, min_rate=54).flows[1].path == [0, 1, 2]
    assert airtime.schedule(**keywords, min_rate=54).build.min_rate_mbps == 54
    assert airtime.schedule(**keywords).build is None


@pytest.mark.parametrize("form", ["array", "frame", "list", "matrix", "bare"])
def test_a_result_without_some_nodes_verifies_on_all_the_signals(form, tmp_path):
    # The first node is the only one that the gateway hears badly.
    dbm = np.array([[0, -80, -80], [-80, 0, -60], [-80, -60, 0]])
    nodes = pd.DataFrame({"id": list("agb"), "gateway": [0, 1, 0]})
    frame = pd.DataFrame(dbm, index=nodes.id.tolist(), columns=nodes.id.tolist())
    files = {
        "list": "from,to,rss_dbm\na,g,-80\na,b,-80\ng,b,-60\n",
        "matrix": frame.to_csv(),
        "bare": frame.to_csv(index=False, header=False),
    }
    path = tmp_path / "rss.csv"
    path.write_text(files.get(form, files["bare"]))
    rss = {"array": dbm, "frame": frame}.get(form, path)
    result = airtime.schedule(nodes, rss=rss, without=["a"], output=tmp_path / "r.json")
    assert (result.value, result.without) == (pytest.approx(54), ["a"])
    assert airtime.verify(result).proved and "54.00 Mbps" in result._repr_html_()
    assert airtime.verify(tmp_path / "r.json", rss=rss).proved
    assert airtime.verify(result, rss=dbm[1:, 1:]).proved
    command = [sys.executable, "-m", "airtime", "verify", "r.json", "--rss", "rss.csv"]
    subprocess.run(command, cwd=tmp_path, capture_output=True, check=True)


@pytest.mark.parametrize("without", [1, "1", [1], np.array([1])])
def test_the_others_keep_their_numbers(without):
    result = airtime.schedule(CLOSE, gateways=[0], without=without, uplinks=[99, None, None])
    assert (result.without, result.flows[0].path) == ([1], [0, 2])
    assert result.build.uplinks[0].node == 0
    assert airtime.schedule(CLOSE, gateways=[0]).without == []


@pytest.mark.parametrize(
    "keywords, error, cause",
    [
        ({"links": [(0, 1), (0, 7)]}, ValueError, "links.*3.*7"),
        ({"links": [(0, 1, "fibre", 1, 2)]}, ValueError, "a row of links"),
        ({"links": [0, 1]}, TypeError, "links"),
        ({"links": 3}, TypeError, "links"),
        ({"relays": 3}, TypeError, "relays"),
        ({"relays": [True]}, ValueError, "relays"),
        ({"relays": "mast"}, ValueError, "not a table"),
        ({"uplinks": [10]}, ValueError, "uplinks"),
        ({"uplinks": [-np.inf, 1, 1]}, ValueError, "uplinks"),
        ({"uplinks": {0: 1, 1: 1, 2: 1}}, TypeError, "uplinks"),
        ({"without": [7]}, ValueError, "7"),
        ({"without": [False, True, False]}, TypeError, "mask"),
        ({"min_rate": -1}, ValueError, "min_rate"),
    ],
)
def test_bad_input_is_named(keywords, error, cause):
    with pytest.raises(error, match=cause):
        airtime.schedule(CLOSE, gateways=[0], **keywords)

"""schedule, verify and generate, against closed forms and the command."""

import inspect
import json
import pickle
import subprocess
import sys
from pathlib import Path

import airtime
import numpy as np
import pandas as pd
import pytest

DATA = Path(__file__).parents[3] / "data"
STAR = [[0, 0], [90, 0], [-90, 0]]
CHAIN = np.array([[0, -60, -np.inf], [-60, 0, -76], [-np.inf, -76, 0]])


def command(*words):
    words = [sys.executable, "-m", "airtime", *map(str, words)]
    return subprocess.run(words, capture_output=True, text=True, check=False)


def test_every_flag_is_a_keyword():
    flags = {flag.replace("-", "_") for flag in airtime._native.schedule_flags()}
    assert set(inspect.signature(airtime.schedule).parameters) == flags - {"json"} | {"nodes"}


def test_python_and_the_command_agree():
    rooftops = DATA / "rooftops.csv"
    printed = json.loads(command("schedule", rooftops, "--routing=shortest", "--json").stdout)
    for nodes in rooftops, str(rooftops), pd.read_csv(rooftops):
        result = airtime.schedule(nodes, routing="shortest")
        assert result.status == "optimal" and result.value == pytest.approx(printed["value"])
        assert result.nodes == printed["nodes"]
    assert command("schedule", "absent.csv").returncode == 2


@pytest.mark.parametrize(
    "nodes",
    [
        STAR,
        np.array(STAR, np.int16).T.copy().T,
        np.array([[x, y, 1.5] for x, y in STAR], ">f4"),
        pd.DataFrame(STAR),
        pd.DataFrame(STAR, columns=["x", "y"]),
    ],
)
@pytest.mark.parametrize("gateways", [[0], np.array([True, False, False])])
def test_two_links_take_turns(nodes, gateways):
    result = airtime.schedule(nodes, gateways=gateways)
    assert (result.status, result.value, result.gap) == ("optimal", 27, 0)
    assert airtime.verify(result).proved


def test_a_frame_keeps_its_numbers_and_a_mask_its_places():
    frame = pd.DataFrame(STAR, columns=["x", "y"]).assign(node_kind=["a", "a", "b"])
    assert airtime.schedule(frame, gateways=[1]).nodes[1].gateway
    numbered = frame.assign(id=[1, 2, 3])
    assert airtime.schedule(numbered, gateways=frame.node_kind == "b").gateways == ["3"]


def test_arrays_number_their_nodes():
    result = airtime.schedule(rss=CHAIN, routes=[[0, 1], np.array([0, 1, 2])])
    assert result.value == pytest.approx(1 / (2 / 54 + 1 / 24))
    assert [flow.path for flow in result.flows] == [[0, 1], [0, 1, 2]]
    assert (result.links[1].from_, result.links[1]["to"], result.frame) == (1, 2, None)
    assert json.loads(result.to_json())["flows"][0]["path"] == ["0", "1"]
    assert airtime.verify(pickle.loads(pickle.dumps(result))).proved


def test_rows_of_rss_are_transmitters():
    one_way = [[np.nan, -60], [-np.inf, np.nan]]
    assert airtime.schedule(rss=one_way, gateways=[0]).value == 54
    with pytest.raises(ValueError, match="no router can be reached"):
        airtime.schedule(rss=one_way, gateways=[1])


def test_tables_in_memory():
    assert airtime.schedule(STAR, gateways=[0], demands=[0, 1, 2]).value == pytest.approx(18)
    assert airtime.schedule(STAR, flows=[(0, 1), (2, 0, 2.0)]).value == pytest.approx(18)
    sectors = [{"node": 0, "azimuth_deg": way, "beamwidth_deg": 30} for way in (90, 270)]
    sectors = [{**sector, "front_to_back_db": 40} for sector in sectors]
    assert airtime.schedule(STAR, gateways=[0], antennas=sectors).value == pytest.approx(54)
    labelled = pd.DataFrame(CHAIN, index=list("abc"), columns=list("abc"))
    assert airtime.schedule(rss=labelled, gateways=["b"]).value == pytest.approx(216 / 13)
    assert airtime.schedule(STAR, gateways=1, candidates=[2]).gateways == [2]


def test_radios_frames_and_files(tmp_path):
    keywords = {"rates": "adaptive", "backoff": [0, 6], "channels": 2, "radios": 2}
    result = airtime.schedule(STAR, gateways=1, frame_slots=4, csv=tmp_path / "a.csv", **keywords)
    assert (result.format, result.backoff_db, result.frame.slots) == (2, [0, 6], 4)
    assert result.value == pytest.approx(54) and (tmp_path / "a.csv").exists()
    result.write_json(tmp_path / "result.json")
    assert command("verify", tmp_path / "result.json").returncode == 0
    assert airtime.read_result(tmp_path / "result.json").value == result.value


def test_a_result_remembers_its_terrain(tmp_path, monkeypatch):
    monkeypatch.chdir(DATA / "hills")
    hills = {"propagation": "terrain", "terrain": "terrain.tif", "antennas": "antennas.csv"}
    result = airtime.schedule("sites.kml", routing="shortest", **hills)
    monkeypatch.chdir(tmp_path)
    assert airtime.verify(result, strict=True).proved
    result.write_report("report.html")
    assert "Ridge Mast" in Path("report.html").read_text(encoding="utf-8")
    assert result._repr_html_().startswith("<iframe") and str(result).startswith("Throughput")
    with pytest.raises(ValueError, match="terrain.tif"):
        airtime.verify(result.to_json())


def test_it_never_ends_below_its_start(tmp_path):
    network = airtime.generate(nodes=32, seed=1)
    first = airtime.schedule(network, time_limit=2)
    first.write_json(tmp_path / "result.json")
    for start in first, json.loads(first.to_json()), tmp_path / "result.json":
        assert airtime.schedule(network, start=start, time_limit=1).value >= first.value * 0.999


def test_a_false_result_is_rejected():
    fields = json.loads(airtime.schedule(STAR, gateways=[0]).to_json())
    fields["slots"][0]["links"] = [0, 1]
    with pytest.raises(ValueError, match="does not hold"):
        airtime.verify(fields)


@pytest.mark.parametrize("propagation", ["two-ray", "shadowing"])
def test_generated_networks_are_the_commands(propagation, tmp_path):
    network = airtime.generate(nodes=32, seed=1, propagation=propagation)
    command("generate", "--nodes=32", "--seed=1", "--propagation", propagation, "-o", tmp_path)
    assert np.array_equal(network.positions, pd.read_csv(tmp_path / "nodes.csv")[["x", "y", "z"]])
    rss = None if network.rss is None else tmp_path / "rss.csv"
    from_files = airtime.schedule(tmp_path / "nodes.csv", rss=rss, routing="shortest", gap=0)
    result = airtime.schedule(network, routing="shortest", gap=0)
    assert result.value == pytest.approx(from_files.value) and result.gateways == network.gateways


def test_warnings_go_through_warnings(capfd):
    with pytest.warns(airtime.AirtimeWarning, match="no gateway can reach 1") as caught:
        assert airtime.schedule([*STAR, [9000, 0]], gateways=[0]).unreachable == [3]
    assert caught[0].filename == __file__ and capfd.readouterr() == ("", "")


@pytest.mark.parametrize(
    "nodes, keywords, error, cause",
    [
        (None, {}, TypeError, "nodes, or rss"),
        ("absent.csv", {}, FileNotFoundError, "absent.csv"),
        (DATA, {}, OSError, "data"),
        (STAR, {}, ValueError, "no gateway"),
        ([[0, 0], [1]], {}, ValueError, "regular"),
        ([["a", "b"]], {}, TypeError, "real numbers"),
        ([[0, 0], [np.nan, 0]], {"gateways": 1}, ValueError, "node 1"),
        (STAR, {"gateways": 1.5}, TypeError, "gateways"),
        (STAR, {"gateways": [1, 0, 0]}, ValueError, "booleans"),
        (STAR, {"gateways": [True]}, ValueError, "3 nodes"),
        (STAR, {"gateways": [7]}, ValueError, '"7" is not one of the nodes'),
        (STAR, {"gateways": 1, "routing": "scenic"}, ValueError, "'scenic' for 'routing'"),
        (STAR, {"gateways": 1, "time_limit": -1}, ValueError, "time_limit"),
        (STAR, {"gateways": 1, "demands": [1, 2]}, ValueError, "demands"),
        (STAR, {"gateways": 1, "backoff": list(range(40))}, ValueError, "step"),
        (STAR, {"gateways": 1, "output": DATA / "rooftops.csv" / "a"}, OSError, "cannot write"),
        (STAR, {"routes": [[0, 5]]}, ValueError, "^routes, line 1"),
        (STAR, {"rss": np.zeros((3, 3))}, ValueError, "-inf for silence"),
        (STAR, {"rss": CHAIN[:2, :2]}, ValueError, "there are 3 nodes"),
    ],
)
def test_bad_input_names_its_cause(nodes, keywords, error, cause):
    with pytest.raises(error, match=cause):
        airtime.schedule(nodes, **keywords)

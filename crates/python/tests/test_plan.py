import inspect
import json
import pickle
import subprocess
import sys

import airtime
import pytest

STAR = [[0, 0], [90, 0], [-90, 0], [9000, 0]]
POLLED = {"gateways": [0], "radios": 2, "mac": "polled", "efficiency": 0.5}


@pytest.fixture(scope="module")
def star():
    with pytest.warns(airtime.AirtimeWarning, match="cannot be served"):
        return airtime.plan(STAR, channel_list=[1, 6], **POLLED)


def test_every_flag_is_a_keyword():
    flags = {flag.replace("-", "_") for flag in airtime._native.plan_flags()}
    assert set(inspect.signature(airtime.plan).parameters) == flags - {"json"} | {"nodes"}


def test_a_plan_has_its_fields_with_the_rows_as_ids(star):
    assert (star.value, star.bound, star.gateways, star.changes) == (27, 27, [0], None)
    assert sorted(radio.channel for radio in star.radios if radio.node == 0) == [1, 6]
    assert star.unreachable == [3]
    assert (star.unserved[0].id, star.unserved[0].lacks, star.unserved[0].via) == (3, "signal", 1)
    assert str(star).startswith("Expect      27.00 Mbps per router for 2 of 3")
    assert pickle.loads(pickle.dumps(star)).to_json() == star.to_json()


def test_the_other_calls_take_it(star, tmp_path):
    assert airtime.verify(star).proved
    assert airtime.simulate(star).sustained_mbps == pytest.approx(32, rel=0.06)
    star.write_json(tmp_path / "plan.json")
    star.write_report(tmp_path / "plan.html")
    assert "Radios to put up" in (tmp_path / "plan.html").read_text()
    assert airtime.read_plan(tmp_path / "plan.json").value == 27
    with pytest.raises(ValueError, match="read_plan"):
        airtime.read_result(tmp_path / "plan.json")
    raised = json.loads(star.to_json()) | {"efficiency": 0.4}
    with pytest.raises(ValueError, match="carry only"):
        airtime.verify(raised)


def test_it_starts_from_a_plan_in_any_form(star, tmp_path):
    star.write_json(tmp_path / "plan.json")
    for start in star, json.loads(star.to_json()), tmp_path / "plan.json":
        later = airtime.plan(STAR[:3], channel_list="1,11", start=start, **POLLED)
        assert [(it.before.channel, it.after.channel) for it in later.changes] == [(6, 11)] * 2


def test_it_gives_and_writes_what_the_command_does(tmp_path):
    sites = tmp_path / "sites.csv"
    sites.write_text("id,x,y,gateway\nhall,0,0,1\nfarm,900,0,0\n")
    dishes = [
        {"node": node, "gain_dbi": 15, "beamwidth_deg": 20, "peers": 1, "aim": "auto"}
        for node in ("hall", "farm")
    ]
    found = airtime.plan(sites, antennas=dishes, output=tmp_path / "p")
    assert [radio.aim for radio in found.radios] == ["farm", "hall"]
    line = [sys.executable, "-m", "airtime", "plan", sites, "--json"]
    printed = subprocess.check_output([*line, "--antennas", tmp_path / "p" / "radios.csv"])
    assert json.loads(printed)["value"] == found.value


def test_bad_keywords_get_their_cause():
    with pytest.raises(ValueError, match="efficiency needs mac polled"):
        airtime.plan(STAR, gateways=[0], efficiency=0.5)
    with pytest.raises(ValueError, match="channels cannot be used with channel_list"):
        airtime.plan(STAR, gateways=[0], channels=2, channel_list=[1])
    with pytest.raises(TypeError, match="start must be"):
        airtime.plan(STAR, gateways=[0], start=3)

import inspect
import json
import pickle
import re
import subprocess
import sys

import airtime
import numpy as np
import pytest

CHAIN = [[0, 0], [100, 0], [450, 0]]


@pytest.fixture(scope="module")
def chain():
    return airtime.schedule(CHAIN, gateways=[0], routes=[[0, 1, 2]])


def command(*words):
    line = [sys.executable, "-m", "airtime", *map(str, words)]
    return subprocess.run(line, check=True, capture_output=True, text=True).stdout


def test_it_gives_what_the_command_gives(chain, tmp_path):
    chain.write_json(tmp_path / "r.json")
    found = airtime.simulate(chain, rts=True, seed=3, report=tmp_path / "s.html")
    flags = ["--rts", "--seed", 3]
    printed = command("simulate", tmp_path / "r.json", "--json", *flags)
    assert json.loads(found.to_json()) == json.loads(printed)
    assert str(found) == command("simulate", tmp_path / "r.json", *flags).rstrip()
    assert 0 < found.sustained_mbps < found.ceiling_mbps == chain.value
    assert found.slot_us is None
    assert "under 802.11" in (tmp_path / "s.html").read_text()
    assert pickle.loads(pickle.dumps(found)).flows == found.flows
    assert airtime.simulate(tmp_path / "r.json", rts=True, seed=3).to_json() == found.to_json()


def test_every_flag_is_a_keyword():
    usage = command("simulate", "--help")
    flags = set(re.findall(r"^ +(?:-\w, )?--([\w-]+)", usage, re.MULTILINE))
    keywords = {name.replace("_", "-") for name in inspect.signature(airtime.simulate).parameters}
    assert flags - keywords == {"help", "json", "quiet", "verbose"}


def test_spoilers_have_the_ids_of_the_result():
    pair = airtime.schedule([[0, 0], [-390, 0], [390, 0]], gateways=[0], traffic="up")
    found = airtime.simulate(pair, load=20, seconds=1)
    assert [link.spoilers[0].node for link in found.links] == [3 - at.from_ for at in pair.links]


def test_a_function_chooses_the_links(chain):
    def longest(queues):
        assert queues.shape == (2,)
        return [int(queues.argmax())]

    def as_mask(queues):
        return np.arange(2) == queues.argmax()

    by_places, by_mask = (airtime.simulate(chain, mac=it, load=5) for it in (longest, as_mask))
    assert by_places.mac == "custom"
    assert by_places.delivered_mbps == by_mask.delivered_mbps == pytest.approx(5, rel=0.05)
    built_in = airtime.simulate(chain, mac="max-weight").sustained_mbps
    assert airtime.simulate(chain, mac=longest).sustained_mbps == pytest.approx(built_in, rel=0.1)
    jammed = airtime.simulate(chain, mac=lambda queues: {0, 1}, load=30, seconds=1)
    assert jammed.links[0].failures > 0
    assert airtime.simulate(chain, mac=lambda queues: [], load=1, seconds=1).delivered_mbps == 0


def test_a_function_that_goes_wrong_is_told(chain):
    with pytest.raises(ZeroDivisionError):
        airtime.simulate(chain, mac=lambda queues: 1 // 0)
    with pytest.raises(ValueError, match="chose link 2"):
        airtime.simulate(chain, mac=lambda queues: [2])
    for answer in None, [0.5], "ab":
        with pytest.raises(TypeError, match="mac must return"):
            airtime.simulate(chain, mac=lambda queues, answer=answer: answer)


def test_bad_input_names_the_keyword(chain):
    for keywords, cause in [
        ({"load": 0}, "load is 0"),
        ({"mac": "aloha"}, "possible values: csma"),
        ({"packet_bytes": 9000}, "set packet_bytes"),
        ({"packet_bytes": -1}, "packet_bytes"),
        ({"time_limit": -1}, "time_limit"),
    ]:
        with pytest.raises(ValueError, match=cause):
            airtime.simulate(chain, **keywords)
    assert airtime.simulate(chain, seconds=1e8, time_limit=0.1).stopped_by == "time-limit"

"""What is in memory is taken as a file is, and never becomes one."""

import subprocess
import sys
import warnings

import airtime
import numpy as np
import pandas as pd
import pytest

STAR = [[0, 0], [90, 0], [-90, 0]]

# Any file or folder that Python made would raise an audit event, and any that Rust made would
# change the time of the temporary folder.
IN_MEMORY = """
import airtime, os, sys, pandas as pd
def watch(event, arguments):
    writes = event == "open" and arguments[2] & (os.O_WRONLY | os.O_RDWR)
    assert not writes and event != "os.mkdir" and not event.startswith("tempfile"), arguments
os.utime(".", ns=(0, 0))
sys.addaudithook(watch)
nodes = pd.DataFrame({"id": list("abc"), "x": [0, 90, -90], "y": 0})
rss = pd.DataFrame({"from": ["a", "a"], "to": ["b", "c"], "rss_dbm": -60})
radio = {"rates": [{"mbps": 10, "sensitivity_dbm": -80}]}
keywords = {"rss": rss, "radio": radio, "antennas": [{"node": "a", "gain_dbi": 3}]}
for traffic in {"routes": [["a", "b"], ["a", "c"]]}, {"flows": [("a", "b"), ("a", "c")]}:
    result = airtime.schedule(nodes, **keywords, **traffic)
    assert airtime.verify(result).proved and result._repr_html_()
    print(round(result.value, 6))
print(airtime.best_slot([[-60]], radio=radio).weight)
print(len(airtime.generate(8, radio={"power_dbm": 20})))
print(os.stat(".").st_mtime_ns)
"""


def run(script, **keywords):
    words = [sys.executable, "-B", "-c", script]
    done = subprocess.run(words, capture_output=True, text=True, check=False, **keywords)
    assert done.returncode == 0, done.stderr
    return done


def test_no_temporary_file_is_made(tmp_path, monkeypatch):
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    assert run(IN_MEMORY, cwd=tmp_path).stdout.split() == ["5.0", "5.0", "10.0", "8", "0"]


@pytest.mark.parametrize(
    "dbm, warning",
    [
        ([[0, 3, -np.inf], [-60, 0, -76], [-np.inf, -76, 0]], "stronger than signals are"),
        ([[0, -60, 0], [-60, 0, -76], [0, -76, 0]], "0 is"),
        ([[0, -60, 0], [0, 0, -76], [0, 0, 0]], "0 is"),
    ],
)
def test_an_array_may_hold_what_a_file_may(dbm, warning, tmp_path):
    pd.DataFrame(dbm, index=list("abc"), columns=list("abc")).to_csv(tmp_path / "rss.csv")
    for rss, gateway in (tmp_path / "rss.csv", "a"), (dbm, 0):
        with pytest.warns(airtime.AirtimeWarning, match=warning):
            result = airtime.schedule(rss=rss, gateways=[gateway], traffic="both")
        assert result.value == pytest.approx(1 / (4 / 54 + 2 / 24))


@pytest.mark.parametrize("dbm", [[[0, 60], [60, 0]], [[0, 3], [3, 0]], [[0, np.inf], [-60, 0]]])
def test_losses_are_not_signals(dbm):
    with pytest.raises(ValueError, match=r"rss\[0, 1\]"):
        airtime.schedule(rss=dbm, gateways=[0])


def test_messages_name_keywords_and_leave_the_users_words_alone():
    with pytest.raises(ValueError, match='^gateways: "--seed" is not one of the nodes'):
        airtime.schedule(STAR, gateways=["--seed"])
    with pytest.raises(ValueError, match="or pass gateways COUNT"):
        airtime.schedule(STAR)
    with pytest.warns(airtime.AirtimeWarning, match="; raise frame_slots to 2"):
        airtime.schedule(STAR, gateways=[0], frame_slots=1)
    with pytest.warns(airtime.AirtimeWarning, match="used up the time limit.*; raise time_limit"):
        airtime.schedule(STAR, gateways=[0], propagation="terrain", time_limit=0)


@pytest.mark.parametrize(
    "keywords, error, cause",
    [
        ({"channels": 2.0}, ValueError, "channels"),
        ({"channels": True}, ValueError, "channels"),
        ({"channels": 257}, ValueError, "channels"),
        ({"channels": [2]}, TypeError, "channels"),
        ({"radios": 65}, ValueError, "radios"),
        ({"seed": -1}, ValueError, "seed"),
        ({"gap": float("nan")}, ValueError, "gap"),
        ({"frame_slots": 1 << 16}, ValueError, "frame_slots"),
        ({"reflections": 7}, ValueError, "reflections"),
        ({"frame": "frame.csv"}, ValueError, "frame_slots"),
        ({"placement": "hops"}, ValueError, "placement"),
        ({"column": {"colour": "x"}}, ValueError, "ROLE=NAME"),
        ({"demands": "homes"}, ValueError, "not a table"),
        ({"routes": [[0, 1]], "routing": "auto"}, ValueError, "routing"),
        ({"routes": [[0, 1]], "flows": [(0, 1)]}, ValueError, "flows"),
        ({"method": "paper", "rates": "fixed"}, ValueError, "^method paper"),
        ({"cache": "here", "no_cache": True}, ValueError, "no_cache"),
    ],
)
def test_keywords_are_checked_as_flags_are(keywords, error, cause):
    with pytest.raises(error, match=cause):
        airtime.schedule(STAR, gateways=[0], **keywords)


def test_numbers_may_be_numpys_or_digits():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        result = airtime.schedule(STAR, gateways=np.int8(1), channels="2", gap=np.float32(0.5))
    assert (result.channels, result.wanted_gap) == (2, 0.5)


def test_a_daemon_thread_may_outlive_the_interpreter():
    script = """
import airtime, numpy as np, threading, time
class Slow:
    def __del__(self, sleep=time.sleep):
        sleep(0.3)
keeps_shutdown_waiting = Slow()
hard = np.triu(np.random.default_rng(0).random((600, 600)) < 0.05, 1)
keywords = {"time_limit": None, "threads": 1}
threading.Thread(target=airtime.mwis, args=[hard], kwargs=keywords, daemon=True).start()
time.sleep(0.3)
"""
    assert run(script).stderr == ""


@pytest.mark.filterwarnings("ignore:.*matrix of traffic")
def test_columns_are_chosen_in_each_table():
    result = airtime.schedule(
        pd.DataFrame({"id": ["a", "b"], "x": [0, 1500], "y": 0}),
        antennas=[{"node": "a", "G": 20}, {"node": "b", "G": 20}],
        flows=pd.DataFrame([[0, 2], [0, 0]], index=["a", "b"], columns=["a", "b"]),
        column={"antennas.gain": "G"},
    )
    assert result.value == pytest.approx(27)

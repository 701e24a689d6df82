"""best_slot under Shannon rates, and its units. The Rust tests hold it to enumeration."""

import csv
import os
import re
import warnings
from pathlib import Path

import airtime
import numpy as np
import pytest
from test_process import PRELUDE, ROOT, printed_by

TWO = np.array([[-60, -70], [-np.inf, -60]])


def test_on_off_has_its_closed_form():
    slot = airtime.best_slot(TWO, [2, 1], rates="shannon", gap_db=3, noise_dbm=-90, tolerance=0)
    alone = np.log2(1 + 1000 / 10**0.3)
    assert (slot.links, slot.powers, slot.status) == ([0], [1, 0], "optimal")
    assert [*slot.rates_mbps, slot.weight, slot.bound] == pytest.approx([alone, *[2 * alone] * 2])


def test_continuous_power_matches_a_scan():
    slot = airtime.best_slot(TWO, [2, 1], rates="shannon", power="continuous", tolerance=1e-5)
    powers = np.linspace(0, 1, 1_000_001)
    weights = 2 * np.log2(1 + 1000 / (1 + 100 * powers)) + np.log2(1 + 1000 * powers)
    assert slot.powers == pytest.approx([1, powers[weights.argmax()]], rel=0.02)
    assert weights.max() <= slot.bound <= slot.weight + 1e-5
    assert slot.weight == pytest.approx(np.dot([2, 1], slot.rates_mbps))


def test_gains_may_be_on_a_scale_of_their_own():
    with warnings.catch_warnings(action="error"):
        slot = airtime.best_slot([[40, 0], [0, 40]], rates="shannon", noise_dbm=0)
    assert slot.weight == pytest.approx(2 * np.log2(5001))


def test_no_links_and_no_weight():
    assert airtime.best_slot(np.zeros((0, 0)), rates="shannon").powers == []
    assert airtime.best_slot(TWO, [0, 0], rates="shannon") == airtime.Slot([], [], 0, 0, "optimal")


def test_a_table_of_rates_has_powers_too():
    assert airtime.best_slot(TWO, [1, 2], rates="fixed").powers == [0, 1]


@pytest.mark.parametrize("power", ["on-off", "continuous"])
def test_the_time_limit_and_ctrl_c_end_it(power):
    call = f"airtime.best_slot(signals, rates='shannon', power='{power}', time_limit="
    script = f"""
print({call}0.05).status)
signal.signal(signal.SIGINT, signal.default_int_handler)
threading.Timer(0.2, os.kill, [os.getpid(), signal.SIGINT]).start()
try:
    {call}None)
except KeyboardInterrupt:
    print("stopped")
"""
    assert printed_by("-c", PRELUDE + script) == "time-limit\nstopped\n"


@pytest.mark.parametrize(
    "keywords, cause",
    [
        ({"tolerance": -1}, "tolerance is -1"),
        ({"tolerance": np.nan}, "tolerance is NaN"),
        ({"noise_dbm": np.nan}, "noise is NaN"),
        ({"gap_db": -3}, "gap to capacity is -3"),
        ({"power": "steps"}, "on-off, continuous"),
        ({"weights": [1, -1]}, "link 1 has the weight -1"),
        ({"weights": [1, 1, 1]}, "3 weights"),
        ({"signals_dbm": [[-50, np.nan], [-70, -50]]}, "link 0 hears link 1 at NaN"),
        ({"signals_dbm": [[-50, -70], [-70, 1e9]]}, "link 1 hears link 1"),
        ({"signals_dbm": [[-50, -70]]}, "square"),
        ({"radio": "802.11a"}, "takes no radio"),
        ({"rates": "adaptive", "gap_db": 0}, 'only rates="shannon" takes gap_db'),
        ({"rates": "fixed", "power": "continuous"}, 'only rates="shannon" takes power'),
    ],
)
@pytest.mark.filterwarnings("ignore::airtime.AirtimeWarning")
def test_bad_input_names_its_cause(keywords, cause):
    with pytest.raises(ValueError, match=cause):
        airtime.best_slot(**{"signals_dbm": TWO, "rates": "shannon"} | keywords)


@pytest.mark.parametrize("rates", ["adaptive", "fixed", "shannon"])
def test_path_losses_are_not_taken_for_signals(rates):
    with pytest.raises(ValueError, match="path losses, as it runs from 60 to 110"):
        airtime.best_slot([[60, 110], [110, 60]], rates=rates)


def test_a_strong_signal_is_used():
    with warnings.catch_warnings(action="error"):
        assert airtime.best_slot([[3, -70], [-70, -40]]).weight == 108
        # A large number keeps two links apart, as infinity does.
        assert airtime.best_slot([[-40, 100], [100, -40]]).weight == 54
    with pytest.warns(airtime.AirtimeWarning, match=r"\[0, 0\]: 3 dBm is stronger"):
        assert airtime.best_slot([[3]]).weight == 54


def test_the_example():
    printed = printed_by(ROOT / "crates/python/examples/distance_from_shannon.py")
    median, worst, best = map(float, re.findall(r"([\d.]+)%", printed))
    assert 40 < worst < median < 100 and 99 < best <= 100


@pytest.mark.skipif("AIRTIME_REFERENCE" not in os.environ, reason="needs the published optima")
def test_published_optima():
    table = Path(os.environ["AIRTIME_REFERENCE"], "real/sum-rate.tsv")
    for draw in csv.DictReader(table.read_text().splitlines(), delimiter="\t"):
        dbm = 10 * np.log10(np.array(draw["gains"].split(), float).reshape(20, 20))
        slot = airtime.best_slot(dbm, rates="shannon", noise_dbm=-20, power="continuous")
        assert slot.weight == pytest.approx(float(draw["optimum_20"]), abs=0.01)
        assert slot.bound >= float(draw["optimum_20"]) - 1e-5

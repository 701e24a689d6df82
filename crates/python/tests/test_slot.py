"""best_slot, against closed forms. The Rust tests hold it to enumeration."""

import airtime
import numpy as np
import pytest


def test_rows_are_receivers():
    # Link 0 hears link 1 at 12 dB below its own signal, which is enough for 18 Mbps.
    signals = np.array([[-50, -62], [-np.inf, -50]], np.float32)
    assert airtime.best_slot(signals, [1, 2]) == airtime.Slot([0, 1], [18, 54], 126, 126, "optimal")
    assert airtime.best_slot(signals.T, [2, 1]).rates_mbps == [54, 18]
    assert airtime.best_slot(signals, [1, 2], rates="fixed").links == [1]


def test_interference_adds_up():
    # Each link bears one other at 54 Mbps, but not two.
    signals = np.where(np.eye(3), -50, -74.5)
    assert airtime.best_slot(signals, rates="fixed").weight == 2 * 54
    assert airtime.best_slot(signals).weight == 3 * 48


def test_a_radio_of_your_own():
    radio = {"noise_dbm": -100, "rates": [{"mbps": np.float32(1.5), "sensitivity_dbm": -97}]}
    assert airtime.best_slot([[-90]], [2], radio).weight == 3
    radio = {"base": "802.11be-80", "streams": np.int64(2), "max_eirp_dbm": 30, "width_mhz": 80}
    assert airtime.best_slot([[-30]], [1], radio).weight == pytest.approx(2 * 720.6)
    assert airtime.best_slot([[-80]], [1], {"rates": [{"mbps": 7, "sinr_db": 9}]}).weight == 7


@pytest.mark.parametrize(
    "arguments, cause",
    [
        ((np.zeros((2, 3)),), "square"),
        (([[-50, np.nan], [-70, -50]],), "link 0 hears link 1"),
        (([[1e-5, 1e-9], [1e-9, 1e-5]],), "linear gains"),
        ((np.diag([-50, -50]),), "-inf for silence"),
        (([[-50]], [1, 2]), "2 weights"),
        (([[-50]], [1], "802.11z"), "preset"),
        (([[-50]], [1], {"colour": 1}), "^radio, line 1.*colour"),
        (([[-50]], [1], "802.11g", "brisk"), "brisk"),
    ],
)
def test_bad_input_names_its_cause(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        airtime.best_slot(*arguments)

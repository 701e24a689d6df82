"""The signals of networks and results, and the conflicts of results."""

import pickle

import airtime
import numpy as np
import pandas as pd
import pytest

# Two links that are far apart, and a third that shares a node with the first.
APART = [[0, 0], [90, 0], [-90, 0], [5000, 0], [5090, 0]]
ROUTES = [[0, 1], [3, 4], [0, 2]]


def test_signals_fall_as_two_ray_says():
    dbm = airtime.rss([[0, 0], [10, 0], [100, 0], [1000, 0], [10000, 0]])
    assert dbm[0, 1] - dbm[0, 2] == pytest.approx(20) and dbm[0, 3] - dbm[0, 4] == pytest.approx(40)
    assert np.array_equal(dbm, dbm.T) and np.all(np.diag(dbm) == -np.inf)
    frame = pd.DataFrame({"id": ["a", "b"], "x": [0, 10], "y": 0})
    weak, strong = (airtime.rss(frame, radio={"power_dbm": power}) for power in (10, 13))
    assert strong[0, 1] - weak[0, 1] == pytest.approx(3)
    with pytest.raises(ValueError, match="no positions"):
        airtime.rss(pd.DataFrame({"id": ["a", "b"]}))


@pytest.mark.parametrize("propagation", ["two-ray", "shadowing"])
def test_a_network_and_its_result_have_the_same_signals(propagation):
    grown = {"propagation": propagation, "seed": 3, "radio": "802.11n"}
    network = airtime.generate(24, rate=26, **grown)
    result = airtime.schedule(network, routing="shortest", gap=0)
    assert "_signals" not in {*vars(network), *vars(result)}
    for signals in airtime.rss(network), airtime.rss(network.positions, **grown), result.signals:
        assert np.array_equal(signals, network.signals)
    keywords = {"gateways": network.gateways, "radio": "802.11n", "routing": "shortest", "gap": 0}
    for rss in network.rss, network.signals:
        again = airtime.schedule(network.positions, rss=rss, **keywords)
        assert again.value == pytest.approx(result.value, rel=1e-5)


def test_signals_follow_the_nodes_of_the_result(tmp_path):
    dbm = np.array([[-np.inf, -70, -60], [-71, -np.inf, -65], [-61, -66, -np.inf]])
    result = airtime.schedule(rss=dbm, gateways=[0], without=[1], output=tmp_path / "r.json")
    assert np.array_equal(pickle.loads(pickle.dumps(result)).signals, dbm[::2, ::2])
    with pytest.raises(ValueError, match="measured"):
        _ = airtime.read_result(tmp_path / "r.json").signals


def test_conflicts_are_a_graph_on_the_links():
    result = airtime.schedule(APART, routes=ROUTES)
    at_hub = np.array([link.from_ == 0 for link in result.links])
    assert np.array_equal(result.conflicts, np.outer(at_hub, at_hub) & ~np.eye(3, dtype=bool))
    assert not airtime.schedule(APART, routes=ROUTES, channels=2, radios=2).conflicts.any()


def test_conflicts_and_prices_prove_a_pairwise_bound():
    result = airtime.schedule(airtime.generate(32), routing="shortest", interference="pairwise", gap=0)
    heaviest = airtime.mwis(result.conflicts, [link.rate_mbps * link.price for link in result.links])
    price = {(link.from_, link.to): link.price for link in result.links}
    hops = [hop for flow in result.flows for hop in zip(flow.path, flow.path[1:], strict=False)]
    assert heaviest.weight / sum(price[hop] for hop in hops) == pytest.approx(result.bound)


def test_a_graph_has_conflicts_and_no_signals():
    hops = [(0, 1), (2, 3), (4, 5)]
    links = [(*hop, 10) for hop in hops]
    result = airtime.schedule(links=links, conflicts=[((0, 1), (4, 5))], routes=hops)
    assert [(link.from_, link.to) for link in result.links] == hops
    assert np.argwhere(result.conflicts).tolist() == [[0, 2], [2, 0]]
    with pytest.raises(ValueError, match="has no signals"):
        _ = result.signals

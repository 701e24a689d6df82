"""Networks that are given as graphs, against values worked out by hand."""

import pickle
from itertools import combinations

import airtime
import networkx as nx
import numpy as np
import pandas as pd
import pytest

CHAIN = [(0, 1, 12), (1, 2, 12), (2, 3, 12), (3, 4, 12)]
ENDS_CONFLICT = [((0, 1), (2, 3)), ((0, 1), (3, 4)), ((4, 3), (2, 1))]


def rated(graph, rate=12):
    nx.set_edge_attributes(graph, rate, "rate_mbps")
    return graph


@pytest.mark.parametrize(
    "links",
    [
        CHAIN,
        iter(CHAIN),
        np.array(CHAIN, dtype=float),
        pd.DataFrame(CHAIN),
        [{"from": one, "to": other, "rate_mbps": rate} for one, other, rate in CHAIN],
        rated(nx.path_graph(5)),
        rated(nx.path_graph(5).to_directed()),
    ],
)
def test_links_in_any_form_keep_their_numbers(links):
    result = airtime.schedule(links=links, conflict_hops=2, flows=[(0, 4)])
    assert result.value == pytest.approx(12 / 3)
    assert result.flows[0].path == [0, 1, 2, 3, 4]
    assert (result.graph.links[0].from_, result.graph.conflict_hops) == (0, 2)
    assert airtime.verify(pickle.loads(pickle.dumps(result))).proved


@pytest.mark.parametrize(
    "conflicts",
    [
        ENDS_CONFLICT,
        nx.Graph(ENDS_CONFLICT),
        np.array(ENDS_CONFLICT),
        [(*one, *other) for one, other in ENDS_CONFLICT],
        pd.DataFrame(
            [(*one, *other) for one, other in ENDS_CONFLICT],
            columns=["from", "to", "other_from", "other_to"],
        ),
    ],
)
def test_conflicts_in_any_form_make_the_chain_a_clique(conflicts):
    links = pd.DataFrame(CHAIN, columns=["from", "to", "rate_mbps"])
    result = airtime.schedule(links=links, conflicts=conflicts, flows=[(0, 4)])
    assert result.value == pytest.approx(12 / 4)


def test_no_conflicts_leave_those_at_shared_nodes():
    for none in [], nx.Graph():
        result = airtime.schedule(links=CHAIN, conflicts=none, flows=[(0, 4)])
        assert result.value == pytest.approx(12 / 2)


def test_two_hops_are_the_square_of_the_line_graph():
    grid = rated(nx.grid_2d_graph(3, 4))
    flows = list(combinations([(0, 0), (2, 3), (0, 3)], 2))
    asked = {"links": grid, "flows": flows, "routing": "joint", "gap": 0}
    by_hops = airtime.schedule(conflict_hops=2, **asked)
    listed = airtime.schedule(conflicts=nx.power(nx.line_graph(grid), 2), **asked)
    assert listed.value == pytest.approx(by_hops.value, rel=1e-5)
    assert listed.flows[0].path[0] == "(0, 0)"


def test_the_nodes_of_a_graph_bring_their_order_and_attributes():
    star = nx.Graph()
    star.add_nodes_from([("far", {"homes": 1}), ("a", {"homes": 2}), ("A", {"homes": 1})])
    star.add_node("hub", gateway=True)
    star.add_edges_from([("hub", "a"), ("hub", "A")], rate_mbps=12)
    for demands in "homes", [1, 2, 1, 0]:
        with pytest.warns(airtime.AirtimeWarning, match="far"):
            result = airtime.schedule(links=star, conflict_hops=1, demands=demands)
        assert (result.value, result.unreachable) == (pytest.approx(12 / 3), ["far"])
    assert "graph of 2 links" in result._repr_html_()


@pytest.mark.parametrize("labels", [["a;b", "c;d", "e;f"], ["id", "from", "to"], [-1, 0, 1]])
def test_any_labels_will_do(labels):
    chain = rated(nx.path_graph(labels))
    result = airtime.schedule(links=chain, conflict_hops=1, flows=[labels[::2]])
    assert result.flows[0].path == labels


def test_a_graph_of_links_needs_no_rates_where_there_are_signals():
    result = airtime.schedule([[0, 0], [30, 0], [0, 30]], gateways=[0], links=nx.path_graph(3))
    assert (result.value, result.graph) == (pytest.approx(54 / 3), None)


def test_an_arc_with_no_reverse_is_warned_of():
    arc = rated(nx.DiGraph([(0, 1)]))
    with pytest.warns(airtime.AirtimeWarning, match="both ways"):
        assert airtime.schedule(links=arc, conflict_hops=1, flows=[(1, 0)]).value == 12


@pytest.mark.parametrize(
    ("keywords", "cause"),
    [
        ({"conflicts": [((0, 1), (2, 4))]}, 'conflicts, line 2: .* between "2" and "4"'),
        ({"conflicts": nx.path_graph(3)}, "each a pair of nodes"),
        ({"conflicts": [], "conflict_hops": 1}, "conflicts cannot be used with conflict_hops"),
        ({"conflict_hops": 0}, "at least 1"),
        ({"conflict_hops": 1, "links": None}, "needs links"),
        ({"conflict_hops": 1, "links": nx.path_graph(5)}, "no rate_mbps"),
        ({"conflict_hops": 1, "links": [*CHAIN, (0, 4)]}, '"0" to "4" has no rate'),
        ({"conflict_hops": 1, "links": [*CHAIN, (0, 4, 0)]}, "line 6: .* a rate of 0"),
        ({"conflict_hops": 1, "interference": "summed"}, "pairwise"),
        ({"conflict_hops": 1, "channels": 2}, "cannot be used with channels"),
    ],
)
def test_bad_input_gets_its_cause(keywords, cause):
    with pytest.raises(ValueError, match=cause):
        airtime.schedule(**{"links": CHAIN, "flows": [(0, 4)]} | keywords)

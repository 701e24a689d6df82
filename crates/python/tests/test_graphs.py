"""mwis, MwisSolver and color, against enumeration, networkx and closed forms."""

import itertools
import pickle

import airtime
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse

CYCLE = nx.to_numpy_array(nx.cycle_graph(5))


def test_a_solver_matches_enumeration_under_changing_weights():
    random = np.random.default_rng(0)
    graph = nx.gnp_random_graph(11, 0.3, seed=1)
    subsets = itertools.chain.from_iterable(itertools.combinations(graph, k) for k in range(12))
    independent = [list(each) for each in subsets if graph.subgraph(each).number_of_edges() == 0]
    solver = airtime.MwisSolver(nx.to_scipy_sparse_array(graph))
    for slot in range(40):
        weights = random.normal(1, 1, 11) if slot % 2 else random.integers(-2, 9, 11)
        best = solver.solve(weights)
        assert best.vertices in independent and best.status == "optimal"
        heaviest = max(weights[each].sum() for each in independent)
        assert best.weight == best.bound == pytest.approx(heaviest)
        assert isinstance(best.weight, float if slot % 2 else int)


@pytest.mark.parametrize("solver", ["native", "cliques", "plain-cliques", "edges"])
def test_cliques_match_networkx_under_its_own_labels(solver):
    graph = nx.relabel_nodes(nx.gnp_random_graph(25, 0.5, seed=2), lambda node: ("site", node))
    nx.set_node_attributes(graph, {node: 1 + node[1] * 7 % 10 for node in graph}, "queue")
    best = airtime.mwis(graph, "queue", clique=True, solver=solver)
    assert best.weight == nx.max_weight_clique(graph, "queue")[1]
    assert best.weight == sum(graph.nodes[node]["queue"] for node in best.vertices)


@pytest.mark.parametrize(
    "graph",
    [
        CYCLE.tolist(),
        np.triu(CYCLE).astype(bool),
        np.asfortranarray(CYCLE, np.float16),
        np.kron(CYCLE, np.ones((2, 2))).astype(">i2")[::2, ::2],
        scipy.sparse.csc_matrix(CYCLE),
        scipy.sparse.lil_array(CYCLE),
        pd.DataFrame(CYCLE)[[3, 0, 1, 4, 2]],
        nx.MultiDiGraph(nx.cycle_graph(5)),
    ],
)
@pytest.mark.parametrize(
    "weights",
    [
        [1, 2, 3, 4, 5],
        np.arange(5, 0, -1, dtype=np.uint8)[::-1],
        np.arange(1, 6).astype(">f8"),
        np.arange(5.0, 0, -0.5)[-2::-2],
        np.arange(1, 6, dtype=np.int32),
        np.arange(1, 6, dtype=np.longdouble),
        pd.Series([1, 2, 3, 4, 5], dtype="Int64"),
        {4: 5, 3: 4, 2: 3, 1: 2, 0: 1},
    ],
)
def test_any_container_gives_the_same_set(graph, weights):
    for best in airtime.mwis(graph, weights), airtime.MwisSolver(graph).solve(weights):
        assert (best.vertices, best.weight) == ([2, 4], 8)


def test_whole_weights_are_exact_past_a_float():
    assert airtime.mwis([[0, 1], [1, 0]], [2**60, 2**60 + 1]).weight == 2**60 + 1


def test_a_file_keeps_its_numbers_and_weights(tmp_path):
    (tmp_path / "path.graph").write_text("3 2 10\n2 2\n5 1 3\n2 2\n")
    best = airtime.mwis(tmp_path / "path.graph")
    assert (best.vertices, best.weight) == ([2], 5)


def test_graphs_with_nothing_to_choose():
    best = airtime.mwis(nx.Graph())
    assert (best.vertices, best.weight, best.bound, best.status) == ([], 0, 0, "optimal")
    assert airtime.mwis(np.zeros((3, 3))).vertices == [0, 1, 2]


def test_a_solver_and_its_sets_survive_pickling():
    solver = pickle.loads(pickle.dumps(airtime.MwisSolver(CYCLE)))
    assert pickle.loads(pickle.dumps(solver.solve([1, 2, 3, 4, 5]))).vertices == [2, 4]


def test_a_time_limit_gives_a_set_and_a_bound():
    graph = nx.gnp_random_graph(400, 0.06, seed=3)
    solver = airtime.MwisSolver(graph)
    for best in airtime.mwis(graph, time_limit=0), solver.solve(time_limit=0):
        assert best.status == "time-limit" and best.bound > best.weight == len(best.vertices) > 0
        assert graph.subgraph(best.vertices).number_of_edges() == 0


def test_the_petersen_graph_has_a_fractional_chromatic_number_of_five_halves():
    graph = nx.relabel_nodes(nx.petersen_graph(), str)
    coloring = airtime.color(graph, gap=0)
    assert coloring.status == "optimal" and coloring.value == pytest.approx(2.5)
    for node in graph:
        assert sum(each.length for each in coloring.sets if node in each.vertices) >= 1 - 1e-9


@pytest.mark.parametrize(
    "graph, keywords, error, cause",
    [
        (np.ones((2, 3)), {}, ValueError, "square"),
        (np.eye(2), {}, ValueError, "vertex 0 has an edge to itself"),
        (CYCLE * np.nan, {}, ValueError, "NaN"),
        (object(), {}, TypeError, "graph"),
        ("absent.graph", {}, FileNotFoundError, "absent.graph"),
        (CYCLE, {"weights": [1, 2]}, ValueError, "5 vertices"),
        (CYCLE, {"weights": [1, 2, np.inf, 4, 5]}, ValueError, "vertex 2"),
        (CYCLE, {"weights": [2**62] * 5}, ValueError, "64 bits"),
        (CYCLE, {"weights": [1j] * 5}, TypeError, "real"),
        (CYCLE, {"weights": "queue"}, TypeError, "networkx"),
        (nx.path_graph(2), {"weights": "queue"}, ValueError, "no value for vertex 0"),
        (CYCLE, {"time_limit": -1}, ValueError, "time_limit"),
        (CYCLE, {"threads": 0}, ValueError, "threads"),
        (CYCLE, {"solver": "guess"}, ValueError, "guess"),
    ],
)
def test_bad_input_names_its_cause(graph, keywords, error, cause):
    with pytest.raises(error, match=cause):
        airtime.mwis(graph, **keywords)

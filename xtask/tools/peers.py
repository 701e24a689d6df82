"""Other packages on our problems. Each gives its weight, and its seconds without the set-up."""

import time
from typing import Any

import networkx as nx
import numpy as np
from chszlablib import Graph, IndependenceProblems
from numpy.typing import NDArray
from ortools.sat.python import cp_model
from scipy.optimize import Bounds, LinearConstraint, milp

# 802.11g: the rates in Mbps, the SINR that each needs, the guard and the noise.
RATES = np.array([6, 12, 18, 24, 36, 48, 54])
NEEDED_DB = np.array([5, 8, 11, 14, 17, 21, 23])
GUARD_DB = 3
NOISE_DBM = -95


def by_networkx(graph: Any) -> tuple[float, float]:
    complement = nx.complement(graph)
    nx.set_node_attributes(complement, nx.get_node_attributes(graph, "weight"), "weight")
    started = time.perf_counter()
    return nx.max_weight_clique(complement)[1], time.perf_counter() - started


def _for_chszlablib(graph: Any) -> Any:
    matrix = nx.to_scipy_sparse_array(graph, nodelist=range(len(graph)))
    weights = np.array([graph.nodes[node]["weight"] for node in range(len(graph))])
    return Graph.from_csr(matrix.indptr, matrix.indices, weights)


def by_chszlablib(graph: Any) -> tuple[float, float]:
    """KaMIS's branch and reduce."""
    held = _for_chszlablib(graph)
    started = time.perf_counter()
    weight = IndependenceProblems.branch_reduce(held, time_limit=60).weight
    return weight, time.perf_counter() - started


def by_reductions(graph: Any) -> tuple[float, float]:
    """The same, after chszlablib's structions."""
    held = _for_chszlablib(graph)
    started = time.perf_counter()
    found = IndependenceProblems.learn_and_reduce(
        held, solver="branch_reduce", gnn_filter="never", solver_time_limit=60, num_concurrent=1
    )
    return found.weight, time.perf_counter() - started


def by_cp_sat(graph: Any) -> tuple[float, float]:
    """With a constraint for each of a cover of cliques, and the full LP."""
    model: Any = cp_model.CpModel()
    chosen = {node: model.new_bool_var("") for node in graph}
    uncovered = graph.copy()
    for first, second in graph.edges:
        if uncovered.has_edge(first, second):
            clique = [first, second]
            common = set(graph[first]) & set(graph[second])
            while common:
                clique.append(min(common & set(uncovered[first]) or common))
                common &= set(graph[clique[-1]])
            uncovered.remove_edges_from((one, other) for one in clique for other in clique)
            model.add_at_most_one(chosen[node] for node in clique)
    model.maximize(sum(weight * chosen[node] for node, weight in graph.nodes(data="weight")))
    solver: Any = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.linearization_level = 2
    started = time.perf_counter()
    solver.solve(model)
    return round(solver.objective_value), time.perf_counter() - started


def big_m_slot(dbm: NDArray[Any], weights: NDArray[Any]) -> tuple[float, float]:
    """On HiGHS, with a binary for each link and rate, and the least big M for each link.

    A link's row is in units of the most that it can bear, and louder senders count as just over 1.
    """
    count, levels = len(weights), len(RATES)
    powers = 10 ** ((dbm - NOISE_DBM) / 10)
    tolerances = powers.diagonal()[:, None] / 10 ** (NEEDED_DB / 10) - 1
    is_allowed = dbm.diagonal()[:, None] - GUARD_DB > NEEDED_DB + NOISE_DBM
    shares = (powers * (1 - np.eye(count)) / tolerances[:, :1]).clip(max=1.001)
    big_m = shares.sum(axis=1)
    sends = np.kron(np.eye(count), np.ones(levels))
    slack = (big_m[:, None] - tolerances / tolerances[:, :1]).ravel()
    one_rate = LinearConstraint(sends, ub=1)
    rows = [one_rate, LinearConstraint(shares @ sends + sends * slack, ub=big_m)]
    costs = -np.outer(weights, RATES).ravel()
    bounds = Bounds(0, is_allowed.ravel().astype(float))
    started = time.perf_counter()
    solved = milp(costs, constraints=rows, integrality=1, bounds=bounds, options={"mip_rel_gap": 0})
    return -solved.fun, time.perf_counter() - started

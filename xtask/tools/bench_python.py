"""The Python package beside its peers, on one thread. `cargo xtask bench python` runs it.

The argument, if any, is a folder of reference graphs.
"""

import csv
import multiprocessing
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from statistics import geometric_mean, median
from typing import Any

import airtime
import networkx as nx
import numpy as np
from bench_rows import NO_GOAL, distances_in_a_square, row
from numpy.typing import NDArray
from peers import big_m_slot, by_chszlablib, by_cp_sat, by_networkx, by_reductions

SEEDS = range(9001, 9006)
LIMIT_SECONDS = 3.0
Solver = Callable[[Any], tuple[float, float]]


def wireless_graph(nodes: int, seed: int, kind: str) -> Any:
    """The conflicts of a fresh network. It is weighed by queues, or by the prices of fairness."""
    network = airtime.generate(nodes, seed=seed, max_neighbors=6 if seed % 2 else 12)
    objective = "proportional" if kind == "fair" else "max-min"
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "conflicts.graph")
        flags: dict[str, Any] = {"interference": "pairwise", "gap": 0.01, "time_limit": 3}
        flags |= {"routing": "shortest", "objective": objective}
        plan = airtime.schedule(network, metis=path, **flags)
        lines = [line.split() for line in path.read_text().splitlines() if line[0] != "%"][1:]
    graph = nx.Graph({link: [int(v) - 1 for v in line[1:]] for link, line in enumerate(lines)})
    rates = np.array([link.rate_mbps for link in plan.links])
    weights = rates * np.random.default_rng(seed).integers(1, 101, len(rates))
    if kind == "fair":
        weights = rates * [link.price for link in plan.links]
        weights = np.ceil(1e5 * weights / weights.max()).clip(min=1)
    nx.set_node_attributes(graph, dict(enumerate(weights.astype(int).tolist())), "weight")
    return graph


def overhead() -> None:
    """All of a call that is outside the Rust solver, with the freeing of the last answer."""
    graph = wireless_graph(533, SEEDS[0], "queues")
    random = np.random.default_rng(0)
    shape = (1000, len(graph))
    kinds = {"queue lengths": random.integers(0, 101, shape), "real weights": random.random(shape)}
    clock = time.perf_counter
    for kind, slots in kinds.items():
        solver = airtime.MwisSolver(nx.to_scipy_sparse_array(graph))
        extra, own = [], []
        for weights in slots:
            started = clock()
            best = solver.solve(weights)
            ended = clock()
            extra.append(1e6 * (ended - started - best.seconds))
            own.append(1e6 * best.seconds)
        usual = median(extra)
        measured = f"{usual:.1f} microseconds over the solver's {median(own):.0f}"
        work = f"`MwisSolver.solve`, {len(graph)} vertices, {kind}"
        row(work, measured, ("50 over", usual <= 50), ("5 over", usual <= 5))


def random_graphs(folder: Path) -> None:
    with (folder / "optima.tsv").open(encoding="utf-8") as file:
        optima = {r["file"]: float(r["optimum"]) for r in csv.DictReader(file, delimiter="\t")}
    found = proved = 0
    for name, optimum in optima.items():
        best = airtime.mwis(folder / name, time_limit=1, threads=1)
        quick_weight = best.weight
        if best.status != "optimal":
            best = airtime.mwis(folder / name, time_limit=10, threads=1)
        if best.bound < optimum * (1 - 1e-9):
            row(f"`{name}`", f"listed at {optimum:.4f}, but the bound is {best.bound:.4f}")
        found += quick_weight >= min(optimum, best.bound) * (1 - 1e-9)
        proved += best.status == "optimal"
    measured = f"of {len(optima)}, the optimum's weight in 1 s on {found}; {proved} proved in 10 s"
    row("distgcn's graphs", measured, ("all", found == len(optima)), ("ten proved", proved >= 10))


def own(solver: str) -> Solver:
    def solve(graph: Any) -> tuple[float, float]:
        best = airtime.mwis(graph, solver=solver, threads=1, time_limit=None)
        return best.weight, best.seconds

    return solve


def seconds_of(solve: Solver, graph: Any, optimum: float) -> float:
    """In a child, which can be stopped. A solver that fails is credited with the limit."""
    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)
    child = context.Process(target=lambda: sender.send(solve(graph)))
    child.start()
    weight, seconds = receiver.recv() if receiver.poll(LIMIT_SECONDS + 0.5) else (0, 0)
    child.kill()
    child.join()
    return min(seconds, LIMIT_SECONDS) if weight == optimum else LIMIT_SECONDS


def wireless_graphs(kind: str) -> None:
    peers: dict[str, list[Solver]] = {
        "networkx": [by_networkx],
        "chszlablib": [by_chszlablib, by_reductions],
        "CP-SAT": [by_cp_sat],
        "ILP (6)": [own("cliques"), own("plain-cliques")],
    }
    leads: dict[str, list[float]] = {name: [] for name in peers}
    times = []
    for seed in SEEDS:
        graph = wireless_graph(512, seed, kind)
        optimum = airtime.mwis(graph, time_limit=None).weight
        times.append(seconds_of(own("native"), graph, optimum))
        for name, ways in peers.items():
            leads[name].append(min(seconds_of(way, graph, optimum) for way in ways) / times[-1])
    row(f"fresh `{kind}` graphs", f"{1e3 * median(times):.1f} ms, at worst {1e3 * max(times):.1f}")
    for name, each in leads.items():
        lead = geometric_mean(each)
        measured = f"{lead:.1f} times; median {median(each):.1f}, at worst {min(each):.1f}"
        row(f"against {name}", measured, ("ahead", lead > 1), ("10 times", lead >= 10))


def links_in_a_square(count: int, side: float, seed: int) -> tuple[NDArray[Any], NDArray[Any]]:
    """Two-ray signals of links from 2 to 65 m long, and their weights."""
    random = np.random.default_rng(seed)
    meters = distances_in_a_square(count, side, random)
    loss = 20 * np.log10(4 * np.pi * meters / 0.125 * (meters / 225).clip(min=1))
    return 18 - loss, random.random(count)


def timed_slot(signals: NDArray[Any], weights: NDArray[Any]) -> tuple[airtime.Slot, float]:
    started = time.perf_counter()
    return airtime.best_slot(signals, weights), time.perf_counter() - started


def slots(side: float) -> None:
    leads, times = [], []
    for seed in range(9001, 9010):
        signals, weights = links_in_a_square(20, side, seed)
        slot, seconds = timed_slot(signals, weights)
        weight, peer_seconds = big_m_slot(signals, weights)
        if abs(weight / slot.weight - 1) > 1e-4:
            sys.exit(f"best_slot gives {slot.weight}, and HiGHS {weight}")
        leads.append(peer_seconds / seconds)
        times.append(1e3 * seconds)
    lead = median(leads)
    measured = f"{median(times):.2f} ms; {lead:.0f} times HiGHS, at worst {min(leads):.0f}"
    row(f"`best_slot`, 20 links in {side:.0f} m", measured, ("30 times", lead >= 30))
    runs = [timed_slot(*links_in_a_square(50, side, seed)) for seed in range(9001, 9021)]
    times = [seconds if slot.status == "optimal" else np.inf for slot, seconds in runs]
    measured = f"proved in {median(times):.3f} s, at worst {max(times):.3f}"
    row(f"`best_slot`, 50 links in {side:.0f} m", measured, NO_GOAL, ("1 s", median(times) <= 1))


def main() -> None:
    overhead()
    for side in 500, 1000:
        slots(side)
    for folder in sys.argv[1:]:
        random_graphs(Path(folder))
    for kind in "queues", "fair":
        wireless_graphs(kind)


if __name__ == "__main__":
    main()

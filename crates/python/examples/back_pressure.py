"""Back-pressure scheduling on a mesh's conflict graph: the exact scheduler beside a greedy one."""

import tempfile
from collections.abc import Callable
from pathlib import Path

import airtime
import numpy as np
from numpy.typing import NDArray

SLOTS = 3000
LOAD = 0.97  # of the capacity
Scheduler = Callable[[NDArray[np.float64]], list[int]]

with tempfile.TemporaryDirectory() as folder:
    metis = Path(folder, "conflicts.graph")
    network = airtime.generate(nodes=128, seed=1)
    plan = airtime.schedule(network, routing="shortest", interference="pairwise", metis=metis)
    rows = [line.split() for line in metis.read_text().splitlines() if line[0] != "%"][1:]

conflicts = np.zeros((len(rows), len(rows)), bool)
for link, (_weight, *rivals) in enumerate(rows):
    conflicts[link, [int(rival) - 1 for rival in rivals]] = True
rates = np.array([link.rate_mbps for link in plan.links])
numbers = {(link.from_, link.to): number for number, link in enumerate(plan.links)}
# Each flow has a queue at each of its hops, and the hops of a flow stand together.
hops = np.array([numbers[hop] for flow in plan.flows for hop in zip(flow.path, flow.path[1:])])
ends = np.cumsum([len(flow.path) - 1 for flow in plan.flows])
starts = np.concatenate([[0], ends[:-1]])


def greedy(weights: NDArray[np.float64]) -> list[int]:
    chosen = []
    is_free = weights > 0
    for link in np.argsort(-weights):
        if is_free[link]:
            chosen.append(int(link))
            is_free &= ~conflicts[link]
    return chosen


def mean_backlog(scheduler: Scheduler) -> float:
    random = np.random.default_rng(0)
    queues = np.zeros(len(hops))
    backlogs = []
    for _ in range(SLOTS):
        queues[starts] += random.exponential(LOAD * plan.value, len(starts))
        ahead = np.roll(queues, -1)
        ahead[ends - 1] = 0
        pressures = queues - ahead
        # Each link offers its hop of greatest pressure, which is the last to be written here.
        offered = np.zeros(len(rates), int)
        offered[hops[np.argsort(pressures)]] = np.argsort(pressures)
        links = scheduler(rates * pressures[offered])
        sent = np.zeros(len(hops))
        sent[offered[links]] = np.minimum(queues[offered[links]], rates[links])
        queues -= sent
        sent[ends - 1] = 0
        queues += np.roll(sent, 1)
        backlogs.append(queues.sum())
    return float(np.mean(backlogs[SLOTS // 2 :]))


solver = airtime.MwisSolver(conflicts)
print(f"capacity: {plan.value:.3f} Mbps per router, {plan.status}")
print(f"exact:    a backlog of {mean_backlog(lambda weights: solver.solve(weights).vertices):.0f}")
print(f"greedy:   a backlog of {mean_backlog(greedy):.0f}")

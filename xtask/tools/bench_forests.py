"""`auto` routing on small random networks, against every forest of routes."""

import itertools
import warnings
from collections.abc import Iterator
from typing import Any

import airtime
import numpy as np
from bench_rows import row
from numpy.typing import NDArray

NODES, NETWORKS, FIRST_SEED = 6, 100, 9001
Route = list[int]


def forests(gateways: int) -> Iterator[list[Route]]:
    """Every choice of a parent for each router in which all reach a gateway. Those come first."""
    routers = range(gateways, NODES)
    for parents in itertools.product(range(NODES), repeat=len(routers)):
        routes = [[router] for router in routers]
        for route in routes:
            while route[0] >= gateways and len(route) <= NODES:
                route.insert(0, parents[route[0] - gateways])
        if all(route[0] < gateways for route in routes):
            yield routes


def best_forest(sites: NDArray[Any], gateways: int) -> float:
    def value(routes: list[Route]) -> float:
        return airtime.schedule(sites, routes=routes, gap=0, threads=1).value

    def is_link(sender: int, receiver: int) -> bool:
        try:
            return value([[sender, receiver]]) > 0
        except ValueError:
            return False

    links = {pair for pair in itertools.permutations(range(NODES), 2) if is_link(*pair)}
    possible = (routes for routes in forests(gateways) if all((r[-2], r[-1]) in links for r in routes))
    return max(map(value, possible), default=0.0)


def main() -> None:
    warnings.simplefilter("ignore")
    ratios: list[float] = []
    for seed in itertools.count(FIRST_SEED):
        random = np.random.default_rng(seed)
        sites, gateways = random.uniform(600, 1400) * random.random((NODES, 2)), 1 + seed % 2
        if best := best_forest(sites, gateways):
            ratios.append(airtime.schedule(sites, gateways=list(range(gateways))).value / best)
        if len(ratios) == NETWORKS:
            break
    near = sum(ratio >= 0.99 for ratio in ratios)
    row(
        f"`auto` on {NETWORKS} random networks of {NODES} nodes, against every forest of routes",
        f"{near} within 1%; at worst {100 * min(ratios):.2f}% of the best",
        ("99", near >= 99),
        ("all", near == NETWORKS),
    )


if __name__ == "__main__":
    main()

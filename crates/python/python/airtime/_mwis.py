"""Heaviest independent sets, and fractional colourings."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from . import _native
from ._call import seconds
from ._graph import Graph
from ._native import IndependentSet


def mwis(
    graph: Any,
    weights: Any = None,
    *,
    time_limit: float | None = 30,
    clique: bool = False,
    solver: str = "native",
    threads: int | None = None,
) -> IndependentSet:
    """The heaviest independent set, or with `clique` the heaviest clique.

    `graph` is a networkx graph, a scipy or dense adjacency matrix, or the path of a graph file.
    `weights` is an array in the order of the vertices, a mapping from their labels, or the name of
    a networkx attribute. By default it is the graph's own `weight`, or else 1. Whole weights are
    solved exactly, and real ones to a relative 1e-9.

    After `time_limit` seconds the best set so far is returned, with a true bound; None is no
    limit. `solver` may also be `cliques`, `plain-cliques` or `edges`: integer programs on HiGHS.
    """
    held = Graph(graph)
    array = held.weights(weights, "weights")
    limit = seconds(time_limit)
    return _native.mwis(held.native, array, held.labels, solver, bool(clique), limit, threads)


class MwisSolver:
    """One graph, to be solved under new weights in every slot.

    It takes a graph as `mwis` does, and keeps what it learns from one solve for the next. It uses
    one thread unless it is given more; None is one for each core. It can be pickled.
    """

    def __init__(self, graph: Any, *, threads: int | None = 1) -> None:
        self._source = (graph, threads)
        self._graph = Graph(graph)
        self._solver = _native.Solver(self._graph.native, self._graph.labels, threads)

    def solve(self, weights: Any = None, *, time_limit: float | None = 30) -> IndependentSet:
        """The heaviest independent set under `weights`, as `mwis` gives it."""
        best = self._solver.solve(weights, time_limit) if type(weights) is np.ndarray else None
        if best is None:
            best = self._solver.solve(self._graph.weights(weights, "weights"), time_limit)
        assert best is not None
        return best

    def __getstate__(self) -> tuple[Any, int | None]:
        return self._source

    def __setstate__(self, source: tuple[Any, int | None]) -> None:
        MwisSolver.__init__(self, source[0], threads=source[1])


class ColorClass(NamedTuple):
    """An independent set, and how long it runs."""

    length: float
    vertices: list[Any]


@dataclass(frozen=True)
class Coloring:
    """Independent sets that between them give each vertex its demand."""

    sets: list[ColorClass]
    value: float
    """The sum of their lengths."""
    bound: float
    """No colouring is shorter."""
    status: str
    """`optimal`, `within-gap` or `time-limit`."""
    prices: list[float]
    """By vertex. No independent set's add up to more than 1, which proves the bound."""


def color(
    graph: Any,
    demands: Any = None,
    *,
    gap: float = 0.001,
    time_limit: float | None = 30,
    threads: int | None = None,
) -> Coloring:
    """The shortest schedule of a conflict graph: its weighted fractional colouring.

    `graph` and `demands` are given as those of `mwis` are. The search ends once the value is
    within `gap` of the bound, relatively, or after `time_limit` seconds.
    """
    held = Graph(graph)
    needs = held.weights(demands, "demands").astype(float).tolist()
    found = _native.color(held.native, needs, gap, seconds(time_limit), threads)
    sets = [ColorClass(length, held.named(members)) for length, members in found[0]]
    return Coloring(sets, *found[1:])

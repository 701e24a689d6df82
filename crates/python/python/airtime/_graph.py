"""From networkx, scipy, arrays and files to the native graph, and back to the caller's labels."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._arrays import is_frame, is_networkx, is_path, numbers
from ._call import Call, readable

_LARGEST_WHOLE = 2**63 - 1


class Graph:
    """Direction is ignored, and so are the values of edges."""

    def __init__(self, graph: Any) -> None:
        self.labels: Sequence[Hashable] | None = None
        self._networkx = None
        self._own_weights: list[float] | None = None
        if is_path(graph):
            with Call() as call:
                read = _native.read_graph(readable(graph, "graph"), call.said)
            self.native, self._own_weights, self.labels = read
            self.size = len(self.labels)
            return
        if is_networkx(graph):
            self._networkx = graph
            self.labels = list(graph)
            self.size = len(self.labels)
            number = {label: place for place, label in enumerate(self.labels)}
            ends = np.fromiter((number[end] for edge in graph.edges() for end in edge), np.uint32)
        else:
            if is_frame(graph):
                if set(graph.index) != set(graph.columns):
                    raise ValueError("graph has other labels on its rows than on its columns")
                self.labels = list(graph.index)
                graph = graph[self.labels]
            self.size, ends = _edges_of_matrix(graph)
        for loop in ends[::2][ends[::2] == ends[1::2]][:1].tolist():
            raise ValueError(f"vertex {self.named([loop])[0]!r} has an edge to itself")
        self.native = _native.Graph(self.size, ends)

    def named(self, vertices: list[int]) -> list[Any]:
        labels = self.labels
        return vertices if labels is None else [labels[vertex] for vertex in vertices]

    def weights(self, weights: Any, name: str) -> NDArray[Any]:
        """One for each vertex, in `int64` if they are whole and otherwise in `float64`."""
        array = self._listed(weights, name)
        if array.dtype.kind == "u" and array.size and array.max() > _LARGEST_WHOLE:
            raise ValueError(f"{name} has one above 2**63; scale them down")
        if array.shape != (self.size,):
            raise ValueError(f"{name} has shape {array.shape}, but there are {self.size} vertices")
        return np.array(array, np.float64 if array.dtype.kind == "f" else np.int64)

    def _listed(self, weights: Any, name: str) -> NDArray[Any]:
        if weights is None:
            weights = self._default_weights()
        if isinstance(weights, str):
            if self._networkx is None:
                raise TypeError(f"{name} names an attribute, but the graph is not from networkx")
            nodes = self._networkx.nodes(data=True)
            name = f"the attribute {weights!r}"
            weights = {node: data[weights] for node, data in nodes if weights in data}
        is_labelled_series = self.labels is not None and hasattr(weights, "to_dict")
        if isinstance(weights, Mapping) or is_labelled_series:
            by_label = weights.to_dict() if is_labelled_series else weights
            try:
                weights = [by_label[label] for label in self.labels or range(self.size)]
            except KeyError as missing:
                raise ValueError(f"{name} has no value for vertex {missing}") from None
        return numbers(weights, name)

    def _default_weights(self) -> Any:
        if self._own_weights is not None:
            return self._own_weights
        nodes = () if self._networkx is None else self._networkx.nodes(data=True)
        return "weight" if any("weight" in data for _, data in nodes) else [1] * self.size


def _edges_of_matrix(graph: Any) -> tuple[int, NDArray[np.uint32]]:
    """The number of vertices, and the two ends of each edge in turn."""
    is_sparse = hasattr(graph, "tocoo")
    matrix = graph.tocoo() if is_sparse else numbers(graph, "graph")
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise ValueError(f"graph must be a square adjacency matrix, but has shape {matrix.shape}")
    values = numbers(matrix.data, "graph") if is_sparse else matrix
    if values.dtype.kind == "f" and np.isnan(values).any():
        raise ValueError("graph holds NaN; give 0 where there is no edge")
    ends = np.column_stack(matrix.nonzero())
    return matrix.shape[0], ends.astype(np.uint32).ravel()

"""Links and their conflicts, from rows, data frames and networkx, as the tables that files hold."""

from collections.abc import Iterable, Mapping
from numbers import Integral
from typing import Any

from ._arrays import is_frame, is_networkx
from ._call import Call, is_table
from ._tables import has_numbered_labels

_BUILT_COLUMNS = ["from", "to", "kind", "capacity_mbps"]
_RATED_COLUMNS = ["from", "to", "rate_mbps", "kind"]
_CONFLICT_COLUMNS = ["from", "to", "other_from", "other_to"]


def add_links(call: Call, links: Any) -> bool:
    """Add them once any conflicts are in. Returns whether they are rows whose nodes are numbers."""
    columns = _RATED_COLUMNS if is_graph(call) else _BUILT_COLUMNS
    links = _edges(call, links) if is_networkx(links) else _rows(links)
    if not isinstance(links, list):
        call.add_table("links", links)
        return False
    rows = [_link(row, columns) for row in links]
    call.add_table("links", rows, columns)
    return all(map(_has_numbered_ends, rows))


def add_conflicts(call: Call, conflicts: Any) -> None:
    conflicts = list(conflicts.edges()) if is_networkx(conflicts) else _rows(conflicts)
    if isinstance(conflicts, list):
        conflicts = [_conflict(row) for row in conflicts]
    call.add_table("conflicts", conflicts, _CONFLICT_COLUMNS)


def is_graph(call: Call) -> bool:
    """Whether links and conflicts stand in place of signals."""
    return "conflicts" in call.keywords or "conflict_hops" in call.keywords


def nodes_of(graph: Any, columns: Iterable[Any]) -> list[dict[str, Any]]:
    """A row for each node of a networkx graph, with `gateway` and the attributes among `columns`."""
    wanted = {"gateway", *(column for column in columns if isinstance(column, str))}
    return [
        {"id": node, "gateway": 0} | {name: data[name] for name in data if name in wanted}
        for node, data in graph.nodes(data=True)
    ]


def _rows(table: Any) -> Any:
    """A list, unless it is read as a file is."""
    if is_frame(table) and has_numbered_labels(table):
        return list(table.itertuples(index=False))
    return list(table) if isinstance(table, Iterable) and not is_table(table) else table


def _edges(call: Call, graph: Any) -> list[dict[str, Any]]:
    if one_way := [edge for edge in graph.edges() if not graph.has_edge(*edge[::-1])]:
        call.said.append(f"links: arcs with no reverse run both ways, such as {one_way[0]}")
    edges = graph.edges(data=True)
    return [{"from": one, "to": other} | _others(data) for one, other, data in edges]


def _others(attributes: Mapping[Any, Any]) -> dict[str, Any]:
    return {str(name): attributes[name] for name in attributes if name not in ("from", "to")}


def _link(row: Any, columns: list[str]) -> Any:
    if isinstance(row, Mapping) or not _is_sequence(row):
        return row
    cells = list(row)
    if len(cells) > len(columns):
        raise ValueError(f"a row of links has at most {columns}; a mapping can have more")
    return cells + [None] * (len(columns) - len(cells))


def _has_numbered_ends(row: Any) -> bool:
    ends = [row.get("from"), row.get("to")] if isinstance(row, Mapping) else row[:2]
    return all(map(is_number, ends))


def is_number(node: Any) -> bool:
    """Whether a table has it as a whole number. Those that share an array with rates are reals."""
    is_whole = isinstance(node, Integral) or (isinstance(node, float) and node.is_integer())
    return is_whole and not isinstance(node, bool)


def _conflict(row: Any) -> Any:
    if isinstance(row, Mapping) or not _is_sequence(row):
        return row
    cells = list(row)
    if len(cells) == 2 and all(_is_sequence(link) and len(link) == 2 for link in cells):
        return [*cells[0], *cells[1]]
    if len(cells) != len(_CONFLICT_COLUMNS):
        raise ValueError(f"a conflict is two links, each a pair of nodes, but one is {row!r}")
    return cells


def _is_sequence(value: Any) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str)

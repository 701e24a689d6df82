"""The keywords that describe a network, which `schedule` and `plan` share."""

import json
import os
from collections.abc import Iterable, Mapping
from numbers import Integral
from typing import Any

import numpy as np

from ._arrays import Path, is_frame, is_networkx, is_path, reals
from ._call import Call, is_table, paths_of
from ._generate import Network
from ._links import add_links, is_graph, is_number, nodes_of
from ._result import Evidence, Plan, Result


def add_network(
    call: Call,
    command: str,
    nodes: Any,
    *,
    rss: Any,
    column: Mapping[str, str | None] | Iterable[str] | None,
    radio: Path | Mapping[str, Any] | None,
    terrain: Path | Iterable[Path] | None,
    buildings: Path | None,
    gateways: Any,
    candidates: Any,
    routes: Any,
    demands: Any,
    flows: Any,
    antennas: Any,
    links: Any,
    relays: Any,
    uplinks: Any,
    without: Any,
) -> tuple[Evidence, bool]:
    """Add those that are more than a number or a name, once the others are in.

    Returns what the answer must remember, and whether its nodes go by numbers.
    """
    if isinstance(nodes, Network):
        radio = nodes.radio if radio is None else radio
        gateways = nodes.gateways if gateways is None else gateways
        rss = nodes.rss if rss is None and "propagation" not in call.keywords else rss
        nodes = nodes.positions
    if nodes is None and rss is None and not is_graph(call):
        raise TypeError(f"{command} needs nodes, or rss")
    tiles = paths_of(terrain)
    call.add_signals(rss)
    call.add_surroundings(buildings, tiles)
    call.add_columns(column)
    call.add_radio(radio)
    _add_gateways(call, gateways, candidates)
    _add_traffic(call, routes, flows, demands)
    call.add_table("antennas", antennas)
    has_numbered_links = add_links(call, links)
    _add_build(call, relays, uplinks)
    call.keywords["without"] = _left_out(without)
    numbered = not is_table(rss if nodes is None else nodes)
    if nodes is not None or not is_graph(call):
        call.add_nodes(nodes)
    elif is_networkx(links):
        call.add_table("nodes", nodes_of(links, [candidates, demands, relays, uplinks]))
        numbered = all(map(is_number, links))
    else:
        numbered = has_numbered_links
    matrix = call.keywords["rss"] if rss is not None and not is_table(rss) else None
    kept_rss = _kept(rss) if matrix is None else matrix
    evidence = Evidence(kept_rss, _kept(buildings), [_kept(tile) for tile in tiles], column)
    return evidence, numbered


def add_start(call: Call, start: Any, kind: type[Plan] | type[Result]) -> None:
    """An earlier answer of this kind, or its JSON as a mapping or a file."""
    if isinstance(start, kind):
        call.keywords["start"] = ("start", start.to_json().encode())
    elif isinstance(start, Mapping):
        call.keywords["start"] = ("start", json.dumps(start).encode())
    elif is_path(start):
        call.add_table("start", start)
    elif start is not None:
        raise TypeError(f"start must be a {kind.__name__} or its JSON, but is {type(start).__name__}")


def _add_gateways(call: Call, gateways: Any, candidates: Any) -> None:
    if isinstance(gateways, Integral) and not isinstance(gateways, bool):
        call.add(gateways=gateways)
    elif gateways is not None:
        call.keywords["marked_gateways"] = _picked(gateways, "gateways", "a count")
    _add_pick(call, candidates, "candidates")


def _add_traffic(call: Call, routes: Any, flows: Any, demands: Any) -> None:
    call.add_table("routes", routes)
    if flows is not None:
        flows = flows if is_path(flows) or is_frame(flows) else [_pair(row) for row in flows]
        call.add_table("flows", flows, ["from", "to", "demand"])
    if isinstance(demands, str):
        call.add(demands=demands)
    elif demands is not None:
        call.keywords["demands"] = reals(demands, "demands", 1).tolist()


def _add_build(call: Call, relays: Any, uplinks: Any) -> None:
    _add_pick(call, relays, "relays")
    if isinstance(uplinks, str):
        call.add(uplinks=uplinks)
    elif isinstance(uplinks, Iterable) and not isinstance(uplinks, Mapping):
        limits = [np.inf if limit is None else limit for limit in uplinks]
        call.keywords["uplinks"] = reals(limits, "uplinks", 1).tolist()
    elif uplinks is not None:
        raise TypeError(f"uplinks must be a column or a number for each node, but is {uplinks!r}")


def _add_pick(call: Call, nodes: Any, name: str) -> None:
    if isinstance(nodes, str):
        call.keywords[name] = nodes
    elif nodes is not None:
        call.keywords[name] = _picked(nodes, name, "a column")


def _left_out(without: Any) -> list[str]:
    """A string is split at its commas, as the flag's is."""
    if without is None:
        return []
    if isinstance(without, str):
        return without.split(",")
    listed = list(without) if isinstance(without, Iterable) else [without]
    if any(isinstance(node, bool | np.bool_) for node in listed):
        raise TypeError("without must be a list of ids, but is a mask")
    return [str(node) for node in listed]


def _pair(row: Any) -> Any:
    return [*row, 1] if not isinstance(row, Mapping | str) and len(row) == 2 else row


def _picked(nodes: Any, name: str, other_form: str) -> list[str] | list[bool]:
    """Ids, or a mark for each node."""
    if isinstance(nodes, str) or not isinstance(nodes, Iterable):
        raise TypeError(f"{name} must be {other_form} or a list of nodes, but is {nodes!r}")
    listed = list(nodes)
    if listed and all(isinstance(mark, bool | np.bool_) for mark in listed):
        return [bool(mark) for mark in listed]
    return [str(node) for node in listed]


def _kept(source: Any) -> Any:
    """As it is now, whatever later happens to the frame or to the working directory."""
    if is_path(source):
        return os.path.abspath(source)
    return None if source is None else source.copy()

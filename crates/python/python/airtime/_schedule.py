"""Planning a whole network."""

import os
from collections.abc import Iterable, Mapping
from numbers import Integral, Real
from typing import Any

import numpy as np

from . import _native
from ._arrays import Path, is_frame, is_path, reals
from ._call import Call, is_table, paths_of
from ._generate import Network
from ._result import Evidence, Result
from ._tables import has_numbered_labels

_LINK_COLUMNS = ["from", "to", "kind", "capacity_mbps"]


def schedule(
    nodes: Any = None,
    *,
    rss: Any = None,
    column: Mapping[str, str | None] | Iterable[str] | None = None,
    radio: Path | Mapping[str, Any] | None = None,
    propagation: str | None = None,
    terrain: Path | Iterable[Path] | None = None,
    buildings: Path | None = None,
    downtown_km2: float | None = None,
    downtown_seed: int | None = None,
    reflections: int | None = None,
    cache: Path | None = None,
    no_cache: bool = False,
    gateways: int | Iterable[Any] | None = None,
    add_gateways: int | None = None,
    placement: str | None = None,
    candidates: str | Iterable[Any] | None = None,
    routes: Any = None,
    routing: str | None = None,
    traffic: str | None = None,
    demands: Any = None,
    flows: Any = None,
    rates: str | None = None,
    backoff: float | Iterable[float] | None = None,
    channels: int | None = None,
    radios: int | None = None,
    antennas: Any = None,
    links: Any = None,
    relays: str | Iterable[Any] | None = None,
    uplinks: str | Iterable[float | None] | None = None,
    without: str | int | Iterable[Any] | None = None,
    min_rate: float | None = None,
    objective: str | None = None,
    interference: str | None = None,
    acks: bool = False,
    method: str | None = None,
    gap: float | None = None,
    time_limit: float | None = None,
    threads: int | None = None,
    seed: int | None = None,
    frame_slots: int | None = None,
    output: Path | None = None,
    report: Path | None = None,
    csv: Path | None = None,
    routers: Path | None = None,
    geojson: Path | None = None,
    kml: Path | None = None,
    metis: Path | None = None,
    frame: Path | None = None,
) -> Result:
    """Route and schedule a network, and prove how good the schedule is.

    The keywords are the flags of `airtime schedule`, and None is a flag's default. Where a flag
    takes a file, its keyword takes a path, or else:

    - `nodes`: an (n, 2) or (n, 3) array in metres, a data frame, or a generated `Network`.
    - `rss`: an (n, n) array of dBm, in which `rss[i, j]` is what node j hears from node i, -inf is
      silence and NaN takes the reverse signal; or a data frame.
    - `routes`: a path of nodes for each flow.
    - `flows`: rows of `(from, to)` or `(from, to, demand)`, or a data frame.
    - `antennas`: a mapping for each radio, or a data frame.
    - `links`: rows of `(from, to)`, which `kind` and `capacity_mbps` may follow; a mapping for
      each link; or a data frame.
    - `radio`: a preset's name, or a mapping with the keys of a radio file.

    `gateways` is a count to choose, or the nodes that are gateways, by id or by a mask.
    `candidates` and `relays` are a column, or such nodes. `demands` and `uplinks` are a column, or
    a number for each node; an uplink of None, NaN or inf has no limit. `without` is a list of ids.
    Arrays and masks still have an entry for each node that it leaves out.
    `column` maps roles to the names of columns.

    Raises `ValueError`, `TypeError` or `OSError` for bad input, and warns with `AirtimeWarning`.
    """
    if isinstance(nodes, Network):
        radio = nodes.radio if radio is None else radio
        gateways = nodes.gateways if gateways is None else gateways
        rss = nodes.rss if rss is None and propagation is None else rss
        nodes = nodes.positions
    if nodes is None and rss is None:
        raise TypeError("schedule needs nodes, or rss")
    tiles = paths_of(terrain)
    with Call(threads) as call:
        call.add_signals(rss)
        call.add_surroundings(buildings, tiles)
        call.add_columns(column)
        call.add_radio(radio)
        call.add(propagation=propagation, downtown_km2=downtown_km2, downtown_seed=downtown_seed)
        call.add(reflections=reflections, cache=cache, no_cache=bool(no_cache))
        _add_gateways(call, gateways, candidates)
        call.add(add_gateways=add_gateways, placement=placement)
        _add_traffic(call, routes, flows, demands)
        call.add(routing=routing, traffic=traffic, objective=objective, method=method)
        _add_radios(call, backoff, antennas)
        call.add(rates=rates, channels=channels, radios=radios)
        _add_build(call, links, relays, uplinks)
        call.add(min_rate=min_rate)
        call.keywords["without"] = _left_out(without)
        call.add(interference=interference, acks=bool(acks), frame_slots=frame_slots)
        call.add(gap=gap, time_limit=time_limit, seed=seed)
        call.add(output=output, report=report, csv=csv, geojson=geojson, kml=kml)
        call.add(routers=routers, metis=metis, frame=frame)
        _add_nodes(call, nodes)
        text = _native.schedule(call)
    matrix = call.keywords["rss"] if rss is not None and not is_table(rss) else None
    kept_rss = _kept(rss) if matrix is None else matrix
    evidence = Evidence(kept_rss, _kept(buildings), [_kept(tile) for tile in tiles], column)
    return Result(text, evidence, numbered=not is_table(rss if nodes is None else nodes))


def _add_nodes(call: Call, nodes: Any) -> None:
    if nodes is None or is_table(nodes):
        call.add_table("nodes", nodes)
        return
    positions = reals(nodes, "nodes", 2)
    if len(positions) == 0 or positions.shape[1] not in (2, 3):
        raise ValueError(f"nodes must be (n, 2) or (n, 3), but has shape {positions.shape}")
    call.keywords["positions"] = positions.tolist()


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


def _add_radios(call: Call, backoff: Any, antennas: Any) -> None:
    if backoff is not None:
        steps = reals([backoff] if isinstance(backoff, Real) else list(backoff), "backoff", 1)
        call.keywords["backoff"] = steps.tolist()
    call.add_table("antennas", antennas)


def _add_build(call: Call, links: Any, relays: Any, uplinks: Any) -> None:
    if is_frame(links) and has_numbered_labels(links):
        links = links.itertuples(index=False)
    if isinstance(links, Iterable) and not is_table(links):
        links = [_link(row) for row in links]
    call.add_table("links", links, _LINK_COLUMNS)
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


def _link(row: Any) -> Any:
    if isinstance(row, Mapping | str) or not isinstance(row, Iterable):
        return row
    cells = list(row)
    if len(cells) > len(_LINK_COLUMNS):
        raise ValueError(f"a row of links has at most {_LINK_COLUMNS}; a mapping can have more")
    return cells + [None] * (len(_LINK_COLUMNS) - len(cells))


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

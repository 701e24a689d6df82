"""Scheduling a whole network."""

from collections.abc import Iterable, Mapping
from numbers import Real
from typing import Any

from . import _native
from ._arrays import Path, reals
from ._call import Call
from ._links import add_conflicts
from ._network import add_network, add_start
from ._result import Result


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
    start: Result | Path | Mapping[str, Any] | None = None,
    traffic: str | None = None,
    demands: Any = None,
    flows: Any = None,
    rates: str | None = None,
    backoff: float | Iterable[float] | None = None,
    channels: int | None = None,
    radios: int | None = None,
    antennas: Any = None,
    links: Any = None,
    conflicts: Any = None,
    conflict_hops: int | None = None,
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
    - `start`: an earlier `Result`, or its JSON as a mapping.
    - `flows`: rows of `(from, to)` or `(from, to, demand)`, or a data frame.
    - `antennas`: a mapping for each radio, or a data frame.
    - `links`: rows of `(from, to)`, which `kind` and `capacity_mbps` may follow; a mapping for
      each link; a data frame; or a networkx graph. With `conflicts` or `conflict_hops` the
      network is a graph with no signals, and rows are `(from, to, rate_mbps)`.
    - `conflicts`: pairs of links, each a pair of nodes; a networkx graph whose vertices are such
      links; rows of `(from, to, other_from, other_to)`; or a data frame.
    - `radio`: a preset's name, or a mapping with the keys of a radio file.

    `gateways` is a count to choose, or the nodes that are gateways, by id or by a mask.
    `candidates` and `relays` are a column, or such nodes. `demands` and `uplinks` are a column, or
    a number for each node; an uplink of None, NaN or inf has no limit. `without` is a list of ids.
    Arrays and masks still have an entry for each node that it leaves out.
    `column` maps roles to the names of columns.

    Raises `ValueError`, `TypeError` or `OSError` for bad input, and warns with `AirtimeWarning`.
    """
    with Call(threads) as call:
        call.add(propagation=propagation, downtown_km2=downtown_km2, downtown_seed=downtown_seed)
        call.add(reflections=reflections, cache=cache, no_cache=bool(no_cache))
        call.add(add_gateways=add_gateways, placement=placement)
        call.add(routing=routing, traffic=traffic, objective=objective, method=method)
        if backoff is not None:
            call.keywords["backoff"] = _steps(backoff)
        call.add(rates=rates, channels=channels, radios=radios, min_rate=min_rate)
        call.add(interference=interference, acks=bool(acks), frame_slots=frame_slots)
        call.add(gap=gap, time_limit=time_limit, seed=seed)
        call.add(output=output, report=report, csv=csv, geojson=geojson, kml=kml)
        call.add(routers=routers, metis=metis, frame=frame)
        call.add(conflict_hops=conflict_hops)
        add_conflicts(call, conflicts)
        add_start(call, start, Result)
        evidence, numbered = add_network(
            call,
            "schedule",
            nodes,
            rss=rss,
            column=column,
            radio=radio,
            terrain=terrain,
            buildings=buildings,
            gateways=gateways,
            candidates=candidates,
            routes=routes,
            demands=demands,
            flows=flows,
            antennas=antennas,
            links=links,
            relays=relays,
            uplinks=uplinks,
            without=without,
        )
        text = _native.schedule(call)
    return Result(text, evidence, numbered=numbered)


def _steps(backoff: Any) -> Any:
    return reals([backoff] if isinstance(backoff, Real) else list(backoff), "backoff", 1).tolist()

"""A network that an installer can build."""

from collections.abc import Iterable, Mapping
from typing import Any

from . import _native
from ._arrays import Path
from ._call import Call, whole
from ._network import add_network, add_start
from ._result import Plan


def plan(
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
    traffic: str | None = None,
    demands: Any = None,
    flows: Any = None,
    channels: int | None = None,
    channel_list: Iterable[int] | None = None,
    radios: int | None = None,
    antennas: Any = None,
    links: Any = None,
    relays: str | Iterable[Any] | None = None,
    uplinks: str | Iterable[float | None] | None = None,
    without: str | int | Iterable[Any] | None = None,
    min_rate: float | None = None,
    mac: str | None = None,
    efficiency: float | None = None,
    start: Plan | Path | Mapping[str, Any] | None = None,
    time_limit: float | None = None,
    threads: int | None = None,
    seed: int | None = None,
    output: Path | None = None,
) -> Plan:
    """Choose whatever is left open: the links, a path for each flow, and each channel and aim.

    The keywords are the flags of `airtime plan`, and take the same values as those of `schedule`.
    `start` is an earlier plan, or its JSON as a mapping or a file. `output` is a folder.

    Raises `ValueError`, `TypeError` or `OSError` for bad input, and warns with `AirtimeWarning`.
    """
    with Call(threads) as call:
        call.add(propagation=propagation, downtown_km2=downtown_km2, downtown_seed=downtown_seed)
        call.add(reflections=reflections, cache=cache, no_cache=bool(no_cache))
        call.add(add_gateways=add_gateways, placement=placement, traffic=traffic)
        call.add(channels=channels, radios=radios, min_rate=min_rate)
        call.add(mac=mac, efficiency=efficiency, time_limit=time_limit, seed=seed, output=output)
        if channel_list is not None:
            call.keywords["channel_list"] = _numbers(channel_list)
        add_start(call, start, Plan)
        evidence, numbered = add_network(
            call,
            "plan",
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
        text = _native.plan(call)
    return Plan(text, evidence, numbered=numbered)


def _numbers(channels: Iterable[int]) -> list[int]:
    """A string is split at its commas, as the flag's is."""
    if isinstance(channels, str):
        return [int(number) for number in channels.split(",")]
    return [whole(number, "each of channel_list") for number in channels]

"""What a result's network delivers, packet by packet."""

import json
import os
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._arrays import Path
from ._call import Call
from ._result import Plan, Record, Result, Stored, with_evidence

Policy = Callable[[NDArray[np.int64]], Iterable[int] | ArrayLike]


class Simulation:
    """An estimate of what a network delivers. It can be pickled.

    Every other field of the JSON, such as `starving` or `seeds_mbps`, is an attribute too.
    """

    mac: str
    """`csma`, `frame`, `max-weight`, `greedy` or `custom`."""
    load_mbps: float
    """What each unit of demand offered in the run that `flows` and `links` are of."""
    sustained_mbps: float | None
    """The greatest load at which every flow delivers 95% of its packets, if none was given."""
    delivered_mbps: float
    """What all flows delivered together."""
    flows: list[Record]
    """Beside the result's. Each has `offered`, `delivered` and `mean_delay_ms`."""
    links: list[Record]
    """Beside the result's. Each has `attempts`, `failures`, `dropped`, `busy` and `spoilers`."""

    def __init__(self, text: str, result: str, *, numbered: bool = False) -> None:
        self._text = text
        self._result = result
        fields = json.loads(text, object_hook=Record)
        fields.setdefault("seeds_mbps", [])
        fields.setdefault("unanswerable", [])
        for place in [*fields.links, *fields.starving] if numbered else []:
            for spoiler in place.spoilers:
                spoiler["node"] = int(spoiler.node)
        vars(self).update(fields)

    def to_json(self) -> str:
        """The simulation as `airtime simulate --json` prints it."""
        return self._text

    def write_json(self, path: Path) -> None:
        """Write `to_json()`, whole or not at all."""
        _native.write_text(os.fspath(path), self._text + "\n")

    def __getattr__(self, name: str) -> Any:
        if name in _OPTIONAL_FIELDS:
            return None
        raise AttributeError(f"a simulation has no {name!r}")

    def __repr__(self) -> str:
        return f"<Simulation {self.mac}: {self.delivered_mbps:.6g} Mbps at {self.load_mbps:.6g}>"

    def __str__(self) -> str:
        return _native.simulation_summary(self._result, self._text).rstrip()


_OPTIONAL_FIELDS = {
    "bracket_mbps",
    "ceiling_mbps",
    "mean_at_ceiling_mbps",
    "proved_share",
    "slot_us",
    "stopped_by",
}


def simulate(
    result: Result | Plan | Path | Mapping[str, Any],
    *,
    mac: str | Policy = "csma",
    load: float | None = None,
    seconds: float | None = None,
    packet_bytes: int | None = None,
    rts: bool = False,
    seed: int | None = None,
    rss: Any = None,
    buildings: Path | None = None,
    terrain: Path | Iterable[Path] | None = None,
    column: Mapping[str, str | None] | Iterable[str] | None = None,
    time_limit: float | None = None,
    threads: int | None = None,
    output: Path | None = None,
    report: Path | None = None,
    ns3: Path | None = None,
) -> Simulation:
    """Run a result's network at `load` Mbps for each unit of demand, or find its sustained rate.

    The keywords are the flags of `airtime simulate`, and `result` is as for `verify`.

    `mac` may also be a function. Before each slot in which a packet waits, it gets the number
    that wait at each of the result's links. It returns the links that send, as places or as a
    mask. Those that cannot run together fail. It is called for one run at a time, on a thread
    other than the caller's.
    """
    text, evidence = with_evidence(result, rss, buildings, terrain, column)
    with Call(threads) as call:
        evidence.add_to(call)
        call.add(mac=None if callable(mac) else mac, load=load, seconds=seconds, rts=bool(rts))
        call.add(packet_bytes=packet_bytes, seed=seed, time_limit=time_limit)
        call.add(output=output, report=report, ns3=ns3)
        found = _native.simulate(call, text, _checked(mac) if callable(mac) else None)
    numbered = isinstance(result, Stored) and isinstance(result.nodes[0].id, int)
    return Simulation(found, text, numbered=numbered)


def _checked(policy: Policy) -> Callable[[list[int]], list[int]]:
    def choose(queues: list[int]) -> list[int]:
        answer: Any = policy(np.array(queues, dtype=np.int64))
        if not isinstance(answer, Iterable):
            raise TypeError(f"mac must return the links that send, but returned {answer!r}")
        links = answer if isinstance(answer, np.ndarray) else np.array(list(answer))
        if links.dtype == np.bool_ and links.shape == (len(queues),):
            links = np.flatnonzero(links)
        if links.size and (links.dtype.kind not in "iu" or links.ndim != 1):
            raise TypeError(f"mac must return places of links or a mask, but returned {answer!r}")
        chosen: list[int] = links.ravel().tolist()
        if stray := [link for link in chosen if not 0 <= link < len(queues)]:
            raise ValueError(f"mac chose link {stray[0]}, but there are {len(queues)} links")
        return chosen

    return choose

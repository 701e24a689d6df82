"""The results of `schedule` and `plan`, and their check."""

import html
import json
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._arrays import Path, is_path, matrix_of
from ._call import Call, paths_of, readable, seconds


class Record(dict[str, Any]):
    """A JSON object whose fields are attributes too. `from` is also `from_`."""

    def __getattr__(self, name: str) -> Any:
        try:
            return self["from" if name == "from_" else name]
        except KeyError:
            raise AttributeError(name) from None


class Link(Record):
    """A link, with the fields that its JSON may leave out."""

    @property
    def wired(self) -> bool:
        """Whether it is a wire, which is in no slot."""
        return bool(self.get("wired"))

    @property
    def utilisation(self) -> float | None:
        """Its load over what it could carry alone. Older results lack it."""
        return self.get("utilisation")


@dataclass(frozen=True, eq=False)
class Evidence:
    """What a result does not hold, and its check and its map need."""

    rss: Any = None
    buildings: Path | None = None
    terrain: list[Path] = field(default_factory=list)
    column: Any = None

    def add_to(self, call: Call) -> None:
        call.add_signals(self.rss)
        call.add_surroundings(self.buildings, self.terrain)
        call.add_columns(self.column)


class Stored:
    """What a result and a plan share."""

    nodes: list[Record]
    """Each has `id`, `x_m`, `y_m`, `z_m` and `gateway`."""

    def __init__(self, text: str, evidence: Evidence, *, numbered: bool = False) -> None:
        self._text = text
        self._evidence = evidence
        fields = json.loads(text, object_hook=Record)
        fields["links"] = [Link(link) for link in fields.links]
        fields.setdefault("without", [])
        if numbered:
            _number_nodes(fields)
        vars(self).update(fields)

    @property
    def gateways(self) -> list[Any]:
        """The ids of the gateways."""
        return [node.id for node in self.nodes if node.gateway]

    @property
    def signals(self) -> NDArray[np.float64]:
        """The dBm among `nodes`, with a row for each transmitter, worked out on first use.

        They are those of `airtime.rss`, or the measured ones, before any table of antennas.
        """
        return self._signals

    @cached_property
    def _signals(self) -> NDArray[np.float64]:
        with Call() as call:
            self._evidence.add_to(call)
            return matrix_of(_native.signals_in(call, self._text))

    def to_json(self) -> str:
        """It as `--json` prints it. Its ids are always strings."""
        return self._text

    def write_json(self, path: Path) -> None:
        """Write `to_json()`, whole or not at all."""
        _native.write_text(os.fspath(path), self._text + "\n")

    def write_report(self, path: Path) -> None:
        """Write one page with the map and the links. It needs no network."""
        _native.write_text(os.fspath(path), self._page())

    def __str__(self) -> str:
        return _native.summary(self._text).rstrip()

    def _repr_html_(self) -> str:
        style = "width: 100%; height: 760px; border: 0"
        page = html.escape(self._page())
        return f'<iframe sandbox="allow-scripts" style="{style}" srcdoc="{page}"></iframe>'

    def _page(self) -> str:
        with Call() as call:
            self._evidence.add_to(call)
            return _native.page(call, self._text)


class Result(Stored):
    """A verified schedule, with a true bound. It can be pickled.

    Every other field of the JSON result, such as `routing`, `frame` or `placement`, is an
    attribute too. If the nodes came as an array, their ids here are its row numbers.
    """

    status: str
    """`optimal`, `within-gap` or `time-limit`."""
    value: float
    """The objective's value in Mbps: by default, what every router gets at once."""
    bound: float
    """No schedule on these routes, or under joint routing on any, has a greater value.

    It is for top rates unless rates are adaptive.
    """
    unreachable: list[Any]
    """The ids of the routers that get no flow."""
    without: list[Any]
    """The ids of the nodes that were left out."""
    links: list[Link]
    """Each has `from_`, `to`, `rate_mbps`, `price`, `utilisation` and `wired`."""
    flows: list[Record]
    """Each has `path` and `rate_mbps`."""
    slots: list[Record]
    """Each has a `share` of the time, and `links` as places in `links`."""

    @property
    def gap(self) -> float:
        """`bound / value - 1`."""
        return self.bound / self.value - 1 if self.value else float("inf")

    @property
    def conflicts(self) -> NDArray[np.bool_]:
        """Which two of `links` can never run together, as a matrix that `mwis` and `color` take.

        It is worked out on first use. Under summed interference, links with no conflict among
        them may still fail together.
        """
        return self._conflicts

    @cached_property
    def _conflicts(self) -> NDArray[np.bool_]:
        with Call() as call:
            self._evidence.add_to(call)
            lists = _native.conflicts_in(call, self._text)
        matrix = np.zeros((len(lists), len(lists)), bool)
        for row, others in zip(matrix, lists, strict=True):
            row[others] = True
        return matrix

    def __getattr__(self, name: str) -> Any:
        if name in _OPTIONAL_FIELDS:
            return None
        raise AttributeError(f"a result has no {name!r}")

    def __repr__(self) -> str:
        return f"<Result {self.status}: {self.value:.6g} Mbps, bound {self.bound:.6g}>"


class Plan(Stored):
    """A network that can be built, found by search. It can be pickled.

    Every other field of the JSON, such as `usual`, `changes` or `hardware`, is an attribute too.
    If the nodes came as an array, their ids here are its row numbers.
    """

    mac: str
    """`csma` or `polled`."""
    value: float
    """What each unit of demand gets, in Mbps. Under `csma` it is an estimate."""
    bound: float
    """No plan on this hardware that serves these flows has a greater value."""
    unreachable: list[Any]
    """The ids of the routers that get no flow."""
    unserved: list[Record]
    """For each of those its `id`, what it `lacks`, and the `reason` in words."""
    radios: list[Record]
    """Each has `node`, `label`, `channel`, `azimuth_deg`, `tilt_deg` and `gain_dbi`."""
    links: list[Link]
    """Each has `from_`, `to` and `rate_mbps`, and but for a wire `from_radio` and `to_radio`."""
    flows: list[Record]
    """Each has `path` and `rate_mbps`."""

    def __getattr__(self, name: str) -> Any:
        if name in _OPTIONAL_PLAN_FIELDS:
            return None
        raise AttributeError(f"a plan has no {name!r}")

    def __repr__(self) -> str:
        return f"<Plan {self.mac}: {self.value:.6g} Mbps, ceiling {self.bound:.6g}>"


_OPTIONAL_PLAN_FIELDS = {"efficiency", "rough", "seeds_mbps", "usual", "start", "changes", "traffic"}
_OPTIONAL_FIELDS = {
    "stopped_by",
    "build",
    "frame",
    "graph",
    "placement",
    "proof",
    "terrain",
    "traffic",
}


def _number_nodes(fields: Record) -> None:
    for node in [*fields.nodes, *fields.get("placement", {}).get("added", [])]:
        node["id"] = int(node.id)
    build = fields.get("build", {})
    for uplink in build.get("uplinks", []):
        uplink["node"] = int(uplink.node)
    for link in [*fields.links, *build.get("links", []), *fields.get("graph", {}).get("links", [])]:
        link.update({end: int(link[end]) for end in ("from", "to")})
    for radio in fields.radios if fields.get("kind") == "plan" else []:
        radio.update({field: int(radio[field]) for field in ("node", "aim") if field in radio})
    for item in [*fields.get("unserved", []), *fields.get("changes", [])]:
        item.update({field: int(item[field]) for field in ("id", "via", "node") if field in item})
    for change in fields.get("changes", []):
        if "peer" in change:
            change.peer[0] = int(change.peer[0])
        for tuning in change.get("before"), change.get("after"):
            if tuning and "aim" in tuning:
                tuning["aim"] = int(tuning.aim)
    for flow in fields.flows:
        flow["path"] = [int(node) for node in flow.path]
    for record, name in (fields, "unreachable"), (fields, "without"), (build, "relays"):
        if name in record:
            record[name] = [int(node) for node in record[name]]


def read_result(path: Path) -> Result:
    """Read what `airtime schedule -o` or `Result.write_json` wrote."""
    stored = _read(path)
    if isinstance(stored, Result):
        return stored
    raise ValueError(f"{os.fspath(path)} is a plan, which read_plan reads")


def read_plan(path: Path) -> Plan:
    """Read the `plan.json` that `airtime plan -o` or `Plan.write_json` wrote."""
    stored = _read(path)
    if isinstance(stored, Plan):
        return stored
    raise ValueError(f"{os.fspath(path)} is a result of schedule, which read_result reads")


def _read(path: Path) -> Stored:
    with Call(threads=1) as call:
        text, is_plan = _native.read_result(call, readable(path, "path"))
    return (Plan if is_plan else Result)(text, Evidence())


@dataclass(frozen=True)
class Audit:
    """What `verify` found of a result whose schedule holds."""

    proved: bool
    """Whether the bound was proved too, within the time limit."""
    unchecked: list[str]
    """The claims that were neither proved nor refuted."""


def verify(
    result: Result | Plan | Path | Mapping[str, Any],
    *,
    rss: Any = None,
    buildings: Path | None = None,
    terrain: Path | Iterable[Path] | None = None,
    column: Mapping[str, str | None] | Iterable[str] | None = None,
    strict: bool = False,
    time_limit: float | None = 30,
    threads: int | None = None,
) -> Audit:
    """Check a result's schedule and its bound, and raise `ValueError` if either is wrong.

    `result` is from `schedule`, or its JSON as text, a mapping or a file. One from `schedule`
    remembers its `rss`, `buildings` and `terrain`; for any other, give them again. With `strict`,
    a bound that cannot be checked within `time_limit` seconds is an error too.

    A plan is checked in the same way: that it can be built, its ceiling, and in the bound's place
    its value.
    """
    text, evidence = with_evidence(result, rss, buildings, terrain, column)
    with Call(threads) as call:
        evidence.add_to(call)
        audit = Audit(*_native.audit(call, text, seconds(time_limit)))
    if strict and not audit.proved:
        raise ValueError("the schedule holds, but its bound could not be checked within time_limit")
    return audit


def with_evidence(
    result: Result | Plan | Path | Mapping[str, Any],
    rss: Any,
    buildings: Path | None,
    terrain: Path | Iterable[Path] | None,
    column: Any,
) -> tuple[str, Evidence]:
    """The JSON of a result in any form, and what it remembers unless that is given anew."""
    if isinstance(result, Stored):
        text, evidence = result.to_json(), result._evidence
    elif isinstance(result, Mapping):
        text, evidence = json.dumps(result), Evidence()
    elif isinstance(result, str) and result.lstrip().startswith("{"):
        text, evidence = result, Evidence()
    elif is_path(result):
        text, evidence = _read(result).to_json(), Evidence()
    else:
        raise TypeError(f"result must be a Result or its JSON, but is {type(result).__name__}")
    given: dict[str, Any] = {"rss": rss, "buildings": buildings, "column": column}
    given["terrain"] = paths_of(terrain) or None
    evidence = replace(evidence, **{name: new for name, new in given.items() if new is not None})
    return text, evidence

"""Random networks."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._arrays import Path, matrix_of
from ._call import Call, whole


@dataclass(frozen=True, eq=False)
class Network:
    """A generated network, which `schedule` takes in place of nodes."""

    positions: NDArray[np.float64]
    """Each node's x, y and z, in metres."""
    gateways: list[int]
    """Ascending."""
    rss: NDArray[np.float64] | None
    """Its `signals` if `schedule` needs them, and None if the positions fix them."""
    radio: Path | Mapping[str, Any]
    """The radio that it was grown for."""

    @property
    def signals(self) -> NDArray[np.float64]:
        """The signals in dBm, with a row for each transmitter. They are worked out on first use."""
        return self._signals

    @cached_property
    def _signals(self) -> NDArray[np.float64]:
        if self.rss is not None:
            return self.rss
        with Call() as call:
            call.add_nodes(self.positions)
            call.add_radio(self.radio)
            return matrix_of(_native.rss(call))

    def __len__(self) -> int:
        return len(self.positions)

    def __repr__(self) -> str:
        return f"<Network of {len(self)} nodes, {len(self.gateways)} of them gateways>"


def generate(
    nodes: int,
    *,
    seed: int = 0,
    max_neighbors: int | None = None,
    rate: float | None = None,
    gateways: int | None = None,
    propagation: str | None = None,
    radio: Path | Mapping[str, Any] = "802.11g",
    buildings: Path | None = None,
    downtown_km2: float | None = None,
    downtown_seed: int | None = None,
    reflections: int | None = None,
    cache: Path | None = None,
    no_cache: bool = False,
    threads: int | None = None,
) -> Network:
    """Grow a connected network of so many nodes, as Wang and Bohacek did.

    The keywords are the flags of `airtime generate`, and None is a flag's default: at most 6
    neighbours at 24 Mbps, a gateway for every 16 nodes, and two-ray signals. The same seed gives
    the same network.
    """
    with Call(threads) as call:
        call.add(nodes=whole(nodes, "nodes"), seed=seed, max_neighbors=max_neighbors, rate=rate)
        call.add(gateways=gateways, propagation=propagation)
        call.add_radio(radio)
        call.add_surroundings(buildings)
        call.add(downtown_km2=downtown_km2, downtown_seed=downtown_seed, reflections=reflections)
        call.add(cache=cache, no_cache=bool(no_cache))
        positions, chosen, signals = _native.generate(call)
    rss = None if signals is None else matrix_of(signals)
    return Network(np.array(positions), chosen, rss, radio)

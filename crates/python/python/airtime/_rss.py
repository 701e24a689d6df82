"""Signals from positions."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._arrays import Path, matrix_of
from ._call import Call, paths_of
from ._generate import Network


def rss(
    nodes: Any,
    *,
    column: Mapping[str, str | None] | Iterable[str] | None = None,
    radio: Path | Mapping[str, Any] | None = None,
    propagation: str | None = None,
    seed: int | None = None,
    terrain: Path | Iterable[Path] | None = None,
    buildings: Path | None = None,
    downtown_km2: float | None = None,
    downtown_seed: int | None = None,
    reflections: int | None = None,
    cache: Path | None = None,
    no_cache: bool = False,
    threads: int | None = None,
) -> NDArray[np.float64]:
    """The signals among nodes in dBm, with a row for each transmitter, as `schedule` takes them.

    `nodes` is a path, a data frame, an (n, 2) or (n, 3) array in metres, or a generated `Network`.
    The keywords are the flags of `airtime rss`, and None is a flag's default. A network keeps its
    own radio, and unless `propagation` is given the signals that it was grown with. The diagonal
    and silence are -inf.
    """
    with Call(threads) as call:
        call.add(propagation=propagation, seed=seed)
        call.add(downtown_km2=downtown_km2, downtown_seed=downtown_seed, reflections=reflections)
        call.add(cache=cache, no_cache=bool(no_cache))
        if isinstance(nodes, Network):
            if nodes.rss is not None and propagation is None:
                if radio is not None or terrain is not None or buildings is not None:
                    raise ValueError("this network has its own signals; for others, name a propagation")
                return nodes.rss.copy()
            radio = nodes.radio if radio is None else radio
            nodes = nodes.positions
        if nodes is None:
            raise TypeError("rss needs nodes")
        call.add_nodes(nodes)
        call.add_columns(column)
        call.add_radio(radio)
        call.add_surroundings(buildings, paths_of(terrain))
        signals = _native.rss(call)
    return matrix_of(signals)

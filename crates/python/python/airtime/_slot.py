"""Exact max-weight scheduling of one slot."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from . import _native
from ._arrays import Path, reals, square
from ._call import Call, seconds


@dataclass(frozen=True)
class Slot:
    """Links that can send together."""

    links: list[int]
    """Ascending."""
    rates_mbps: list[float]
    """The rate of each of those links."""
    weight: float
    """The sum of weight times rate."""
    bound: float
    """No slot is heavier."""
    status: str
    """`optimal` or `time-limit`."""


def best_slot(
    signals_dbm: Any,
    weights: Any = None,
    radio: Path | Mapping[str, Any] = "802.11g",
    rates: str = "adaptive",
    *,
    time_limit: float | None = 30,
) -> Slot:
    """The slot with the greatest sum of weight times rate, under summed interference.

    `signals_dbm[i, j]` is what link i's receiver hears from link j's transmitter, and the diagonal
    is each link's own signal. -inf is silence, and +inf keeps two links apart, as when they share
    a node. `weights` are 1 by default. `radio` is a preset, a TOML file or a mapping of its keys.

    A link's top rate follows from its own signal. With `rates="adaptive"` it may fall back to any
    lower one, and with `"fixed"` it may not. After `time_limit` seconds the best slot so far is
    returned, with a true bound; None is no limit.
    """
    signals = square(signals_dbm, "signals_dbm")
    if signals.size > 1 and signals.min() >= 0 and signals.diagonal().max() < 1:
        raise ValueError("signals_dbm looks like linear gains; give 10 * log10 of the milliwatts")
    if (signals == 0).any():
        raise ValueError("signals_dbm holds 0, which would be 1 mW; give -inf for silence")
    given = [1.0] * len(signals) if weights is None else reals(weights, "weights", 1).tolist()
    with Call(threads=1) as call:
        call.add_radio(radio)
        return Slot(*_native.best_slot(call, signals, given, rates, seconds(time_limit)))

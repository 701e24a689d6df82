"""Exact max-weight scheduling of one slot."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._arrays import Path, plain_number, reals, square
from ._call import Call, seconds

_DEFAULT_RADIO = "802.11g"
# No receiver hears more, as in a file of signals.
_STRONGEST_DBM = 30
# No receiver has more noise. Beside more, signals are on a scale of the user's own.
_NOISIEST_DBM = -60


@dataclass(frozen=True)
class Slot:
    """Links that can send together."""

    links: list[int]
    """Ascending."""
    rates_mbps: list[float]
    """The rate of each of those links. A Shannon rate is that of 1 MHz: bits per second per Hz."""
    weight: float
    """The sum of weight times rate."""
    bound: float
    """No slot is heavier."""
    status: str
    """`optimal`, `time-limit`, or under Shannon rates `within-gap`: within the tolerance."""
    powers: list[float] = field(default_factory=list, compare=False)
    """Of every link, whether it sends or not, as a fraction of full power."""


def best_slot(
    signals_dbm: Any,
    weights: Any = None,
    radio: Path | Mapping[str, Any] = _DEFAULT_RADIO,
    rates: str = "adaptive",
    *,
    noise_dbm: float | None = None,
    gap_db: float | None = None,
    power: str = "on-off",
    tolerance: float | None = None,
    time_limit: float | None = 30,
) -> Slot:
    """The slot with the greatest sum of weight times rate, under summed interference.

    `signals_dbm[i, j]` is what link i's receiver hears from link j's transmitter, and the diagonal
    is each link's own signal. -inf is silence, and +inf keeps two links apart, as when they share
    a node. `weights` are 1 by default. `radio` is a preset, a TOML file or a mapping of its keys.

    A link's top rate follows from its own signal. With `rates="adaptive"` it may fall back to any
    lower one, and with `"fixed"` it may not. After `time_limit` seconds the best slot so far is
    returned, with a true bound; None is no limit.

    With `rates="shannon"` there is no radio, and a rate is log2(1 + SINR / gap). `noise_dbm` is -90
    by default, and `gap_db` 0. `power` is `"on-off"` or `"continuous"`. The search ends once the
    bound is within `tolerance` of the weight, which is 0.01 by default, in the weight's units.
    """
    signals = square(signals_dbm, "signals_dbm")
    given = [1.0] * len(signals) if weights is None else reals(weights, "weights", 1).tolist()
    numbers = {"noise_dbm": noise_dbm, "gap_db": gap_db, "tolerance": tolerance}
    options: dict[str, object] = {name: n for name, n in numbers.items() if n is not None}
    if power != "on-off":
        options["power"] = power
    has_own_radio = radio != _DEFAULT_RADIO
    if rates == "shannon" and has_own_radio:
        raise ValueError('rates="shannon" takes no radio; give its noise as noise_dbm')
    if rates != "shannon" and options:
        raise ValueError(f'only rates="shannon" takes {", ".join(options)}, but rates is {rates!r}')
    with Call(threads=1) as call:
        if noise_dbm is None or plain_number(noise_dbm, "noise_dbm") <= _NOISIEST_DBM:
            _check_units(signals, call, has_own_radio=has_own_radio)
        if rates == "shannon":
            call.add(**options)
            powers, bits, weight, bound, status = _native.best_shannon_slot(
                call, signals, given, seconds(time_limit)
            )
            links = np.flatnonzero(powers).tolist()
            return Slot(links, [bits[link] for link in links], weight, bound, status, powers)
        call.add_radio(radio)
        found = _native.best_slot(call, signals, given, rates, seconds(time_limit))
        return Slot(*found, np.isin(range(len(signals)), found[0]).astype(float).tolist())


def _check_units(signals: NDArray[np.float64], call: Call, *, has_own_radio: bool) -> None:
    """Refuse what cannot be in dBm, and warn of what hardly can. A radio may have its own scale."""
    if signals.size > 1 and signals.min() >= 0 and signals.diagonal().max() < 1:
        raise ValueError("signals_dbm looks like linear gains; give 10 * log10 of the milliwatts")
    if (signals == 0).any():
        raise ValueError("signals_dbm holds 0, which would be 1 mW; give -inf for silence")
    heard = signals[np.isfinite(signals)]
    has_usual = (heard < 0).any()
    if not has_usual and not has_own_radio and (heard > _STRONGEST_DBM).any():
        raise ValueError(
            f"signals_dbm looks like path losses, as it runs from {heard.min():g} to "
            f"{heard.max():g}; give the transmit power in dBm less each loss"
        )
    own = signals.diagonal()
    if (own > (_STRONGEST_DBM if has_usual else 0)).any():
        link = own.argmax()
        call.said.append(
            f"signals_dbm[{link}, {link}]: {own[link]:g} dBm is stronger than signals are as a "
            "rule, but is used; is it a loss, or a linear gain?"
        )

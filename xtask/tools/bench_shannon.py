"""`best_slot` under Shannon rates, on one thread. `cargo xtask bench shannon` runs it.

The argument, if any, is a table of channel draws with their published optima.
"""

import csv
import sys
import time
from pathlib import Path
from statistics import mean, median
from typing import Any

import airtime
import numpy as np
from bench_rows import NO_GOAL, distances_in_a_square, row
from numpy.typing import NDArray

SEEDS = range(9101, 9121)
TOLERANCE = 0.01
LIMIT_SECONDS = 10
# 40 dBm in 5 MHz at -169 dBm/Hz, a gain of 2.5 dB, and codes that fall 6 dB short of capacity.
POWER_DBM = 42.5
NOISE_DBM = -102
GAP_DB = 6


def timed(signals: NDArray[Any], **options: Any) -> tuple[airtime.Slot, float]:
    started = time.perf_counter()
    slot = airtime.best_slot(signals, rates="shannon", tolerance=TOLERANCE, **options)
    return slot, time.perf_counter() - started


def published(table: Path, links: int) -> None:
    with table.open(encoding="utf-8") as file:
        draws = list(csv.DictReader(file, delimiter="\t"))
    times, matched = [], 0
    for draw in draws:
        gains = np.array(draw["gains"].split(), float).reshape(20, 20)[:links, :links]
        slot, seconds = timed(10 * np.log10(gains), noise_dbm=-20, power="continuous")
        optimum = float(draw[f"optimum_{links}"])
        # The table's gains and optima are rounded.
        is_bounded = optimum - 1e-5 <= slot.bound <= slot.weight + TOLERANCE
        matched += is_bounded and abs(slot.weight - optimum) <= TOLERANCE
        times.append(seconds)
    measured = (
        f"{matched} of {len(draws)} within {TOLERANCE}; mean {1e3 * mean(times):.1f} ms, "
        f"median {1e3 * median(times):.1f}, at worst {1e3 * max(times):.1f}"
    )
    required = ("all, at a mean of 0.5 s", matched == len(draws) and mean(times) <= 0.5)
    target = ("0.05 s", mean(times) <= 0.05)
    row(f"published optima, {links} links, continuous", measured, required, target)


def device_to_device(links: int, side: float, seed: int) -> NDArray[Any]:
    """Line of sight after ITU-R P.1411, at 2.4 GHz between antennas 1.5 m high."""
    meters = distances_in_a_square(links, side, np.random.default_rng(seed))
    wavelength, height = 0.125, 1.5
    knee = 4 * height**2 / wavelength
    at_knee = 6 - 20 * np.log10(wavelength**2 / (8 * np.pi * height**2))
    loss = at_knee + np.where(meters <= knee, 20, 40) * np.log10(meters / knee)
    return np.array(POWER_DBM - loss)


def best_nearby(signals: NDArray[Any], powers: list[float]) -> float:
    """The greatest sum rate of the slot and of those with one link switched."""
    gains = 10 ** ((signals - NOISE_DBM) / 10)
    slots = np.abs(np.array(powers) - np.eye(len(powers) + 1, len(powers)))
    heard = 1 + slots @ (gains - np.diag(gains.diagonal())).T
    return float(np.log2(1 + slots * gains.diagonal() / heard / 10 ** (GAP_DB / 10)).sum(1).max())


def layouts(links: int, side: float, power: str, has_goals: bool = False) -> None:
    gaps, times, are_true = [], [], []
    for seed in SEEDS if has_goals else SEEDS[:5]:
        signals = device_to_device(links, side, seed)
        options = {"noise_dbm": NOISE_DBM, "gap_db": GAP_DB, "power": power}
        slot, seconds = timed(signals, time_limit=LIMIT_SECONDS, **options)
        hurried, _ = timed(signals, time_limit=seconds / 10, **options)
        reached = max(slot.weight, best_nearby(signals, slot.powers))
        are_true.append(min(slot.bound, hurried.bound) >= reached * (1 - 1e-9))
        gaps.append(slot.bound / slot.weight - 1)
        times.append(seconds)
    measured = (
        f"a gap of {median(gaps):.3%}, at worst {max(gaps):.3%}; "
        f"{median(times):.2f} s, at worst {max(times):.2f}"
    )
    required = ("no slot found above a bound", all(are_true))
    target = (f"1% in {LIMIT_SECONDS} s", max(gaps) <= 0.01) if has_goals else NO_GOAL
    row(f"{links} links in {side:.0f} m, {power}", measured, required, target)


def main() -> None:
    for table in sys.argv[1:]:
        for links in 10, 20:
            published(Path(table), links)
    layouts(50, 1000, "on-off", has_goals=True)
    layouts(50, 500, "on-off")
    for links in 14, 20:
        layouts(links, 1000, "continuous")


if __name__ == "__main__":
    main()

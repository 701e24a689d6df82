"""What the benchmarks in Python share."""

import json
from typing import Any

import numpy as np
from numpy.typing import NDArray

Goal = tuple[str, bool]
NO_GOAL = ("", True)


def row(work: str, measured: str, required: Goal = NO_GOAL, target: Goal = NO_GOAL) -> None:
    """Print it as a JSON list, for xtask. A goal is its wording and whether it was met."""
    print(json.dumps([work, measured, required, target]), flush=True)


def distances_in_a_square(count: int, side: float, random: np.random.Generator) -> NDArray[Any]:
    """In metres, from each receiver to each transmitter, for links from 2 to 65 m long."""
    senders = side * (random.random(count) + 1j * random.random(count))
    receivers = senders + random.uniform(2, 65, count) * np.exp(2j * np.pi * random.random(count))
    return np.array(np.abs(receivers[:, None] - senders).clip(min=1))

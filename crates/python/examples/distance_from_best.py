"""How far a heuristic for device-to-device links falls short of the best slot."""

import airtime
import numpy as np
from numpy.typing import NDArray

LINKS = 30
NOISE_DBM = -95
# 802.11g: each rate in Mbps, and the SINR that it needs in dB.
RATES = np.array([0, 6, 12, 18, 24, 36, 48, 54])
NEEDED = np.array([5, 8, 11, 14, 17, 21, 23])


def layout(random: np.random.Generator) -> NDArray[np.float64]:
    """Short links in a square of 500 m. Row i is what receiver i hears, in dBm, in free space."""
    senders = 500 * (random.random(LINKS) + 1j * random.random(LINKS))
    receivers = senders + random.uniform(2, 65, LINKS) * np.exp(2j * np.pi * random.random(LINKS))
    distances = np.abs(receivers[:, None] - senders).clip(min=1)
    return np.array(18 - 40 - 20 * np.log10(distances))


def weight_of(links: list[int], dbm: NDArray[np.float64], weights: NDArray[np.float64]) -> float:
    powers = 10 ** (dbm[np.ix_(links, links)] / 10)
    own = powers.diagonal()
    sinr = 10 * np.log10(own / (powers.sum(axis=1) - own + 10 ** (NOISE_DBM / 10)))
    return float(weights[links] @ RATES[np.searchsorted(NEEDED, sinr, side="right")])


def heuristic(dbm: NDArray[np.float64], weights: NDArray[np.float64]) -> list[int]:
    """Put your own scheduler here. This one adds links, heaviest first, while that gains."""
    links: list[int] = []
    for link in np.argsort(-weights).tolist():
        if weight_of([*links, link], dbm, weights) > weight_of(links, dbm, weights):
            links.append(link)
    return links


random = np.random.default_rng(0)
shares = []
for _ in range(50):
    dbm, weights = layout(random), random.random(LINKS)
    best = airtime.best_slot(dbm, weights, radio="802.11g", rates="adaptive")
    shares.append(weight_of(heuristic(dbm, weights), dbm, weights) / best.bound)
print(f"the heuristic reaches {np.median(shares):.1%} of the optimum at the median")
print(f"and {min(shares):.1%} at worst, and {max(shares):.1%} at best")

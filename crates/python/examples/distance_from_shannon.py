"""How far WMMSE, the usual method of power control, falls short of the greatest sum rate."""

import airtime
import numpy as np
from numpy.typing import NDArray

LINKS = 10
NOISE = 0.01


def sum_rate(gains: NDArray[np.float64], powers: NDArray[np.float64]) -> float:
    """Row i of `gains` is what receiver i hears. The rate is in bits per second per hertz."""
    own = gains.diagonal() * powers
    return float(np.log2(1 + own / (NOISE + gains @ powers - own)).sum())


def heuristic(gains: NDArray[np.float64]) -> NDArray[np.float64]:
    """Put your own method here. This one minimises weighted mean square errors, from full power."""
    direct = np.sqrt(gains.diagonal())
    amplitudes = np.ones(LINKS)
    for _ in range(100):
        filters = direct * amplitudes / (NOISE + gains @ amplitudes**2)
        trust = 1 / (1 - filters * direct * amplitudes)
        amplitudes = (trust * filters * direct / (gains.T @ (trust * filters**2))).clip(0, 1)
    return amplitudes**2


random = np.random.default_rng(0)
shares = []
for _ in range(50):
    gains = random.exponential(size=(LINKS, LINKS))  # Rayleigh fading
    best = airtime.best_slot(
        10 * np.log10(gains), rates="shannon", noise_dbm=10 * np.log10(NOISE), power="continuous"
    )
    shares.append(sum_rate(gains, heuristic(gains)) / best.bound)
print(f"the heuristic reaches {np.median(shares):.1%} of the optimum at the median")
print(f"and {min(shares):.1%} at worst, and {max(shares):.1%} at best")

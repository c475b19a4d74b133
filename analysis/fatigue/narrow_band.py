"""Fatigue of a narrow-banded Gaussian response, whose ranges follow Rayleigh's distribution."""

from math import gamma, sqrt

import numpy as np
from numpy.typing import ArrayLike

from analysis.arrays import Floats
from analysis.fatigue.segmented import Curve, cycle_damage

EQUIVALENT_RANGE = sqrt(8) * gamma(2.5) ** (1 / 3)  # the cubic mean range over the deviation, 3.11


def load_rate(deviation: ArrayLike, period: ArrayLike) -> Floats:
    """Sum of range^3 per second (van der Cammen 3.5); the period is the mean zero-crossing one."""
    return (EQUIVALENT_RANGE * np.asarray(deviation)) ** 3 / np.asarray(period)


def deviation_for(load_per_second: ArrayLike, period: ArrayLike) -> Floats:
    """The inverse of `load_rate`."""
    return np.cbrt(np.asarray(load_per_second) * np.asarray(period)) / EQUIVALENT_RANGE


def damage_rate(curve: Curve, deviation: ArrayLike, period: ArrayLike) -> Floats:
    """Miner's sum per second, in closed form for each slope. The deviation is in MPa."""
    return cycle_damage(curve, sqrt(8) * np.asarray(deviation, dtype=float)) / np.asarray(period)

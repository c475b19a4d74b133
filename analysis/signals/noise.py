"""A record's noise floor, as the deviation of the white noise that would give it."""

from math import log, sqrt

import numpy as np
from scipy.fft import rfft

from analysis.arrays import Floats

_MEDIAN_SIZE = 0.6745  # of a standard normal variable
_FEWEST_SAMPLES = 64


def floor_by_frequency(values: Floats, rate: float) -> float:
    """From the highest frequencies, in the quieter minutes.

    The median over frequency passes over narrow peaks, such as a pump's. Whipping is broad, but dies away.
    """
    size = min(len(values), max(_FEWEST_SAMPLES, round(60 * rate)))
    minutes = values[: len(values) // size * size].reshape(-1, size)
    taper = np.hanning(size)
    sizes = np.abs(rfft((minutes - minutes.mean(axis=1, keepdims=True)) * taper)[:, int(0.3 * size) :])
    floors = np.sort(np.median(sizes, axis=1))
    return float(floors[len(floors) // 4]) / sqrt(log(2) * float(taper @ taper))


def floor_in_time(values: Floats) -> float:
    """From fourth differences. The median passes over short events, such as a wave's impact."""
    return (
        float(np.median(np.abs(np.diff(values, 4)))) / (_MEDIAN_SIZE * sqrt(70)) if len(values) > 4 else 0.0
    )

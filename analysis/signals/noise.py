"""A record's noise floor, as the deviation of the white noise that would give it."""

from math import sqrt

import numpy as np

from analysis.arrays import Floats
from analysis.signals.bands import Transform

_MEDIAN_SIZE = 0.6745  # of a standard normal variable


def floor_by_frequency(transform: Transform) -> float:
    """From the highest frequencies. The median passes over narrow peaks, such as whipping or a pump."""
    coefficients = transform.coefficients
    return float(np.median(np.abs(coefficients[int(0.6 * len(coefficients)) :]))) / _MEDIAN_SIZE


def floor_in_time(values: Floats) -> float:
    """From fourth differences. The median passes over short events, such as a wave's impact."""
    return (
        float(np.median(np.abs(np.diff(values, 4)))) / (_MEDIAN_SIZE * sqrt(70)) if len(values) > 4 else 0.0
    )

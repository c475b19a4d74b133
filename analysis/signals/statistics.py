"""Moments, extremes and periods of a record without missing samples."""

from math import nan, sqrt

import numpy as np

from analysis.arrays import Floats


def zero_crossing_period(centred: Floats, duration: float) -> float:
    """The duration over the number of up-crossings; NaN without any."""
    above = centred > 0
    crossings = int(np.count_nonzero(above[1:] & ~above[:-1]))
    return duration / crossings if crossings else nan


def describe(values: Floats, duration: float) -> dict[str, float]:
    """Mean, deviation, extremes, Tz about the mean, skewness and kurtosis (3 for a Gaussian)."""
    low, high = float(values.min()), float(values.max())
    mean = low if low == high else float(values.mean())
    centred = values - mean
    squares = centred * centred
    variance = float(squares.mean())
    varies = variance > 1e-100
    return {
        "mean": mean,
        "std": sqrt(variance),
        "min": low,
        "max": high,
        "tz": zero_crossing_period(centred, duration),
        "skewness": float((squares * centred).mean()) / variance**1.5 if varies else nan,
        "kurtosis": float((squares * squares).mean()) / variance**2 if varies else nan,
    }


def compass_difference(first: Floats, second: Floats | float) -> Floats:
    """first - second, in [-180, 180)."""
    return (first - second + 180) % 360 - 180


def compass_mean(degrees: Floats) -> float:
    """The direction of the mean unit vector, in [0, 360)."""
    radians = np.radians(degrees)
    return float(np.degrees(np.arctan2(np.sin(radians).mean(), np.cos(radians).mean())) + 360) % 360

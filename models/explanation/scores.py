"""Calculated against measured."""

from dataclasses import dataclass

import numpy as np

from analysis.arrays import Floats

_FEWEST = 3  # windows, for a scatter or a correlation


@dataclass(frozen=True)
class Score:
    windows: int
    bias: float  # the sum of the calculated over that of the measured
    scatter: float | None  # the RMS error once the bias is divided out, over the measured mean
    correlation: float | None


def score(calculated: Floats, measured: Floats) -> Score | None:
    """Of the windows that have both; None without any."""
    both = np.isfinite(calculated + measured)
    calculated, measured = calculated[both], measured[both]
    if not measured.sum() > 0:
        return None
    bias, scatter, correlation = float(calculated.sum() / measured.sum()), None, None
    if len(measured) >= _FEWEST and bias > 0:
        scatter = float(np.sqrt(np.mean((calculated / bias - measured) ** 2)) / measured.mean())
        if all(np.ptp(values) > 1e-6 * values.mean() for values in (calculated, measured)):
            correlation = float(np.corrcoef(calculated, measured)[0, 1])
    return Score(len(measured), bias, scatter, correlation)

"""Estimates from the largest values of a few runs of the same duration (BV NI 638, section 5, 3.5)."""

from dataclasses import dataclass

import numpy as np

from analysis.arrays import Floats
from analysis.errors import InputError

CONFIDENCE = 0.9
RUNS = (5, 10, 20, 30, 50)
# Table 1: by quantile, a factor for each of RUNS
_FACTORS = {
    0.5: (1.77, 1.62, 1.60, 1.60, 1.60),
    0.8: (3.92, 3.08, 2.72, 2.59, 2.46),
    0.9: (5.87, 4.73, 4.20, 4.07, 3.82),
}
QUANTILES = tuple(_FACTORS)


@dataclass(frozen=True)
class Corrected:
    quantile: float
    estimate: float
    factor: float
    corrected: float  # at least the true quantile, with CONFIDENCE


def confidence_factor(quantile: float, runs: int) -> float:
    """Linear in 1 / runs between the table's columns; beyond 50 runs it is held, which is safe."""
    if quantile not in _FACTORS or runs < RUNS[0]:
        raise InputError(
            f"BV's correction is for the quantiles 0.5, 0.8 and 0.9 of {RUNS[0]} runs or more, "
            f"not {quantile:g} of {runs}"
        )
    return float(np.interp(-1 / runs, -1 / np.array(RUNS), _FACTORS[quantile]))


def standard_error(largest: Floats) -> float:
    """Of the runs' mean (3.5.3)."""
    return float(largest.std(ddof=1) / np.sqrt(len(largest)))


def corrected_quantile(largest: Floats, quantile: float) -> Corrected:
    """3.5.4."""
    factor, estimate = confidence_factor(quantile, len(largest)), float(np.quantile(largest, quantile))
    return Corrected(quantile, estimate, factor, estimate + factor * standard_error(largest))

"""What time domain teaches the spectral model: its error, by loading condition and wave height."""

import numpy as np

from analysis.arrays import Floats, ratio

Corrections = dict[str, dict[str, list[float]]]  # by hot spot and loading condition, at each of HEIGHTS
HEIGHTS = np.array([1.0, 2.0, 3.0, 4.0, 6.0, 9.0])  # m of Hs; the factor is linear between, and held beyond
_PRIOR = 1.0  # the weight, in cases, with which a height falls back on the factor of all heights


def correction_factors(height: Floats, weight: Floats, counted: Floats, spectral: Floats) -> Floats:
    """By (HEIGHTS, hot spot), from damage rates by (case, hot spot)."""
    near = np.array([np.interp(height, HEIGHTS, one) for one in np.eye(len(HEIGHTS))])
    overall = ratio(weight @ counted, weight @ spectral)
    cases = near.sum(axis=1)[:, None]
    return (cases * ratio((near * weight) @ counted, (near * weight) @ spectral) + _PRIOR * overall) / (
        cases + _PRIOR
    )

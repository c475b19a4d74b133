"""Tables of the largest maxima of a Gaussian response (Guédé, Olagnon and Pineau, A.1.2 and 6.2.1).

Each is the mean of amplitude^slope, in deviations, by (BETAS, ETAS): beta is the slow cycles over all
maxima, and eta the irregularity. Negative maxima count as 0.
"""

from collections.abc import Callable
from functools import cache

import numpy as np
from scipy.special import ndtr

from analysis.arrays import Floats

# Steps are even in log(beta), because the largest of n maxima grows with log(n).
LOG_STEP, ETA_STEP = 0.0625, 0.01
BETAS, ETAS = np.exp(-LOG_STEP * np.arange(150)), ETA_STEP * np.arange(101)
_STEP = 0.025
_LEVELS = np.arange(_STEP / 2, 9, _STEP)


@cache
def _above() -> Floats:
    """Rice's share of maxima above each level, by (ETAS, level)."""
    eta = ETAS[:, None]
    width = np.sqrt(np.maximum(1 - eta**2, 1e-12))
    return ndtr(-_LEVELS / width) + eta * np.exp(-(_LEVELS**2) / 2) * ndtr(eta * _LEVELS / width)


def _table(slope: float, exceeded: Callable[[float], Floats]) -> Floats:
    weights = (_LEVELS + _STEP / 2) ** slope - (_LEVELS - _STEP / 2) ** slope
    return np.array([exceeded(beta) @ weights for beta in BETAS])


@cache
def largest_positive(slope: float) -> Floats:
    """Y1, of ICA1: the largest of (1 + eta) / (2 beta) positive maxima. Equation 17 misprints F for F_p."""
    positive = (1 + ETAS[:, None]) / 2
    logarithm = positive * np.log1p(-_above() / positive)
    return _table(slope, lambda beta: -np.expm1(logarithm / beta))


@cache
def upper_fractile(slope: float) -> Floats:
    """Y2, of ICA2: the share beta of all maxima that are highest."""
    return _table(slope, lambda beta: np.minimum(_above() / beta, 1.0))


@cache
def mean_largest() -> Floats:
    """Y1*, for the slope 1: the largest of 1 / beta maxima of either sign."""
    logarithm = np.log1p(-_above())
    return _table(1.0, lambda beta: -np.expm1(logarithm / beta))

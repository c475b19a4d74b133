"""Damage with two slopes from that with each alone (Guédé, Olagnon and Pineau, appendix C)."""

from functools import cache
from math import ceil, log, sqrt

import numpy as np
from numba import njit
from scipy.special import gammainc, gammaincc

from analysis.arrays import Floats, ratio
from analysis.fatigue.choices import Estimate
from analysis.fatigue.moments import steps

_LEAST_CORRELATION = -0.8  # C.3.2
_LAG_STEP = 0.04  # of the logarithm; interpolating a cosine near half its period is then within 0.2 %
_STEP, _SIZE = 1 / 512, 4097  # of the knee over the Rayleigh scale


def lags_for(frequencies: Floats) -> Floats:
    """They span half the zero-crossing period of any spectrum on this grid."""
    lowest = frequencies[0] or frequencies[1] / 4
    count = ceil(log(frequencies[-1] / lowest) / _LAG_STEP) + 2
    return np.pi / frequencies[-1] * np.exp(_LAG_STEP * np.arange(count))


def autocovariance(frequencies: Floats, densities: Floats, lags: Floats) -> Floats:
    """Lags take the place of frequency, as the last axis."""
    return densities @ _cosines(frequencies, lags).T


def correlation_of(frequencies: Floats, densities: Floats, m0: Floats, m2: Floats) -> Floats:
    """r(T02 / 2) of each row, for spectra that are used once and so need but two of the lags."""
    lags = lags_for(frequencies)
    position = np.interp(np.pi * np.sqrt(ratio(m0, m2)), lags, np.arange(len(lags)))
    return ratio(_between_lags(densities, _cosines(frequencies, lags), position), m0)


def _cosines(frequencies: Floats, lags: Floats) -> Floats:
    return steps(frequencies) * np.cos(lags[:, None] * frequencies)


@njit(cache=True, nogil=True, fastmath={"reassoc", "contract"})
def _between_lags(densities: Floats, cosines: Floats, position: Floats) -> Floats:
    found = np.empty(len(densities))
    for row in range(len(densities)):
        at = int(min(position[row], len(cosines) - 2))
        on, total = position[row] - at, 0.0
        for i in range(densities.shape[1]):
            total += densities[row, i] * (cosines[at, i] + on * (cosines[at + 1, i] - cosines[at, i]))
        found[row] = total
    return found


def two_slope_damage(
    segments: list[tuple[float, float, float, float]],
    power_sums: Floats,
    variance: Floats,
    correlation: Floats,
    estimate: Estimate,
) -> Floats:
    """Equation 56. The last axis of `power_sums` is the slope, that of the large ranges first.

    `correlation` is r(T02 / 2).
    """
    (knee, _, m1, log_a1), (*_, m2, log_a2) = segments
    found = _two_slope_damage(
        power_sums.reshape(-1, 2), variance.reshape(-1), correlation.reshape(-1),
        _shares(m1, m2), 10.0**-log_a1, 10.0**-log_a2, knee, estimate in "bd", estimate in "cd",
    )  # fmt: skip
    return found.reshape(variance.shape)


@cache
def _shares(m1: float, m2: float) -> Floats:
    """Q of the large ranges and P of the small ones. A table is ten times as fast as the functions."""
    squares = np.r_[_STEP * np.arange(_SIZE - 2), np.inf, np.inf] ** 2  # beyond the table, no range is large
    return np.array([gammaincc(1 + m1 / 2, squares), gammainc(1 + m2 / 2, squares)])


@njit(cache=True, nogil=True, error_model="numpy")
def _two_slope_damage(
    sums: Floats,
    variance: Floats,
    correlation: Floats,
    shares: Floats,
    per_cycle1: float,
    per_cycle2: float,
    knee: float,
    bound_small: bool,
    bound_large: bool,
) -> Floats:
    found = np.zeros(len(sums))
    for row in range(len(sums)):
        if variance[row] > 0:
            r, square = min(max(correlation[row], _LEAST_CORRELATION), 0.999), knee**2 / (8 * variance[row])
            over_phi = sqrt(square * (3 - r) / (2 - 2 * r))
            large = _share(shares, 0, sqrt(square) if bound_large else over_phi)
            small = _share(shares, 1, sqrt(square * 2 / (1 - r)) if bound_small else over_phi)
            found[row] = per_cycle1 * sums[row, 0] * large + per_cycle2 * sums[row, 1] * small
    return found


@njit(inline="always")
def _share(shares: Floats, side: int, knee: float) -> float:
    position = min(knee / _STEP, _SIZE - 1.001)
    at = int(position)
    return shares[side, at] + (position - at) * (shares[side, at + 1] - shares[side, at])

"""The spectrum with two peaks that follows from Hs and Tp alone.

Torsethaugen and Haver (2004), Simplified double peak spectral model for ocean waves, with their table 1.
Each peak is scaled by integration, not by their fitted factor, so Hs is exact.
"""

import numpy as np
from numpy.typing import ArrayLike

from analysis.arrays import Floats
from analysis.constants import GRAVITY
from analysis.waves.spectra import enhanced_moment, enhanced_peak

_TAIL = 4
_GAMMAS = np.geomspace(1.0, 64.0, 73)

Peak = tuple[Floats, Floats, Floats]  # Hs, Tp and gamma


def peaks(significant_height: ArrayLike, peak_period: ArrayLike) -> tuple[Peak, Peak]:
    """The primary and the secondary. Below the period of a fully developed sea, the primary is wind sea."""
    height, period = np.broadcast_arrays(
        np.asarray(significant_height, float), np.asarray(peak_period, float)
    )
    typical = np.maximum(height, 1e-6)  # a calm has no shape
    developed = 6.6 * typical ** (1 / 3)
    wind = period <= developed
    lower = np.clip((developed - period) / (developed - 2.0 * np.sqrt(typical)), 0, 1)
    upper = np.clip((period - developed) / (25.0 - developed), 0, 1)
    share = np.where(
        wind, 0.7 + 0.3 * np.exp(-((lower / 0.5) ** 2)), 0.6 + 0.4 * np.exp(-((upper / 0.3) ** 2))
    )
    first, second = share * height, np.sqrt(np.maximum(1 - share**2, 0)) * height
    steepness = 2 * np.pi / GRAVITY * np.where(wind, first / period**2, height / developed**2)
    gamma = np.clip(35.0 * steepness ** (6 / 7) * (1 + 6.0 * upper), _GAMMAS[0], _GAMMAS[-1])
    other = np.where(wind, developed + 2.0, 6.6 * np.maximum(second, 1e-6) ** (1 / 3))
    return (first, period, gamma), (second, other, np.ones_like(gamma))


def torsethaugen(frequencies: ArrayLike, significant_height: ArrayLike, peak_period: ArrayLike) -> Floats:
    """Density in m^2 s/rad against rad/s. Arguments broadcast."""
    first, second = (
        height**2 * period / (32 * np.pi * _moment(0, gamma))
        * enhanced_peak(np.asarray(frequencies) * period / (2 * np.pi), gamma, _TAIL)
        for height, period, gamma in peaks(significant_height, peak_period)
    )  # fmt: skip
    return first + second


def torsethaugen_moment(order: int, significant_height: ArrayLike, peak_period: ArrayLike) -> Floats:
    """mn / m0, with frequencies over that of the primary peak."""
    both = peaks(np.maximum(significant_height, 1e-6), peak_period)
    first, second = (
        height**2 * (both[0][1] / period) ** order * _moment(order, gamma) / _moment(0, gamma)
        for height, period, gamma in both
    )
    return (first + second) / (both[0][0] ** 2 + both[1][0] ** 2)


def _moment(order: int, gamma: Floats) -> Floats:
    known = np.log([enhanced_moment(order, node, _TAIL) for node in _GAMMAS.tolist()])
    return np.exp(np.interp(np.log(gamma), np.log(_GAMMAS), known))

"""Intermittent wetting in a spectral model: sea pressure cannot fall below the atmosphere's.

The argument is the still-water depth of the point over the deviation of the unclipped head; it is
negative above the waterline.
"""

import numpy as np
from scipy.special import ndtr

from analysis.arrays import Floats

_DEPTHS = np.linspace(-8, 8, 641)
_AMPLITUDES = np.linspace(0, 12, 1201)[:, None]
_RAYLEIGH = _AMPLITUDES * np.exp(-(_AMPLITUDES**2) / 2)
_RANGES = np.clip(_AMPLITUDES + _DEPTHS, 0, 2 * _AMPLITUDES)  # van der Cammen 2.15
_RANGE_FACTORS = np.cbrt((_RANGES**3 * _RAYLEIGH).sum(axis=0) / ((2 * _AMPLITUDES) ** 3 * _RAYLEIGH).sum())


def range_factor(depth: Floats) -> Floats:
    """The factor on the unclipped pressure that gives the clipped one's sum of range^3."""
    return np.interp(depth, _DEPTHS, _RANGE_FACTORS, left=0.0, right=1.0)


def deviation_factor(depth: Floats) -> Floats:
    """The deviation of the clipped pressure over that of the unclipped one."""
    depth = np.clip(depth, -8, 8)
    wet, density = ndtr(depth), np.exp(-(depth**2) / 2) / np.sqrt(2 * np.pi)
    mean = depth * wet + density
    return np.sqrt(np.maximum((depth**2 + 1) * wet + depth * density - mean**2, 0))

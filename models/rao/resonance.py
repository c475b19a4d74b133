"""Frequencies that resolve the roll resonance."""

import numpy as np

from analysis.arrays import Floats

LIGHTEST_DAMPING = 0.02  # viscous; stored RAOs resolve the resonance if it is later lowered to this
_PEAK_STEP = 0.3  # of a resonance's half width; a chord then misses the top by about 1 %
_LEAST_DAMPING = 0.002


def round_resonance(peak: float, damping: float, step: float) -> Floats:
    """Frequencies that widen away from a peak with this fraction of critical, until they are `step` apart."""
    half_width = peak * max(damping, _LEAST_DAMPING)
    count = int(np.arccosh(max(step / (_PEAK_STEP * half_width), 1)) / _PEAK_STEP)
    return peak + half_width * np.sinh(_PEAK_STEP * np.arange(-count, count + 1))

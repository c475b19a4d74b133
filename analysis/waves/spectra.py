"""The JONSWAP spectrum and cos^n spreading. Frequencies are in rad/s."""

from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from analysis.arrays import Floats


def _shape(ratio: Floats, gamma: float) -> Floats:
    """Van der Cammen 2.5 without its scale, against frequency over peak frequency."""
    ratio = np.maximum(ratio, 0.1)  # below this the spectrum underflows to 0
    width = np.where(ratio <= 1, 0.07, 0.09)
    return ratio**-5 * np.exp(-1.25 * ratio**-4) * gamma ** np.exp(-0.5 * ((ratio - 1) / width) ** 2)


@cache
def _moments(gamma: float) -> tuple[float, float]:
    """Moments 0 and 2 of the shape; beyond the grid it is a pure power law."""
    top = 20.0
    ratio = np.linspace(0.1, top, 20_000)
    shape = _shape(ratio, gamma)
    return (
        float(np.trapezoid(shape, ratio) + top**-4 / 4),
        float(np.trapezoid(shape * ratio**2, ratio) + top**-2 / 2),
    )


def jonswap(
    frequencies: ArrayLike, significant_height: ArrayLike, peak_period: ArrayLike, gamma: float
) -> Floats:
    """Density in m^2 s/rad, whose integral over all frequencies is Hs^2 / 16. Arguments broadcast."""
    peak = 2 * np.pi / np.asarray(peak_period, dtype=float)
    variance = np.asarray(significant_height, dtype=float) ** 2 / 16
    return variance * _shape(np.asarray(frequencies) / peak, gamma) / (peak * _moments(gamma)[0])


def peak_over_zero_crossing(gamma: float) -> float:
    """Tp / Tz of the untruncated spectrum."""
    m0, m2 = _moments(gamma)
    return float(np.sqrt(m2 / m0))


def spreading_weights(offsets: Floats, exponent: float | None) -> Floats:
    """The share of energy at equally spaced offsets (degrees, last axis) from the mean direction.

    cos^n within 90 degrees; long-crested if there is no exponent.
    """
    cosine = np.cos(np.radians(offsets))
    if exponent is None:
        weights = (cosine == cosine.max(axis=-1, keepdims=True)).astype(float)
    else:
        weights = np.maximum(cosine, 0) ** exponent
    return weights / weights.sum(axis=-1, keepdims=True)

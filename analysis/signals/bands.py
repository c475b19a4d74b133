"""A record by frequency: filters, bands and the spectrum, all from one cosine transform.

The cosine transform mirrors the record at its ends. Unlike a Fourier transform it meets no jump
there, so drift does not ring through the bands, and no neighbouring window is needed.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.fft import dct, idct

from analysis.arrays import Floats, Integers

BANDS = ("low", "wave", "vibration")
# rad/s: even steps through the waves, then 12 to the octave
SPECTRUM_EDGES = np.concatenate([np.arange(120) * 0.025, 3.0 * 2.0 ** (np.arange(170) / 12)])
_CROSSOVER = 0.1  # bands blend within this fraction either side of an edge


@dataclass(frozen=True, eq=False)
class Transform:
    """The cosine transform of evenly spaced samples, without their mean."""

    coefficients: Floats
    rate: float

    @classmethod
    def of(cls, samples: Floats, rate: float) -> "Transform":
        return cls(dct(samples - samples.mean(), norm="ortho"), rate)

    @property
    def frequencies(self) -> Floats:
        return _frequencies(len(self.coefficients), self.rate)

    def filtered(self, gain: Floats) -> Floats:
        """The samples after a filter without phase shift."""
        return idct(self.coefficients * gain, norm="ortho")

    def bands(self, low_edge: float, high_edge: float) -> dict[str, Floats]:
        """The three bands, which add up to the samples less their mean."""
        gains = _band_gains(len(self.coefficients), self.rate, low_edge, high_edge)
        return dict(zip(BANDS, self.filtered(gains), strict=True))

    def spectrum(self) -> Floats:
        """One-sided density per rad/s in the first bins of SPECTRUM_EDGES; it integrates to the variance."""
        size = len(self.coefficients)
        variance = np.bincount(_bins(size, self.rate), self.coefficients**2) / size
        return variance / np.diff(SPECTRUM_EDGES)[: len(variance)]


@lru_cache(maxsize=8)
def _frequencies(size: int, rate: float) -> Floats:
    return np.arange(size, dtype=float) * (np.pi * rate / size)


@lru_cache(maxsize=8)
def _bins(size: int, rate: float) -> Integers:
    return np.searchsorted(SPECTRUM_EDGES[:-1], _frequencies(size, rate), side="right") - 1


@lru_cache(maxsize=8)
def _band_gains(size: int, rate: float, low_edge: float, high_edge: float) -> Floats:
    def below(edge: float) -> Floats:
        offset = np.clip((_frequencies(size, rate) / edge - 1) / _CROSSOVER, -1, 1)
        return 0.5 - 0.5 * np.sin(np.pi / 2 * offset)

    low, not_high = below(low_edge), below(high_edge)
    return np.array([low, not_high - low, 1 - not_high])

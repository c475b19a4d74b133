"""The long-term distribution of a positive statistic, gathered in bounded memory."""

import numpy as np

from analysis.arrays import Floats

_PER_OCTAVE = 64
_OCTAVES = 40  # either side of 1
_CENTRES = 2.0 ** (np.arange(2 * _OCTAVES * _PER_OCTAVE + 1) / _PER_OCTAVE - _OCTAVES)
_TAIL = np.geomspace(1e-5, 0.02, 24, endpoint=False)
EXCEEDANCE = np.concatenate([_TAIL, np.linspace(0.02, 0.98, 49), [0.995]])[::-1]


class Distribution:
    """Weights on logarithmic bins 1.1 % wide."""

    def __init__(self) -> None:
        self.weights = np.zeros(len(_CENTRES))

    def add(self, values: Floats, weights: Floats) -> None:
        """Values that are not finite are left out."""
        known = np.isfinite(values)
        octaves = np.log2(np.clip(values[known], _CENTRES[0], _CENTRES[-1])) + _OCTAVES
        bins = np.rint(octaves * _PER_OCTAVE).astype(np.int64)
        self.weights += np.bincount(bins, weights[known], len(_CENTRES))

    def levels(self) -> list[float]:
        """The values exceeded with each probability in EXCEEDANCE; none if nothing was added."""
        if not self.weights.any():
            return []
        below = np.cumsum(self.weights) / self.weights.sum()
        return _CENTRES[np.searchsorted(below, 1 - EXCEEDANCE)].tolist()

    def rayleigh_exceedance(self) -> tuple[list[float], list[float]]:
        """If the values are deviations and the weights cycles: ranges, and the cycles that exceed them."""
        used = self.weights > 0
        if not used.any():
            return [], []
        deviations, cycles = _CENTRES[used], self.weights[used]
        ranges = np.linspace(0, 12 * deviations[-1], 241)
        exceeding = np.exp(-((ranges[:, None] / deviations) ** 2) / 8) @ cycles
        kept = exceeding > 1e-10 * exceeding[0]
        return ranges[kept].tolist(), exceeding[kept].tolist()

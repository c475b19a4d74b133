"""A directional wave spectrum as a buoy or a wave model gives it."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from analysis.arrays import Floats
from analysis.waves.sea_table import FREQUENCIES, HEADINGS
from analysis.waves.spectra import ORDERS


@dataclass(frozen=True, eq=False)
class MeasuredSpectrum:
    """Energy is even within each band and sector. With one sector, the direction is not known."""

    frequencies: Floats  # rad/s, rising: the middles of the bands
    directions: Floats  # compass degrees, "coming from", rising in equal steps round the circle
    density: NDArray[np.float32]  # m^2 s/rad in each sector, by (frequency, direction)

    def parameters(self) -> dict[str, float]:
        """Hs, the periods and the mean direction at the peak, under the names of the plain wave table."""
        along = self.density.sum(axis=1, dtype=float)
        variances = along * np.gradient(self.frequencies)
        if not (m0 := variances.sum()) > 0:
            return {"hs": 0.0}
        found = {"hs": 4 * np.sqrt(m0), "tp": 2 * np.pi / self.frequencies[along.argmax()]}
        for name, order in ORDERS.items():
            found[name] = 2 * np.pi * (m0 / (variances @ self.frequencies**order)) ** (1 / order)
        if len(self.directions) > 1:
            found["from"] = mean_direction(self.directions, self.density[along.argmax()])
        return {name: float(value) for name, value in found.items()}

    def to_frequencies(self) -> Floats:
        """The matrix that takes a density from its bands to FREQUENCIES, and keeps the variance."""
        return _band_matrix(self.frequencies.tobytes())

    def to_headings(self) -> Floats:
        """The share of each sector (rows) that falls to each compass direction in HEADINGS."""
        return _sector_matrix(float(self.directions[0]), len(self.directions))


def mean_direction(directions: Floats, energy: NDArray) -> float:
    return float(np.degrees(np.angle(energy @ np.exp(1j * np.radians(directions)))) % 360)


@lru_cache(maxsize=32)
def _band_matrix(frequencies: bytes) -> Floats:
    ours = _edges(FREQUENCIES)
    return _overlaps(ours, _edges(np.frombuffer(frequencies))) / np.diff(ours)[:, None]


@lru_cache(maxsize=32)
def _sector_matrix(first: float, count: int) -> Floats:
    width = 360 / count
    theirs = first + width * (np.arange(count + 1) - 0.5)
    return np.sum([_overlaps(theirs + turn, _edges(HEADINGS)) for turn in (-360, 0, 360)], axis=0) / width


def _edges(middles: Floats) -> Floats:
    beyond = np.concatenate([[2 * middles[0] - middles[1]], middles, [2 * middles[-1] - middles[-2]]])
    return (beyond[:-1] + beyond[1:]) / 2


def _overlaps(rows: Floats, columns: Floats) -> Floats:
    return np.maximum(np.minimum(rows[1:, None], columns[1:]) - np.maximum(rows[:-1, None], columns[:-1]), 0)

"""Statistics of whole sea states, as in the report's tables 6 and 8, gathered a part at a time."""

import numpy as np

from analysis.arrays import Floats
from analysis.signals.statistics import compass_difference
from models.wave_systems.seas import Systems, as_one

PARAMETERS = ("hs", "tp", "from")
_STEP, _CELLS = 0.005, 12_000  # of Hs, to find the highest sea states without keeping them


def mean_direction(seas: Systems, weight: Floats) -> float:
    return float(np.angle(weight @ np.exp(1j * np.radians(as_one(seas).direction)), deg=True) % 360)


class SeaStatistics:
    """Directions count as their difference from `about`, so that north is no edge."""

    def __init__(self, about: float) -> None:
        self._about = about
        self._powers = np.zeros((5, len(PARAMETERS)))
        self._by_height = np.zeros((1 + len(PARAMETERS), _CELLS))

    def add(self, seas: Systems, weight: Floats) -> None:
        whole = as_one(seas)
        values = np.stack([whole.height, whole.period, compass_difference(whole.direction, self._about)])
        cell = np.minimum((whole.height / _STEP).astype(np.int64), _CELLS - 1)
        self._by_height += [np.bincount(cell, some, _CELLS) for some in (weight, *(weight * values))]
        term = np.broadcast_to(weight, values.shape)
        for power in self._powers:
            power += term.sum(axis=1)
            term = term * values

    def result(self) -> dict[str, dict[str, float | None]]:
        """By parameter. The highest third and tenth are those of Hs, for all three."""
        _, mean, second, third, fourth = self._powers / self._powers[0]
        variance = np.maximum(second - mean**2, 0)
        spread = np.where(variance > 1e-6 * second + 1e-12, variance, np.nan)  # else rounding is all there is
        found = {
            "mean": mean,
            "std": np.sqrt(variance),
            "skewness": (third - 3 * mean * second + 2 * mean**3) / spread**1.5,
            "kurtosis": (fourth - 4 * mean * third + 6 * mean**2 * second - 3 * mean**4) / spread**2,
            "highest_third": self._highest(1 / 3),
            "highest_tenth": self._highest(1 / 10),
        }
        for key in ("mean", "highest_third", "highest_tenth"):
            found[key][2] = (found[key][2] + self._about) % 360
        return {
            name: {
                key: float(values[at]) if np.isfinite(values[at]) else None for key, values in found.items()
            }
            for at, name in enumerate(PARAMETERS)
        }

    def _highest(self, share: float) -> Floats:
        weight, *sums = np.cumsum(np.c_[np.zeros(len(self._by_height)), self._by_height[:, ::-1]], axis=1)
        wanted = share * weight[-1]
        return np.array([np.interp(wanted, weight, some) for some in sums]) / wanted

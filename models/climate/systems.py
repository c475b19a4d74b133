"""One wave system through all rows of a wave table: from its parameters, or as it was measured."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import NDArray

from analysis.arrays import Floats, Integers
from analysis.waves.measured import MeasuredSpectrum
from analysis.waves.sea_table import FREQUENCIES, HEADINGS, PEAK_PERIODS, heading_cell
from models.vessel.waves import WaveShape

_AT_ONCE = 4096  # rows whose periods are converted together


@dataclass(frozen=True, eq=False)
class WaveSystem:
    """Where a row lacks it, its height is 0."""

    name: str
    shape: WaveShape
    significant_height: Floats
    peak_period: Floats
    zero_crossing_period: Floats
    coming_from: Floats  # NaN where not known
    stretch: Floats  # 1, unless no spectrum of this shape has the mean period that was given

    def density(self, rows: Integers | int) -> Floats:
        """m^2 s/rad; the last axis is FREQUENCIES."""
        height, period, stretch = (
            np.asarray(values[rows])[..., None]
            for values in (self.significant_height, self.peak_period, self.stretch)
        )
        return stretch * self.shape.density(FREQUENCIES * stretch, height, period / stretch)

    def energy(self, row: int, relative: float) -> Floats:
        """m^2 s/rad by (FREQUENCIES, HEADINGS), with `coming_from` at this relative heading."""
        below, above, on = heading_cell(np.array(relative))
        shares = heading_shares(self.shape)
        return np.outer(self.density(row), (1 - on) * shares[below] + on * shares[above])


@dataclass(frozen=True, eq=False)
class MeasuredSystem(WaveSystem):
    """The whole sea. Of its shape only the spreading counts, for spectra without directions."""

    spectra: NDArray[np.object_]

    def on_compass(self, row: int) -> Floats:
        """The density in its own bands by compass direction in HEADINGS; about north if it has none."""
        spectrum: MeasuredSpectrum = self.spectra[row]
        directed = len(spectrum.directions) > 1
        return spectrum.density @ (spectrum.to_headings() if directed else heading_shares(self.shape)[:1])

    def north(self, rows: Integers | int, relative: Floats | float) -> Floats:
        """The relative heading of waves from the north. Waves from the compass direction d have d less."""
        return relative + np.nan_to_num(self.coming_from[rows])

    def energy(self, row: int, relative: float) -> Floats:
        if not self.significant_height[row] > 0:
            return np.zeros((len(FREQUENCIES), len(HEADINGS)))
        below, above, on = heading_cell(np.array(self.north(row, relative)))
        compass, columns = self.on_compass(row), np.arange(len(HEADINGS))
        turned = (1 - on) * compass[:, below - columns] + on * compass[:, above - columns]
        return self.spectra[row].to_frequencies() @ turned


@cache
def heading_shares(shape: WaveShape) -> Floats:
    """By (mean heading, heading), both in HEADINGS."""
    return shape.shares(HEADINGS[None, :] - HEADINGS[:, None])


def peak_periods(shape: WaveShape, name: str, height: Floats, period: Floats) -> tuple[Floats, Floats]:
    """Tp from the mean period `tz` or `t0m1`, and the stretch in time that it takes to reach that period.

    Torsethaugen's mean period does not grow with Tp for ever, because its wind sea grows too.
    """
    if shape.grows_evenly:
        means = shape.mean_period(name, 1.0, PEAK_PERIODS)
        return period * np.interp(period, means, PEAK_PERIODS / means), np.ones(len(period))
    nearest, grid = np.empty(len(period)), PEAK_PERIODS[PEAK_PERIODS <= 25]
    for first in range(0, len(period), _AT_ONCE):
        rows = slice(first, first + _AT_ONCE)
        means = shape.mean_period(name, height[rows, None], grid)
        reached = means >= np.minimum(period[rows], means.max(axis=1))[:, None]
        nearest[rows] = grid[reached.argmax(axis=1)]
    stretch = period / shape.mean_period(name, height, nearest)
    return nearest * stretch, stretch

"""The plain wave table: one sea state a row, in a DataFrame that has all of COLUMNS.

Heights are in m, periods in s, speeds in m/s (wind at 10 m), directions in compass degrees. NaN
means not known. A table in time has a sorted column `time` (UTC, the middle of each sea state); a
climate has a column `weight` that sums to 1; `simulated` is True in rows that were made up.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from analysis.arrays import Floats
from analysis.waves.sea_table import FREQUENCIES, HEADINGS, heading_cell
from analysis.waves.spectra import jonswap, peak_over_zero_crossing, spreading_weights
from models.vessel.settings import Waves, WaveShape

PARTITIONS = ("sea_", "swell_", "swell2_")
PREFIXES = (*PARTITIONS, "")  # without a prefix: the whole sea as one system
WAVE_COLUMNS = tuple(prefix + name for prefix in PREFIXES for name in ("hs", "tp", "tz", "from"))
GROUPS = {
    "waves": WAVE_COLUMNS,
    "wind": ("wind_speed", "wind_from"),
    "current": ("current_speed", "current_to"),
}
COLUMNS = tuple(column for group in GROUPS.values() for column in group)


@dataclass(frozen=True)
class WaveSystem:
    """One system in each row of a table. Where a row lacks it, its height is 0."""

    shape: WaveShape
    significant_height: Floats
    peak_period: Floats
    coming_from: Floats  # NaN where not known
    name: str = "single"

    def energy(self, row: int, relative: float) -> Floats:
        """m^2 s/rad by (FREQUENCIES, HEADINGS), with `coming_from` at this relative heading."""
        *cell, on = heading_cell(np.array(relative))
        either_side = spreading_weights(HEADINGS - HEADINGS[cell, None], self.shape.spreading)
        density = jonswap(FREQUENCIES, self.significant_height[row], self.peak_period[row], self.shape.gamma)
        return density[:, None] * (np.array([1 - on, on]) @ either_side)


def complete(table: pd.DataFrame) -> pd.DataFrame:
    """The table with every column that it lacks filled with NaN."""
    others = [column for column in table.columns if column not in COLUMNS]
    return table.reindex(columns=[*others, *COLUMNS]).astype(dict.fromkeys(COLUMNS, float))


def _heights(states: pd.DataFrame) -> Floats:
    """A column for each of PREFIXES. The whole sea counts only in rows without partitions."""
    heights = np.column_stack([states[prefix + "hs"].to_numpy() for prefix in PREFIXES])
    heights[np.isfinite(heights[:, :-1]).any(axis=1), -1] = np.nan
    return heights


def significant_height(states: pd.DataFrame) -> Floats:
    """Of all systems together; NaN in rows without wave data."""
    heights = _heights(states)
    return np.where(np.isfinite(heights).any(axis=1), np.sqrt(np.nansum(heights**2, axis=1)), np.nan)


def wave_systems(states: pd.DataFrame, shapes: Waves) -> list[WaveSystem]:
    """The systems that occur anywhere in the table."""
    systems = []
    by_prefix = (shapes.sea, shapes.swell, shapes.swell, shapes.single)
    for prefix, shape, height in zip(PREFIXES, by_prefix, _heights(states).T, strict=True):
        peak = states[prefix + "tp"].to_numpy()
        from_tz = states[prefix + "tz"].to_numpy() * peak_over_zero_crossing(shape.gamma)
        period = np.where(peak > 0, peak, from_tz)
        present = (height > 0) & (period > 0)
        if present.any():
            systems.append(
                WaveSystem(
                    shape,
                    np.where(present, height, 0.0),
                    np.where(present, period, 10.0),
                    np.where(present, states[prefix + "from"].to_numpy(), 0.0),
                    prefix.rstrip("_") or "single",
                )
            )
    return systems


def dominant_system(states: pd.DataFrame, shapes: Waves) -> tuple[Floats, Floats]:
    """Peak period and direction of the highest system in each row; NaN without waves."""
    period, direction = np.full((2, len(states)), np.nan)
    highest = np.zeros(len(states))
    for system in wave_systems(states, shapes):
        higher = system.significant_height > highest
        highest[higher] = system.significant_height[higher]
        period[higher], direction[higher] = system.peak_period[higher], system.coming_from[higher]
    return period, direction


def merged(states: pd.DataFrame, shapes: Waves) -> pd.DataFrame:
    """Each row as one system (van der Cammen 3.21 to 3.25)."""
    m2 = np.zeros(len(states))
    for system in wave_systems(states, shapes):
        m2 += (
            system.significant_height * peak_over_zero_crossing(system.shape.gamma) / system.peak_period
        ) ** 2
    height = significant_height(states)
    period = height / np.sqrt(np.where(m2 > 0, m2, np.nan))
    return complete(pd.DataFrame({"hs": height, "tz": period, "from": dominant_system(states, shapes)[1]}))

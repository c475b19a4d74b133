"""The plain wave table: one sea state a row, in a DataFrame that has all of COLUMNS.

Heights are in m, periods in s, speeds in m/s (wind at 10 m), directions in compass degrees. NaN
means not known. A table in time has a sorted column `time` (UTC, the middle of each sea state); a
climate has a column `weight` that sums to 1; `simulated` is True in rows that were made up. A column
SPECTRUM may hold a MeasuredSpectrum; such a row has its parameters in the columns without a prefix.
"""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from analysis.arrays import Floats
from models.climate.systems import MeasuredSystem, WaveSystem, peak_periods
from models.vessel.waves import Waves, WaveShape

PARTITIONS = ("sea_", "swell_", "swell2_")
PREFIXES = (*PARTITIONS, "")  # without a prefix: the whole sea as one system
PERIODS = ("tp", "tz", "t0m1")  # of several, the first counts
SPECTRUM = "spectrum"
WAVE_COLUMNS = tuple(prefix + name for prefix in PREFIXES for name in ("hs", *PERIODS, "from"))
GROUPS = {
    "waves": WAVE_COLUMNS,
    "wind": ("wind_speed", "wind_from"),
    "current": ("current_speed", "current_to"),
}
COLUMNS = tuple(column for group in GROUPS.values() for column in group)


def complete(table: pd.DataFrame) -> pd.DataFrame:
    """The table with every column that it lacks filled with NaN."""
    others = [column for column in table.columns if column not in COLUMNS]
    return table.reindex(columns=[*others, *COLUMNS]).astype(dict.fromkeys(COLUMNS, float))


def _heights(states: pd.DataFrame) -> Floats:
    """A column for each of PREFIXES. The whole sea counts unless a row has both wind sea and swell."""
    heights = np.column_stack([states[prefix + "hs"].to_numpy() for prefix in PREFIXES])
    heights[np.isnan(heights[:, :2]).any(axis=1) & np.isfinite(heights[:, -1]), :-1] = np.nan
    heights[np.isfinite(heights[:, :-1]).any(axis=1), -1] = np.nan
    return heights


def significant_height(states: pd.DataFrame) -> Floats:
    """Of all systems together; NaN in rows without wave data."""
    heights = _heights(states)
    return np.where(np.isfinite(heights).any(axis=1), np.sqrt(np.nansum(heights**2, axis=1)), np.nan)


def measured_spectra(states: pd.DataFrame) -> NDArray[np.object_]:
    """Each row's, or None."""
    if SPECTRUM not in states:
        return np.full(len(states), None)
    return np.where(states[SPECTRUM].notna(), states[SPECTRUM].to_numpy(object), np.array(None))


def wave_systems(states: pd.DataFrame, shapes: Waves) -> list[WaveSystem]:
    """The systems that occur anywhere in the table. A row with a spectrum has that alone."""
    spectra = measured_spectra(states)
    measured, heights = pd.notna(spectra), _heights(states)
    by_prefix = (shapes.sea, shapes.swell, shapes.swell, shapes.single)
    systems = [
        _system(states, prefix, shape, np.where(measured, 0.0, height))
        for prefix, shape, height in zip(PREFIXES, by_prefix, heights.T, strict=True)
        if (height[~measured] > 0).any()
    ]
    if measured.any():
        whole = _system(states, "", shapes.single, np.where(measured, heights[:, -1], 0.0))
        own = {"name": "measured", "zero_crossing_period": states["tz"].fillna(10.0).to_numpy()}
        systems.append(MeasuredSystem(**vars(whole) | own, spectra=spectra))
    return systems


def _system(states: pd.DataFrame, prefix: str, shape: WaveShape, height: Floats) -> WaveSystem:
    peak, stretch = states[prefix + "tp"].to_numpy(copy=True), np.ones(len(states))
    for name in PERIODS[1:]:
        mean = states[prefix + name].to_numpy()
        if (rows := (height > 0) & ~(peak > 0) & (mean > 0)).any():
            peak[rows], stretch[rows] = peak_periods(shape, name, height[rows], mean[rows])
    present = (height > 0) & (peak > 0)
    height, peak = np.where(present, height, 0.0), np.where(present, peak, 10.0)
    zero_crossing = stretch * shape.mean_period("tz", height, peak / stretch)
    direction = np.where(present, states[prefix + "from"].to_numpy(), 0.0)
    return WaveSystem(prefix.rstrip("_") or "single", shape, height, peak, zero_crossing, direction, stretch)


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
        m2 += (system.significant_height / system.zero_crossing_period) ** 2
    height = significant_height(states)
    period = height / np.sqrt(np.where(m2 > 0, m2, np.nan))
    return complete(pd.DataFrame({"hs": height, "tz": period, "from": dominant_system(states, shapes)[1]}))

"""A hot spot's measured windows, with their damage split by band, beside the calculated ones."""

import numpy as np
import pandas as pd

from analysis.arrays import Floats, Integers
from models.design.study import Progress, silently
from models.explanation.bands import STATISTICS, band_shares
from models.explanation.waterfall import Windows
from monitor.explanation.calculated import Calculated, column, on_windows
from monitor.explanation.day_cache import Arrays, DayCache, key_of
from monitor.samples.block import DAY
from monitor.service.view import View
from monitor.windows.results import CHANNEL, window_length
from monitor.windows.stress import linear_weights

Gauges = dict[str, dict[str, Floats]]  # by channel and statistic, a value for each window
_DAYS_AT_ONCE = 32


def gauge_statistics(view: View, starts: Integers, progress: Progress = silently) -> Gauges:
    """Of the hot spots' strain gauges in these windows, which make whole days. The ledger lacks the bands."""
    names = sorted({channel for name in view.vessel.hot_spots for channel in _gauge_weights(view, name)})
    per_day = DAY // window_length(view.vessel)
    if not names or not len(starts):
        return {name: dict.fromkeys(STATISTICS, np.empty(0)) for name in names}
    loads = np.column_stack([column(on_windows(view, starts, CHANNEL, name), "sum_range3") for name in names])
    booked = dict(zip(starts[::per_day].tolist(), loads.reshape(-1, per_day, len(names)), strict=True))
    basis = repr([names, STATISTICS, view.vessel.monitor.wave_band])
    keys = {day: key_of(basis, own) for day, own in booked.items() if np.isfinite(own).any()}
    cache = DayCache(view.folder.path, "bands")
    found = cache.read(keys)
    lacking = [day for day in keys if day not in found]
    for first in range(0, len(lacking), _DAYS_AT_ONCE):
        whole: dict[int, Arrays] = {}
        for day in lacking[first : first + _DAYS_AT_ONCE]:
            stored = _stored(view, day, names, per_day)
            agrees = np.isclose(stored[:, :, STATISTICS.index("sum_range3")], booked[day], 1e-9, 0)
            found[day] = {"values": np.where(agrees[:, :, None], stored, np.nan).ravel()}
            if (agrees | np.isnan(booked[day])).all():  # an open window is not in the store yet
                whole[day] = found[day]
        cache.write(keys, whole)
        progress(min(1.0, (first + _DAYS_AT_ONCE) / len(lacking)))
    blank = {"values": np.full(per_day * len(names) * len(STATISTICS), np.nan)}
    table = np.concatenate([found.get(day, blank)["values"] for day in booked])
    by_gauge = table.reshape(len(starts), len(names), -1).transpose(1, 2, 0)
    return {name: dict(zip(STATISTICS, own, strict=True)) for name, own in zip(names, by_gauge, strict=True)}


def spot_windows(
    view: View, name: str, table: pd.DataFrame, calculated: Calculated, gauges: Gauges
) -> Windows:
    """`table` is the hot spot's in the ledger, on the windows of `calculated`."""
    seconds, damage = (np.nan_to_num(column(table, key)) for key in ("measured_seconds", "damage"))
    rows, weights, shares = damage > 0, _gauge_weights(view, name), np.zeros((2, len(table)))
    own = {channel: {key: values[rows] for key, values in gauges[channel].items()} for channel in weights}
    shares[:, rows] = band_shares(
        view.vessel, name, weights, own, *(column(table, key)[rows] for key in ("std", "tz"))
    )
    return Windows(seconds, damage, shares[0], shares[1], calculated.height, calculated.rates(name))


def _gauge_weights(view: View, name: str) -> dict[str, float]:
    """Not pressure gauges: what lies outside their wave band is mostly wetting, which the model has."""
    weights, sensors = linear_weights(view.vessel, name), view.vessel.sensors
    return {channel: w for channel, w in weights.items() if sensors[channel].kind in ("strain", "stress")}


def _stored(view: View, day: int, names: list[str], per_day: int) -> Floats:
    stored = np.full((per_day, len(names), len(STATISTICS)), np.nan)
    for record in view.folder.store.read_records(CHANNEL, day, day + DAY):
        if record.name in names and record.values:
            window = (record.start - day) * per_day // DAY
            stored[window, names.index(record.name)] = [record.values.get(key, np.nan) for key in STATISTICS]
    return stored

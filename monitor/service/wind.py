"""From an anemometer's stored samples and the stored heading to the wind of the sea states.

Both are read back from the store, so it does not matter which came first, or how files were split.
"""

from collections.abc import Collection, Sequence

import numpy as np
import pandas as pd

from analysis.arrays import Floats
from models.climate.sea_states import complete
from models.vessel.sensors import Sensor
from models.vessel.vessel import Vessel
from monitor.formats.nmea_wind import GROUND_SPEED, RELATIVE, TRUE
from monitor.samples.block import SECOND, Block
from monitor.service.folder import DataFolder
from monitor.service.intake import take_sea_states
from monitor.windows.series import Series, assemble, cut

WIND = frozenset({*RELATIVE, *TRUE, GROUND_SPEED})
PERIOD = 600 * SECOND
_READ_AT_ONCE = 6 * PERIOD
_LEAST_COVER = 300.0  # s of a period
_UNDER_WAY = 1.0  # m/s over ground, from which the wind on board is not the true wind
_NOTE = "wind_span"
_WANT_HEADING = "wait for the heading of their time; they become true wind when it is imported"
_MOVING = "are left out, as the vessel was under way"


def take_wind(folder: DataFolder, blocks: Sequence[Block]) -> None:
    if blocks:
        times = [
            *(folder.journal.note(_NOTE) or ()),
            *(t for block in blocks for t in (block.start, block.last)),
        ]
        folder.journal.write_note(_NOTE, [min(times), max(times)])
        folder.store.write_blocks(blocks)


def derive_wind(
    folder: DataFolder, vessel: Vessel, channels: Collection[str], span: tuple[int, int]
) -> list[str]:
    """After `channels` got samples within `span`. Returns notes on the wind that could not be used."""
    compasses = {name: sensor for name, sensor in vessel.sensors.items() if sensor.kind == "heading"}
    known = folder.journal.note(_NOTE)
    if known is None or not {*WIND, *compasses} & set(channels):
        return []
    first, last = max(span[0], known[0]), min(span[1], known[1])
    sensors = compasses | dict.fromkeys(WIND, Sensor(kind="other", unit="m/s"))
    fixed = vessel.mooring.heading if vessel.mooring else None
    rows, unused = [], []
    for hour in range(first - first % _READ_AT_ONCE, last + 1, _READ_AT_ONCE):
        blocks = folder.store.read_blocks(hour - SECOND, hour + _READ_AT_ONCE)
        for start in range(max(hour, first - first % PERIOD), min(hour + _READ_AT_ONCE, last + 1), PERIOD):
            series = assemble(cut(blocks, start, start + PERIOD), start, sensors)
            mean = _mean_wind(series, [series[name] for name in compasses if name in series], fixed)
            if isinstance(mean, str):
                unused.append(mean)
            elif mean is not None:
                rows.append((pd.Timestamp(start + PERIOD // 2, tz="UTC"), False, *mean))
    if rows:
        states = pd.DataFrame(rows, columns=["time", "simulated", "wind_speed", "wind_from"])
        take_sea_states(folder, vessel, complete(states))
    return [f"{10 * unused.count(why):,} minutes of relative wind {why}" for why in dict.fromkeys(unused)]


def _mean_wind(
    series: dict[str, Series], compasses: list[Series], fixed_heading: float | None
) -> tuple[float, float] | str | None:
    """The mean speed and the mean vector's direction; or why not; or None without enough wind."""
    names = next((pair for pair in (TRUE, RELATIVE) if pair[0] in series), None)
    if names is None or series[names[0]].seconds < _LEAST_COVER:
        return None
    along, across = (series[name] for name in names)
    wind, weights = along.values + 1j * across.values, along.durations
    if names is RELATIVE:
        if GROUND_SPEED in series and series[GROUND_SPEED].values.mean() > _UNDER_WAY:
            return _MOVING
        options = [_heading_at(compass, along.times) for compass in compasses]
        options += [] if fixed_heading is None else [np.full(len(wind), fixed_heading)]
        heading = next((one for one in options if weights[np.isfinite(one)].sum() >= _LEAST_COVER), None)
        if heading is None:
            return _WANT_HEADING
        known = np.isfinite(heading)
        wind, weights = wind[known] * np.exp(1j * np.radians(heading[known])), weights[known]
    direction = np.degrees(np.angle(np.average(wind, weights=weights)))
    return round(float(np.average(np.abs(wind), weights=weights)), 2), round(float(direction), 1) % 360


def _heading_at(compass: Series, times: Floats) -> Floats:
    """NaN in its gaps. The series is unwrapped, so a straight line across north is right."""
    before = np.maximum(np.searchsorted(compass.times, times, "right") - 1, 0)
    near = np.abs(times - compass.times[before]) <= compass.durations[before] + 1
    return np.where(near, np.interp(times, compass.times, compass.values), np.nan)

"""A wave forecast hour by hour, from a file or from a data folder."""

import time
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from analysis.errors import InputError
from models.climate.sea_states import significant_height
from models.climate.timeline import nanoseconds, states_at
from models.outlook.outlook import STEP
from models.vessel.vessel import Vessel
from monitor.messaging.messages import topic
from monitor.samples.block import DAY, SECOND
from monitor.samples.sea_records import FORECAST, read_sea_states_ahead
from monitor.service.folder import DataFolder

DAYS = 10.0
_STEP = STEP * SECOND
_STALE = pd.Timedelta(hours=24)


class NoForecast(InputError):
    pass


@dataclass(frozen=True, eq=False)
class Forecast:
    source: str
    hours: pd.DataFrame  # a sea state for each hour, by its start
    received: pd.Timestamp | None = None
    notes: list[str] = field(default_factory=list)

    @property
    def start(self) -> pd.Timestamp:
        return self.hours.index[0]

    @property
    def end(self) -> pd.Timestamp:
        return self.hours.index[-1] + pd.Timedelta(seconds=STEP)

    @property
    def is_simulated(self) -> bool:
        return bool(self.hours["simulated"].any())


def hourly(
    source: str,
    states: pd.DataFrame,
    vessel: Vessel,
    start: int | None = None,
    days: float = DAYS,
    received: pd.Timestamp | None = None,
) -> Forecast:
    """From the first record of waves, or from `start` if that is later, to the last."""
    times = nanoseconds(states)[np.isfinite(significant_height(states))]
    if not len(times):
        raise NoForecast(f"{source}: it holds no wave heights; a forecast needs hs and a period")
    if start is not None and start > times[-1]:
        raise NoForecast(
            f"{source}: it ends at {_stamp(times[-1])}, before {_stamp(start)}; give an earlier --start"
        )
    first = max(int(times[0]), start or int(times[0]))
    end = min(int(times[-1]), first + round(days * DAY))
    starts = np.arange(first - first % _STEP, max(end, first + 1), _STEP)
    hours = states_at(states, starts + _STEP // 2, max(vessel.monitor.wave_reach_hours, 1.0))
    now, notes = pd.Timestamp(time.time_ns(), tz="UTC"), []
    if (lacking := int(np.isnan(significant_height(hours)).sum())) == len(hours):
        raise NoForecast(
            f"{source}: it has no waves in the {days:g} days from {_stamp(first)}; give another --start"
        )
    if lacking:
        notes.append(f"{lacking} of the {len(hours)} hours have no forecast, and are not counted")
    if end < times[-1]:
        notes.append(f"the waves go on until {_stamp(times[-1])}; --days takes in more")
    if end < now.value - _STEP:
        notes.append("this period is over: the figures are what was to be expected, not what happened")
    if received is not None and now - received > _STALE:
        notes.append(f"the forecast is {(now - received) / pd.Timedelta(hours=1):.0f} hours old")
    return Forecast(source, hours.set_axis(pd.to_datetime(starts, utc=True)), received, notes)


def stored_forecast(
    folder: DataFolder, vessel: Vessel, start: int | None = None, days: float = DAYS
) -> Forecast:
    """By default from now on if there is a forecast of that time; else from the last sample on."""
    now, span, store = time.time_ns(), folder.journal.span(), folder.store
    if start is None:
        start = now if span is None else span[1]
        start = max(start, now) if store.first_time(FORECAST, now) is not None else start
    reach = round(vessel.monitor.wave_reach_hours * 3600) * SECOND
    states, received = read_sea_states_ahead(store, start - reach, start + round(days * DAY) + DAY)
    if not (nanoseconds(states)[np.isfinite(significant_height(states))] > start).any():
        raise NoForecast(
            f"{folder.path}: holds no waves beyond {_stamp(start)}; publish a forecast to "
            f"{topic(vessel.id, 'metocean')}, import one, or give 'hullwatch forecast' its file"
        )
    return hourly(str(folder.path), states, vessel, start, days, received)


def _stamp(time: int) -> str:
    return f"{pd.Timestamp(time):%Y-%m-%d %H:%M} UTC"

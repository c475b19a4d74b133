"""Sea states in the store. Waves, wind and current are separate records, so each can come on its own."""

import time
from collections.abc import Collection, Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from analysis.arrays import Flags
from analysis.errors import InputError
from analysis.waves.measured import MeasuredSpectrum
from models.climate.sea_states import GROUPS, SPECTRUM, complete, measured_spectra
from models.climate.timeline import nanoseconds
from monitor.samples.block import DAY, SECOND
from monitor.service.clocks import AHEAD
from monitor.stores.contract import SAMPLES, Record, Store, revisions

SEA_STATE, FORECAST = "sea_state", "wave_forecast"
ESTIMATED = "estimated"  # the column that marks a table from the wave buoy
_RECEIVED = "received"  # in a forecast's record: s since 1970
_HOUR = 3600 * SECOND


def write_sea_states(store: Store, states: pd.DataFrame) -> None:
    """A later record for the same second is a correction, and replaces the earlier.

    What has yet to happen is a forecast. It is kept apart, and never becomes wave data.
    """
    refuse_estimates(states)
    ahead = is_forecast(store, states)
    _write_forecast(store, states[ahead])
    records = {record.key: record for record in _records(states[~ahead], SEA_STATE)}
    if records:
        stored = {old.key: old for old in _stored_among(store, SEA_STATE, records.values())}
        store.write_records(
            revisions({key: stored[key] for key in stored.keys() & records}, records.values())
        )


def refuse_estimates(states: pd.DataFrame) -> None:
    if ESTIMATED in states and states[ESTIMATED].any():
        raise InputError(
            "these waves were estimated from the ship's responses, and must not pass for wave data; "
            "to fill gaps with them, run 'hullwatch waves --store'"
        )


def is_forecast(store: Store, states: pd.DataFrame) -> Flags:
    """Simulated sea states may have any time, as simulated samples may."""
    times, present = nanoseconds(states), time.time_ns() + AHEAD
    ahead = (times > present) & ~states["simulated"].to_numpy(bool)
    if ahead.any() and store.first_time(SAMPLES, present) is not None:  # this machine's clock was set back
        ahead[ahead] = [store.first_time(SAMPLES, at - _HOUR) is None for at in times[ahead].tolist()]
    return ahead


def read_sea_states(store: Store, start: int, end: int) -> pd.DataFrame:
    """The table that models.climate.sea_states describes, with a row for each record."""
    return _table(store.read_records(SEA_STATE, start, end))


def read_sea_states_ahead(store: Store, start: int, end: int) -> tuple[pd.DataFrame, pd.Timestamp | None]:
    """The wave data, and after its end the forecast; and when the newest of that forecast arrived."""
    known = store.read_records(SEA_STATE, start, end)
    last = {record.name: record.start for record in known}
    later = [
        r for r in store.read_records(FORECAST, start, end) if r.values and r.start > last.get(r.name, 0)
    ]
    received = max((r.values[_RECEIVED] for r in later if r.name == "waves"), default=None)
    table = _table(sorted(known + later, key=lambda record: record.start))
    return table, None if received is None else pd.Timestamp(received, unit="s", tz="UTC")


def days_reached(states: pd.DataFrame, reach_hours: float) -> set[int]:
    """The days that hold a time within reach of one of the sea states."""
    reach, times = round(reach_hours * 3600 + 1) * SECOND, nanoseconds(states)
    reached = np.concatenate([times - reach, times, times + reach])
    return set((reached - reached % DAY).tolist())


def _write_forecast(store: Store, states: pd.DataFrame) -> None:
    """It takes the place of earlier ones over the time that it covers, whatever their steps."""
    records = list(_records(states, FORECAST))
    for group in GROUPS:
        if own := [record for record in records if record.name == group]:
            stored = {old.key: old for old in _stored_among(store, FORECAST, own) if old.name == group}
            now = {_RECEIVED: float(time.time_ns() // SECOND)}
            store.write_records(revisions(stored, [replace(r, values=r.values | now) for r in own]))


def _stored_among(store: Store, kind: str, records: Collection[Record]) -> list[Record]:
    starts = [record.start for record in records]
    return store.read_records(kind, min(starts), max(starts) + SECOND)


def _table(records: list[Record]) -> pd.DataFrame:
    table = pd.DataFrame([record.values for record in records]).drop(columns=_RECEIVED, errors="ignore")
    table["time"] = pd.to_datetime(np.array([record.start for record in records], np.int64), utc=True)
    table["simulated"] = np.array([bool(record.values.get("simulated")) for record in records], bool)
    if any(record.arrays for record in records):
        table[SPECTRUM] = [_spectrum(record) for record in records]
    return complete(table)


def _records(states: pd.DataFrame, kind: str) -> Iterator[Record]:
    times, spectra = nanoseconds(states) // SECOND * SECOND, measured_spectra(states)
    for group, columns in GROUPS.items():
        rows = states[list(columns)].to_numpy().tolist()
        for start, row, simulated, spectrum in zip(
            times.tolist(), rows, states["simulated"], spectra, strict=True
        ):
            values = {name: value for name, value in zip(columns, row, strict=True) if value == value}
            arrays = vars(spectrum) if group == "waves" and spectrum is not None else {}
            if values:
                flat = {name: array.ravel() for name, array in arrays.items()}
                yield Record(kind, group, start, values | {"simulated": float(simulated)}, flat)


def _spectrum(record: Record) -> MeasuredSpectrum | None:
    if not record.arrays:
        return None
    frequencies, directions, density = (
        record.arrays[key] for key in ("frequencies", "directions", "density")
    )
    return MeasuredSpectrum(frequencies, directions, density.reshape(len(frequencies), len(directions)))

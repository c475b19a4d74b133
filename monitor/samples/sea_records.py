"""Sea states in the store. Waves, wind and current are separate records, so each can come on its own."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from analysis.waves.measured import MeasuredSpectrum
from models.climate.sea_states import GROUPS, SPECTRUM, complete, measured_spectra
from models.climate.timeline import nanoseconds
from monitor.samples.block import DAY, SECOND
from monitor.stores.contract import Record, Store

SEA_STATE = "sea_state"


def write_sea_states(store: Store, states: pd.DataFrame) -> None:
    """A later record for the same second is a correction, and replaces the earlier."""
    records = {record.key: record for record in _records(states)}
    if not records:
        return
    starts = [record.start for record in records.values()]
    stored = {old.key: old for old in store.read_records(SEA_STATE, min(starts), max(starts) + SECOND)}
    changed = []
    for key, record in records.items():
        old = stored.get(key)
        if old is None or not old.says_the_same(record):
            changed.append(replace(record, revision=0 if old is None else old.revision + 1))
    store.write_records(changed)


def read_sea_states(store: Store, start: int, end: int) -> pd.DataFrame:
    """The table that models.climate.sea_states describes, with a row for each record."""
    records = store.read_records(SEA_STATE, start, end)
    table = pd.DataFrame([record.values for record in records])
    table["time"] = pd.to_datetime(np.array([record.start for record in records], np.int64), utc=True)
    table["simulated"] = np.array([bool(record.values.get("simulated")) for record in records], bool)
    if any(record.arrays for record in records):
        table[SPECTRUM] = [_spectrum(record) for record in records]
    return complete(table)


def days_reached(states: pd.DataFrame, reach_hours: float) -> set[int]:
    """The days that hold a time within reach of one of the sea states."""
    reach, times = round(reach_hours * 3600 + 1) * SECOND, nanoseconds(states)
    reached = np.concatenate([times - reach, times, times + reach])
    return set((reached - reached % DAY).tolist())


def _records(states: pd.DataFrame) -> Iterator[Record]:
    times, spectra = nanoseconds(states) // SECOND * SECOND, measured_spectra(states)
    for group, columns in GROUPS.items():
        rows = states[list(columns)].to_numpy().tolist()
        for time, row, simulated, spectrum in zip(
            times.tolist(), rows, states["simulated"], spectra, strict=True
        ):
            values = {name: value for name, value in zip(columns, row, strict=True) if value == value}
            arrays = vars(spectrum) if group == "waves" and spectrum is not None else {}
            if values:
                flat = {name: array.ravel() for name, array in arrays.items()}
                yield Record(SEA_STATE, group, time, values | {"simulated": float(simulated)}, flat)


def _spectrum(record: Record) -> MeasuredSpectrum | None:
    if not record.arrays:
        return None
    frequencies, directions, density = (
        record.arrays[key] for key in ("frequencies", "directions", "density")
    )
    return MeasuredSpectrum(frequencies, directions, density.reshape(len(frequencies), len(directions)))

"""Sea states in time, from a file in any of the wave formats or from a folder of such files."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from analysis.errors import InputError
from models.climate.sea_states import COLUMNS, PERIODS, PREFIXES, SPECTRUM, measured_spectra
from monitor.formats.options import NO_OPTIONS, ReadOptions
from monitor.formats.stamps import read_times, time_columns
from monitor.formats.table import Table, read_table
from monitor.formats.table_writer import write_table
from monitor.formats.wave_checks import Origin, checked_states, in_time, middle_times, nanoseconds
from monitor.formats.wave_columns import DURATION, numbers_in, plain_column, wave_columns
from monitor.formats.waves.datasets import dataset_format, read_dataset
from monitor.formats.waves.directions import Convention, coming_from
from monitor.formats.waves.named_tables import named_format, read_named_table
from monitor.formats.waves.ndbc import companions, is_ndbc, read_ndbc
from monitor.formats.waves.nora10 import is_nora10, read_nora10
from monitor.formats.waves.partition import partitions
from monitor.formats.waves.reading import Reading
from monitor.samples.sea_records import ESTIMATED


@dataclass(frozen=True, eq=False)
class WaveData:
    states: pd.DataFrame  # the table that models.climate.sea_states describes
    formats: list[str]
    notes: list[str]  # what the user should know of how it was read


def read_wave_data(
    path: Path, options: ReadOptions = NO_OPTIONS, *, waves: Convention | None = None
) -> WaveData:
    """With ``waves="to"`` the wave directions are "going to".

    Stamps without a zone need `options.timezone`, unless the header or the format says that they are UTC.
    """
    if waves not in (None, "from", "to"):
        raise InputError(f"{path}: --waves must be 'from' or 'to', not '{waves}'")
    if not path.is_dir():
        return _one_file(path, options, waves)
    files = [file for file in wave_files(path) if file not in companions(file)[1:]]
    if not files:
        raise InputError(f"{path}: the folder holds no wave data")
    parts = [_one_file(file, options, waves) for file in files]
    for file, part in zip(files, parts, strict=True):
        if ESTIMATED in part.states:
            raise InputError(
                f"{file}: estimated waves are not joined with wave data; move it out of the folder"
            )
    every = pd.concat([part.states for part in parts], ignore_index=True)
    names = np.repeat([file.name for file in files], [len(part.states) for part in parts])
    origin = Origin(str(path), lambda row: f"{names[row]} at {every['time'][row]:%Y-%m-%d %H:%M}")
    states = in_time(every[list(COLUMNS)], nanoseconds(every), every["simulated"].to_numpy(), origin)
    return WaveData(
        _with_spectra(states, nanoseconds(every), measured_spectra(every)),
        list(dict.fromkeys(name for part in parts for name in part.formats)),
        list(dict.fromkeys(note for part in parts for note in part.notes)),
    )


def read_wave_file(
    path: Path, options: ReadOptions = NO_OPTIONS, *, waves: Convention | None = None
) -> pd.DataFrame:
    return read_wave_data(path, options, waves=waves).states


def wave_files(path: Path) -> list[Path]:
    """All that are read for this path."""
    if path.is_dir():
        return sorted(file for file in path.iterdir() if file.is_file() and not file.name.startswith("."))
    return [file for file in companions(path) if file.is_file()] or [path]


def is_timed_format(path: Path) -> bool:
    """A folder, or one of the wave formats that are no tables."""
    return path.is_dir() or is_ndbc(path) or dataset_format(path) is not None


def is_wave_file(path: Path, options: ReadOptions = NO_OPTIONS) -> bool:
    """Wave data rather than a logger's. Raises InputError for what is no table at all."""
    if is_timed_format(path):
        return True
    table = read_table(path, options, preview=True)
    known = {name for column in table.columns if (name := plain_column(column))}
    has_waves = any(
        prefix + "hs" in known and prefix + period in known for prefix in PREFIXES for period in PERIODS
    )
    # A logger may have a channel wind_speed; a table of wind or current has little else.
    general = [*time_columns(table), *map(table.find, ("simulated", "stamp", "duration"))]
    others = sum(column not in general for column in table.columns) - len(known)
    return is_nora10(table) or bool(named_format(table)) or has_waves or len(known) > 2 * others


def write_wave_file(path: Path, states: pd.DataFrame) -> None:
    """A plain wave table of the columns that hold data, packed if the name ends in .gz."""
    columns = {
        name: states[name].to_numpy(float)
        for name in (*COLUMNS, ESTIMATED)
        if name in states and states[name].notna().any()
    }
    simulated = states["simulated"].to_numpy(bool) if "simulated" in states else np.zeros(len(states), bool)
    write_table(path, nanoseconds(states), columns, simulated)


def _one_file(path: Path, options: ReadOptions, waves: Convention | None) -> WaveData:
    reading = _read(path, options)
    size, origin, spectra = len(reading.times), reading.origin, np.array(reading.spectra or [], object)
    times = middle_times(
        reading.times, [options.stamp or ""] * size, np.full(size, options.duration or 0.0), origin
    )
    states = checked_states(reading.given | _parameters(path, reading, options), size, origin)
    states = in_time(
        states, times, np.zeros(size, bool) if reading.simulated is None else reading.simulated, origin
    )
    if states.empty:
        raise InputError(f"{path}: every value is missing; export the file again")
    if reading.spectra and options.spectra != "partition":
        states = _with_spectra(states, times, spectra)
    states, notes = coming_from(states, reading, waves), reading.notes
    if reading.is_estimate:
        states, notes = (
            states.assign(**{ESTIMATED: True}),
            [*notes, "these waves are ESTIMATED from a ship's responses"],
        )
    return WaveData(states, [reading.format], notes)


def _read(path: Path, options: ReadOptions) -> Reading:
    if is_ndbc(path):
        return read_ndbc(path, options)
    if name := dataset_format(path):
        return read_dataset(path, name, options)
    table = read_table(path, options)
    table.require_mapped(COLUMNS)
    origin = Origin(str(path), table.place)
    if is_nora10(table):
        return Reading("NORA10", origin, *read_nora10(table))
    if name := named_format(table):
        return read_named_table(table, name)
    given = wave_columns(table)
    reading = Reading("a plain wave table", origin, _middle_times(table, origin), given, says_direction=False)
    return replace(
        reading, simulated=table.flags("simulated"), is_estimate=bool(table.flags(ESTIMATED).any())
    )


def _parameters(path: Path, reading: Reading, options: ReadOptions) -> dict[str, np.ndarray]:
    """Of each spectrum, and of its partitions if they are to stand for it."""
    rows = []
    for row, spectrum in enumerate(reading.spectra or []):
        rows.append({} if spectrum is None else spectrum.parameters())
        if spectrum is not None and options.spectra == "partition":
            wind = (
                reading.given[key][row] if key in reading.given else np.nan
                for key in ("wind_speed", "wind_from")
            )
            rows[-1] |= partitions(path, spectrum, *wind)
    return {str(name): column.to_numpy(float) for name, column in pd.DataFrame(rows).items()}


def _with_spectra(states: pd.DataFrame, times: np.ndarray, spectra: np.ndarray) -> pd.DataFrame:
    known = {time: one for time, one in zip(times.tolist(), spectra, strict=True) if one is not None}
    return (
        states.assign(**{SPECTRUM: [known.get(time) for time in nanoseconds(states).tolist()]})
        if known
        else states
    )


def _middle_times(table: Table, origin: Origin) -> np.ndarray:
    times = read_times(table)
    stamp, duration = table.find("stamp"), table.find("duration")
    if stamp is None:
        return times
    if table.options.stamp:
        raise InputError(f"{table.path}: the file has its own column 'stamp'; leave out --read stamp")
    durations = np.full(len(table), np.nan) if duration is None else numbers_in(table, duration, DURATION)
    return middle_times(times, stamp.text.to_pylist(), durations, origin)

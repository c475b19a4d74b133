"""Sea states in time: the plain wave table and NORA10."""

import re
from pathlib import Path
from typing import Literal

import numpy as np
import pandas as pd

from analysis.arrays import Integers
from analysis.errors import InputError
from models.climate.sea_states import COLUMNS, PREFIXES
from monitor.formats.nora10 import is_nora10, read_nora10
from monitor.formats.options import NO_OPTIONS, ReadOptions
from monitor.formats.source import first_text
from monitor.formats.stamps import read_times, time_columns
from monitor.formats.table import Table, read_table
from monitor.formats.table_writer import write_table
from monitor.formats.wave_checks import Origin, checked_states, in_time, middle_times, nanoseconds
from monitor.formats.wave_columns import numbers_in, plain_column, wave_columns

# These look enough like a table to be misread as one.
_OTHER_FORMATS = {
    "an NDBC buoy file": r"\A#?YY(YY)?\s+MM\s+DD\s",
    "a NORA3 hindcast": r"\A#NORA3_|\bthq_sea\b",
    "a SWAN spectrum": r"\ASWAN\s+\d",
}


def read_wave_file(
    path: Path, options: ReadOptions = NO_OPTIONS, *, waves: Literal["from", "to"] | None = None
) -> pd.DataFrame:
    """The table that models.climate.sea_states describes.

    With ``waves="to"`` the file's wave directions are "going to". Stamps without a zone need
    `options.timezone`, unless the header or the format says that they are UTC.
    """
    if waves not in (None, "from", "to"):
        raise InputError(f"{path}: --waves must be 'from' or 'to', not '{waves}'")
    _refuse_other_formats(path)
    table = read_table(path, options)
    table.require_mapped(COLUMNS)
    origin = Origin(str(path), table.place)
    if is_nora10(table):
        if waves == "to":
            raise InputError(f"{path}: NORA10 gives the direction that waves come from; leave out --waves to")
        times, given = read_nora10(table)
    else:
        given = wave_columns(table)
        times = _middle_times(table, origin)
    states = in_time(checked_states(given, len(table), origin), times, table.flags("simulated"), origin)
    if states.empty:
        raise InputError(f"{path}: every value is missing; export the file again")
    if waves == "to":
        directions = [prefix + "from" for prefix in PREFIXES]
        states[directions] = (states[directions] + 180) % 360
    return states


def is_wave_file(path: Path, options: ReadOptions = NO_OPTIONS) -> bool:
    """Wave data rather than a logger's. Raises InputError for what is no table at all."""
    _refuse_other_formats(path)
    table = read_table(path, options, preview=True)
    known = {name for column in table.columns if (name := plain_column(column))}
    has_waves = any(prefix + "hs" in known and {prefix + "tp", prefix + "tz"} & known for prefix in PREFIXES)
    # A logger may have a channel wind_speed; a table of wind or current has little else.
    general = [*time_columns(table), *map(table.find, ("simulated", "stamp", "duration"))]
    others = sum(column not in general for column in table.columns) - len(known)
    return is_nora10(table) or has_waves or len(known) > 2 * others


def write_wave_file(path: Path, states: pd.DataFrame) -> None:
    """A plain wave table of the columns that hold data, packed if the name ends in .gz."""
    columns = {
        name: states[name].to_numpy(float)
        for name in COLUMNS
        if name in states and states[name].notna().any()
    }
    simulated = states["simulated"].to_numpy(bool) if "simulated" in states else np.zeros(len(states), bool)
    write_table(path, nanoseconds(states), columns, simulated)


def _refuse_other_formats(path: Path) -> None:
    for kind, pattern in _OTHER_FORMATS.items():
        if re.search(pattern, first_text(path)):
            raise InputError(
                f"{path}: this is {kind}, which Hullwatch does not read; export it as a plain CSV table"
            )


def _middle_times(table: Table, origin: Origin) -> Integers:
    times = read_times(table)
    stamp, duration = table.find("stamp"), table.find("duration")
    if stamp is None:
        return times
    durations = np.full(len(table), np.nan) if duration is None else numbers_in(table, duration, "s")
    return middle_times(times, stamp.text.to_pylist(), durations, origin)

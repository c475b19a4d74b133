"""What makes a valid sea state, whether it comes from a file or from a message."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from analysis.arrays import Flags, Floats, Integers
from analysis.constants import GRAVITY
from analysis.errors import InputError
from models.climate.sea_states import COLUMNS, PERIODS, PREFIXES, complete
from monitor.samples.block import DAY, SECOND

ALIASES = {"wave_from": "from"}


@dataclass(frozen=True)
class Quantity:
    unit: str
    highest: float


_PERIOD, _DIRECTION = Quantity("s", 40), Quantity("deg", 360)
_BY_ENDING = {
    "hs": Quantity("m", 30), **dict.fromkeys(PERIODS, _PERIOD), "from": _DIRECTION, "to": _DIRECTION,
    "wind_speed": Quantity("m/s", 90), "current_speed": Quantity("m/s", 8),
}  # fmt: skip
QUANTITIES = {name: _BY_ENDING.get(name) or _BY_ENDING[name.split("_")[-1]] for name in COLUMNS}

_CODES = (99, 99.9, 99.99, 999, 999.9, 999.99, 9999, 9999.9, 99999, 32767, 32768)  # with either sign
_FILL_VALUE = 1e20  # and above, from netCDF
_STEEPEST = 0.3  # height over wavelength: twice that at which waves break
_SHIFTS = {"start": 0.5, "middle": 0.0, "end": -0.5, "": 0.0}


@dataclass(frozen=True)
class Origin:
    """Where rows came from, for messages."""

    source: str
    place: Callable[[int], str]

    def refuse(self, wrong: Flags, name: str, problem: Callable[[int], str]) -> None:
        if wrong.any():
            row = int(wrong.argmax())
            raise InputError(f"{self.source}: {self.place(row)}, {name}: {problem(row)}")


def checked_states(given: Mapping[str, Floats], size: int, origin: Origin) -> pd.DataFrame:
    """All of COLUMNS, with NaN for missing-value codes."""
    states = {name: _checked(name, given.get(name, np.full(size, np.nan)), origin) for name in COLUMNS}
    for prefix in PREFIXES:
        _check_system(states, prefix, origin)
    pairs = [(prefix + "hs", prefix + "from") for prefix in PREFIXES]
    for amount, direction in (*pairs, ("wind_speed", "wind_from"), ("current_speed", "current_to")):
        # 99 is also a compass direction. It is the code where the height or speed is missing too.
        states[direction][np.isnan(states[amount]) & np.isin(states[direction], _CODES)] = np.nan
        states[direction] %= 360
    return pd.DataFrame(states)


def is_code(values: Floats) -> Flags:
    """Those that files use for a missing value."""
    size = np.abs(values)
    return np.isclose(size[:, None], _CODES, rtol=1e-6).any(axis=1) | (size >= _FILL_VALUE)


def _checked(name: str, given: Floats, origin: Origin) -> Floats:
    quantity = QUANTITIES[name]
    outside = (given < 0) | (given > quantity.highest)
    coded = outside & is_code(given)
    origin.refuse(
        outside & ~coded,
        name,
        lambda row: (
            f"{given[row]:g} is outside 0 to {quantity.highest:g} {quantity.unit}; "
            "check the unit, or leave the value out if it is missing"
        ),
    )
    return np.where(coded | ((given == 0) & (quantity is _PERIOD)), np.nan, given)


def _check_system(states: dict[str, Floats], prefix: str, origin: Origin) -> None:
    height, period = states[prefix + "hs"], np.fmax.reduce([states[prefix + name] for name in PERIODS])
    origin.refuse(
        (height > 0) & np.isnan(period),
        prefix + "hs",
        lambda row: (
            f"the height {height[row]:g} m has no period; give {prefix}tp, {prefix}tz or {prefix}t0m1, "
            "or leave the height out too"
        ),
    )
    origin.refuse(
        (height > 1) & (height > _STEEPEST * GRAVITY * period**2 / (2 * np.pi)),
        prefix + "hs",
        lambda row: (
            f"no sea is {height[row]:g} m high at a period of {period[row]:g} s; "
            "check the units, and that height and period are not swapped"
        ),
    )


def middle_times(times: Integers, stamps: Sequence[str], durations: Floats, origin: Origin) -> Integers:
    """`stamps` says which instant of its sea state each time is; empty means the middle."""
    shifts = np.array([_SHIFTS.get(stamp.lower(), np.nan) for stamp in stamps])
    origin.refuse(np.isnan(shifts), "stamp", lambda row: f"'{stamps[row]}' must be start, middle or end")
    # Under a minute, it was given in hours.
    plausible = (durations >= 60) & (durations <= DAY / SECOND)
    origin.refuse(
        (shifts != 0) & ~plausible,
        "duration",
        lambda row: f"a stamp at the {stamps[row]} needs the sea state's duration in s, from 60 to 86400",
    )
    return times + np.rint(shifts * np.where(plausible, durations, 0) * SECOND).astype(np.int64)


def in_time(states: pd.DataFrame, times: Integers, simulated: Flags, origin: Origin) -> pd.DataFrame:
    """One row for each time that has data, in order. Rows for one time may add to each other."""
    groups = states.groupby(times)
    if groups.ngroups < len(states):
        conflicts = (states != groups.transform("first")) & states.notna()
        if conflicts.any(axis=None):
            row = int(conflicts.any(axis=1).argmax())
            name = conflicts.iloc[row].idxmax()
            other = int(((times == times[row]) & states[name].notna()).argmax())
            raise InputError(
                f"{origin.source}: {origin.place(other)} and {origin.place(row)} have the same time, "
                f"but {name} is {states[name][other]:g} in one and {states[name][row]:g} in the other; "
                "keep one of them"
            )
    merged = groups.first().dropna(how="all")
    made_up = pd.Series(simulated, dtype=bool).groupby(times).any()
    merged.insert(0, "simulated", made_up.loc[merged.index])
    merged.insert(0, "time", pd.DatetimeIndex(merged.index.to_numpy(np.int64).view("M8[ns]"), tz="UTC"))
    return complete(merged.reset_index(drop=True))


def nanoseconds(states: pd.DataFrame) -> Integers:
    """The column `time`, whatever its resolution."""
    return pd.DatetimeIndex(states["time"]).as_unit("ns").asi8

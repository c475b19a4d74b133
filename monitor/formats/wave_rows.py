"""Sea states as JSON objects: the rows of the plain wave table, as MQTT carries them."""

from difflib import get_close_matches
from math import isnan
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from analysis.arrays import Floats
from analysis.errors import InputError
from models.climate.sea_states import COLUMNS
from monitor.formats.cells import BadCell
from monitor.formats.stamps import format_times, parse_times
from monitor.formats.wave_checks import ALIASES, Origin, checked_states, in_time, middle_times, nanoseconds

_KEYS = ("time", "stamp", "duration", "simulated", *COLUMNS, *ALIASES)
_ORIGIN = Origin("wave data", lambda row: f"row {row + 1}")


def sea_states_from_rows(rows: list[dict[str, Any]]) -> pd.DataFrame:
    """The table that models.climate.sea_states describes. Every time must state its zone."""
    if not isinstance(rows, list):
        raise InputError(f"{_ORIGIN.source}: expected a list of JSON objects")
    known = [_known_values(index, row) for index, row in enumerate(rows)]

    def numbers(name: str) -> Floats:
        return np.array([row.get(name, np.nan) for row in known], float)

    try:
        stamps = pa.array([row["time"] for row in known], pa.string())
        times = parse_times(stamps, None, "end it in Z for UTC, or in its offset, such as +02:00")
    except BadCell as bad:
        raise _error(bad.row, f"time: {bad}") from None
    times = middle_times(times, [row.get("stamp", "") for row in known], numbers("duration"), _ORIGIN)
    states = checked_states({name: numbers(name) for name in COLUMNS}, len(known), _ORIGIN)
    return in_time(states, times, np.array([row.get("simulated", False) for row in known], bool), _ORIGIN)


def rows_from_sea_states(states: pd.DataFrame) -> list[dict[str, Any]]:
    """Ready for JSON: what is not known is left out, and so is `simulated` unless it is true."""
    names = [name for name in COLUMNS if name in states]
    times = format_times(nanoseconds(states)).to_pylist()
    simulated = states["simulated"].tolist() if "simulated" in states else [False] * len(states)
    return [
        {"time": time}
        | {name: value for name, value in zip(names, values, strict=True) if not isnan(value)}
        | ({"simulated": True} if made_up else {})
        for time, values, made_up in zip(
            times, states[names].to_numpy(float).tolist(), simulated, strict=True
        )
    ]


def _error(index: int, problem: str) -> InputError:
    return InputError(f"{_ORIGIN.source}: {_ORIGIN.place(index)}, {problem}")


def _known_values(index: int, row: Any) -> dict[str, Any]:
    """The row without its nulls, each value of the right type."""
    if not isinstance(row, dict):
        raise _error(index, f"{row!r:.40}: must be a JSON object, with 'time' and the values")
    known: dict[str, Any] = {}
    for key, value in row.items():
        if key not in _KEYS:
            nearest = get_close_matches(str(key).lower(), _KEYS, n=1)
            cure = f"did you mean '{nearest[0]}'?" if nearest else f"the keys are {', '.join(_KEYS)}"
            raise _error(index, f"{key!r:.40}: unknown key; {cure}")
        if value is None:
            continue
        if expected := _unmet(key, value):
            raise _error(index, f"{key}: must be {expected}, not {value!r:.40}")
        name = ALIASES.get(key) or key
        if name in known:
            raise _error(index, f"{key}: {name} is given twice; keep one")
        known[name] = value
    if "time" not in known:
        raise _error(index, "time: this key is required, such as 2026-01-05T12:00:00Z")
    return known


def _unmet(key: str, value: Any) -> str | None:
    """What the value should have been, if it is not."""
    if key in ("time", "stamp"):
        fits = isinstance(value, str) and value.isascii() and len(value) <= 40
        return None if fits else "ISO 8601 text" if key == "time" else "start, middle or end"
    if key == "simulated":
        return None if isinstance(value, int) and value in (0, 1) else "true or false"
    is_number = isinstance(value, int | float) and not isinstance(value, bool)
    return None if is_number and abs(value) < 1e300 else "a finite number or null"

"""Whether a file's waves "come from" or "go to" their directions. The wind is the witness."""

from typing import Literal

import numpy as np
import pandas as pd

from analysis.constants import GRAVITY
from analysis.errors import InputError
from models.climate.sea_states import PREFIXES
from monitor.formats.waves.reading import Reading

Convention = Literal["from", "to"]
_DIRECTIONS = [prefix + "from" for prefix in PREFIXES]
_FEWEST = 6  # records with wind sea, for a verdict
_THROUGHOUT = 0.8


def coming_from(states: pd.DataFrame, reading: Reading, waves: Convention | None) -> pd.DataFrame:
    """The states in our convention. Doubts that the user has overruled go to the reading's notes."""
    path = reading.origin.source
    if reading.says_direction:
        if waves == "to":
            raise InputError(
                f"{path}: {reading.format} says which way its waves go, and is read so; leave out --waves to"
            )
        return states
    states = turned(states) if waves == "to" else states
    offsets = _off_the_wind(states)
    against, along = (
        len(offsets) >= _FEWEST and flags.mean() >= _THROUGHOUT for flags in (offsets > 120, offsets < 60)
    )
    share = (
        f"the wind sea runs against the wind in {(offsets > 120).mean():.0%} of the records"
        if against
        else ""
    )
    ask = "give --waves to if the wave directions are 'going to', or --waves from if they are right"
    if waves is None and against:
        raise InputError(f"{path}: {share}; {ask}")
    if (
        waves is None
        and reading.format == "NORA3"
        and not along
        and states[_DIRECTIONS].notna().any(axis=None)
    ):
        raise InputError(f"{path}: NORA3 files do not say what their wave directions mean; {ask}")
    if against:
        reading.notes.append(f"with --waves {waves}, {share}; check the directions of both")
    return states


def turned(states: pd.DataFrame) -> pd.DataFrame:
    """With the waves, but not wind or current, the other way."""
    return states.assign(**{name: (states[name] + 180) % 360 for name in _DIRECTIONS})


def _off_the_wind(states: pd.DataFrame) -> np.ndarray:
    """Degrees, in the records that have a wind sea. A whole sea is one if the wind outruns it."""
    period = states["tp"].fillna(1.3 * states["tz"]).fillna(1.1 * states["t0m1"])
    young = GRAVITY * period / (2 * np.pi) < 1.2 * states["wind_speed"]
    direction = states["sea_from"].where(
        states["sea_hs"] > 0, states["from"].where(young & (states["hs"] > 0))
    )
    offsets = np.abs((direction - states["wind_from"] + 180) % 360 - 180)
    return offsets[states["wind_speed"] >= 5].dropna().to_numpy()

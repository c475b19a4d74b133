"""Wave estimates for people: beside the wave data, and as a plain wave table."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from analysis.arrays import Floats
from analysis.errors import InputError
from models.buoy.damage import sea_states
from models.buoy.estimate import Flag
from models.heading.equilibrium import relative_heading
from models.vessel.vessel import Vessel
from monitor.buoy.estimates import Estimated
from monitor.formats.table_writer import write_table
from monitor.samples.sea_records import ESTIMATED
from monitor.windows.results import window_length

NO_CHANNELS = "no_channels"
FLAGS = {
    "short_waves": "the ship cannot sense most of these waves",
    "uncertain": "the responses fit very different heights",
    "poor_fit": "no sea explains these responses; check the sensors and RAOs",
    NO_CHANNELS: "no estimate, as fewer than two channels were sound for 8 minutes",
}
_SURE = 0.95  # the probability from which a side is named
_ON_THE_AXIS = 5.0  # degrees from the bow or stern within which the side makes no difference
_NUMBERS = ["hs", "hs_low", "hs_high", "tp", "off_bow", "starboard", "felt", "misfit"]


@dataclass(frozen=True)
class Agreement:
    """Estimate against wave data, in the windows that have both; NaN where there is nothing to compare."""

    windows: int
    hs_bias: float  # as a fraction, like the next two
    hs_rms: float
    tp_rms: float
    off_bow_rms: float  # degrees


def estimate_table(found: Sequence[Estimated], vessel: Vessel) -> pd.DataFrame:
    """By the window's start. Columns that begin with `data_` hold the wave data."""
    table = pd.DataFrame(
        [asdict(one.estimate) if one.estimate else {} for one in found], columns=_NUMBERS, dtype=float
    )
    heading = _headings(found, vessel)
    side = np.select([table["starboard"] >= _SURE, table["starboard"] <= 1 - _SURE], [1.0, -1.0], np.nan)
    turn = np.where(np.abs(table["off_bow"] - 90) >= 90 - _ON_THE_AXIS, 180 * (table["off_bow"] > 90), np.nan)
    turn = np.where(np.isnan(side), turn, side * table["off_bow"])
    return table.assign(
        side=[{1.0: "starboard", -1.0: "port"}.get(one) for one in side.tolist()],
        relative_heading=(180 - turn) % 360,
        wave_from=(heading + turn) % 360,
        flag=[_flag(one) for one in found],
        channels=[one.channels for one in found],
        draft=_values(found, "draft"),
        data_hs=_values(found, "hs"),
        data_tp=_values(found, "tp"),
        data_off_bow=np.abs(relative_heading(_values(found, "wave_from"), heading) - 180),
        simulated=_values(found, "simulated") > 0,
    ).set_axis(pd.to_datetime([one.window.start for one in found], utc=True))


def agreement(table: pd.DataFrame) -> Agreement:
    both = table[table["hs"].notna() & (table["data_hs"] > 0)]
    height = both["hs"] / both["data_hs"] - 1
    errors = height, both["tp"] / both["data_tp"] - 1, both["off_bow"] - both["data_off_bow"]
    return Agreement(len(both), float(height.mean()), *(float((e**2).mean() ** 0.5) for e in errors))


def write_estimates(path: Path, found: Sequence[Estimated], vessel: Vessel) -> int:
    """Those without a flag; returns how many. Directions need the heading and the side."""
    found = [one for one in found if _flag(one) is None]
    if not found:
        raise InputError(f"{path}: not written, as every window of this period is flagged; choose another")
    estimates = [one.estimate for one in found if one.estimate]
    mirrored = np.array([estimate.mirrored for estimate in estimates])
    side = np.select([mirrored <= 1 - _SURE, mirrored >= _SURE], [1.0, -1.0], np.nan)
    states = sea_states(estimates, _headings(found, vessel), side).dropna(axis=1, how="all")
    columns = {name: states[name].to_numpy().round(0 if name.endswith("from") else 2) for name in states}
    middles = np.array([one.window.start for one in found]) + window_length(vessel) // 2
    write_table(path, middles, columns | {ESTIMATED: np.ones(len(found))}, _values(found, "simulated") > 0)
    return len(found)


def _flag(one: Estimated) -> str | None:
    if one.estimate is None:
        return NO_CHANNELS
    return None if one.estimate.flag is Flag.NONE else one.estimate.flag.name.lower()


def _values(found: Sequence[Estimated], key: str) -> Floats:
    return np.array([one.window.values.get(key, np.nan) for one in found], float)


def _headings(found: Sequence[Estimated], vessel: Vessel) -> Floats:
    """By the compass, or a spread mooring's. About a turret the model's own comes from the wave data."""
    moored = None if vessel.mooring is None else vessel.mooring.heading
    return np.nan_to_num(_values(found, "heading"), nan=np.nan if moored is None else moored)

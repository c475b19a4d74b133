"""The wind in an NMEA log, as channels that are stored beside the vessel's own.

They wait there for the heading, which may come in another file: monitor.service.wind joins the two.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from analysis.arrays import Floats
from analysis.errors import InputError
from monitor.formats.streams import SampleFile, Stream
from monitor.formats.table import Table

# In m/s at 10 m: the parts of the wind that come from ahead and from starboard, or from north and east.
RELATIVE = ("nmea_wind_ahead", "nmea_wind_starboard")
TRUE = ("nmea_wind_north", "nmea_wind_east")
GROUND_SPEED = "nmea_ground_speed"
PROFILE_EXPONENT = 0.12  # the middle of 0.10 to 0.14, the range in SINTEF's SIMO theory manual


@dataclass(frozen=True)
class WindChannels:
    channels: tuple[str, ...]
    values: Callable[[Table], list[Floats]]


def wind_channels(file: SampleFile) -> tuple[dict[Stream, WindChannels], list[str]]:
    """By stream, and a note if the wind cannot be used."""

    def having(*names: str) -> list[Stream]:
        return [stream for stream in file.streams if all(map(stream.head.find, names))]

    true = having("wind_speed", "wind_from")
    streams = true or having("wind_speed", "wind_angle")
    if not streams:
        return {}, []
    height = streams[0].head.options.wind_height
    if height is None:
        return {}, ["its wind needs the anemometer's height above the sea in m, as in --read wind_height=35"]
    if len(streams) > 1:
        raise InputError(
            f"{file.path}: {' and '.join(stream.name for stream in streams)} each give the wind; "
            f"leave out all but one, as in --read ignore={streams[-1].name}"
        )
    vector = partial(_vector, "wind_from" if true else "wind_angle", (10 / height) ** PROFILE_EXPONENT)
    found = {streams[0]: WindChannels(TRUE if true else RELATIVE, vector)}
    for stream in [] if true else having("ground_speed")[:1]:
        found[stream] = WindChannels((GROUND_SPEED,), lambda table: [_numbers(table, "ground_speed")])
    return found, []


def _numbers(table: Table, name: str) -> Floats:
    return table.numbers(next(column for column in table.columns if column.name == name))


def _vector(direction: str, factor: float, table: Table) -> list[Floats]:
    speed, angle = _numbers(table, "wind_speed"), np.radians(_numbers(table, direction))
    speed = factor * np.where((speed >= 0) & (speed < 100), speed, np.nan)  # 999.9 marks a fault
    return [np.round(speed * part, 4) for part in (np.cos(angle), np.sin(angle))]

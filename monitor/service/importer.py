"""A logger or wave file into a data folder."""

from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path
from typing import Literal

import pandas as pd

from analysis.errors import InputError
from models.vessel.vessel import Vessel
from monitor.formats.logger_file import read_logger_file
from monitor.formats.options import ReadOptions
from monitor.formats.wave_file import is_wave_file, read_wave_file
from monitor.service.folder import DataFolder
from monitor.service.intake import check_block, check_sea_states, take_blocks, take_sea_states


@dataclass(frozen=True)
class Imported:
    file: Path
    kind: Literal["samples", "waves"]
    records: int
    start: datetime
    end: datetime
    channels: list[str] = field(default_factory=list)
    ignored: list[str] = field(default_factory=list)


def import_file(
    folder: DataFolder,
    vessel: Vessel,
    path: Path,
    options: ReadOptions,
    waves: Literal["from", "to"] | None,
) -> Imported:
    """A file that is refused leaves nothing behind."""
    if is_wave_file(path, options):
        states = read_wave_file(path, options, waves=waves)
        try:
            check_sea_states(states)
        except InputError as error:
            raise InputError(f"{path}: {error}") from None
        take_sea_states(folder, vessel, states)
        return Imported(path, "waves", len(states), states["time"].iloc[0], states["time"].iloc[-1])
    units = {name: sensor.unit for name, sensor in vessel.sensors.items()}
    logged = read_logger_file(path, units, options)
    blocks = logged.blocks
    try:
        for block in blocks:
            check_block(block)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    take_blocks(folder, vessel, blocks)
    start, end = (pd.Timestamp(time, tz="UTC") for time in (blocks[0].start, max(b.last for b in blocks)))
    return Imported(
        path, "samples", sum(map(len, blocks)), start, end, list(blocks[0].channels), logged.ignored
    )

"""A logger file, a wave file or a ship's results into a data folder."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path
from typing import Literal

import pandas as pd

from analysis.errors import InputError
from models.vessel.vessel import Vessel
from monitor.formats.logger_file import LoggerReader
from monitor.formats.options import ReadOptions
from monitor.formats.source import Kind, kind_of
from monitor.formats.streams import open_samples
from monitor.formats.wave_file import is_wave_file, read_wave_data
from monitor.keeping.container import RESULTS, is_container, reading
from monitor.keeping.shipment import check_results, receive_results
from monitor.samples.sea_records import is_forecast, refuse_estimates
from monitor.service.folder import DataFolder
from monitor.service.intake import check_block, check_sea_states, take_blocks, take_sea_states
from monitor.service.spool import Spool
from monitor.service.wind import WIND, derive_wind, take_wind

Progress = Callable[[float], None]


class Refused(InputError):
    """The fault is the file's, not the store's, and nothing of the file was stored."""


@dataclass(frozen=True)
class Imported:
    file: Path
    kind: Literal["samples", "waves", "results"]
    records: int
    start: datetime | None  # None if a growing file had nothing new
    end: datetime | None
    channels: list[str] = field(default_factory=list)
    ignored: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    rows: dict[str, int] = field(default_factory=dict)  # that each of the file's streams has

    def __str__(self) -> str:
        named = {"waves": "sea states", "results": "windows of results"}
        content = named.get(self.kind, f"rows of {len(self.channels)} channels")
        period = f", {self.start:%Y-%m-%d %H:%M} UTC to {self.end:%Y-%m-%d %H:%M} UTC" if self.start else ""
        return f"{self.file}: {self.records:,} {content}{period}"


def import_file(
    folder: DataFolder,
    vessel: Vessel,
    path: Path,
    options: ReadOptions,
    waves: Literal["from", "to"] | None,
    progress: Progress = lambda done: None,
    *,
    skip: Mapping[str, int] | None = None,
    growing: bool = False,
) -> Imported:
    """`skip` is the `rows` of an earlier import of the file's beginning. Raises Refused."""
    if is_container(path):
        return _import_results(folder, vessel, path, progress)
    with _refusing(path):
        is_waves = kind_of(path) not in (Kind.TDMS, Kind.NMEA) and is_wave_file(path, options)
    if is_waves:
        with _refusing(path):
            data = read_wave_data(path, options, waves=waves)
            check_sea_states(states := data.states)
            refuse_estimates(states)
        ahead = int(is_forecast(folder.store, states).sum())
        told = data.notes + [f"{ahead:,} of them lie ahead, and are kept as a forecast"] * (ahead > 0)
        take_sea_states(folder, vessel, states)
        return Imported(
            path, "waves", len(states), states["time"].iloc[0], states["time"].iloc[-1], notes=told
        )
    units = {name: sensor.unit for name, sensor in vessel.sensors.items()}
    calibrated = [name for name, sensor in vessel.sensors.items() if sensor.is_calibrated]
    with Spool(folder.path) as spool:
        with _refusing(path), open_samples(path, options, growing=growing) as file:
            reader = LoggerReader(file, units, calibrated)
            for block in reader.blocks(skip, lambda done: progress(0.8 * done)):
                check_block(block)
                spool.add(block)
        for blocks in spool.batches(lambda done: progress(0.8 + 0.2 * done)):
            take_blocks(folder, vessel, [block for block in blocks if set(block.channels) - WIND])
            take_wind(folder, [block for block in blocks if set(block.channels) & WIND])
    notes = derive_wind(folder, vessel, spool.channels, spool.span) if spool.span else []
    start, end = (pd.Timestamp(time, tz="UTC") for time in spool.span) if spool.span else (None, None)
    channels = reader.channels + ["wind"] * bool(spool.channels & WIND)
    return Imported(
        path, "samples", spool.rows, start, end, channels, reader.ignored, reader.notes + notes, reader.rows
    )


def _import_results(folder: DataFolder, vessel: Vessel, path: Path, progress: Progress) -> Imported:
    with ExitStack() as stack:
        with _refusing(path):
            file = stack.enter_context(reading(path, RESULTS))
            check_results(file, vessel)
        taken, notes = receive_results(folder, vessel, file, progress)
    notes += ["it holds SIMULATED data"] * taken.simulated
    return Imported(path, "results", taken.windows, taken.start, taken.end, notes=notes)


@contextmanager
def _refusing(path: Path) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise Refused(str(error) if str(error).startswith(str(path)) else f"{path}: {error}") from None

"""A logger's file of any format, as blocks of the vessel's channels."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np

from analysis.arrays import Floats
from analysis.errors import InputError
from monitor.formats.nmea_wind import wind_channels
from monitor.formats.options import NO_OPTIONS, ReadOptions
from monitor.formats.source import Kind
from monitor.formats.spacing import spaced_blocks
from monitor.formats.stamps import calendar_columns
from monitor.formats.streams import SampleFile, Stream, open_samples
from monitor.formats.table import Column, Table
from monitor.formats.table_writer import write_table
from monitor.formats.units import contradicts
from monitor.samples.block import Block


@dataclass(frozen=True)
class LoggerFile:
    blocks: list[Block]  # by their start
    ignored: list[str]
    notes: list[str]


class LoggerReader:
    """`units` has the vessel's channels; those in `calibrated` have a gain or an offset."""

    def __init__(self, file: SampleFile, units: Mapping[str, str], calibrated: Collection[str] = ()) -> None:
        self._units = units
        self._chosen = _channels(file, units, calibrated)
        self._wind, wind_notes = wind_channels(file) if file.kind is Kind.NMEA else ({}, [])
        if not self._chosen and not self._wind:
            raise InputError(
                f"{file.path}: {wind_notes[0]}"
                if wind_notes
                else f"{file.path}: no column is a channel of the vessel; {file.listing()}. "
                f"Name them as the vessel file does ({', '.join(units)}), or map them "
                "with --read columns.CHANNEL=NAME"
            )
        self._streams = [stream for stream in file.streams if stream in self._chosen or stream in self._wind]
        used = [column for chosen in self._chosen.values() for column in chosen.values()]
        for stream in file.streams:
            used += stream.head.columns if stream in self._wind else calendar_columns(stream.head)
        self.channels = [name for name in units if any(name in chosen for chosen in self._chosen.values())]
        # The columns that are no channel of the vessel.
        self.ignored = [
            c.title for _, c in file.channels() if c not in used and c.name.lower() != "simulated"
        ]
        self.notes = [*file.notes, *wind_notes]
        if file.kind is not Kind.NMEA:
            self.notes += [
                f"there is no column '{theirs}' for {ours}"
                for ours, theirs in file.streams[0].head.options.columns
                if ours in units and ours not in self.channels
            ]
        self.rows: dict[str, int] = {}  # read so far, by stream
        self._noted: set[str] = set()

    def blocks(
        self, skip: Mapping[str, int] | None = None, progress: Callable[[float], None] = lambda done: None
    ) -> Iterator[Block]:
        """In bounded memory. `skip` is the `rows` of an earlier reading, when the file was shorter."""
        for index, stream in enumerate(self._streams):
            wind = self._wind.get(stream)
            names = (*self._chosen.get(stream, {}), *(wind.channels if wind else ()))
            values_of = partial(self._values, stream, index, progress)
            yield from spaced_blocks(stream.parts(), names, values_of, (skip or {}).get(stream.name, 0))

    def _values(self, stream: Stream, index: int, progress: Callable[[float], None], table: Table) -> Floats:
        rows = []
        for name, first in self._chosen.get(stream, {}).items():
            column = table.columns[stream.head.columns.index(first)]
            values, note = table.samples(column)
            if note and name not in self._noted:
                self._noted.add(name)
                self.notes.append(note)
            rows.append(table.in_unit(column, values, self._units[name]))
        if wind := self._wind.get(stream):
            rows += wind.values(table)
        self.rows[stream.name] = table.first_row + len(table)
        progress((index + table.done) / len(self._streams))
        return np.stack(rows)


def read_logger_file(path: Path, units: Mapping[str, str], options: ReadOptions = NO_OPTIONS) -> LoggerFile:
    """All of it at once. `units` has the vessel's channels."""
    with open_samples(Path(path), options) as file:
        reader = LoggerReader(file, units)
        return LoggerFile(
            sorted(reader.blocks(), key=lambda block: block.start), reader.ignored, reader.notes
        )


def write_logger_file(path: Path, blocks: Iterable[Block]) -> None:
    """Blocks with the same channels and rate as CSV, packed if the name ends in .gz."""
    ordered = sorted(blocks, key=lambda block: block.start)
    if len({(block.channels, block.rate) for block in ordered}) != 1:
        raise ValueError("a logger file takes one or more blocks, all with the same channels and rate")
    write_table(
        path,
        np.concatenate([block.times() for block in ordered]),
        dict(zip(ordered[0].channels, np.hstack([block.values for block in ordered]), strict=True)),
        np.concatenate([np.full(len(block), block.simulated) for block in ordered]),
    )


def _channels(
    file: SampleFile, units: Mapping[str, str], calibrated: Collection[str]
) -> dict[Stream, dict[str, Column]]:
    """The vessel's channels that each stream has, in the vessel's order."""
    chosen: dict[Stream, dict[str, Column]] = {}
    for name, unit in units.items():
        found = file.find(name, f"--read columns.{name}=")
        if found is None:
            continue
        stream, column = found
        if column.name != name and column.name in units:
            continue
        if column in chosen.get(stream, {}).values():
            raise InputError(
                f"{file.path}: column {column.title} fits more than one channel; "
                "spell it as the vessel file does"
            )
        if name in calibrated and contradicts(column.unit, unit):  # the gain may be that very conversion
            raise InputError(
                f"{file.path}: column {column.title} is in '{column.unit}', and the vessel file has {name} "
                f"in '{unit}' after a gain or offset; if those convert it, give --read units.{name}=raw"
            )
        chosen.setdefault(stream, {})[name] = column
    return chosen

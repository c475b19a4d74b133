"""The plain logger table: a column `time`, and a column for each channel."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

import numpy as np

from analysis.arrays import Flags, Floats
from analysis.errors import InputError
from monitor.formats.cells import BadCell, missing_code
from monitor.formats.options import NO_OPTIONS, ReadOptions
from monitor.formats.runs import Run, even_runs
from monitor.formats.stamps import read_times, time_columns
from monitor.formats.table import Column, Table, read_table
from monitor.formats.table_writer import write_table
from monitor.formats.units import contradicts
from monitor.samples.block import SECOND, Block


@dataclass(frozen=True)
class LoggerFile:
    blocks: list[Block]  # by their start
    ignored: list[str]  # the columns that are no channel of the vessel


def read_logger_file(path: Path, units: Mapping[str, str], options: ReadOptions = NO_OPTIONS) -> LoggerFile:
    """`units` has the vessel's channels."""
    table = read_table(path, options)
    channels = _channels(table, units)
    stamps = read_times(table)
    values = np.stack([_samples(table, column) for column in channels.values()])
    simulated = table.flags("simulated")
    try:
        runs = even_runs(stamps, values, options.rate)
    except BadCell as bad:
        raise InputError(f"{path}: {table.place(bad.row)}: {bad}") from None
    blocks = [block for run in runs for block in _blocks(run, tuple(channels), values, simulated)]
    used = [*channels.values(), *time_columns(table), table.find("simulated")]
    ignored = [column.title for column in table.columns if column not in used]
    return LoggerFile(sorted(blocks, key=lambda block: block.start), ignored)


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


def _channels(table: Table, units: Mapping[str, str]) -> dict[str, Column]:
    """The vessel's channels that the file has, in the vessel's order."""
    channels: dict[str, Column] = {}
    for name, unit in units.items():
        column = table.find(name)
        if column is None or (column.name != name and column.name in units):
            continue
        if column in channels.values():
            raise InputError(
                f"{table.path}: column {column.title} fits more than one channel; "
                "spell it as the vessel file does"
            )
        if contradicts(column.unit, unit):
            raise InputError(
                f"{table.path}: column {column.title} is in '{column.unit}', but the vessel file has {name} "
                f"in '{unit}'; convert the column, or correct the unit in one of the two"
            )
        channels[name] = column
    if not channels:
        raise InputError(
            f"{table.path}: no column is a channel of the vessel; {table.listing()}. "
            f"Name them as the vessel file does: {', '.join(units)}"
        )
    return channels


def _samples(table: Table, column: Column) -> Floats:
    """Taken for a sample, one -9999 would outweigh years of fatigue damage."""
    values = table.numbers(column)
    with table.reading(column):
        if (row := missing_code(values)) is not None:
            raise BadCell(row, f"{values[row]:g} looks like a code for a missing sample; empty those cells")
    return values


def _blocks(run: Run, channels: tuple[str, ...], values: Floats, simulated: Flags) -> Iterator[Block]:
    """The run, cut where its rows change between measured and simulated."""
    flags = simulated[run.rows]
    for first, stop in pairwise([0, *(np.flatnonzero(np.diff(flags)) + 1).tolist(), len(flags)]):
        start = run.start + round(first * SECOND / run.rate)
        yield Block(start, run.rate, channels, values.take(run.rows[first:stop], axis=1), bool(flags[first]))

"""From the parts of a table to blocks of evenly spaced samples, as if it had been read whole."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from analysis.arrays import Flags, Floats, Integers
from analysis.errors import InputError
from monitor.formats.cells import BadCell
from monitor.formats.runs import Run, Sequel, even_runs
from monitor.formats.stamps import calendar_columns, proven_date_order, read_times, start_time, time_columns
from monitor.formats.table import Table
from monitor.samples.block import SECOND, Block

_ENOUGH = 5000  # rows to tell a rate from


@dataclass(frozen=True)
class _Rows:
    stamps: Integers
    values: Floats  # (channel, row)
    simulated: Flags
    numbers: Integers  # in the stream, from 0
    lines: Integers

    def __len__(self) -> int:
        return len(self.stamps)

    def part(self, rows: slice) -> "_Rows":
        return _Rows(*(array[..., rows] for array in vars(self).values()))

    def followed_by(self, other: "_Rows") -> "_Rows":
        pairs = zip(vars(self).values(), vars(other).values(), strict=True)
        return _Rows(*(np.concatenate(pair, axis=-1) for pair in pairs))


def spaced_blocks(
    parts: Iterable[Table], channels: tuple[str, ...], values_of: Callable[[Table], Floats], skip: int = 0
) -> Iterator[Block]:
    """The first `skip` rows help to tell the rate and the times, and are then left out."""
    held: _Rows | None = None
    sequel, order, previous = None, None, None
    for table in parts:
        order = order or proven_date_order(table)
        table = replace(table, options=replace(table.options, dates=order))
        if held is not None and (cut := _cut(held)):
            ready, held = held.part(slice(cut)), held.part(slice(cut, None))
            runs = _runs(table, ready, sequel)
            sequel = _sequel(runs, len(ready))
            yield from _blocks(runs, ready, channels, skip)
        numbers = table.first_row + np.arange(len(table))
        lines = numbers + 1 if table.lines is None else table.lines
        if time_columns(table) or calendar_columns(table):
            stamps = read_times(table)
        else:
            stamps = _counted_stamps(table, numbers, np.diff(lines, prepend=previous or lines[0] - 1))
        previous = int(lines[-1])
        rows = _Rows(stamps, values_of(table), table.flags("simulated"), numbers, lines)
        held = rows if held is None else held.followed_by(rows)
    assert held is not None
    yield from _blocks(_runs(table, held, sequel), held, channels, skip)


def _counted_stamps(table: Table, numbers: Integers, line_steps: Integers) -> Integers:
    options = table.options
    if not (options.start and options.rate):
        wanted = [
            text
            for text, given in (("--start TIME", options.start), ("--rate HZ", options.rate))
            if not given
        ]
        raise InputError(
            f"{table.path}: there is no column 'time'; {table.listing()}. Give {' and '.join(wanted)}, "
            f"or name the column of stamps with --read columns.time=NAME{table.start_hint}"
        )
    if (line_steps > 1).any():
        raise InputError(
            f"{table.path}: there is no sample just above {table.place(int((line_steps > 1).argmax()))}, and "
            "without stamps every row moves the time on; write NaN for a missing sample, or remove the line"
        )
    start = start_time(options)
    if start + numbers[-1] / options.rate * SECOND > 9e18:
        raise InputError(f"{table.path}: at {options.rate:g} Hz the record lasts centuries; correct --rate")
    return start + np.rint(numbers * (SECOND / options.rate)).astype(np.int64)


def _cut(rows: _Rows) -> int:
    """Where the rows can be parted so that both sides tell their rate, and no stamp is split; or 0."""
    changes = np.flatnonzero(np.diff(rows.stamps)) + 1
    if len(changes) < 10:
        return 0 if len(rows) < 1000 * _ENOUGH else len(rows) - _ENOUGH
    changes = changes[4:-4]
    changes = changes[(changes >= _ENOUGH) & (changes <= len(rows) - _ENOUGH)]
    return int(changes[-1]) if len(changes) else 0


def _runs(table: Table, rows: _Rows, sequel: Sequel | None) -> list[Run]:
    try:
        return even_runs(rows.stamps, rows.values, table.options.rate, sequel)
    except BadCell as bad:
        place = f"{'row' if table.lines is None else 'line'} {rows.lines[bad.row]}"
        raise InputError(f"{table.path}: {place}: {bad}") from None


def _sequel(runs: list[Run], count: int) -> Sequel | None:
    last = next((run for run in runs if run.rows[-1] == count - 1), None)
    if last is None:
        return None
    return Sequel(last.start + round(len(last.rows) * SECOND / last.rate), last.rate)


def _blocks(runs: list[Run], rows: _Rows, channels: tuple[str, ...], skip: int) -> Iterator[Block]:
    """The runs, cut where their rows change between measured, simulated and skipped."""
    for run in sorted(runs, key=lambda run: run.start):
        states = np.where(rows.numbers[run.rows] < skip, -1, rows.simulated[run.rows])
        for first, stop in pairwise([0, *(np.flatnonzero(np.diff(states)) + 1).tolist(), len(states)]):
            if states[first] >= 0:
                start = run.start + round(first * SECOND / run.rate)
                values = rows.values.take(run.rows[first:stop], axis=1)
                yield Block(start, run.rate, channels, values, bool(states[first]))

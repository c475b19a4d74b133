"""One column of any file, as a record to count cycles in."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pyarrow as pa

from analysis.arrays import Floats
from analysis.errors import InputError
from monitor.formats.cells import MISSING, matching
from monitor.formats.layout import plain_name
from monitor.formats.stamps import read_times, time_columns
from monitor.formats.streams import SampleFile, Stream
from monitor.formats.table import Column, Table
from monitor.formats.units import usual_spelling


class RecordReader:
    """`column` is a name or a number from 1; it may be left out if there is only one besides time."""

    def __init__(self, file: SampleFile, column: str | None) -> None:
        self._stream, chosen = _only_column(file) if column is None else _named_column(file, column)
        self._index = self._stream.head.columns.index(chosen)
        self.column = chosen.title  # its name, or its number without a header
        self.unit = chosen.unit if usual_spelling(chosen.unit) else ""  # a dash states none
        self.samples = self.missing = 0
        self.simulated = False
        self._notes = file.notes
        self._first_gap: str | None = None
        self._code: str | None = None
        self._step_back: str | None = None

    def chunks(self, progress: Callable[[float], None] = lambda done: None) -> Iterator[Floats]:
        """In the order of the file, without the missing samples. The counts are whole when it ends."""
        latest = None
        for table in self._stream.parts():
            _refuse_labelled_rows(table)
            values, note = table.samples(table.columns[self._index])
            gaps = np.isnan(values)
            if gaps.any() and not self.missing:
                self._first_gap = table.place(int(gaps.argmax()))
            self._code = self._code or note
            self.missing += int(gaps.sum())
            self.samples += int((~gaps).sum())
            self.simulated |= bool(table.flags("simulated").any())
            if not self._step_back and (times := _times(table)) is not None:
                back = np.diff(times, prepend=times[0] if latest is None else latest) < 0
                self._step_back, latest = table.place(int(back.argmax())) if back.any() else None, times[-1]
            yield values[~gaps]
            progress(table.done)
        if not self.samples:
            raise InputError(
                f"{table.path}: every value in column {self.column} is missing; choose another with --column"
            )

    @property
    def warnings(self) -> list[str]:
        gaps = self._first_gap and (
            f"{self.missing:,} of {self.missing + self.samples:,} samples are missing, the first on "
            f"{self._first_gap}; cycles are counted across the gaps"
        )
        back = self._step_back and (
            f"time runs backwards on {self._step_back}; samples are counted in the order of the file"
        )
        return [*self._notes, *filter(None, [self._code, gaps, back])]


def _named_column(file: SampleFile, name: str) -> tuple[Stream, Column]:
    numbered = ((s, column) for s in file.streams for column in s.head.columns if str(column.number) == name)
    if found := file.find(name, "--column ") or next(numbered, None):
        return found
    raise InputError(f"{file.path}: there is no column '{name}'; {file.listing()}")


def _only_column(file: SampleFile) -> tuple[Stream, Column]:
    stream, table = file.streams[0], file.streams[0].head
    aside = [*time_columns(table), table.find("simulated")]
    columns = [column for column in table.columns if column not in aside]
    columns = [column for column in columns if column.name or matching(column.text, ".").any()]
    if len(columns) > 1:
        columns = [column for column in columns if not _holds_remarks(column)]
    if len(columns) == 2 and plain_name(columns[0].name) in ("", "t") and _is_time(table, columns[0]):
        columns = columns[1:]
    if len(columns) != 1 or len(file.streams) > 1:
        raise InputError(
            f"{table.path}: say which column to count with --column NAME or NUMBER; {file.listing()}"
        )
    return stream, columns[0]


def _holds_remarks(column: Column) -> bool:
    return plain_name(column.name) in ("remark", "remarks", "comment", "comments", "note", "notes")


def _is_time(table: Table, column: Column) -> bool:
    """Without a name to go by: stamps, or numbers that only rise."""
    if matching(column.text, r"^\d+[-/.]\d+[-/.]\d|^\d+:\d\d").all():
        return True
    return len(table) > 2 and bool((np.diff(table.numbers(column)) > 0).all())


def _refuse_labelled_rows(table: Table) -> None:
    """A word among times marks a row of statistics or the next table, not a sample."""
    for column in time_columns(table):
        words = matching(column.text, r"^\pL{2}\D*$")
        if words.all():
            continue
        for row in np.flatnonzero(words).tolist():
            if (cell := column.text[row].as_py()).lower() not in MISSING:
                raise InputError(
                    f"{table.path}: {table.place(row)}, column {column.title}: '{cell}' is no time; "
                    "remove the rows that are not samples"
                )


def _times(table: Table) -> np.ndarray | None:
    """Counting needs no time, so one that cannot be read is no obstacle."""
    named = time_columns(table)
    if not named:
        return None
    with suppress(InputError):
        if pa.types.is_floating(named[0].cells.type) or matching(named[0].text[:1], r"^[\d.,eE+]+$")[0]:
            return table.numbers(named[0])
        return read_times(replace(table, options=replace(table.options, timezone="UTC")))
    return None

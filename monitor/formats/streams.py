"""Any file of samples, as streams: sets of columns that share their times.

A table is one stream. A TDMS file has one for each rate, and an NMEA log one for each kind of sentence.
"""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass
from itertools import chain
from pathlib import Path

from analysis.errors import InputError
from monitor.formats.nmea import nmea_tables
from monitor.formats.options import ReadOptions
from monitor.formats.source import Kind, kind_of
from monitor.formats.stamps import time_columns
from monitor.formats.table import Column, Table, table_parts
from monitor.formats.tdms import tdms_tables


@dataclass(frozen=True, eq=False)
class Stream:
    name: str  # unique in its file
    head: Table  # the first part
    rest: Iterator[Table]

    def parts(self) -> Iterator[Table]:
        """They can be gone through once."""
        return chain([self.head], self.rest)


@dataclass(frozen=True, eq=False)
class SampleFile:
    path: Path
    kind: Kind
    streams: list[Stream]
    notes: list[str]  # on what was left out

    def listing(self) -> str:
        if self.kind not in (Kind.TDMS, Kind.NMEA):
            return self.streams[0].head.listing()
        return "its channels are " + ", ".join(column.title for _, column in self.channels())

    def channels(self) -> list[tuple[Stream, Column]]:
        """All columns but those of time."""
        return [(s, c) for s in self.streams for c in s.head.columns if c not in time_columns(s.head)]

    def find(self, name: str, cure: str) -> tuple[Stream, Column] | None:
        """`cure` is the option that takes a longer name, if several channels have this one."""
        found = [(stream, column) for stream in self.streams if (column := stream.head.find(name))]
        found = [(stream, column) for stream, column in found if name in (column.name, column.label)] or found
        if len(found) > 1:
            labels = [column.label for _, column in found]
            raise InputError(
                f"{self.path}: {' and '.join(labels)} are each named '{name}'; "
                f"choose one, as in {cure}{labels[0]}"
            )
        return found[0] if found else None


@contextmanager
def open_samples(path: Path, options: ReadOptions, *, growing: bool = False) -> Iterator[SampleFile]:
    """Of a file that is `growing`, the end is left out if it may be half written."""
    kind = kind_of(path)
    notes: Sequence[str] = []
    with ExitStack() as stack:
        if kind is Kind.TDMS:
            tables, notes = stack.enter_context(tdms_tables(path, options, growing))
        elif kind is Kind.NMEA:
            tables, notes = nmea_tables(path, options, growing)
        else:
            tables = {"": table_parts(path, options, growing=growing)}
        for parts in tables.values():
            stack.enter_context(closing(parts))
        streams = [Stream(name, next(parts), parts) for name, parts in tables.items()]
        yield SampleFile(path, kind, streams, list(notes))

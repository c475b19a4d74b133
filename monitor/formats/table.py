"""The table reader behind every command: delimited text, TOA5, xlsx or Parquet, as named columns."""

from collections.abc import Collection, Generator, Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from analysis.arrays import Flags, Floats, Integers
from analysis.errors import InputError
from monitor.formats.cells import BadCell, matching, refuse_thousands, to_numbers
from monitor.formats.codes import coded
from monitor.formats.delimited import read_grids
from monitor.formats.layout import HeaderTest, plain_name
from monitor.formats.mapping import Heading, mapped
from monitor.formats.options import NO_OPTIONS, ReadOptions
from monitor.formats.parquet_file import parquet_batches
from monitor.formats.source import Kind, kind_of, text_pieces
from monitor.formats.units import converted, name_and_unit
from monitor.formats.workbook import sheet_pieces


@dataclass(frozen=True, eq=False)
class Column:
    number: int  # counted from 1
    label: str  # as the header has it; empty without one
    name: str  # the label without its unit
    unit: str  # as stated; empty if it is not
    cells: pa.Array  # trimmed text, or floats from a binary file

    @property
    def title(self) -> str:
        return self.name or str(self.number)

    @property
    def text(self) -> pa.Array:
        return self.cells.cast(pa.large_string()).fill_null("")


@dataclass(frozen=True, eq=False)
class Table:
    path: Path
    columns: list[Column]
    lines: Integers | None = None  # of each row; Parquet has none
    decimal_commas: bool = False
    options: ReadOptions = NO_OPTIONS
    decimal_proven: bool = True
    first_row: int = 0  # the rows before this part
    done: float = 1.0  # the fraction of the file that has been read
    start_hint: str = ""  # for the message that asks for --start

    def __len__(self) -> int:
        return len(self.columns[0].cells)

    def place(self, row: int) -> str:
        return f"row {self.first_row + row + 1}" if self.lines is None else f"line {self.lines[row]}"

    def listing(self) -> str:
        """For messages: what there is to choose from."""
        if not any(column.name for column in self.columns):
            return f"the file has no header, and columns 1 to {len(self.columns)}"
        return "its columns are " + ", ".join(column.title for column in self.columns)

    def find(self, name: str) -> Column | None:
        """The column of that name; failing that, the one that differs only in case or spacing."""
        found = [column for column in self.columns if name in (column.name, column.label)] or [
            column for column in self.columns if plain_name(column.name) == plain_name(name)
        ]
        if len(found) > 1:
            raise InputError(
                f"{self.path}: columns {found[0].number} and {found[1].number} are both named '{name}'; "
                "rename or remove one"
            )
        return found[0] if found else None

    @contextmanager
    def reading(self, column: Column) -> Iterator[None]:
        """Gives the bad cells of a column their place."""
        try:
            yield
        except BadCell as bad:
            raise InputError(f"{self.path}: {self.place(bad.row)}, column {column.title}: {bad}") from None

    def numbers(self, column: Column) -> Floats:
        with self.reading(column):
            if not self.decimal_proven:
                refuse_thousands(column.cells)
            stated = self.options.decimal is not None
            return to_numbers(column.cells, self.decimal_commas, self.options.missing, stated=stated)

    def samples(self, column: Column) -> tuple[Floats, str | None]:
        """A signal's numbers with NaN for codes like -9999, and a note if there were any."""
        values = self.numbers(column)
        if "none" in self.options.missing or not (codes := coded(values)).any():
            return values, None
        row = int(codes.argmax())
        note = (
            f"{values[row]:.10g} on {self.place(row)}, column {column.title}, and its like are taken as "
            "missing; if they are samples, give --read missing=none"
        )
        values[codes] = np.nan
        return values, note

    def in_unit(self, column: Column, values: Floats, unit: str) -> Floats:
        """The column's `values` in `unit`. Take codes such as 999 out first: they are not converted."""
        result = converted(values, column.unit, unit)
        if result is None:
            raise InputError(
                f"{self.path}: column {column.title} is in '{column.unit}', which cannot be converted to "
                f"'{unit}'; convert it, or if it is only spelled otherwise, give "
                f"--read 'units.{column.title}={unit}'"
            )
        return result

    def require_mapped(self, names: Collection[str]) -> None:
        """Refuses a mapping to one of `names` from a column that is not here."""
        for ours, theirs in self.options.columns:
            if ours in names and not any(column.label == ours for column in self.columns):
                raise InputError(f"{self.path}: there is no column '{theirs}' for {ours}; {self.listing()}")

    def flags(self, name: str) -> Flags:
        """A column of yes and no; an empty cell or an absent column is no."""
        column = self.find(name)
        if column is None:
            return np.zeros(len(self), bool)
        text = pc.ascii_lower(column.text)
        yes, no = matching(text, r"^(1([.,]0*)?|true|yes)$"), matching(text, r"^(0([.,]0*)?|false|no|nan|)$")
        with self.reading(column):
            if not (yes | no).all():
                row = int((yes | no).argmin())
                raise BadCell(row, f"'{column.cells[row]}' is neither yes nor no; write 1 or 0")
        return yes


def read_table(
    path: Path,
    options: ReadOptions = NO_OPTIONS,
    *,
    is_header: HeaderTest | None = None,
    preview: bool = False,
) -> Table:
    """`is_header` marks a header that looks like data. A `preview` may hold only the first rows."""
    path = Path(path)
    if preview:  # its last line may be half written
        with (
            suppress(InputError),
            closing(table_parts(path, options, is_header=is_header, growing=True)) as parts,
        ):
            return next(parts)
    first, *rest = table_parts(path, options, is_header=is_header)
    if not rest:
        return first
    every = [first, *rest]
    columns = [
        replace(column, cells=pa.concat_arrays([part.columns[index].cells for part in every]))
        for index, column in enumerate(first.columns)
    ]
    lines = None if first.lines is None else np.concatenate([np.asarray(part.lines) for part in every])
    return replace(rest[-1], columns=columns, lines=lines, first_row=0)


def table_parts(
    path: Path, options: ReadOptions, *, is_header: HeaderTest | None = None, growing: bool = False
) -> Generator[Table, None, None]:
    """The rows in parts of a few megabytes: one or more, none empty, all with the same columns."""
    rows, headings = 0, None
    for part in _unmapped_parts(path, options, is_header, growing):
        headings = headings or mapped(
            path, [Heading(c.number, c.label, c.name, c.unit) for c in part.columns], options
        )
        columns = [
            Column(h.number, h.label, h.name, h.unit, part.columns[h.number - 1].cells) for h in headings
        ]
        yield replace(part, columns=columns, first_row=rows)
        rows += len(part)


def read_number_columns(path: Path, names: Sequence[str], options: ReadOptions = NO_OPTIONS) -> pd.DataFrame:
    """The named columns as floats, with NaN for what is missing."""
    table = read_table(path, options)
    table.require_mapped(names)
    numbers = {}
    for name in names:
        column = table.find(name)
        if column is None:
            raise InputError(f"{path}: there is no column '{name}'; {table.listing()}")
        numbers[name] = table.samples(column)[0]
    return pd.DataFrame(numbers)


def _unmapped_parts(
    path: Path, options: ReadOptions, is_header: HeaderTest | None, growing: bool
) -> Iterator[Table]:
    kind = kind_of(path)
    if kind in (Kind.TDMS, Kind.NMEA):
        raise InputError(f"{path}: this is {kind}, not a table; 'hullwatch import' and 'rainflow' read it")
    if kind is Kind.PARQUET:
        for labels, arrays, done in parquet_batches(path):
            yield Table(path, _columns(labels, [], arrays), options=options, done=done)
        return
    if kind is Kind.WORKBOOK:
        pieces = sheet_pieces(path, options.sheet)
        # Its numbers have no decimal mark of their own: we write them with a point.
        options = replace(options, separator="tab", decimal=None)
    else:
        pieces = text_pieces(path, options.encoding, growing=growing)
    for grid in read_grids(path, pieces, options, is_header):
        columns, layout = _columns(grid.layout.labels, grid.layout.units, grid.columns), grid.layout
        own = options
        if layout.toa5:  # Strain(2) is an element of an array, and INF is beyond the range
            units = dict(enumerate(layout.units, 1))
            columns = [replace(c, name=c.label, unit=units.get(c.number, "")) for c in columns]
            own = replace(options, missing=(*options.missing, "INF", "-INF"))
        proven = grid.decimal_proven or kind is Kind.WORKBOOK
        yield Table(path, columns, grid.lines, grid.decimal_commas, own, proven, done=grid.done)


def _columns(labels: list[str], unit_cells: list[str], arrays: list[pa.Array]) -> list[Column]:
    columns = []
    for index, (label, cells) in enumerate(zip(labels, arrays, strict=True)):
        name, unit = name_and_unit(label)
        cell = unit_cells[index] if index < len(unit_cells) else ""
        below, bracketed = name_and_unit(cell)
        columns.append(Column(index + 1, label, name, unit or (cell if below else bracketed), cells))
    return columns

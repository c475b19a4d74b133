"""The table reader behind every command: delimited text or Parquet, as named columns."""

from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from analysis.arrays import Flags, Floats, Integers
from analysis.errors import InputError
from monitor.formats.cells import BadCell, matching, to_numbers
from monitor.formats.delimited import read_grid
from monitor.formats.layout import HeaderTest, plain_name
from monitor.formats.mapping import Heading, mapped
from monitor.formats.options import NO_OPTIONS, ReadOptions
from monitor.formats.source import PARQUET, read_bytes, table_text
from monitor.formats.units import converted, name_and_unit

_PREVIEW = 1 << 18  # characters


@dataclass(frozen=True, eq=False)
class Column:
    number: int  # counted from 1
    label: str  # as the header has it; empty without one
    name: str  # the label without its unit
    unit: str  # as stated; empty if it is not
    cells: pa.Array  # trimmed text, or floats from Parquet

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

    def __len__(self) -> int:
        return len(self.columns[0].cells)

    def place(self, row: int) -> str:
        return f"row {row + 1}" if self.lines is None else f"line {self.lines[row]}"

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
            return to_numbers(column.cells, self.decimal_commas)

    def in_unit(self, column: Column, values: Floats, unit: str) -> Floats:
        """The column's `values` in `unit`. Take codes such as 999 out first: they are not converted."""
        result = converted(values, column.unit, unit)
        if result is None:
            raise InputError(
                f"{self.path}: column {column.title} is in '{column.unit}', which cannot be converted to "
                f"'{unit}'; convert it, or if it is only spelled otherwise give "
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
    raw = read_bytes(path)
    if raw.startswith(PARQUET):
        return _with_options(_read_parquet(path, raw), options)
    text = table_text(path, raw)
    if preview and len(text) > _PREVIEW:
        text = text[: text.rfind("\n", 0, _PREVIEW)]
    grid = read_grid(path, text, is_header)
    units = dict(enumerate(grid.layout.units))
    columns = [
        _column(index, label, units.get(index, ""), cells)
        for index, (label, cells) in enumerate(zip(grid.layout.labels, grid.columns, strict=True))
    ]
    return _with_options(Table(path, columns, grid.lines, grid.decimal_commas), options)


def _with_options(table: Table, options: ReadOptions) -> Table:
    headings = mapped(
        table.path, [Heading(c.number, c.label, c.name, c.unit) for c in table.columns], options
    )
    columns = [Column(h.number, h.label, h.name, h.unit, table.columns[h.number - 1].cells) for h in headings]
    return Table(table.path, columns, table.lines, table.decimal_commas, options)


def read_number_columns(path: Path, names: Sequence[str], options: ReadOptions = NO_OPTIONS) -> pd.DataFrame:
    """The named columns as floats, with NaN for what is missing."""
    table = read_table(path, options)
    numbers = {}
    for name in names:
        column = table.find(name)
        if column is None:
            raise InputError(f"{path}: there is no column '{name}'; {table.listing()}")
        numbers[name] = table.numbers(column)
    return pd.DataFrame(numbers)


def _column(index: int, label: str, unit_cell: str, cells: pa.Array) -> Column:
    name, unit = name_and_unit(label)
    below, bracketed = name_and_unit(unit_cell)
    return Column(index + 1, label, name, unit or (unit_cell if below else bracketed), cells)


def _read_parquet(path: Path, raw: bytes) -> Table:
    try:
        stored = pq.ParquetFile(pa.BufferReader(raw)).read()
    except (pa.ArrowException, OSError):
        raise InputError(f"{path}: the Parquet file is damaged or cut short; copy it again") from None
    columns: list[Column] = []
    for label, chunks in zip(stored.column_names, stored.columns, strict=True):
        cells = chunks.combine_chunks()
        if label.startswith("__index_level_"):  # the unnamed index of a DataFrame
            if not pa.types.is_timestamp(cells.type) or "time" in stored.column_names:
                continue
            label = "time"
        if not pa.types.is_floating(cells.type):
            try:
                cells = pc.utf8_trim_whitespace(cells.cast(pa.large_string())).fill_null("")
            except pa.ArrowException:
                raise InputError(
                    f"{path}: column {label} holds {cells.type}, not plain values; remove it"
                ) from None
        columns.append(_column(len(columns), label.strip(), "", cells))
    if not columns or not stored.num_rows:
        raise InputError(f"{path}: the file has no rows of data; export it again")
    return Table(path, columns)

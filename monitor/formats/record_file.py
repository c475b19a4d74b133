"""One column of any table, as a record to count cycles in."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from analysis.arrays import Floats
from analysis.errors import InputError
from monitor.formats.cells import MISSING, matching, missing_code
from monitor.formats.layout import plain_name
from monitor.formats.options import NO_OPTIONS, ReadOptions
from monitor.formats.stamps import read_times, time_columns
from monitor.formats.table import Column, Table, read_table
from monitor.formats.units import usual_spelling


@dataclass(frozen=True)
class Record:
    column: str  # its name, or its number without a header
    unit: str  # as the file states it
    samples: Floats  # in the order of the file, without the missing ones
    missing: int
    simulated: bool
    warnings: list[str]


def read_record(path: Path, column: str | None = None, options: ReadOptions = NO_OPTIONS) -> Record:
    """`column` is a name or a number from 1; it may be left out if there is only one besides time."""
    table = read_table(path, options)
    chosen = _only_column(table) if column is None else _named_column(table, column)
    _refuse_labelled_rows(table)
    values = table.numbers(chosen)
    samples = values[~np.isnan(values)]
    if not len(samples):
        raise InputError(
            f"{path}: every value in column {chosen.title} is missing; choose another with --column"
        )
    missing = len(values) - len(samples)
    warnings = []
    if missing:
        warnings.append(
            f"{missing:,} of {len(values):,} samples are missing, the first on "
            f"{table.place(int(np.isnan(values).argmax()))}; cycles are counted across the gaps"
        )
    if (row := missing_code(values)) is not None:
        warnings.append(
            f"{values[row]:g} on {table.place(row)} is counted as a sample; "
            "if it stands for a missing one, empty those cells"
        )
    if (row := _first_step_back(table)) is not None:
        warnings.append(
            f"time runs backwards on {table.place(row)}; samples are counted in the order of the file"
        )
    unit = chosen.unit if usual_spelling(chosen.unit) else ""  # a dash states none
    return Record(chosen.title, unit, samples, missing, bool(table.flags("simulated").any()), warnings)


def _named_column(table: Table, name: str) -> Column:
    if column := table.find(name):
        return column
    if name.isdecimal() and 1 <= int(name) <= len(table.columns):
        return table.columns[int(name) - 1]
    raise InputError(f"{table.path}: there is no column '{name}'; {table.listing()}")


def _only_column(table: Table) -> Column:
    aside = [*time_columns(table), table.find("simulated")]
    columns = [column for column in table.columns if column not in aside]
    columns = [column for column in columns if column.name or matching(column.text, ".").any()]
    if len(columns) > 1:
        columns = [column for column in columns if not _holds_remarks(column)]
    if len(columns) == 2 and plain_name(columns[0].name) in ("", "t") and _is_time(table, columns[0]):
        return columns[1]
    if len(columns) != 1:
        raise InputError(
            f"{table.path}: say which column to count with --column NAME or NUMBER; {table.listing()}"
        )
    return columns[0]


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


def _first_step_back(table: Table) -> int | None:
    """Counting needs no time, so one that cannot be read is no obstacle."""
    table = replace(table, options=replace(table.options, timezone="UTC"))
    for read in (lambda: read_times(table), lambda: table.numbers(time_columns(table)[0])):
        try:
            back = np.diff(read()) < 0
        except (InputError, IndexError):
            continue
        return int(back.argmax()) + 1 if back.any() else None
    return None

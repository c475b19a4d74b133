"""Measured points of an RAO's amplitude, as from a model test."""

from pathlib import Path

import numpy as np

from analysis.arrays import Floats
from analysis.errors import InputError
from monitor.formats.table import Column, Table, read_table

_TO_RADIANS = {"rad/s": 1.0, "hz": 2 * np.pi}
_MOMENTS = {"nm": 1e-6, "knm": 1e-3, "mnm": 1.0, "gnm": 1e3}  # in MN m


def read_measured_rao(path: Path, unit: str) -> tuple[Floats, Floats, Floats]:
    """Wave frequencies in rad/s, relative headings, and amplitudes in `unit` per m of wave amplitude."""
    table = read_table(path)
    if period := table.find("period"):
        frequency, given = None, _within(table, period, _in(table, period, "s"), 2.1, 62, "s")
    else:
        frequency = _column(table, "frequency", "rad/s")
        if (factor := _TO_RADIANS.get(_plain(frequency.unit))) is None:
            raise InputError(f"{path}: name the column 'frequency [rad/s]' or 'frequency [Hz]'")
        given = _within(table, frequency, factor * table.numbers(frequency), 0.1, 3, "rad/s")
    heading, amplitude = _column(table, "heading", "deg"), _column(table, "amplitude", f"{unit}/m")
    headings = _within(table, heading, _in(table, heading, "deg"), 0, 360, "degrees")
    stated, values = _plain(amplitude.unit), table.numbers(amplitude)
    if stated.endswith("/m") and _plain(unit) in _MOMENTS and stated[:-2] in _MOMENTS:
        values = values * _MOMENTS[stated[:-2]]
    elif stated != _plain(f"{unit}/m"):
        raise InputError(f"{path}: give the amplitude per m of wave amplitude, as 'amplitude [{unit}/m]'")
    amplitudes = _within(table, amplitude, values, 0, 1e9, f"{unit}/m")
    return given if frequency else 2 * np.pi / given, headings, amplitudes


def _plain(unit: str) -> str:
    return unit.replace(" ", "").lower()


def _column(table: Table, name: str, unit: str) -> Column:
    if (column := table.find(name)) is None:
        raise InputError(f"{table.path}: there is no column '{name} [{unit}]'; {table.listing()}")
    return column


def _in(table: Table, column: Column, unit: str) -> Floats:
    if not column.unit:
        raise InputError(
            f"{table.path}: column {column.title} has no unit; name it '{column.title} [{unit}]'"
        )
    return table.in_unit(column, table.numbers(column), unit)


def _within(table: Table, column: Column, values: Floats, low: float, high: float, unit: str) -> Floats:
    if (wrong := ~((values >= low) & (values <= high))).any():
        row = int(wrong.argmax())
        raise InputError(
            f"{table.path}: {table.place(row)}, column {column.title}: {values[row]:g} is not from "
            f"{low:g} to {high:g} {unit}; give values at full scale, and leave out the rest"
        )
    return values

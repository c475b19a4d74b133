"""What the readers of this package share. They raise InputError with the file's name."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from types import ModuleType

import numpy as np
from numpy.typing import NDArray

from analysis.arrays import Floats
from analysis.errors import InputError
from models.rao.frame import Frame
from models.vessel.hydro_files import PlacedFile
from monitor.formats.source import first_text, read_bytes
from monitor.formats.table import Column, Table
from monitor.formats.units import usual_spelling

LENGTHS = {"m": 1.0, "cm": 0.01, "mm": 0.001, "ft": 0.3048, "in": 0.0254}
_GRAVITIES = {"m": 9.81, "ft": 32.17}


def text_of(path: Path) -> str:
    return re.sub(r"\r\n?", "\n", first_text(path, len(read_bytes(path)) + 1))


def installed(module: str, path: Path) -> ModuleType:
    try:
        return import_module(module)
    except ImportError:
        raise InputError(
            f"{path}: reading it needs {module}; install it with: pip install '.[hydro]'"
        ) from None


@contextmanager
def expecting(path: Path, kind: str) -> Iterator[None]:
    """For code that follows a fixed layout, and trips in many ways over a file that has another."""
    try:
        yield
    except InputError:
        raise
    except (ValueError, LookupError, TypeError, AttributeError, StopIteration) as error:
        raise InputError(f"{path}: damaged, cut short, or not {kind} ({error}); export it again") from None


def stated_frame(path: Path, entry: PlacedFile, z_up: bool = False) -> Frame:
    if entry.origin is None:
        raise InputError(
            f"{path}: say where its origin lies with origin = [x, y, z]: in m forward of the aft "
            "perpendicular, to port of the centreline and above the keel"
        )
    if entry.axes is None:
        raise InputError(f'{path}: say where its x, y and z point, such as axes = ["forward", "port", "up"]')
    frame = Frame.of(entry.origin, entry.axes)
    if z_up and not (entry.axes[2] == "up" and frame.is_right_handed):
        raise InputError(f"{path}: this program's axes are right-handed with z up; correct the key axes")
    return frame


def length_unit(path: Path, gravity: float) -> float:
    """In m, for programs that work in any consistent units."""
    for unit, usual in _GRAVITIES.items():
        if abs(gravity / usual - 1) < 0.01:
            return LENGTHS[unit]
    raise InputError(f"{path}: a gravity of {gravity:g} is neither in m/s^2 nor in ft/s^2; use one of them")


def gridded(
    path: Path, frequencies: Floats, headings: Floats, values: NDArray
) -> tuple[Floats, Floats, NDArray]:
    """Rows of values in any order as frequencies, headings, and an array (column, frequency, heading)."""
    (rows, row), (columns, column) = (
        np.unique(each, return_inverse=True) for each in (frequencies, headings)
    )
    counts = np.zeros((len(rows), len(columns)), int)
    np.add.at(counts, (row, column), 1)
    if (counts != 1).any():
        at, towards = np.argwhere(counts != 1)[0]
        raise InputError(
            f"{path}: there are {counts[at, towards]} rows for {rows[at]:.4g} rad/s "
            f"({2 * np.pi / rows[at]:.4g} s) and heading {columns[towards]:g}; "
            "every heading needs each frequency once"
        )
    grid = np.empty((values.shape[1], *counts.shape), values.dtype)
    grid[:, row, column] = values.T
    return rows, columns, grid


def required_column(table: Table, name: str) -> Column:
    if (column := table.find(name)) is None:
        raise InputError(f"{table.path}: there is no column '{name}'; {table.listing()}")
    return column


def numbers(table: Table, column: Column) -> Floats:
    try:
        return table.numbers(column)
    except InputError as error:  # its hints are for commands that have --read
        raise InputError(re.sub(r"[,;] (or )?(if it stands for|give --read) .*", "", str(error))) from None


def filled(table: Table, column: Column) -> Floats:
    values = numbers(table, column)
    require(table, column, ~np.isnan(values), "the value is missing; fill it in")
    return values


def require(table: Table, column: Column, good: NDArray, problem: str) -> None:
    if not good.all():
        raise InputError(f"{table.path}: {table.place(int(good.argmin()))}, column {column.title}: {problem}")


def measured(table: Table, column: Column, units: Mapping[str, float], default: str | None = None) -> Floats:
    """A column's values times the factor of its unit, which must be stated unless there is a default."""
    factors = {_spelling(unit): factor for unit, factor in units.items()}
    unit = _spelling(column.unit or "?")
    if default and unit in ("", "?"):
        unit = _spelling(default)
    if unit not in factors:
        raise InputError(
            f"{table.path}: column {column.title} needs one of the units {', '.join(units)} in its header, "
            f"as in '{column.title} [{next(iter(units))}]'"
            + (f", not '{column.unit}'" if column.unit else "")
        )
    return filled(table, column) * factors[unit]


def _spelling(unit: str) -> str:
    return "/".join(usual_spelling(part).replace(".", "").replace("·", "") for part in unit.split("/"))

"""A wave climate as a scatter diagram: a matrix of height against period, or a weighted list."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa

from analysis.arrays import Floats
from analysis.errors import InputError
from models.climate.sea_states import PERIODS, complete, significant_height
from monitor.formats.cells import BadCell, is_value, to_numbers
from monitor.formats.delimited import TOTAL
from monitor.formats.layout import Row, plain_name
from monitor.formats.options import NO_OPTIONS, ReadOptions
from monitor.formats.stamps import time_columns
from monitor.formats.table import Table, read_table
from monitor.formats.units import contradicts, name_and_unit
from monitor.formats.wave_checks import QUANTITIES, Origin, checked_states
from monitor.formats.wave_columns import numbers_in, wave_columns

_AXES = {
    "hs": "hs",
    "hm0": "hs",
    "tp": "tp",
    "tz": "tz",
    "tm02": "tz",
    "t02": "tz",
    "t0m1": "t0m1",
    "te": "t0m1",
}
_AXIS = re.compile(rf"(?<![a-z0-9])({'|'.join(_AXES)})(?![a-z0-9])\s*(?:[\[(](.*?)[\])])?")
_CORNER = r"write Hs\Tp, Hs\Tz or Hs\T0m1 in the corner cell (rows\columns)"


def read_scatter_file(path: Path, options: ReadOptions = NO_OPTIONS) -> pd.DataFrame:
    """The sea states that occur, with all of COLUMNS and a `weight` that sums to 1."""
    table = read_table(path, options, is_header=_is_header)
    if weight := table.find("weight"):
        origin = Origin(str(path), table.place)
        given, weights = wave_columns(table), table.numbers(weight)
        origin.refuse(
            np.isnan(weights), "weight", lambda _: "it is missing; write 0 for a sea state that never occurs"
        )
    elif _is_matrix(table):
        given, weights, origin = _matrix(table)
    else:
        raise InputError(
            f"{path}: this is no scatter diagram; give a list a column 'weight', or for a matrix {_CORNER}"
        )
    origin.refuse(
        weights < 0,
        "weight",
        lambda row: f"{weights[row]:g} is negative; write 0 for a sea state that never occurs",
    )
    occurs = weights > 0
    if not occurs.any():
        raise InputError(f"{path}: every weight is 0; give how often each sea state occurs")
    # A matrix has classes that no sea reaches: only those that occur must be possible.
    given = {name: np.where(occurs, values, np.nan) for name, values in given.items()}
    states = checked_states(given, len(weights), origin)
    no_height = occurs & np.isnan(significant_height(states))
    origin.refuse(no_height, "hs", lambda _: "the wave height is missing; give it, or remove the row")
    states.insert(0, "weight", weights / weights.sum())
    return complete(states[occurs].reset_index(drop=True))


def is_scatter_file(path: Path, options: ReadOptions = NO_OPTIONS) -> bool:
    """A climate rather than a table in time. Raises InputError for what is no table at all."""
    table = read_table(path, options, is_header=_is_header, preview=True)
    return not time_columns(table) and (table.find("weight") is not None or _is_matrix(table))


def _is_header(row: Row) -> bool:
    """A matrix has numbers in its header, so it is known by its corner."""
    row = row[1:] if row and _is_direction(row[0]) else row
    return len(row) > 2 and bool(_AXIS.search(row[0].lower())) and _are_classes(row[1:])


def _is_direction(label: str) -> bool:
    return plain_name(name_and_unit(label)[0]) in ("from", "wave_from")


def _are_classes(labels: Row) -> bool:
    return sum(label[:1].isdigit() for label in labels) >= max(1, len(list(filter(None, labels))) / 2)


def _is_matrix(table: Table) -> bool:
    labels = [column.label for column in table.columns]
    if any(labels):
        return _are_classes(labels[1:])
    return len(labels) > 2 and not is_value(table.columns[0].text[0].as_py())  # a corner that names no axis


def _axes(table: Table, corner: str) -> tuple[str, str]:
    """What the rows are, and what the columns."""
    found, period = (
        [(_AXES[name], unit) for name, unit in _AXIS.findall(corner.lower())],
        table.options.period,
    )
    if period and [name for name, _ in found] in ([], ["hs"]):
        found = [*(found or [("hs", "")]), (period, "")]
    names = sorted(name for name, _ in found)
    if names not in (["hs", other] for other in PERIODS):
        raise InputError(
            f"{table.path}: the corner cell '{corner}' does not say which period the classes are; {_CORNER}, "
            "or for heights down the side give --read period=tp, period=tz or period=t0m1"
        )
    if period and period != names[1]:
        raise InputError(f"{table.path}: the corner cell says {names[1]}, but --read period says {period}")
    for name, unit in found:
        if contradicts(unit, QUANTITIES[name].unit):
            raise InputError(
                f"{table.path}: the corner cell has {name} in '{unit}'; convert it to {QUANTITIES[name].unit}"
            )
    return found[0][0], found[1][0]


def _matrix(table: Table) -> tuple[dict[str, Floats], Floats, Origin]:
    """The matrix as a list, row by row."""
    columns = [column for column in table.columns if not TOTAL.fullmatch(name_and_unit(column.label)[0])]
    sector = columns.pop(0) if _is_direction(columns[0].label) else None
    side = columns.pop(0)
    down, across = _axes(table, side.label)
    try:
        top = to_numbers(pa.array([column.label.replace(",", ".") for column in columns]), False)
    except BadCell as bad:
        raise InputError(
            f"{table.path}: header, column {columns[bad.row].number}: '{columns[bad.row].label}' "
            "is no class; write the middle of the class as one number, or Total above sums"
        ) from None
    left = table.numbers(side)
    # A sector's direction may stand in its first row alone.
    directions = (
        np.zeros(len(left))
        if sector is None
        else pd.Series(numbers_in(table, sector, QUANTITIES["from"])).ffill().to_numpy()
    )
    for classes, origin in (
        (left + 1j * directions, Origin(str(table.path), table.place)),
        (top, Origin(str(table.path), lambda index: f"header, column {columns[index].number}")),
    ):
        wrong = np.isnan(classes) | pd.Index(classes).duplicated()
        origin.refuse(
            wrong, "class", lambda _: "it is missing or repeated; give each its middle, and label sums Total"
        )
    weights = np.nan_to_num(np.column_stack([table.numbers(column) for column in columns]))

    def place(cell: int) -> str:
        return f"{table.place(cell // len(top))}, column {columns[cell % len(top)].number}"

    given = {down: np.repeat(left, len(top)), across: np.tile(top, len(left))}
    given |= {} if sector is None else {"from": np.repeat(directions, len(top))}
    return given, weights.ravel(), Origin(str(table.path), place)

"""Finding the columns of the plain wave table in a file."""

import re
from difflib import get_close_matches

import numpy as np

from analysis.arrays import Floats
from analysis.errors import InputError
from models.climate.sea_states import COLUMNS, PERIODS
from monitor.formats.layout import plain_name
from monitor.formats.table import Column, Table
from monitor.formats.units import contradicts
from monitor.formats.wave_checks import ALIASES, QUANTITIES, Quantity, is_code

DURATION = Quantity("s", 86_400)
NAMES = (
    "hs, tp (or tz or t0m1), from (also with the prefixes sea_, swell_ and swell2_), "
    "wind_speed, wind_from, current_speed, current_to"
)
# Other columns are passed over, but not one that seems to hold what we would then take as unknown.
_LOOKALIKE = re.compile(
    r"(^|_)(hs|hm0|swh|wvht|tp|tz|t0m1|mwd|thq|dir[mp]?|wdir|wspd|direction|from|to)(_|$)"
    r"|(wave|sea|swell).*(height|period)|(wind|current).*(speed|dir)"
)


def plain_column(column: Column) -> str | None:
    """Which of COLUMNS it is."""
    name = plain_name(column.name)
    name = ALIASES.get(name, name)
    return name if name in COLUMNS else None


def wave_columns(table: Table) -> dict[str, Floats]:
    found: dict[str, Column] = {}
    for column in table.columns:
        name = plain_column(column)
        if name in found:
            raise InputError(
                f"{table.path}: columns {found[name].number} and {column.number} both give {name}; remove one"
            )
        if name is not None:
            found[name] = column
    if not found:
        raise InputError(
            f"{table.path}: this is no wave data that Hullwatch knows; {table.listing()}. "
            f"Name the columns time, {NAMES}; or map them, as in --read columns.hs=NAME"
        )
    if "hs" in found and not found.keys() & set(PERIODS) and not any(name.endswith("_hs") for name in found):
        raise InputError(
            f"{table.path}: no column is named tp, tz or t0m1, and 'hs' has no period; {table.listing()}. "
            "Say which is which, as in --read columns.tp=NAME or --read columns.tz=NAME"
        )
    absent = [name for name in COLUMNS if name not in found]
    for column in table.columns:
        name = plain_name(column.name)
        if column not in found.values() and (
            _LOOKALIKE.search(name) or get_close_matches(name, absent, 1, 0.88)
        ):
            raise InputError(
                f"{table.path}: column {column.title} looks like wave, wind or current data, but its meaning "
                f"is not known; pass over it with --read 'ignore={column.title}', or map it with "
                f"--read 'columns.NAME={column.title}' to one of {NAMES}. "
                "If wave directions are 'going to', name them 'from' and give --waves to"
            )
    return {name: numbers_in(table, column, QUANTITIES[name]) for name, column in found.items()}


def numbers_in(table: Table, column: Column, quantity: Quantity) -> Floats:
    """In our unit. 99 is a code for a missing value in knots or feet, and a value in cm."""
    given = table.numbers(column)
    if not contradicts(column.unit, quantity.unit):
        return given
    values = table.in_unit(column, given, quantity.unit)
    return np.where(
        is_code(given) & ((given < 0) | (given >= 999) | (values > quantity.highest / 2)), np.nan, values
    )

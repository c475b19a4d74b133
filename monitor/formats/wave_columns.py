"""Finding the columns of the plain wave table in a file."""

import re
from difflib import get_close_matches

from analysis.arrays import Floats
from analysis.errors import InputError
from models.climate.sea_states import COLUMNS
from monitor.formats.layout import plain_name
from monitor.formats.table import Column, Table
from monitor.formats.units import contradicts
from monitor.formats.wave_checks import ALIASES, QUANTITIES

NAMES = (
    "hs, tp or tz, and from (also with the prefixes sea_, swell_ and swell2_), "
    "wind_speed, wind_from, current_speed, current_to"
)
# Other columns are passed over, but not one that seems to hold what we would then take as unknown.
_LOOKALIKE = re.compile(
    r"(^|_)(hs|hm0|swh|wvht|tp|tz|mwd|thq|dir[mp]?|wdir|wspd|direction|from|to)(_|$)"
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
            f"{table.path}: this is neither a plain wave table nor NORA10; {table.listing()}. "
            f"Name the columns time, {NAMES}"
        )
    absent = [name for name in COLUMNS if name not in found]
    for column in table.columns:
        name = plain_name(column.name)
        if column not in found.values() and (
            _LOOKALIKE.search(name) or get_close_matches(name, absent, 1, 0.88)
        ):
            raise InputError(
                f"{table.path}: column {column.title} looks like wave, wind or current data, but its meaning "
                f"is not known; remove it, or use one of the names {NAMES}. "
                "If wave directions are 'going to', name them 'from' and give --waves to"
            )
    return {name: numbers_in(table, column, QUANTITIES[name].unit) for name, column in found.items()}


def numbers_in(table: Table, column: Column, unit: str) -> Floats:
    if contradicts(column.unit, unit):
        raise InputError(f"{table.path}: column {column.title} is in '{column.unit}'; convert it to {unit}")
    return table.numbers(column)

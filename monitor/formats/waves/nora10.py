"""The NORA10 hindcast of MET Norway, whose directions are "coming from" and whose times are UTC."""

from datetime import UTC

import numpy as np
import pyarrow as pa

from analysis.arrays import Floats, Integers
from analysis.errors import InputError
from monitor.formats.stamps import parse_times
from monitor.formats.table import Table

_TIME = ["YEAR", "M", "D", "H"]
# The names repeat, so only their order tells the total sea, the wind sea and the swell apart.
_WAVES = ["HS", "TP", "TM", "DIRP", "DIRM", "HS", "TP", "DIRP", "HS", "TP", "DIRP"]
_PARTITIONS = ("sea_hs", "sea_tp", "sea_from", "swell_hs", "swell_tp", "swell_from")


def _names(table: Table) -> list[str]:
    return [column.name.upper() for column in table.columns]


def is_nora10(table: Table) -> bool:
    return {*_TIME, "HS"} <= set(_names(table))


def read_nora10(table: Table) -> tuple[Integers, dict[str, Floats]]:
    """The times, and the columns under the names of the plain wave table."""
    names = _names(table)
    first = names.index("HS")
    if names[first : first + len(_WAVES)] != _WAVES or not {"W10", "D10"} <= set(names):
        raise InputError(
            f"{table.path}: NORA10 has the columns W10 and D10, and {' '.join(_WAVES)} in this order; "
            "use the file as delivered, or write a plain wave table"
        )
    places = {name: first + 5 + index for index, name in enumerate(_PARTITIONS)}
    places |= {"hs": first, "tp": first + 1, "from": first + 3}  # the total sea, at its peak
    places |= {"wind_speed": names.index("W10"), "wind_from": names.index("D10")}
    given = {name: table.numbers(table.columns[place]) for name, place in places.items()}
    for prefix in ("sea_", "swell_", ""):
        # Tp 0 marks an absent system; its direction 220 and its height of up to 0.2 m are fillers.
        absent = given[prefix + "tp"] == 0
        given[prefix + "hs"][absent] = 0.0
        given[prefix + "from"][absent] = np.nan

    parts = (table.numbers(table.columns[names.index(name)]).tolist() for name in _TIME)
    text = [
        f"{year:04g}-{month:02g}-{day:02g}T{hour:02g}:00"
        for year, month, day, hour in zip(*parts, strict=True)
    ]
    with table.reading(table.columns[names.index("YEAR")]):
        return parse_times(pa.array(text), UTC), given

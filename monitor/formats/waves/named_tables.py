"""Tables that are known by the names of their columns: NORA3, ERA5, and the contour benchmark's buoys."""

from dataclasses import replace

from analysis.arrays import Floats, Integers
from analysis.errors import InputError
from monitor.formats.layout import plain_name
from monitor.formats.stamps import read_times
from monitor.formats.table import Table
from monitor.formats.wave_checks import QUANTITIES, Origin
from monitor.formats.wave_columns import numbers_in
from monitor.formats.waves.reading import Reading, wind_of

_NORA3 = {
    "hs": "hs", "tp": "tp", "tm2": "tz", "tmp": "t0m1", "thq": "from",
    "hs_sea": "sea_hs", "tp_sea": "sea_tp", "thq_sea": "sea_from",
    "hs_swell": "swell_hs", "tp_swell": "swell_tp", "thq_swell": "swell_from",
    "wind_speed_10m": "wind_speed", "wind_direction_10m": "wind_from",
}  # fmt: skip
ERA5 = {
    "swh": "hs", "pp1d": "tp", "mp2": "tz", "mwp": "t0m1", "mwd": "from",
    "shww": "sea_hs", "p2ww": "sea_tz", "mpww": "sea_t0m1", "mdww": "sea_from",
    "shts": "swell_hs", "p2ps": "swell_tz", "mpts": "swell_t0m1", "mdts": "swell_from",
}  # fmt: skip
ERA5_WIND = ("u10", "v10")
_BENCHMARK = {"significant wave height": "hs", "zero-up-crossing period": "tz"}


def named_format(table: Table) -> str | None:
    names = {plain_name(column.name) for column in table.columns}
    if "hs" in names and names & {"thq", "thq_sea", "hs_sea"}:
        return "NORA3"
    if names & {"swh", "shww"} and names & {"mwp", "pp1d", "mp2", "mpww", "p2ww", "valid_time"}:
        return "ERA5"
    if names >= {"valid_time", *ERA5_WIND}:
        return "ERA5"
    is_benchmark = names == {"time", *map(plain_name, _BENCHMARK)} and any(
        column.unit.upper() == "YYYY-MM-DD-HH" for column in table.columns
    )
    return "the environmental contour benchmark" if is_benchmark else None


def read_named_table(table: Table, name: str) -> Reading:
    names = {"NORA3": _NORA3, "ERA5": ERA5}.get(name, _BENCHMARK)
    given = {
        ours: numbers_in(table, column, QUANTITIES[ours])
        for theirs, ours in names.items()
        if (column := table.find(theirs))
    }
    if name == "ERA5":
        _require_one_place(table)
        east, north = map(table.find, ERA5_WIND)
        if east and north:
            given |= wind_of(table.numbers(east), table.numbers(north))
    origin = Origin(str(table.path), table.place)
    # NORA3 is passed on with either convention, under the same names.
    return Reading(name, origin, _in_utc(table), whole_partitions(given), says_direction=name != "NORA3")


def whole_partitions(given: dict[str, Floats]) -> dict[str, Floats]:
    """A download may hold the heights of wind sea and swell but not their periods."""
    complete = all(
        prefix + "hs" in given and any(prefix + period in given for period in ("tp", "tz", "t0m1"))
        for prefix in ("sea_", "swell_")
    )
    if complete or "hs" not in given:
        return given
    return {name: values for name, values in given.items() if not name.startswith(("sea_", "swell_"))}


def _in_utc(table: Table) -> Integers:
    columns = [replace(c, name="time") if plain_name(c.name) == "valid_time" else c for c in table.columns]
    return read_times(replace(table, columns=columns, options=replace(table.options, timezone="UTC")))


def _require_one_place(table: Table) -> None:
    for column in filter(None, map(table.find, ("latitude", "longitude"))):
        if len(column.cells.unique()) > 1:
            raise InputError(f"{table.path}: the rows are for several places; keep those of the vessel's")

"""Time stamps, as nanoseconds since 1970 in UTC."""

import re
from datetime import UTC, tzinfo

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from analysis.arrays import Integers
from analysis.errors import InputError
from monitor.formats.cells import BadCell, cast, matching
from monitor.formats.layout import TIME_NAMES, plain_name
from monitor.formats.options import time_zone
from monitor.formats.table import Column, Table
from monitor.formats.units import usual_spelling

_EXAMPLE = "2026-01-05T12:00:00Z"
_NAME_THE_ZONE = (
    "if the stamps are UTC, name the column 'time (UTC)'; "
    "otherwise add their offset, or give the zone, as in --timezone Europe/Oslo"
)
_DATE = r"^\d{4}[-/.]\d\d[-/.]\d\d"
_TO_ISO = (
    (r"^(\d{4})[/.](\d\d)[/.](\d\d)", r"\1-\2-\3"),
    (r"^(\d{4})(\d\d)(\d\d)T(\d\d)(\d\d)(\d\d)", r"\1-\2-\3T\4:\5:\6"),
    (r"^(.{10})\s+(\d:)", r"\1T0\2"),
    (r"\s*(UTC|GMT|Z)$", "Z"),
    (r"\s+([-+][\d:]+)$", r"\1"),
    (r"[.,](\d{1,9})\d*((Z|[-+][\d:]+)?)$", r".\1\2"),
)


def time_columns(table: Table) -> list[Column]:
    """All that are named like a time, the likeliest first."""
    return [column for name in TIME_NAMES for column in table.columns if plain_name(column.name) == name]


def read_times(table: Table) -> Integers:
    """The time of each row. Stamps without a zone are in UTC if the header says so, else in --timezone."""
    column, text = _stamps(table)
    zone = time_zone(table.options.timezone) if table.options.timezone else None
    if any(usual_spelling(named.unit) == "utc" for named in (column, table.find("time")) if named):
        zone = UTC
    with table.reading(column):
        if matching(text, _DATE + "$").all():
            raise BadCell(0, f"'{text[0]}' has no time of day; write stamps like {_EXAMPLE}")
        return parse_times(text, zone)


def _stamps(table: Table) -> tuple[Column, pa.Array]:
    named = time_columns(table)
    if not named:
        raise InputError(
            f"{table.path}: there is no column 'time'; {table.listing()}. "
            f"Give each row a stamp like {_EXAMPLE} under that name"
        )
    for name in TIME_NAMES:
        table.find(name)  # refuses a name that is there twice
    date, clock = table.find("date"), table.find("time")
    if date and clock and matching(clock.text[:1], r"^\d\d?:\d\d")[0]:
        days = pc.replace_substring_regex(date.text, r"[T ]00:00:00(\.0*)?$", "")
        if not matching(days[:1], ":")[0]:
            return date, pc.binary_join_element_wise(days, clock.text, pa.scalar(" ", days.type))
    for pattern in (_DATE + r".\d", "."):
        for column in named:
            if matching(column.text[:100], pattern).any():
                return column, column.text
    return named[0], named[0].text


def parse_times(text: pa.Array, zone: tzinfo | None, cure: str = _NAME_THE_ZONE) -> Integers:
    """ISO 8601 stamps. Those without a zone are in `zone`, or refused with `cure`. Raises BadCell."""
    try:
        return _nanoseconds(text, "UTC")
    except BadCell:
        pass
    iso = text
    if not matching(text, r"^\d{4}-\d\d-\d\d[T ]\d\d:\d\d(:\d\d(\.\d{1,9})?)?$").all():
        iso = pc.ascii_upper(text)
        for pattern, replacement in _TO_ISO:
            iso = pc.replace_substring_regex(iso, pattern, replacement)
    zoned = matching(iso, r"[T ].*(Z|[-+]\d\d:?(\d\d)?)$")
    times = np.empty(len(text), np.int64)
    for rows, arrow_zone in ((np.flatnonzero(zoned), "UTC"), (np.flatnonzero(~zoned), None)):
        try:
            times[rows] = _nanoseconds(iso.take(rows), arrow_zone)
        except BadCell as bad:
            row = int(rows[bad.row])
            raise BadCell(row, _why_no_time(text[row].as_py())) from None
    local = np.flatnonzero(~zoned)
    if not len(local):
        return times
    if zone is None:
        raise BadCell(int(local[0]), f"'{text[int(local[0])]}' has no time zone; {cure}")
    index = pd.DatetimeIndex(times[local].view("M8[ns]")).tz_localize(
        zone, ambiguous="NaT", nonexistent="NaT"
    )
    if index.hasnans:
        row = int(local[index.isna().argmax()])
        raise BadCell(
            row,
            f"'{text[row]}' occurs twice or not at all in {zone}, as the clocks change; write the stamps "
            "with their offset, or give a fixed one such as --timezone +01:00",
        )
    times[local] = index.as_unit("ns").asi8
    return times


def _nanoseconds(text: pa.Array, zone: str | None) -> Integers:
    if len(text):
        cast(text[:1], pa.timestamp("ns", zone))  # failing on every cell of a long column is slow
    return cast(text, pa.timestamp("ns", zone)).cast(pa.int64()).to_numpy()


def _why_no_time(cell: str) -> str:
    if not cell:
        return "the time is missing; fill it in, or remove the row"
    if re.match(r"\d\d?[-/.]\d\d?[-/.]\d\d", cell):
        return f"'{cell}' may have the day or the month first; write the year first, like {_EXAMPLE}"
    if re.fullmatch(r"[-+]?[\d.,]+([eE][-+]?\d+)?", cell):
        return f"'{cell}' is a number, whose origin and unit are not known; write stamps like {_EXAMPLE}"
    return f"'{cell}' is no valid time; write it in ISO 8601, like {_EXAMPLE}"


def format_times(times: Integers) -> pa.Array:
    """ISO 8601 with a Z, and as many decimals as it takes to be exact."""
    unit = next(
        unit
        for unit, size in (("s", 10**9), ("ms", 10**6), ("us", 10**3), ("ns", 1))
        if not (times % size).any()
    )
    text = pa.array(times, pa.timestamp("ns")).cast(pa.timestamp(unit)).cast(pa.string())
    return pc.binary_join_element_wise(pc.binary_replace_slice(text, 10, 11, "T"), "Z", "")

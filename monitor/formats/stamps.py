"""Time stamps, as nanoseconds since 1970 in UTC."""

import re
from datetime import UTC, tzinfo
from itertools import takewhile
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from analysis.arrays import Integers
from analysis.errors import InputError
from monitor.formats.cells import BadCell, cast, matching
from monitor.formats.dates import date_order, to_iso
from monitor.formats.layout import TIME_NAMES, plain_name
from monitor.formats.options import ReadOptions, time_zone
from monitor.formats.table import Column, Table
from monitor.formats.units import converted, usual_spelling

_EXAMPLE = "2026-01-05T12:00:00Z"
_NAME_THE_ZONE = (
    "if the stamps are UTC, name the column 'time (UTC)'; "
    "otherwise add their offset, or give the zone, as in --timezone Europe/Oslo"
)
_CLOCK = r"^\d\d?[:.]\d\d[:.]\d\d|^\d\d?:\d\d"
_NUMBER = r"^[-+]?\d*[.,]?\d+([eE][-+]?\d+)?$"
_PARTS = (("year", "yyyy"), ("month",), ("day",), ("hour",), ("minute", "min"), ("second", "sec"))
# The origin and the unit in ns, and the finest step that a float of that size holds.
_EPOCHS = {"unix": (0, 10**9, 1000), "unix-ms": (0, 10**6, 1000), "excel": (-25_569, 86_400 * 10**9, 10**6)}
_LATEST = 9e18  # ns


def time_columns(table: Table) -> list[Column]:
    """All that are named like a time, the likeliest first."""
    return [column for name in TIME_NAMES for column in table.columns if plain_name(column.name) == name]


def calendar_columns(table: Table) -> list[Column]:
    """Year, month, day and hour, and minute and second where they follow; or none."""
    by_name = {plain_name(column.name): column for column in table.columns}
    found = [next((by_name[name] for name in names if name in by_name), None) for names in _PARTS]
    columns = list(filter(None, takewhile(bool, found)))
    return columns if len(columns) >= 4 else []


def read_times(table: Table) -> Integers:
    """The time of each row. The zone is the stamp's own, else the header's, else that of --timezone."""
    column, text = _stamps(table)
    options = table.options
    zone = _stated_zone(table, column) or (time_zone(options.timezone) if options.timezone else None)
    with table.reading(column):
        if (options.epoch or options.start) and matching(text[:1], _NUMBER)[0]:
            return _counted_times(table, column, text, zone)
        if matching(text[:1], r"^\d\d?:\d\d")[0]:
            raise BadCell(0, f"'{text[0]}' has no date; add a column 'date', or write stamps like {_EXAMPLE}")
        if matching(text, r"^\d+[-/.]\d+[-/.]\d+$").all():
            raise BadCell(0, f"'{text[0]}' has no time of day; write stamps like {_EXAMPLE}")
        if options.start:
            raise BadCell(0, "the file has its own dates; leave out --start")
        return parse_times(text, zone, order=options.dates)


def proven_date_order(table: Table) -> Any:
    """What the first part of a file proves holds for the rest."""
    return table.options.dates or (date_order(_stamps(table)[1]) if time_columns(table) else None)


def start_time(options: ReadOptions) -> int:
    zone = time_zone(options.timezone) if options.timezone else None
    cure = f"write it like {_EXAMPLE}, or give --timezone"
    try:
        return int(parse_times(pa.array([options.start]), zone, cure, options.dates)[0])
    except BadCell as bad:
        raise InputError(f"--start: {bad}") from None


def _stated_zone(table: Table, column: Column) -> tzinfo | None:
    for named in (column, *(one for one in time_columns(table) if matching(one.text[:1], _CLOCK)[0])):
        if offset := re.fullmatch(r"(?:utc|gmt)([-+])(\d\d?):?(\d\d)?", usual_spelling(named.unit)):
            return time_zone(f"{offset[1]}{offset[2]:0>2}:{offset[3] or '00'}")
        if usual_spelling(named.unit) == "utc" or "utc" in plain_name(named.name):
            return UTC
    return None


def _stamps(table: Table) -> tuple[Column, pa.Array]:
    named = time_columns(table)
    if not named:
        if parts := calendar_columns(table):
            return parts[0], _from_parts(table, parts)
        raise InputError(
            f"{table.path}: there is no column 'time'; {table.listing()}. "
            f"Give each row a stamp like {_EXAMPLE} under that name, or give --read columns.time=NAME"
        )
    for name in TIME_NAMES:
        table.find(name)  # refuses a name that is there twice
    date = table.find("date") or table.find("date_utc")
    clock = next((one for one in named if one is not date and matching(one.text[:1], _CLOCK)[0]), None)
    if date and clock and not matching(clock.text[:1], r"^\d+\.\d+\.\d+\s")[0]:
        days = pc.replace_substring_regex(date.text, r"[T ]00:00:00(\.0*)?$", "")
        if not matching(days[:1], ":")[0]:
            return date, pc.binary_join_element_wise(days, clock.text, pa.scalar(" ", days.type))
    for pattern in (r"^\d+[-/.]\d+[-/.]\d+\D\d", "."):
        for column in named:
            if matching(column.text[:100], pattern).any():
                return column, column.text
    return named[0], named[0].text


def _from_parts(table: Table, parts: list[Column]) -> pa.Array:
    numbers = [table.numbers(column).tolist() for column in parts] + [[0.0] * len(table)] * (6 - len(parts))
    pattern = "{:g}-{:02g}-{:02g}T{:02g}:{:02g}:{:09.6f}"
    return pa.array([pattern.format(*row) for row in zip(*numbers, strict=True)])


def _counted_times(table: Table, column: Column, text: pa.Array, zone: tzinfo | None) -> Integers:
    """Numbers that count from an epoch, or from --start."""
    options, counts = table.options, table.numbers(column)
    if options.epoch:
        origin, unit, step = _EPOCHS[options.epoch]
        times = (counts + origin) * unit
    else:
        seconds = converted(counts, column.unit, "s")
        if seconds is None or not (usual_spelling(column.unit) or options.rate):
            raise BadCell(
                0, f"the unit of this time is not known; give it, as in --read units.{column.title}=s"
            )
        times, step = seconds * 1e9, 1
    start = 0 if options.epoch else start_time(options)
    if (wrong := ~(np.abs(times) < _LATEST - abs(start))).any():
        row = int(wrong.argmax())
        problem = f"'{text[row]}' is out of range; check its unit and --read epoch"
        raise BadCell(row, problem if text[row].as_py() else _why_no_time(""))
    counted = np.rint(times / step).astype(np.int64) * step + start
    if options.epoch == "excel":  # it counts on the wall clock
        return _localised(counted, np.arange(len(counted)), text, zone, _NAME_THE_ZONE)
    return counted


def parse_times(
    text: pa.Array, zone: tzinfo | None, cure: str = _NAME_THE_ZONE, order: str | None = None
) -> Integers:
    """Stamps without a zone are in `zone`, or refused with `cure`. Raises BadCell."""
    try:
        return _nanoseconds(text, "UTC")
    except BadCell:
        pass
    iso = to_iso(text, order)
    if (midnight := matching(iso, r"^.{11}24:00(:00(\.0+)?)?($|[-+Z])")).any():  # of the next day
        iso = pc.if_else(midnight, pc.utf8_replace_slice(iso, 11, 13, "00"), iso)
    zoned = matching(iso, r"[T ].*(Z|[-+]\d\d:?(\d\d)?)$")
    times = np.empty(len(text), np.int64)
    for rows, arrow_zone in ((np.flatnonzero(zoned), "UTC"), (np.flatnonzero(~zoned), None)):
        try:
            times[rows] = _nanoseconds(iso.take(rows), arrow_zone)
        except BadCell as bad:
            row = int(rows[bad.row])
            raise BadCell(row, _why_no_time(text[row].as_py())) from None
    return _localised(times + midnight * 86_400 * 10**9, np.flatnonzero(~zoned), text, zone, cure)


def _localised(times: Integers, local: Integers, text: pa.Array, zone: tzinfo | None, cure: str) -> Integers:
    """With the rows `local` moved from the wall clock of `zone` to UTC."""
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
    if re.fullmatch(_NUMBER, cell):
        return (
            f"'{cell}' is a number, whose origin and unit are not known; give --read epoch=unix, unix-ms or "
            "excel, or for a logger's elapsed time --start"
        )
    if re.match(r"\d\d?[-/.]\d\d?[-/.]\d\d", cell):
        return f"'{cell}' is no valid time, or has its day and month in another order; check --read dates"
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

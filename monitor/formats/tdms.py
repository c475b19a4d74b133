"""NI TDMS files, through npTDMS. Their time stamps are UTC by the format's definition."""

import logging
import struct
from collections import defaultdict
from collections.abc import Generator, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa

from analysis.errors import InputError
from monitor.formats.layout import TIME_NAMES, plain_name
from monitor.formats.mapping import Heading, mapped
from monitor.formats.options import ReadOptions
from monitor.formats.rates import nominal
from monitor.formats.source import opened
from monitor.formats.table import Column, Table
from monitor.formats.units import converted

Parts = Generator[Table, None, None]

_CELLS = 500_000  # in a part
_FIRST_ROWS = 1000  # every stream's first part is held at once
_RELATIVE = np.datetime64("1905-01-01")  # LabVIEW counts from 1904; a start there is no date
_DAMAGE = (ValueError, KeyError, IndexError, TypeError, OverflowError, MemoryError, NotImplementedError)


@contextmanager
def tdms_tables(
    path: Path, options: ReadOptions, growing: bool
) -> Iterator[tuple[dict[str, Parts], list[str]]]:
    """The channels of each group and timing as a table in parts, and notes on what was left out."""
    from nptdms import TdmsFile
    from nptdms.log import log_manager

    log_manager.set_level(logging.ERROR)
    with opened(path) as file:
        with _reading(path):
            tdms = TdmsFile.open(file)
            channels = [
                c for group in tdms.groups() for c in group.channels() if len(c) and c.dtype.kind in "fiuM"
            ]
            cut = tdms.file_status.incomplete_final_segment
        if not channels:
            raise InputError(f"{path}: the TDMS file has no channel with numbers; export it again")
        notes = ["the file is cut short; what it holds up to there is read"] if cut and not growing else []
        headings = [_heading(number, channel) for number, channel in enumerate(channels, 1)]
        by_timing, clocks = defaultdict(list), defaultdict(list)
        for heading in mapped(path, headings, options):
            channel = channels[heading.number - 1]
            if channel.dtype.kind == "M" or plain_name(heading.name) in TIME_NAMES:
                clocks[channel.group_name].append((heading, channel))
            else:
                by_timing[channel.group_name, _timing(path, channel), len(channel)].append((heading, channel))
        # A file's own date may be when it was saved, so it is only offered.
        dates = (f"{key} is {at}Z" for key, at in tdms.properties.items() if isinstance(at, np.datetime64))
        tables, hint = {}, "".join(f". The file's {text}" for text in dates)
        for (group, (start, rate), length), members in by_timing.items():
            clock = [pair for pair in clocks[group] if len(pair[1]) == length and not start][:1]
            if any(channel.dtype.kind == "M" for _, channel in clock):
                own = replace(options, start=None, rate=None)
            else:
                own = replace(options, start=start or options.start, rate=rate or options.rate)
            name = "+".join(channel.path for _, channel in members)
            offset = 0.0 if start or clock else float(members[0][1].properties.get("wf_start_offset", 0))
            tables[name] = _parts(path, clock + members, own, offset, hint)
        if not tables:
            raise InputError(f"{path}: the TDMS file has times, but no samples; export it again")
        yield tables, notes


@contextmanager
def _reading(path: Path) -> Iterator[None]:
    try:
        yield
    except (*_DAMAGE, struct.error) as error:
        raise InputError(f"{path}: the TDMS file is damaged ({error}); copy it again") from None


def _heading(number: int, channel: Any) -> Heading:
    label = f"{channel.group_name}/{channel.name}"
    if channel.dtype.kind == "M":
        return Heading(number, label, "time", "UTC")
    unit = channel.properties.get("unit_string") or channel.properties.get("NI_UnitDescription") or ""
    return Heading(number, label, channel.name, str(unit).strip())


def _timing(path: Path, channel: Any) -> tuple[str | None, float | None]:
    """A waveform's first instant and rate, as far as its properties give them."""
    facts = channel.properties
    try:
        steps = np.array([facts.get("wf_increment", 0), facts.get("wf_start_offset", 0)], float)
    except ValueError:
        raise InputError(
            f"{path}: {channel.name}: wf_increment and wf_start_offset must be numbers"
        ) from None
    seconds = converted(steps, str(facts.get("wf_xunit_string", "")), "s")
    if seconds is None or not np.isfinite(seconds).all() or seconds[0] <= 0:
        return None, None
    rate, start = nominal(1 / seconds[0], 1e-12), facts.get("wf_start_time")
    if not isinstance(start, np.datetime64) or start < _RELATIVE:
        return None, rate
    return f"{start + np.timedelta64(round(seconds[1] * 1e6), 'us')}Z", rate


def _parts(
    path: Path, members: list[tuple[Heading, Any]], options: ReadOptions, offset: float, hint: str
) -> Parts:
    length, first, size = len(members[0][1]), 0, _FIRST_ROWS
    while first < length:
        with _reading(path):
            arrays = [channel.read_data(first, size) for _, channel in members]
        columns = [
            Column(h.number, h.label, h.name, h.unit, _cells(values))
            for (h, _), values in zip(members, arrays, strict=True)
        ]
        if offset and options.rate:  # a waveform that begins after the time 0
            elapsed = offset + (first + np.arange(len(arrays[0]))) / options.rate
            columns.append(Column(0, "time", "time", "s", pa.array(elapsed)))
        done = min(1.0, (first + size) / length)
        yield Table(path, columns, options=options, first_row=first, done=done, start_hint=hint)
        first, size = first + size, max(_FIRST_ROWS, _CELLS // len(members))


def _cells(values: np.ndarray) -> pa.Array:
    if values.dtype.kind == "M":
        return pa.array(values.astype("M8[us]")).cast(pa.large_string())
    return pa.array(values.astype(np.float64))

"""One column of any file, whole and with its sampling rate."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pyarrow as pa

from analysis.arrays import Floats, Integers
from analysis.errors import InputError
from monitor.formats.cells import BadCell, matching
from monitor.formats.layout import plain_name
from monitor.formats.options import ReadOptions
from monitor.formats.rates import coarse_rate, fine_rate
from monitor.formats.record_file import RecordReader
from monitor.formats.stamps import read_times, time_columns
from monitor.formats.streams import open_samples
from monitor.formats.table import Table
from monitor.formats.units import converted, usual_spelling

_UNEVEN = 0.2  # the share of irregular steps that can no longer be gaps


@dataclass(frozen=True, eq=False)
class SampledRecord:
    values: Floats  # without the missing samples
    rate: float  # Hz
    column: str
    unit: str
    missing: int
    simulated: bool
    warnings: list[str]


def read_sampled_record(
    path: Path, column: str | None, options: ReadOptions, progress: Callable[[float], None]
) -> SampledRecord:
    """The rate is that of the options, or else of the times at the start of the file."""
    with open_samples(path, options) as file:
        reader = RecordReader(file, column)
        named = file.find(column, "--column ") if column and len(file.streams) > 1 else None
        rate = options.rate or _rate((named[0] if named else file.streams[0]).head)
        values = np.concatenate(list(reader.chunks(progress)))
    return SampledRecord(
        values, rate, reader.column, reader.unit, reader.missing, reader.simulated, reader.warnings
    )


def _rate(table: Table) -> float:
    try:
        times, sizes = np.unique(_times(table), return_counts=True)
        if len(times) < 3:
            raise BadCell(0, "there are too few times")
        steps = np.diff(times)
        usual = int(np.median(steps))
        if np.mean(np.abs(steps - usual) > usual / 4) > _UNEVEN:
            raise BadCell(0, "the times are not evenly spaced; resample the record if they are right")
        return coarse_rate(times, sizes, usual) if sizes.mean() > 1.2 else fine_rate(times)
    except BadCell as bad:
        cause = str(bad).removesuffix("; give it in Hz with --rate")
        raise InputError(f"{table.path}: {cause}; or give the sampling rate in Hz with --rate") from None


def _times(table: Table) -> Integers:
    """In ns from any origin."""
    named = time_columns(table) or [column for column in table.columns if plain_name(column.name) == "t"]
    if not named:
        raise BadCell(0, "no column is named 'time'; name one so, with its unit")
    first = named[0]
    counted = (
        pa.types.is_floating(first.cells.type) or matching(first.text[:1], r"^[-+]?[\d.,]+([eE].*)?$")[0]
    )
    if not counted or table.options.epoch:
        return read_times(replace(table, options=replace(table.options, timezone="UTC")))
    seconds = converted(table.numbers(first), first.unit, "s") if usual_spelling(first.unit) else None
    if seconds is None:
        raise BadCell(0, f"the unit of its time is not known; give it, as in --read units.{first.title}=s")
    seconds = seconds[np.isfinite(seconds)]
    return np.rint((seconds - seconds[:1]) * 1e9).astype(np.int64)

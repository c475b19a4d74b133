"""A table of any length as a CSV or Parquet file."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.csv
import pyarrow.parquet as pq

from analysis.version import VERSION
from monitor.formats.atomic import replacing
from monitor.formats.stamps import format_times
from monitor.keeping.container import Progress
from monitor.keeping.tables import Table

FORMAT = 1
_FORMULA = re.compile(r"[\t\r]|\s*[=+\-@]")


@dataclass(frozen=True)
class Written:
    file: Path
    rows: int
    simulated: bool


def write_table_file(
    path: Path, table: Table, vessel_id: str, progress: Progress, *, as_csv: bool
) -> Written:
    columns, pieces = table
    fields = [("time", pa.string() if as_csv else pa.timestamp("ns", "UTC"))]
    for name, kind in columns.items():
        fields.append((_as_text(name) if as_csv else name, pa.string() if kind is str else pa.float64()))
    origin = {"hullwatch.format": str(FORMAT), "hullwatch.version": VERSION, "hullwatch.vessel": vessel_id}
    schema = pa.schema([*fields, ("simulated", pa.int8())], origin)
    rows, simulated = 0, False
    with (
        replacing(path) as scratch,
        scratch.open("wb") as file,
        pyarrow.csv.CSVWriter(file, schema)
        if as_csv
        else pq.ParquetWriter(file, schema, compression="zstd") as writer,
    ):
        for piece, done in pieces:
            if len(piece):
                writer.write_table(pa.Table.from_arrays(list(_arrays(piece, columns, as_csv)), schema=schema))
                rows, simulated = rows + len(piece), simulated or bool(piece["simulated"].any())
            progress(done)
    return Written(path, rows, simulated)


def _arrays(piece: pd.DataFrame, columns: Mapping[str, type], as_csv: bool) -> Iterator[pa.Array]:
    times = piece["time"].to_numpy(np.int64)
    yield format_times(times) if as_csv else pa.array(times, pa.timestamp("ns", "UTC"))
    for name, kind in columns.items():
        if kind is str:
            yield pa.array([_as_text(text) if as_csv else text for text in piece[name]], pa.string())
        else:
            numbers = piece[name].to_numpy(float) if name in piece else np.full(len(piece), np.nan)
            yield pa.array(numbers, from_pandas=True)
    yield pa.array(piece["simulated"].to_numpy(np.int8))


def _as_text(text: str) -> str:
    """A spreadsheet runs a cell that begins like a formula, even in quotes."""
    return f"'{text}" if _FORMULA.match(text) else text

"""Writing a table in time as plain CSV."""

import csv
import gzip
import io
from collections.abc import Mapping
from contextlib import nullcontext
from pathlib import Path

import pyarrow as pa
import pyarrow.csv

from analysis.arrays import Flags, Floats, Integers
from monitor.formats.atomic import replacing
from monitor.formats.stamps import format_times


def write_table(path: Path, times: Integers, columns: Mapping[str, Floats], simulated: Flags) -> None:
    """Numbers read back exactly, NaN is an empty cell, and a name that ends in .gz is packed."""
    path = Path(path)
    arrays = {"time": format_times(times)}
    arrays |= {name: pa.array(values, pa.float64(), from_pandas=True) for name, values in columns.items()}
    if simulated.any():
        arrays["simulated"] = pa.array(simulated.astype("i1"))
    header = io.StringIO()
    csv.writer(header, lineterminator="\n").writerow(arrays)  # Arrow would quote every name
    options = pyarrow.csv.WriteOptions(include_header=False, quoting_style="none")
    with replacing(path) as scratch, scratch.open("wb") as file:
        packed = path.suffix.lower() == ".gz"
        # No name and no time in the gzip header: the same table gives the same bytes.
        with gzip.GzipFile("", "wb", 1, file, mtime=0) if packed else nullcontext(file) as stream:
            stream.write(header.getvalue().encode())
            pyarrow.csv.write_csv(pa.table(arrays), stream, options)

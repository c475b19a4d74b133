"""The columns of a Parquet file, a batch at a time."""

from collections.abc import Iterator
from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from analysis.errors import InputError
from monitor.formats.source import opened

_CELLS = 500_000  # in a batch


def parquet_batches(path: Path) -> Iterator[tuple[list[str], list[pa.Array], float]]:
    """The labels, the columns as floats or trimmed text, and the fraction read."""
    rows = 0
    with opened(path) as file:
        try:
            stored = pq.ParquetFile(file, buffer_size=1 << 16, pre_buffer=False)
            size = max(1000, _CELLS // max(stored.metadata.num_columns, 1))
            for batch in stored.iter_batches(size, use_threads=False):
                labels, columns = _plain(path, batch)
                if columns and batch.num_rows:
                    rows += batch.num_rows
                    yield labels, columns, rows / stored.metadata.num_rows
        except (pa.ArrowException, OSError):
            raise InputError(f"{path}: the Parquet file is damaged or cut short; copy it again") from None
    if not rows:
        raise InputError(f"{path}: the file has no rows of data; export it again")


def _plain(path: Path, batch: pa.RecordBatch) -> tuple[list[str], list[pa.Array]]:
    labels, columns = [], []
    for label, cells in zip(batch.schema.names, batch.columns, strict=True):
        if label.startswith("__index_level_"):  # the unnamed index of a DataFrame
            if not pa.types.is_timestamp(cells.type) or "time" in batch.schema.names:
                continue
            label = "time"
        if pa.types.is_timestamp(cells.type) and cells.type.tz:
            cells = cells.cast(pa.timestamp(cells.type.unit, "UTC"))
        if not pa.types.is_floating(cells.type):
            try:
                cells = pc.utf8_trim_whitespace(cells.cast(pa.large_string())).fill_null("")
            except pa.ArrowException:
                raise InputError(
                    f"{path}: column {label} holds {cells.type}, not plain values; remove it"
                ) from None
        labels.append(label.strip())
        columns.append(cells)
    return labels, columns

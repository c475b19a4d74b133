"""Packed blocks of past days, in Parquet files that never change: DAY/DIGEST.parquet."""

import shutil
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, timedelta
from hashlib import blake2b
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from monitor.formats.atomic import replacing
from monitor.samples.block import DAY
from monitor.stores.contract import StoreUnavailable, require_format

FORMAT = 1
_FORMAT_KEY = b"hullwatch.format"
_EPOCH = date(1970, 1, 1)
_SCHEMA = pa.schema(
    {"start": pa.int64(), "digest": pa.binary(), "last": pa.int64(), "data": pa.binary()},
    metadata={_FORMAT_KEY: str(FORMAT)},
)
Key = tuple[int, bytes]  # a block's start and digest


class Archive:
    def __init__(self, path: Path) -> None:
        self._path = path

    def read(self, earliest: int, end: int, reaching: int) -> dict[Key, bytes]:
        """The blocks that begin from `earliest` until `end`, and last until `reaching` at least."""
        wanted = [("start", ">=", earliest), ("start", "<", end), ("last", ">=", reaching)]
        days = range(earliest - earliest % DAY, end, DAY)
        return {
            (row["start"], row["digest"]): row["data"]
            for day in (days if len(days) < 100 else [day for day in self._days() if day in days])
            for row in self._rows(day, filters=wanted)
        }

    def keys(self, day: int) -> set[Key]:
        return {(row["start"], row["digest"]) for row in self._rows(day, columns=["start", "digest"])}

    def drop(self, day: int) -> None:
        if self._folder(day).exists():
            shutil.rmtree(self._folder(day))

    def first_time(self, start: int) -> int | None:
        for day in self._days():
            if day + DAY > start and (times := [time for time, _ in self.keys(day) if time >= start]):
                return min(times)
        return None

    def add(self, day: int, keys: Sequence[Key], groups: Iterable[Sequence[Any]]) -> None:
        """A file of the blocks with these keys. `groups` yields their rows, a few at a time."""
        name = blake2b(b"".join(digest for _, digest in keys), digest_size=8).hexdigest()
        with (
            replacing(self._folder(day) / f"{name}.parquet") as scratch,
            pq.ParquetWriter(
                scratch, _SCHEMA, compression="zstd", write_statistics=["start", "last"]
            ) as file,
        ):
            for rows in groups:
                file.write_table(pa.table(list(zip(*rows, strict=True)), schema=_SCHEMA))

    def _folder(self, day: int) -> Path:
        return self._path / (_EPOCH + timedelta(days=day // DAY)).isoformat()

    def _rows(self, day: int, **selection: Any) -> Iterator[dict[str, Any]]:
        for file in sorted(self._folder(day).glob("*.parquet")):
            try:
                require_format(int((pq.read_schema(file).metadata or {})[_FORMAT_KEY]), FORMAT, file)
                table = pq.read_table(file, partitioning=None, **selection)
            except FileNotFoundError:  # it has just expired
                continue
            except (pa.ArrowException, KeyError):
                raise StoreUnavailable(
                    f"{file}: the file is damaged or not Hullwatch's; move it away, or restore a backup"
                ) from None
            yield from table.to_pylist()

    def _days(self) -> list[int]:
        folders = self._path.glob("[0-9][0-9][0-9][0-9]-[0-9][0-9]-[0-9][0-9]")
        return sorted((date.fromisoformat(folder.name) - _EPOCH).days * DAY for folder in folders)

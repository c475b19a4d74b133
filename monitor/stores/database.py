"""An SQLite file that several processes share, with a format version."""

import sqlite3
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from filelock import FileLock

from monitor.stores.contract import StoreUnavailable, require_format


class Database:
    def __init__(self, path: Path, version: int, schema: str) -> None:
        self._path = path
        self._turn = threading.RLock()
        with self._guarded():
            self._link = sqlite3.connect(path, timeout=60, isolation_level=None, check_same_thread=False)
            self._link.execute("PRAGMA synchronous = FULL")
            if self._version() == 0:
                # Changing the journal mode does not wait for others as a transaction does.
                with FileLock(path.with_suffix(".lock")):
                    if self._version() == 0:
                        self._link.execute("PRAGMA journal_mode = WAL")
                        self._link.executescript(f"BEGIN; {schema}; PRAGMA user_version = {version}; COMMIT")
            if (found := self._version()) > version:
                self._link.close()
                require_format(found, version, path)

    def rows(self, query: str, *values: Any) -> Sequence[Any]:
        with self._guarded():
            return self._link.execute(query, values).fetchall()

    @contextmanager
    def transaction(self, *, writing: bool = True) -> Iterator[sqlite3.Connection]:
        """All or nothing. For a reader, one unchanging view."""
        with self._guarded():
            self._link.execute("BEGIN IMMEDIATE" if writing else "BEGIN")
            with self._link:
                yield self._link

    def close(self) -> None:
        with self._turn:
            self._link.close()

    def _version(self) -> int:
        return self._link.execute("PRAGMA user_version").fetchone()[0]

    @contextmanager
    def _guarded(self) -> Iterator[None]:
        try:
            with self._turn:
                yield
        except sqlite3.DatabaseError as error:
            raise StoreUnavailable(f"{self._path}: {error}") from error

"""A logger's messages on disk, from when they are made until the service has them."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from filelock import FileLock, Timeout

from analysis.errors import InputError
from monitor.messaging.messages import digest_of
from monitor.stores.database import Database

FORMAT = 1
_SCHEMA = "CREATE TABLE outbox (number INTEGER PRIMARY KEY, digest TEXT UNIQUE, topic TEXT, payload BLOB)"


class Outbox:
    def __init__(self, folder: Path) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        self._lock = FileLock(folder / "publisher.lock", thread_local=False)
        try:
            self._lock.acquire(timeout=1)
        except Timeout:
            raise InputError(f"{folder}: another publisher uses this buffer; give each its own") from None
        try:
            self._database = Database(folder / "outbox.sqlite", FORMAT, _SCHEMA)
        except InputError:
            self._lock.release()
            raise

    def add(self, topic: str, payloads: Iterable[bytes]) -> list[str]:
        """All or none. Returns their digests."""
        rows = [(digest_of(payload), topic, payload) for payload in payloads]
        with self._database.transaction() as link:
            link.executemany("INSERT OR IGNORE INTO outbox VALUES (NULL, ?, ?, ?)", rows)
        return [row[0] for row in rows]

    def remove(self, digests: Sequence[str]) -> set[str]:
        """Returns those that were here."""
        with self._database.transaction() as link:
            return {d for d in digests if link.execute("DELETE FROM outbox WHERE digest = ?", (d,)).rowcount}

    def oldest(self, most: int) -> list[str]:
        rows = self._database.rows("SELECT digest FROM outbox ORDER BY number LIMIT ?", most)
        return [digest for (digest,) in rows]

    def message(self, digest: str) -> tuple[str, bytes] | None:
        """Its topic and payload."""
        rows = self._database.rows("SELECT topic, payload FROM outbox WHERE digest = ?", digest)
        return rows[0] if rows else None

    def __len__(self) -> int:
        return self._database.rows("SELECT count(*) FROM outbox")[0][0]

    def close(self) -> None:
        self._database.close()
        self._lock.release()

"""Messages that could not be taken in, each with its reason. They can be tried again."""

import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from hashlib import sha256
from pathlib import Path

from monitor.stores.database import Database

FORMAT = 1
ROOM = 2_000_000_000  # bytes; beyond it the oldest messages go, and only their count stays
_ROW = 500  # bytes that a message takes besides its payload
_SCHEMA = """
    CREATE TABLE set_aside (
        number INTEGER PRIMARY KEY AUTOINCREMENT, received REAL, topic TEXT, reason TEXT, digest BLOB UNIQUE,
        payload BLOB
    );
    CREATE TABLE totals (kept INTEGER, bytes INTEGER, dropped INTEGER);
    INSERT INTO totals VALUES (0, 0, 0)
"""


@dataclass(frozen=True)
class Kept:
    number: int
    received: float
    topic: str
    reason: str
    payload: bytes


class SetAside:
    def __init__(self, folder: Path, room: int = ROOM) -> None:
        self._database, self._room = Database(folder / "set_aside.sqlite", FORMAT, _SCHEMA), room

    def close(self) -> None:
        self._database.close()

    def add(self, messages: Sequence[tuple[str, str, bytes]]) -> None:
        """Each is a topic, a reason and a payload. One that comes twice is kept once."""
        if not messages:
            return
        with self._database.transaction() as link:
            kept, size, dropped = link.execute("SELECT * FROM totals").fetchone()
            for topic, reason, payload in messages:
                digest = sha256(f"{topic}\0".encode() + (payload or reason.encode())).digest()[:16]
                row = (time.time(), topic[:200], reason[:300], digest, payload)
                if link.execute("INSERT OR IGNORE INTO set_aside VALUES (NULL, ?, ?, ?, ?, ?)", row).rowcount:
                    kept, size = kept + 1, size + len(payload) + _ROW
            while size > self._room:
                query = "SELECT number, length(payload) FROM set_aside ORDER BY number LIMIT 1"
                number, length = link.execute(query).fetchone()
                link.execute("DELETE FROM set_aside WHERE number = ?", (number,))
                kept, size, dropped = kept - 1, size - length - _ROW, dropped + 1
            link.execute("UPDATE totals SET kept = ?, bytes = ?, dropped = ?", (kept, size, dropped))

    def remove(self, messages: Sequence[Kept]) -> None:
        with self._database.transaction() as link:
            for message in messages:
                if link.execute("DELETE FROM set_aside WHERE number = ?", (message.number,)).rowcount:
                    size = len(message.payload) + _ROW
                    link.execute("UPDATE totals SET kept = kept - 1, bytes = bytes - ?", (size,))

    def count(self) -> int:
        """Those that were dropped for lack of room too."""
        return self._database.rows("SELECT kept + dropped FROM totals")[0][0]

    def dropped(self) -> int:
        return self._database.rows("SELECT dropped FROM totals")[0][0]

    def latest(self, most: int) -> list[tuple[float, str, str]]:
        """Their time, topic and reason, the latest first."""
        query = "SELECT received, topic, reason FROM set_aside ORDER BY number DESC LIMIT ?"
        return list(self._database.rows(query, most))

    def __iter__(self) -> Iterator[Kept]:
        """The oldest first, one in memory at a time; not those that are added meanwhile."""
        query = """SELECT number, received, topic, reason, payload FROM set_aside
            WHERE number > ? AND number <= ? ORDER BY number LIMIT 1"""
        number, last = 0, self._database.rows("SELECT max(number) FROM set_aside")[0][0]
        while rows := self._database.rows(query, number, last):
            number = rows[0][0]
            yield Kept(*rows[0])

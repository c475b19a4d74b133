"""The alarms that are open, and all that has happened to any.

An alarm is open until its cause is gone and someone has acknowledged it, in either order.
"""

import json
import time
from collections.abc import Iterable, Sequence
from dataclasses import asdict, astuple, dataclass, replace
from datetime import UTC, datetime
from pathlib import Path
from typing import Any, Self

from analysis.errors import InputError
from monitor.stores.database import Database

FORMAT = 1
WARNING, ALARM = LEVELS = ("warning", "alarm")
CHANNEL, STRESS = LEVEL_KINDS = ("level", "stress")  # the kinds that are about the hull, now
RAISED, EASED, CLEARED, ACKNOWLEDGED = "raised", "eased", "cleared", "acknowledged"
REWORDED = "reworded"  # a higher peak, say; it is left out of the history
_LONGEST_NOTE = 2000
_SCHEMA = """
    CREATE TABLE open (name TEXT PRIMARY KEY, alarm TEXT);
    CREATE TABLE history (
        number INTEGER PRIMARY KEY, time REAL, name TEXT, event TEXT, level TEXT, text TEXT, subjects TEXT,
        who TEXT, note TEXT
    )
"""


@dataclass(frozen=True)
class Event:
    time: float
    name: str  # its kind, then for some kinds a slash and the channel or hot spot
    event: str
    level: str
    text: str
    subjects: Sequence[str] = ()  # the sensors or hot spots of an alarm that covers several
    by: str | None = None
    note: str | None = None

    def as_json(self) -> dict[str, Any]:
        return asdict(self) | {"time": utc(self.time)}


@dataclass(frozen=True)
class Alarm:
    name: str
    level: str  # the present one; the highest it reached unseen, until it is acknowledged
    text: str
    subjects: Sequence[str]
    raised: float  # when it last came or got worse
    present: str | None  # its level now; None once the cause is gone
    acknowledged_by: str | None = None

    @property
    def kind(self) -> str:
        return self.name.partition("/")[0]

    @property
    def state(self) -> str:
        if self.acknowledged_by is not None:
            return f"acknowledged by {self.acknowledged_by}"
        if self.present is None:
            return "over, but not acknowledged"
        return "active" if self.present == self.level else f"now a {self.present}"

    def as_json(self) -> dict[str, Any]:
        told = {"name": self.name, "kind": self.kind, "level": self.level, "text": self.text}
        state = {"active": self.present is not None, "acknowledged_by": self.acknowledged_by}
        return told | {"subjects": list(self.subjects), "raised": utc(self.raised)} | state


def after(alarm: Alarm | None, event: Event) -> Alarm | None:
    """None once it is closed."""
    if event.event == RAISED:
        unseen = [] if alarm is None or alarm.acknowledged_by is not None else [alarm.level]
        level = max([event.level, *unseen], key=LEVELS.index)
        return Alarm(event.name, level, event.text, event.subjects, event.time, event.level)
    if alarm is None:
        return None
    if event.event == ACKNOWLEDGED:
        alarm = replace(alarm, acknowledged_by=event.by)
    else:
        present = None if event.event == CLEARED else event.level
        alarm = replace(alarm, present=present, text=event.text, subjects=event.subjects)
    if alarm.acknowledged_by is None:
        return alarm
    return None if alarm.present is None else replace(alarm, level=alarm.present)


def by_urgency(alarms: Iterable[Alarm]) -> list[Alarm]:
    def rank(alarm: Alarm) -> tuple[float, ...]:
        is_seen, is_over = alarm.acknowledged_by is not None, alarm.present is None
        return is_seen, alarm.level != ALARM, alarm.kind not in LEVEL_KINDS, is_over, -alarm.raised

    return sorted(alarms, key=rank)


def utc(seconds: float) -> str:
    return f"{datetime.fromtimestamp(seconds, UTC):%Y-%m-%dT%H:%M:%SZ}"


class AlarmRecord:
    def __init__(self, folder: Path) -> None:
        self._database = Database(folder / "alarms.sqlite", FORMAT, _SCHEMA)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._database.close()

    def open(self) -> list[Alarm]:
        """The most urgent first."""
        return by_urgency(map(_alarm, self._database.rows("SELECT alarm FROM open")))

    def history(self, most: int = -1) -> list[Event]:
        """The latest first."""
        rows = self._database.rows("SELECT * FROM history ORDER BY number DESC LIMIT ?", most)
        return [replace(Event(*row[1:]), subjects=json.loads(row[6])) for row in rows]

    def add(self, events: Iterable[Event]) -> None:
        with self._database.transaction() as link:
            for event in events:
                _add(link, event)

    def acknowledge(self, seen: Iterable[Alarm], by: str, note: str = "") -> list[str]:
        """Returns the names of those acknowledged: not one that has got worse since it was `seen`."""
        if not by.strip():
            raise InputError("the history needs a name; say who acknowledges")
        if len(by + note) > _LONGEST_NOTE:
            raise InputError(f"the name and the note may have {_LONGEST_NOTE:,} letters together")
        done = []
        with self._database.transaction() as link:
            for old in seen:
                alarm = _open(link, old.name)
                if alarm is not None and alarm.raised == old.raised and alarm.acknowledged_by is None:
                    told = (alarm.level, alarm.text, alarm.subjects, by.strip(), note.strip() or None)
                    _add(link, Event(time.time(), alarm.name, ACKNOWLEDGED, *told))
                    done.append(alarm.name)
        return done


def _alarm(row: tuple[str]) -> Alarm:
    return Alarm(**json.loads(row[0]))


def _open(link: Any, name: str) -> Alarm | None:
    row = link.execute("SELECT alarm FROM open WHERE name = ?", (name,)).fetchone()
    return row and _alarm(row)


def _add(link: Any, event: Event) -> None:
    if (alarm := after(_open(link, event.name), event)) is None:
        link.execute("DELETE FROM open WHERE name = ?", (event.name,))
    else:
        link.execute("INSERT OR REPLACE INTO open VALUES (?, ?)", (event.name, json.dumps(asdict(alarm))))
    if event.event != REWORDED:
        row = (*astuple(event)[:5], json.dumps(event.subjects), event.by, event.note)
        link.execute("INSERT INTO history VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?)", row)

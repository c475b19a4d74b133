"""From conditions to alarms. It goes on in memory while the disk takes no writes."""

import logging
import time
from collections import deque
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import astuple, dataclass

from monitor.alarms.record import (
    ALARM,
    CLEARED,
    EASED,
    LEVELS,
    RAISED,
    REWORDED,
    WARNING,
    Alarm,
    AlarmRecord,
    Event,
    after,
    by_urgency,
)
from monitor.stores.contract import StoreUnavailable

log = logging.getLogger("hullwatch")
_MOST_UNSAVED = 10_000
_MOST_NAMES = 8


@dataclass(frozen=True)
class Condition:
    level: str
    text: str
    subjects: Sequence[str] = ()
    each_is_news: bool = True  # whether another subject raises it anew


Conditions = dict[str, Condition | None]  # by the alarm's name. None: all is well. Absent: not known yet


def level_of(
    value: float, warning: float, alarm: float, present: str | None, hysteresis: float
) -> str | None:
    """A level that has been reached holds until the value is back below it by the share `hysteresis`."""
    for level, limit in ((ALARM, alarm), (WARNING, warning)):
        holds = present is not None and LEVELS.index(present) >= LEVELS.index(level)
        if value >= limit * (1 - hysteresis * holds):
            return level
    return None


def listed(names: Sequence[str]) -> str:
    return ", ".join(names[:_MOST_NAMES]) + f" and {len(names) - _MOST_NAMES:,} more" * (
        len(names) > _MOST_NAMES
    )


class Board:
    def __init__(self, record: AlarmRecord) -> None:
        self._record = record
        self._open = {alarm.name: alarm for alarm in record.open()}
        self._unsaved: deque[Event] = deque(maxlen=_MOST_UNSAVED)

    @property
    def alarms(self) -> list[Alarm]:
        return by_urgency(list(self._open.values()))

    def present(self, name: str) -> str | None:
        alarm = self._open.get(name)
        return None if alarm is None else alarm.present

    def update(self, conditions: Mapping[str, Condition | None]) -> None:
        for name, condition in conditions.items():
            if (event := _event(name, self._open.get(name), condition)) is None:
                continue
            if (alarm := after(self._open.get(name), event)) is None:
                del self._open[name]
            else:
                self._open[name] = alarm
            if event.event == REWORDED and self._unsaved:
                continue  # it comes to the disk with the next change
            self._unsaved.append(event)
            if event.event != REWORDED:
                log.warning("%s %s: %s", event.level.title(), event.event, event.text)
        with suppress(StoreUnavailable):
            if self._unsaved:
                self._record.add(self._unsaved)
                self._unsaved.clear()
            self._open = {alarm.name: alarm for alarm in self._record.open()}  # with the acknowledgements


def _event(name: str, alarm: Alarm | None, condition: Condition | None) -> Event | None:
    now = time.time()
    if alarm is None or alarm.present is None:
        return None if condition is None else Event(now, name, RAISED, *astuple(condition)[:3])
    if condition is None:
        return Event(now, name, CLEARED, alarm.present, alarm.text, alarm.subjects)
    rise = LEVELS.index(condition.level) - LEVELS.index(alarm.present)
    before, covered = set(alarm.subjects), set(condition.subjects)
    if rise > 0 or (condition.each_is_news and covered - before):
        event = RAISED
    elif rise < 0 or (condition.each_is_news and covered != before):
        event = EASED
    elif condition.text != alarm.text or covered != before:
        event = REWORDED
    else:
        return None
    return Event(now, name, event, *astuple(condition)[:3])

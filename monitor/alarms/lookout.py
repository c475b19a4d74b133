"""All that the service watches for, brought together. Its methods may be called from any thread."""

import threading
import time
from collections.abc import Callable, Iterable, Sequence

from models.design.result import Design
from models.vessel.vessel import Vessel
from monitor.alarms.board import Board, Condition, Conditions, level_of
from monitor.alarms.levels import LevelWatch
from monitor.alarms.loggers import SILENT, MessageWatch, SilenceWatch
from monitor.alarms.record import ALARM, Alarm, AlarmRecord
from monitor.alarms.results import DAMAGE, damage_conditions, fault_conditions
from monitor.messaging.subscriber import Message
from monitor.quality.rulings import REJECT, in_force, read_rulings
from monitor.service.folder import DataFolder
from monitor.service.receiver import Batch
from monitor.windows.results import window_length

DISK, SERVICE = "disk", "service"
_PATIENCE = 30.0  # s for which a problem may last, since a server's restart is no cause for alarm
_MOST_SEEN = 20_000


class Lookout:
    def __init__(
        self,
        vessel: Vessel,
        record: AlarmRecord,
        folder: DataFolder,
        clock: Callable[[], float] = time.monotonic,
    ) -> None:
        """`folder` is for `review` alone."""
        self._vessel, self._folder, self._clock = vessel, folder, clock
        self._board, self._turn, now = Board(record), threading.Lock(), clock()
        self._levels = LevelWatch(vessel, self._board.alarms, now)
        self._silence = SilenceWatch(vessel, folder.journal.note("paces") or {}, self._open(SILENT), now)
        self._messages = MessageWatch(vessel, now)
        self._seen: dict[str, None] = {}
        self._reviewed: Conditions = {}
        self._muted = self._rejected_now()
        self._troubled_since: float | None = None

    def unseen(self, messages: Iterable[Message]) -> list[Message]:
        return [message for message in messages if message.digest not in self._seen]

    def see(self, batch: Batch) -> None:
        with self._turn:
            now, blocks = self._clock(), []
            for message in batch.messages:
                is_new, self._seen[message.digest] = message.digest not in self._seen, None
                logger = repr(message.topic.split("/", 4)[-1][:64])
                if message in batch.refused:
                    self._messages.refuse(logger, batch.refused[message], message in batch.wrong_clocks, now)
                if is_new and (block := batch.blocks.get(message)) is not None:
                    self._silence.see(block, now)
                    self._messages.see(logger, block, time.time(), now)
                    blocks.append(block)
            if len(self._seen) > 2 * _MOST_SEEN:
                self._seen = dict.fromkeys(list(self._seen)[-_MOST_SEEN:])
            self._levels.see(blocks, now, self._muted)

    def hear(self, channels: Iterable[str], seconds: float) -> None:
        """Of samples that came in a file."""
        with self._turn:
            self._silence.hear(channels, seconds, self._clock())

    def review(self, design: Design | None) -> None:
        """The slow part, which reads the ledger."""
        journal = self._folder.journal
        self._muted = self._rejected_now()
        with journal.unchanging():
            self._reviewed = {
                **fault_conditions(journal, self._vessel, self._muted),
                **damage_conditions(journal, self._vessel, design, self._open(DAMAGE)),
            }
        if (paces := dict(self._silence.paces)) != (journal.note("paces") or {}):
            journal.write_note("paces", paces)

    def alarms(self, problems: Sequence[str], free_bytes: int) -> list[Alarm]:
        """Those that are open, now. For one thread only."""
        with self._turn:
            now = self._clock()
            conditions = self._levels.conditions(now, self._muted) | self._silence.conditions(
                now, self._muted
            )
            conditions |= self._messages.conditions(now)
        self._board.update(
            conditions | self._reviewed | self._disk(free_bytes) | self._service(problems, now)
        )
        return self._board.alarms

    def _open(self, name: str) -> Alarm | None:
        return next((alarm for alarm in self._board.alarms if alarm.name == name), None)

    def _rejected_now(self) -> set[str]:
        """An engineer's ruling that covers the present takes a broken sensor out of the alarms."""
        length = window_length(self._vessel)
        start = time.time_ns() // length * length
        rulings = in_force(read_rulings(self._folder.path), range(start, start + length, length))[start]
        return {channel for channel, ruling in rulings.items() if ruling.decision == REJECT}

    def _disk(self, free_bytes: int) -> Conditions:
        settings, free = self._vessel.alarms, max(free_bytes, 1) / 1e9
        limits = 1 / settings.disk_warning_gb, 1 / settings.disk_alarm_gb
        level = level_of(1 / free, *limits, self._board.present(DISK), settings.hysteresis)
        return {DISK: Condition(level, f"The data folder's disk has {free:.1f} GB left") if level else None}

    def _service(self, problems: Sequence[str], now: float) -> Conditions:
        if not problems:
            self._troubled_since = None
            return {SERVICE: None}
        self._troubled_since = now if self._troubled_since is None else self._troubled_since
        if now - self._troubled_since < _PATIENCE:
            return {}
        return {SERVICE: Condition(ALARM, f"The service is in trouble: {'; '.join(problems[:3])}")}

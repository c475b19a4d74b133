"""The running service: one thread stores messages, one works out results, one tells how they do."""

import logging
import threading
import time
import uuid
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from datetime import UTC, datetime
from pathlib import Path
from typing import Self

from filelock import Timeout

from analysis.errors import InputError
from monitor.formats.project import Project
from monitor.messaging.client import Address
from monitor.messaging.subscriber import Message, Subscriber
from monitor.samples.block import SECOND
from monitor.service.folder import DataFolder
from monitor.service.health import Heartbeat, read_health, write_heartbeat
from monitor.service.pipeline import Pipeline
from monitor.service.receiver import Receiver

log = logging.getLogger("hullwatch")
_BEAT = 2.0  # s
_RETRY = 2.0
_REST = 3  # a day rests this many times as long as it took, so that a live stream cannot take all the time
_TIDY_EVERY = 20.0


@contextmanager
def sole_service(folder: DataFolder) -> Iterator[str]:
    """Claims the folder, and gives the name under which the broker keeps its messages."""
    try:
        held = folder.lock("service").acquire(timeout=1)
    except Timeout:
        raise InputError(f"{folder.path}: a service is already running on this data folder") from None
    with held:
        if folder.journal.note("session") is None:
            folder.journal.write_note("session", f"hullwatch{uuid.uuid4().hex[:12]}")
        yield folder.journal.note("session")


class Service:
    """It runs within a `with` block. Trouble is reported and tried again; it never ends a thread."""

    def __init__(self, project: Project, path: Path, broker: Address, session: str) -> None:
        self._project, self._path, self._broker, self._session = project, path, broker, session
        self._stop = threading.Event()
        self._problems: dict[object, str] = {}
        self._held: list[Message] = []
        self._resting: dict[int, float] = {}
        self._pipeline: Pipeline | None = None
        self._tidied = 0.0

    def __enter__(self) -> Self:
        vessel = self._project.vessel
        with ExitStack() as stack:
            inbound, self._work, self._reports = (
                stack.enter_context(DataFolder(self._path, vessel.id)) for _ in range(3)
            )
            self._work_lock = self._work.lock("work")
            stack.callback(self._work_lock.release, force=True)
            stack.callback(write_heartbeat, self._reports.journal, Heartbeat())
            self._receiver = Receiver(inbound, vessel)
            self.subscriber = Subscriber(self._broker, vessel.id, self._session)
            stack.callback(self.subscriber.close)
            for step in (self._receive, self._compute, self._report):
                thread = threading.Thread(target=self._repeat, args=[step], daemon=True)
                thread.start()
                stack.callback(thread.join)
                stack.callback(self._stop.set)
            self._stack = stack.pop_all()
        return self

    def __exit__(self, *_: object) -> None:
        self._stack.close()

    def _repeat(self, step: Callable[[], None]) -> None:
        while not self._stop.is_set():
            if not self._attempt(step.__name__, step):
                self._stop.wait(_RETRY)

    def _attempt(self, key: object, step: Callable[[], None]) -> bool:
        try:
            step()
        except Exception as error:
            foreseen = isinstance(error, InputError | OSError)
            problem = str(error) if foreseen else f"unexpected error: {error!r}"
            if problem not in list(self._problems.values()):
                log.error("%s (trying again)", problem, exc_info=not foreseen)
            self._problems[key] = problem
            return False
        if self._problems.pop(key, None) is not None and not self._problems:
            log.info("Working again")
        return True

    def _receive(self) -> None:
        self._held = self._held or self.subscriber.take(timeout=0.2)
        if self._held:
            self._receiver.store(self._held)
            for message in self._held:
                self.subscriber.acknowledge(message)
            self._held = []

    def _compute(self) -> None:
        if not self._work_lock.is_locked:
            try:
                self._work_lock.acquire(timeout=0.5)
            except Timeout:  # an import is at work
                return
        pipeline = self._pipeline = self._pipeline or Pipeline(self._work, self._project)
        began = time.monotonic()
        self._resting = {day: until for day, until in self._resting.items() if until > began}
        day = next((day for day in pipeline.due() if day not in self._resting), None)
        if day is None:
            self._stop.wait(0.2)
        elif self._attempt(day, lambda: pipeline.work(day)):
            self._resting[day] = time.monotonic() + max(1.0, _REST * (time.monotonic() - began))
        else:  # other days go on
            pipeline.forget()
            self._resting[day] = time.monotonic() + 5 * _RETRY
        if began - self._tidied > _TIDY_EVERY:
            self._tidied = began
            self._attempt("tidy", pipeline.tidy)

    def _report(self) -> None:
        journal, receiver, subscriber = self._reports.journal, self._receiver, self.subscriber
        problems = sorted({*list(self._problems.values()), *filter(None, [subscriber.problem])})
        heartbeat = Heartbeat(
            time.time(), str(self._broker), subscriber.subscribed.is_set(),
            receiver.messages, receiver.last_message, problems, receiver.unknown_channels,
        )  # fmt: skip
        write_heartbeat(journal, heartbeat)
        health, span = read_health(self._reports), journal.span()
        end = span and f"{datetime.fromtimestamp(span[1] // SECOND, UTC):%Y-%m-%dT%H:%M:%SZ}"
        counts = {
            "messages": receiver.messages,
            "set_aside": health.set_aside,
            "pending_windows": health.pending_windows,
        }
        subscriber.publish_status({"online": True, "end": end, **counts, "problems": problems})
        self._stop.wait(_BEAT)

"""How the service is doing, as it tells the journal every few seconds."""

import shutil
import time
from dataclasses import asdict, dataclass, field, fields
from pathlib import Path

from monitor.ledger.journal import Journal
from monitor.service.folder import DataFolder

_SILENCE = 20.0  # s without a heartbeat after which the service counts as stopped
RESERVE = 100_000_000  # bytes that samples leave free, so that alarms and the dashboard go on working
DISK_FULL = (
    "the data folder's disk is full, so messages wait with the broker and the loggers; free some space"
)


@dataclass(frozen=True)
class Heartbeat:
    time: float = 0.0
    broker: str | None = None
    connected: bool = False
    messages: int = 0  # since the service started
    last_message: float | None = None
    problems: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Health:
    running: bool
    heartbeat: Heartbeat
    pending_windows: int  # with samples that the totals do not hold yet
    set_aside: int
    latest_set_aside: list[tuple[float, str, str]]  # time, topic and reason
    task: tuple[str, float] | None  # long work in the background, and the fraction done
    free_bytes: int
    has_run: bool  # whether a service has ever worked on this folder

    @property
    def absence(self) -> str:
        """What it means that the service is not `running`: on a full disk it may only be unable to say so."""
        return "not reporting" if self.free_bytes < RESERVE else "not running"

    @property
    def problems(self) -> list[str]:
        """A service cannot write that the disk is full, so the reader looks for itself."""
        told = self.heartbeat.problems if self.running else []
        return list(dict.fromkeys([*[DISK_FULL] * (self.free_bytes < RESERVE), *told]))


def free_bytes(path: Path) -> int:
    return shutil.disk_usage(path).free


def write_heartbeat(journal: Journal, heartbeat: Heartbeat) -> None:
    journal.write_note("heartbeat", asdict(heartbeat))


def write_task(journal: Journal, task: tuple[str, float] | None) -> None:
    journal.write_note("task", task)


def read_health(folder: DataFolder) -> Health:
    journal, aside = folder.journal, folder.set_aside
    told = journal.note("heartbeat") or {}
    heartbeat = Heartbeat(**{key.name: told[key.name] for key in fields(Heartbeat) if key.name in told})
    running = abs(time.time() - heartbeat.time) < _SILENCE
    pending = sum(mark.scope == "window" and mark.shown != mark.changes for mark in journal.marks())
    task = journal.note("task") if running else None
    return Health(
        running, heartbeat, pending, aside.count(), aside.latest(10), task and (task[0], task[1]),
        free_bytes(folder.path), bool(told),
    )  # fmt: skip

"""How the service is doing, as it tells the journal every few seconds."""

import time
from dataclasses import asdict, dataclass, field

from monitor.ledger.journal import Journal
from monitor.service.folder import DataFolder

_SILENCE = 20.0  # s without a heartbeat after which the service counts as stopped


@dataclass(frozen=True)
class Heartbeat:
    time: float = 0.0
    broker: str | None = None
    connected: bool = False
    messages: int = 0  # since the service started
    last_message: float | None = None
    problems: list[str] = field(default_factory=list)
    unknown_channels: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Health:
    running: bool
    heartbeat: Heartbeat
    pending_windows: int  # with samples that the totals do not hold yet
    set_aside: int
    latest_set_aside: list[tuple[float, str, str]]  # time, topic and reason
    task: tuple[str, float] | None  # long work in the background, and the fraction done


def write_heartbeat(journal: Journal, heartbeat: Heartbeat) -> None:
    journal.write_note("heartbeat", asdict(heartbeat))


def write_task(journal: Journal, task: tuple[str, float] | None) -> None:
    journal.write_note("task", task)


def read_health(folder: DataFolder) -> Health:
    journal = folder.journal
    heartbeat = Heartbeat(**journal.note("heartbeat") or {})
    running = abs(time.time() - heartbeat.time) < _SILENCE
    pending = sum(mark.scope == "window" and mark.shown != mark.changes for mark in journal.marks())
    task = journal.note("task") if running else None
    aside = folder.set_aside
    return Health(running, heartbeat, pending, aside.count(), aside.latest(10), task and (task[0], task[1]))

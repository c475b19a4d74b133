"""A watched folder: files are imported as they arrive, and as they grow.

It polls, since the events of a file system do not cross a network share. What has been done with each
file is in the journal, so a restart goes on where it stopped.
"""

import logging
import os
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass, field, replace
from hashlib import sha256
from pathlib import Path
from typing import Literal

from analysis.errors import InputError
from analysis.version import VERSION
from models.vessel.vessel import Vessel
from monitor.formats.json_file import fingerprint
from monitor.formats.options import ReadOptions
from monitor.service.folder import DataFolder
from monitor.service.importer import Refused, import_file

log = logging.getLogger("hullwatch")

POLL = 1.0  # s
SETTLED = 2.0  # s without a change, after which a file is read
RESTLESS = 30.0  # s after which one that keeps changing is read all the same
HOPELESS = 8.0  # s without a change, after which a file that cannot be read is not just half written
FINISHED = 3600.0  # s since the last write, after which a last line without its end counts
_REST = 10  # a file rests this many times as long as it took, so that a growing one cannot take all the time
_BEGUN = 10_000  # bytes; a growing file that is shorter may only lack rows
_RETRY = 10.0  # s, after trouble that is not the file's
_SKIPPED = (".tmp", ".part", ".partial", ".filepart", ".crdownload", ".tdms_index", ".toml", ".lock", "~")

Heard = Callable[[list[str], float], None]  # told the channels that a file brought, and for how many seconds
Mark = list[int]  # a file's size, and when its content and its attributes last changed


@dataclass(frozen=True)
class _Done:
    """What the journal keeps of a file."""

    mark: Mark = field(default_factory=list)  # when it was last tried
    size: int = 0  # of the beginning that was imported
    digest: str = ""  # of that beginning
    rows: dict[str, int] = field(default_factory=dict)
    finished: bool = False  # read to its very end
    refusal: str | None = None
    told: str | None = None
    settings: str = ""  # with which it was refused


@dataclass
class _Seen:
    done: _Done
    mark: Mark
    changed: float  # on our clock
    waiting: float | None = None  # since when it has had something new
    rests_until: float = 0.0
    notes: set[str] = field(default_factory=set)


class _Stopped(Exception):
    pass


def require_watchable(watched: Path, data: Path, options: ReadOptions) -> None:
    if not watched.is_dir():
        raise InputError(f"{watched}: --watch needs a folder that exists; make it first")
    if watched.resolve().is_relative_to(data.resolve()):
        raise InputError(f"{watched}: --watch needs a folder outside the data folder")
    if options.start:
        raise InputError("start is the time of one file; the files of --watch need their own stamps")


class Watcher:
    def __init__(
        self,
        folder: DataFolder,
        vessel: Vessel,
        watched: Path,
        options: ReadOptions,
        waves: Literal["from", "to"] | None,
        clock: Callable[[], float] = time.monotonic,
        heard: Heard | None = None,
    ) -> None:
        self._heard = heard
        self._folder, self._vessel, self._watched = folder, vessel, watched.resolve()
        self._options, self._waves, self._clock = options, waves, clock
        sensors = {name: sensor.model_dump() for name, sensor in vessel.sensors.items()}
        self._settings = fingerprint(options.settings(), waves, sensors, VERSION)
        self._seen: dict[Path, _Seen] = {}
        self._troubles: dict[Path, str] = {}

    def scan(self, progress: Callable[[float], None] = lambda done: None) -> int:
        """One look at the folder. Returns how many files brought something."""
        paths, brought = self._paths(), 0
        self._seen = {path: self._seen[path] for path in paths if path in self._seen}
        for path in paths:
            try:
                brought += self._look_at(path, progress)
            except _Stopped:
                raise
            except FileNotFoundError:
                continue
            except Exception as error:  # of the store, the disk or a lock on the file: it may pass
                problem = str(error) if isinstance(error, InputError | OSError) else repr(error)
                self._trouble(path, problem)
                if path in self._seen:
                    self._seen[path].rests_until = self._clock() + _RETRY
        return brought

    def _paths(self) -> list[Path]:
        if self._watched.is_dir():
            self._troubles.pop(self._watched, None)
        else:
            self._trouble(self._watched, "the watched folder is gone")
        paths, data = [], self._folder.path.resolve()
        for parent, folders, names in os.walk(self._watched):
            folders[:] = [name for name in folders if name[0] != "." and Path(parent, name) != data]
            paths += [Path(parent, n) for n in names if n[0] not in ".~" and not n.lower().endswith(_SKIPPED)]
        return sorted(paths)

    def _trouble(self, path: Path, problem: str) -> None:
        if self._troubles.get(path) != problem:
            log.warning("%s: %s (trying again)", path, problem)
        self._troubles[path] = problem

    def _look_at(self, path: Path, progress: Callable[[float], None]) -> bool:
        stat, now = path.stat(), self._clock()
        if not stat.st_size:
            return False
        mark = [stat.st_size, stat.st_mtime_ns, stat.st_ctime_ns]
        if path not in self._seen:
            self._seen[path] = _Seen(_Done(**self._folder.journal.note(_key(path)) or {}), mark, now)
        seen = self._seen[path]
        if mark != seen.mark:
            seen.mark, seen.changed = mark, now
        done, quiet = seen.done, now - seen.changed
        finished = quiet >= SETTLED and time.time() - stat.st_mtime > FINISHED
        if done.refusal is not None and mark == done.mark and quiet >= HOPELESS:
            self._tell(path, seen)
        again = done.settings != self._settings if done.refusal else finished and not done.finished
        if mark == done.mark and not again:
            return False
        seen.waiting = now if seen.waiting is None else seen.waiting
        if now < seen.rests_until or (quiet < SETTLED and now - seen.waiting < RESTLESS):
            return False
        brought = self._import(path, seen, finished, progress)
        self._troubles.pop(path, None)
        seen.waiting, seen.rests_until = None, self._clock() + _REST * (self._clock() - now)
        return brought

    def _import(self, path: Path, seen: _Seen, finished: bool, progress: Callable[[float], None]) -> bool:
        done, size = seen.done, seen.mark[0]
        before, digest, last_byte = _digests(path, done.size, size)
        skip = done.rows if before == done.digest else None  # else it was replaced, not added to
        try:
            imported = import_file(
                self._folder, self._vessel, path, self._options, self._waves, progress,
                skip=skip, growing=not finished,
            )  # fmt: skip
        except Refused as error:
            self._keep(path, seen, replace(done, mark=seen.mark, refusal=str(error), settings=self._settings))
            if str(error) == done.refusal and size > _BEGUN and "cut short" not in str(error):  # no better
                self._tell(path, seen)
            return False
        self._keep(path, seen, _Done(seen.mark, size, digest, imported.rows, finished or last_byte == b"\n"))
        if imported.records:
            log.info("Imported %s", imported)
        if self._heard and imported.records and imported.start and imported.end:
            self._heard(imported.channels, (imported.end - imported.start).total_seconds())
        left_out = [f"the vessel file has no channels {', '.join(imported.ignored)}"] * bool(imported.ignored)
        for note in [*imported.notes, *left_out]:
            if note not in seen.notes:
                seen.notes.add(note)
                log.warning("%s: %s", path, note)
        return imported.records > 0

    def _tell(self, path: Path, seen: _Seen) -> None:
        refusal = seen.done.refusal
        if refusal is not None and refusal != seen.done.told:
            log.error("Refused %s", refusal)
            self._folder.set_aside.add([(str(path), refusal, b"")])
            self._keep(path, seen, replace(seen.done, told=refusal))

    def _keep(self, path: Path, seen: _Seen, done: _Done) -> None:
        self._folder.journal.write_note(_key(path), asdict(done))
        seen.done = done


@contextmanager
def watching(
    data: Path,
    vessel: Vessel,
    watched: Path,
    options: ReadOptions,
    waves: Literal["from", "to"] | None,
    heard: Heard | None = None,
) -> Iterator[None]:
    """In a thread of its own, beside a service that works out the windows."""
    stop = threading.Event()

    def go_on(_: float) -> None:
        if stop.is_set():
            raise _Stopped

    def run(watcher: Watcher) -> None:
        with suppress(_Stopped):
            while not stop.wait(POLL):
                watcher.scan(go_on)

    with DataFolder(data, vessel.id) as folder:
        thread = threading.Thread(
            target=run, args=[Watcher(folder, vessel, watched, options, waves, heard=heard)], daemon=True
        )
        thread.start()
        try:
            yield
        finally:
            stop.set()
            thread.join()


def _key(path: Path) -> str:
    return f"watched:{path.as_uri()}"


def _digests(path: Path, earlier: int, size: int) -> tuple[str, str, bytes]:
    """Of the first `earlier` and the first `size` bytes; and the last of those."""
    digests, running, last = [], sha256(), b""
    with path.open("rb") as file:
        for stop in (min(earlier, size), size):
            while chunk := file.read(min(1 << 20, stop - file.tell())):
                running.update(chunk)
                last = chunk[-1:]
            digests.append(running.hexdigest())
    return digests[0], digests[1], last

"""A backup into an empty data folder, on either store."""

import os
import re
import shutil
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path, PureWindowsPath

import pandas as pd

from analysis.errors import InputError
from monitor.formats.atomic import replacing
from monitor.keeping.backup import BLOCK_LENGTH, REBUILT_FILES, RECORD_KINDS
from monitor.keeping.container import Progress, Reader
from monitor.ledger.journal import Journal
from monitor.samples.block import DAY, SECOND, Block, joined
from monitor.service.folder import FOLDER_FILE, RESTORING, claim, unfinished_restore
from monitor.stores.bundles import unbundle
from monitor.stores.contract import SAMPLES, Record, Store, revisions, stored_days
from monitor.stores.embedded import EmbeddedStore
from monitor.stores.packing import unpack_block
from monitor.windows.results import WHOLE_VESSEL

_STAGE = ".restoring"  # within the folder, which may be a mount point
_BATCH = 2_000_000  # values in memory at once


@dataclass(frozen=True)
class Restored:
    vessel_file: Path  # as it was when the backup was made
    days: int
    days_with_samples: int
    files: list[str]


def require_empty(path: Path) -> None:
    if path.exists() and (not path.is_dir() or {f.name for f in path.iterdir()} - {_STAGE, "lost+found"}):
        raise InputError(f"{path}: a backup is restored only into an empty folder; give a new one as --data")


def restore(
    backup: Reader, path: Path, influx: str | None, progress: Progress, *, keep_store: bool = False
) -> Restored:
    """The ledger is left to be worked out. With `keep_store`, InfluxDB has survived and is left as it is."""
    require_empty(path)
    _require_plain_names(backup)
    with _staged(path) as stage:
        for name in backup.names("vessel"):
            _extract(backup, f"vessel/{name}", stage / "vessel" / name, 0o644)
        for name in backup.names("files"):
            mode, changed = backup.header["files"][name]
            _extract(backup, f"files/{name}", stage / name, mode & 0o666 | 0o600)
            os.utime(stage / name, ns=(changed, changed))
        with closing(Journal(stage / "journal.sqlite")) as journal:
            for name, value in backup.json("notes.json").items():
                journal.write_note(name, value)
        with closing(_open_store(stage, influx, backup.vessel)) as store:
            if not keep_store:
                _fill(store, backup, influx, progress)
            elif not _is_used(store):
                raise InputError(f"{influx}: holds nothing of '{backup.vessel}'; leave out --keep-store")
        claim(stage, backup.vessel, influx)
    days = len(backup.names("records")), len(backup.names("samples"))
    return Restored(path / "vessel" / backup.header["vessel_file"], *days, backup.names("files"))


def _require_plain_names(backup: Reader) -> None:
    files = backup.names("files")
    bad = [name for name in files if not re.fullmatch(r"[^./\\:][^/\\:]*", name) or name in REBUILT_FILES]
    for name in (*backup.names("vessel"), backup.header["vessel_file"]):
        place = PureWindowsPath(name)  # it knows both kinds of slash, and drives
        bad += [name] if place.anchor or ".." in place.parts or not place.parts else []
    if bad:
        raise InputError(f"{backup.path}: {bad[0]!r} has no place in a data folder; this backup was altered")


@contextmanager
def _staged(path: Path) -> Iterator[Path]:
    """A folder whose content becomes that of `path` if the block ends well."""
    stage, was_there = path / _STAGE, path.exists()
    shutil.rmtree(stage, ignore_errors=True)
    stage.mkdir(parents=True)
    try:
        yield stage
        for file in sorted(stage.iterdir(), key=lambda file: file.name == FOLDER_FILE):
            file.rename(path / file.name)
    finally:
        shutil.rmtree(stage, ignore_errors=True)
        if not was_there:
            with suppress(OSError):
                path.rmdir()


def _extract(backup: Reader, name: str, target: Path, mode: int) -> None:
    with replacing(target) as scratch, backup.open(name) as source:
        scratch.touch(mode)
        with scratch.open("wb") as file:
            shutil.copyfileobj(source, file)


def _open_store(stage: Path, influx: str | None, vessel_id: str) -> Store:
    if influx is None:
        return EmbeddedStore(stage)
    from monitor.stores.influx import InfluxStore  # slow to import

    return InfluxStore(influx, vessel_id)


def _is_used(store: Store) -> bool:
    return any(next(stored_days(store, kind), None) is not None for kind in (SAMPLES, *RECORD_KINDS))


def _fill(store: Store, backup: Reader, influx: str | None, progress: Progress) -> None:
    """InfluxDB cannot take writes back, so a record there bars every use of it until all is written."""
    begun = Record(RESTORING, WHOLE_VESSEL, 0, {"made": backup.header["made"]})
    if influx is not None:
        earlier = unfinished_restore(store)
        if _is_used(store) and not (earlier and earlier.says_the_same(begun)):
            raise InputError(
                f"{influx}: holds data of '{backup.vessel}' already; name a new database, as in "
                "http://host:8086/restored, or add --keep-store to restore only the folder's files"
            )
        _state(store, [begun])
    days, sampled = backup.names("records"), set(backup.names("samples"))
    for done, day in enumerate(days, 1):
        for blocks in _batches(backup, day) if day in sampled else ():
            store.write_blocks(joined(blocks))
        store.write_records(unbundle(backup.read(f"records/{day}")))
        store.tidy(pd.Timestamp(day).value - DAY)
        progress(done / len(days))
    _state(store, [])


def _state(store: Store, records: list[Record]) -> None:
    store.write_records(revisions({r.key: r for r in store.read_records(RESTORING, 0, SECOND)}, records))


def _batches(backup: Reader, day: str) -> Iterator[list[Block]]:
    batch, size = [], 0
    with backup.open(f"samples/{day}") as stream:
        while prefix := stream.read(BLOCK_LENGTH.size):
            batch.append(unpack_block(stream.read(*BLOCK_LENGTH.unpack(prefix))))
            if (size := size + batch[-1].values.size + 200) >= _BATCH:
                yield batch
                batch, size = [], 0
    yield batch

"""The data folder: whose it is, where its store lives, and who may work in it."""

from contextlib import ExitStack
from pathlib import Path
from typing import Self

from filelock import FileLock

from analysis.errors import InputError
from monitor.formats.json_file import read_json, write_json
from monitor.ledger.journal import Journal
from monitor.samples.block import SECOND
from monitor.samples.sea_records import SEA_STATE
from monitor.stores.contract import SAMPLES, Record, Store, stored_days
from monitor.stores.embedded import EmbeddedStore
from monitor.stores.set_aside import SetAside
from monitor.windows.results import WINDOW

FORMAT = 1
FOLDER_FILE = "folder.json"
RESTORING = "restoring"  # the kind of the record that stands in a store while a backup is written into it


class DataFolder:
    """`influx` is remembered, so it is needed only the first time. Each thread opens its own."""

    def __init__(
        self, path: Path, vessel_id: str, influx: str | None = None, *, create: bool = False
    ) -> None:
        self.path, self._vessel_id = path, vessel_id
        saved = read_json(path / FOLDER_FILE, FORMAT)
        if saved is None and not create:
            raise InputError(
                f"{path}: this is no data folder; 'hullwatch serve' and 'hullwatch import' make one"
            )
        if saved is not None and saved["vessel"] != vessel_id:
            raise InputError(
                f"{path}: holds the data of '{saved['vessel']}', not '{vessel_id}'; use another folder"
            )
        self.influx: str | None = influx or (saved or {}).get("influx")
        with ExitStack() as opened:
            self.store = self._open_store()
            opened.callback(self.store.close)
            if saved is None or saved["influx"] != self.influx:
                self._adopt_store(was_embedded=saved is not None and saved["influx"] is None)
            self.journal = Journal(path / "journal.sqlite")
            opened.callback(self.journal.close)
            self.set_aside = SetAside(path)
            opened.pop_all()

    def lock(self, name: str) -> FileLock:
        """The system frees it when its holder dies."""
        return FileLock(self.path / f"{name}.lock", thread_local=False)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.set_aside.close()
        self.journal.close()
        self.store.close()

    def _open_store(self) -> Store:
        if self.influx is None:
            self.path.mkdir(parents=True, exist_ok=True)
            return EmbeddedStore(self.path)
        from monitor.stores.influx import InfluxStore  # slow to import

        return InfluxStore(self.influx, self._vessel_id, self.lock("samples"))

    def _adopt_store(self, *, was_embedded: bool) -> None:
        if was_embedded:
            embedded = EmbeddedStore(self.path)
            used = any(
                next(stored_days(embedded, kind), None) is not None for kind in (SAMPLES, SEA_STATE, WINDOW)
            )
            embedded.close()
            if used:
                raise InputError(
                    f"{self.path}: its data is in the embedded store; to move it, run 'hullwatch backup' and "
                    "then 'hullwatch restore --influx' into another folder"
                )
        if unfinished_restore(self.store) is not None:  # a URL is saved only once it has answered
            raise InputError(f"{self.influx}: a restore into it broke off; run 'hullwatch restore' again")
        claim(self.path, self._vessel_id, self.influx)


def claim(path: Path, vessel_id: str, influx: str | None) -> None:
    """Make it a data folder."""
    write_json(path / FOLDER_FILE, FORMAT, {"vessel": vessel_id, "influx": influx})


def unfinished_restore(store: Store) -> Record | None:
    return next((record for record in store.read_records(RESTORING, 0, SECOND) if record.values), None)

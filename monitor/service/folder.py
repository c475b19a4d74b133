"""The data folder: whose it is, where its store lives, and who may work in it."""

from contextlib import ExitStack
from pathlib import Path
from typing import Self

from filelock import FileLock

from analysis.errors import InputError
from monitor.formats.json_file import read_json, write_json
from monitor.ledger.journal import Journal
from monitor.samples.sea_records import SEA_STATE
from monitor.stores.contract import SAMPLES, Store, stored_days
from monitor.stores.embedded import EmbeddedStore
from monitor.stores.set_aside import SetAside

FORMAT = 1
_FILE = "folder.json"


class DataFolder:
    """`influx` is remembered, so it is needed only the first time. Each thread opens its own."""

    def __init__(
        self, path: Path, vessel_id: str, influx: str | None = None, *, create: bool = False
    ) -> None:
        self.path, self._vessel_id = path, vessel_id
        saved = read_json(path / _FILE, FORMAT)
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

        return InfluxStore(self.influx, self._vessel_id)

    def _adopt_store(self, *, was_embedded: bool) -> None:
        if was_embedded:
            embedded = EmbeddedStore(self.path)
            used = any(next(stored_days(embedded, kind), None) is not None for kind in (SAMPLES, SEA_STATE))
            embedded.close()
            if used:
                raise InputError(
                    f"{self.path}: its data is in the embedded store; use another folder with --influx"
                )
        self.store.first_time(SAMPLES, 2**62)  # a URL is saved only once it has answered
        write_json(self.path / _FILE, FORMAT, {"vessel": self._vessel_id, "influx": self.influx})

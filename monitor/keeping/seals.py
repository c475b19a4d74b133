"""The seal of a day whose results stand for more samples than the store may hold."""

import json
from dataclasses import dataclass

import numpy as np

from monitor.quality.usual import Usual
from monitor.samples.block import SECOND
from monitor.stores.contract import Record, Store
from monitor.windows.results import WHOLE_VESSEL

SEAL = "seal"  # the kind of the records
RESULTS_LOCK = "results"  # held while a day's results are written, or are read to be passed on


@dataclass(frozen=True)
class Seal:
    edition: tuple[float, float] | None = None  # of a day from the ship: its revisions there, and when sent
    usual: Usual | None = None  # what the ship judged it by
    revision: int = 0


def read_seal(store: Store, day: int) -> Seal | None:
    for record in store.read_records(SEAL, day, day + SECOND):
        if not record.values["shipped"]:
            return Seal(revision=record.revision)
        edition = record.values["revisions"], record.values["sent"]
        return Seal(edition, json.loads(record.arrays["usual"].tobytes()), record.revision)
    return None


def write_seal(store: Store, day: int, seal: Seal) -> None:
    values, arrays = {"shipped": float(seal.edition is not None)}, {}
    if seal.edition is not None:
        values["revisions"], values["sent"] = seal.edition
        arrays["usual"] = np.frombuffer(json.dumps(seal.usual).encode(), np.uint8)
    store.write_records([Record(SEAL, WHOLE_VESSEL, day, values, arrays, seal.revision)])

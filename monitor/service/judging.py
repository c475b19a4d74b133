"""The pipeline's part in the quality checks: what a day's verdicts depend on, and when they are due again."""

from collections.abc import Mapping, Sequence
from dataclasses import astuple

import numpy as np

from models.vessel.vessel import Vessel
from monitor.formats.json_file import fingerprint
from monitor.ledger.entry import Entry
from monitor.quality.evidence import Evidence
from monitor.quality.review import Review, Reviewed
from monitor.quality.rulings import Ruling, append_ruling, in_force, read_rulings
from monitor.quality.usual import LEARNING_DAYS, Usual, learn
from monitor.samples.block import DAY
from monitor.service.folder import DataFolder
from monitor.stores.contract import Record
from monitor.windows.results import WHOLE_VESSEL, window_length

_EVIDENCE, _ZEROS = "evidence", "zeros"  # kinds of entry in the ledger


def make_ruling(folder: DataFolder, ruling: Ruling) -> None:
    append_ruling(folder.path, ruling)
    mark_rulings(folder)


def mark_rulings(folder: DataFolder) -> None:
    """The days of the rulings that came or went since this was last done."""
    journal, rulings = folder.journal, read_rulings(folder.path)
    known = journal.note("rulings") or {}
    if len(rulings) == len(known) == 0:
        return
    now = {fingerprint(index, astuple(ruling)): list(ruling.period) for index, ruling in enumerate(rulings)}
    if periods := [(known | now)[key] for key in known.keys() ^ now.keys()]:
        days = {mark.day for mark in journal.marks()} | set(journal.days())  # one may be in the works
        journal.mark(
            days=[day for day in days if any(first < day + DAY and day < end for first, end in periods)]
        )
        journal.write_note("rulings", now)


class Judge:
    """For the holder of the work lock."""

    def __init__(self, folder: DataFolder, vessel: Vessel) -> None:
        self._folder, self._journal, self._vessel = folder, folder.journal, vessel
        self._review, self._length = Review(vessel), window_length(vessel)
        self._usual: Usual = self._journal.note("usual") or {}

    def rulings(self, day: int) -> dict[int, dict[str, Ruling]]:
        return in_force(read_rulings(self._folder.path), range(day, day + DAY, self._length))

    def review(
        self,
        day: int,
        channels: Sequence[Record],
        rulings: Mapping[int, Mapping[str, Ruling]],
        usual: Usual | None,
    ) -> Reviewed:
        """`usual` is the ship's, for a day that came from there; the shore may lack the weeks that set it."""
        starts, usual = range(day, day + DAY, self._length), self._usual if usual is None else usual
        return self._review.of(channels, starts, usual, rulings, self._carried(before=day))

    def entries(self, day: int, reviewed: Reviewed, end: int) -> list[Entry]:
        """To be booked next; what they outdate is marked first. `end` is that of the span."""
        journal = self._journal
        if reviewed.carried != self._carried(before=day + DAY) and (following := journal.day_after(day)):
            journal.mark(days=following)
        entries = [Entry(_ZEROS, WHOLE_VESSEL, day, carried=reviewed.carried)]
        if day + DAY <= end:  # a day that is still filling would change the usual with every message
            journal.write_note("to learn", True)
            for column, evidence in reviewed.evidence.items():
                entries.append(
                    Entry(_EVIDENCE, column, day, windows={k: v.astype("<f4") for k, v in evidence.items()})
                )
        return entries

    def learn(self) -> None:
        """If there is something new, and the days before the last have been worked out."""
        journal = self._journal
        if not journal.note("to learn") or (span := journal.span()) is None:
            return
        if any(mark.shown != mark.changes and mark.day + DAY <= span[1] for mark in journal.marks()):
            return
        old, new = self._usual, learn(self._vessel, self._evidence)
        changed = [u[key][0] for u in (old, new) for key in u if old.get(key) != new.get(key)]
        if changed:
            since = min(changed)
            journal.mark(days=[day for day in journal.days() if day >= since])
            journal.write_note("usual", new)
            self._usual = new
        journal.write_note("to learn", False)

    def _carried(self, before: int) -> dict:
        entry = self._journal.last_entry(_ZEROS, WHOLE_VESSEL, before)
        return {} if entry is None else entry.carried

    def _evidence(self, column: str, since: int) -> tuple[list[int], Evidence]:
        entries = self._journal.entries(_EVIDENCE, column, windows=True, since=since, limit=LEARNING_DAYS)
        keys = entries[0].windows if entries else ()
        return [e.day for e in entries], {
            key: np.concatenate([e.windows[key] for e in entries], dtype=float) for key in keys
        }

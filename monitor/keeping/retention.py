"""Letting raw samples expire, a day at a time, once their results are safe in the store."""

import logging
import time
from collections.abc import Callable

from models.vessel.vessel import Vessel
from monitor.formats.json_file import fingerprint
from monitor.keeping.period import Period, day_name, windows_reached
from monitor.keeping.seals import RESULTS_LOCK, Seal, read_seal, write_seal
from monitor.ledger.journal import Journal
from monitor.samples.block import DAY
from monitor.service.folder import DataFolder
from monitor.stores.contract import SAMPLES, StoreUnavailable, days_of
from monitor.windows.results import window_length

log = logging.getLogger("hullwatch")
PAUSE = 7  # days with samples for which nothing expires after an edit, so that a mistake can be taken back
PATIENCE = 3600.0  # s for which an old day with an incomplete window waits for the rest
_LOOK_EVERY = 600.0  # s
_LONGEST_TURN = 3.0  # s after which live windows come first again
_REVERSIBLE = {"sn_curve", "thickness_mm", "scf_weld", "design_fatigue_factor", "design_damage_per_year"}
_MEASURING = {"sensors", "hot_spots", "sections", "tanks", "site", "monitor"}


def note_edit(journal: Journal, vessel: Vessel) -> None:
    """Remember when the vessel file last changed in a way that only samples can undo."""
    tables = vessel.model_dump(
        include=_MEASURING, exclude={"hot_spots": {"__all__": _REVERSIBLE}}, exclude_defaults=True
    )
    known, span = journal.note("edited"), journal.span()
    if known is None or known[0] != fingerprint(tables):
        when = known and (min(span[1], time.time_ns()) if span else known[1])
        journal.write_note("edited", [fingerprint(tables), when])


class Retention:
    """For the holder of the work lock."""

    def __init__(self, folder: DataFolder, vessel: Vessel) -> None:
        self._folder, self._store, self._journal = folder, folder.store, folder.journal
        self._keep, self._length = vessel.storage.raw_retention_days, window_length(vessel)
        self._due: list[int] = []
        self._looked: tuple[int, float] | None = None
        self._awaited: dict[int, float] = {}

    def await_more(self, day: int) -> None:
        now = time.monotonic()
        self._awaited = {d: until for d, until in self._awaited.items() if until > now} | {
            day: now + PATIENCE
        }

    def expire(self, work_out: Callable[[int], None]) -> None:
        """Some of the days that are due. `work_out` stores the results of a day's marked windows."""
        if self._keep is None or (span := self._journal.span()) is None:
            return
        began = time.monotonic()
        if (look := (span[1] // DAY, began // _LOOK_EVERY)) != self._looked:
            self._due, self._looked = self._old_days(self._keep), look
        for day in list(self._due):
            if self._is_settled(day) and self._expire(day, work_out):
                self._due.remove(day)
                log.info("The samples of %s have expired", day_name(day))
            if time.monotonic() - began > _LONGEST_TURN:
                return

    def _old_days(self, keep: int) -> list[int]:
        """Only days with samples count, so that no clock, the logger's or ours, can age them all at once."""
        now = time.time_ns()
        days = [day for day in days_of(self._store, SAMPLES) if day <= now]
        edited = (self._journal.note("edited") or [None, None])[1]
        if edited is not None and sum(day > edited for day in days) <= PAUSE:
            return []
        return days[: -keep - 2]  # the last is still filling, and a day's blocks reach into the next

    def _is_settled(self, day: int) -> bool:
        days = (day, day + DAY)
        if any(self._awaited.get(one, 0.0) > time.monotonic() for one in days):
            return False
        return not any(mark.day in days for mark in self._journal.marks())

    def _expire(self, day: int, work_out: Callable[[int], None]) -> bool:
        self._drop(Period.start, 0)  # nothing is sealed in a store that cannot delete
        # Samples are stored before they are marked, so only a last count proves that none was overlooked.
        count = self._store.count_blocks(day)
        self._journal.mark(windows=windows_reached(day, self._length))
        for reached in (day, day + DAY):
            work_out(reached)
        with self._folder.lock(RESULTS_LOCK):
            for reached in (day, day + DAY):
                if read_seal(self._store, reached) is None:
                    write_seal(self._store, reached, Seal())
        return self._drop(day, count)

    def _drop(self, day: int, count: int) -> bool:
        try:
            return self._store.drop_blocks(day, count)
        except StoreUnavailable as error:
            raise StoreUnavailable(
                f"old samples cannot be deleted: {error}. All else goes on; let Hullwatch delete there, "
                "or remove storage.raw_retention_days from the vessel file"
            ) from None

"""Wave estimates by window. They are records of their own kind, which nothing reads as wave data."""

import json
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import asdict, dataclass, fields
from functools import lru_cache
from hashlib import sha256

import numpy as np

from analysis.arrays import Floats, Integers
from models.buoy.damage import damage_rates
from models.buoy.estimate import METHOD, Flag, Observation, WaveBuoy, WaveEstimate
from models.design.correction import Corrections
from monitor.buoy.observations import buoy_channels, observation
from monitor.formats.project import Project
from monitor.keeping.period import Period
from monitor.samples.block import DAY
from monitor.service.folder import DataFolder
from monitor.stores.contract import Record, Store, read_day, revisions
from monitor.windows.kept import KeptResults
from monitor.windows.results import CHANNEL, WHOLE_VESSEL, WINDOW, window_length

ESTIMATE = "wave_estimate"
_DEPENDS_ON = {"hull", "mooring", "site", "waves", "youngs_modulus", "sections", "loading_conditions"}
_REMEMBERED = 2000


@dataclass(frozen=True, eq=False)
class Estimated:
    window: Record  # with its draft, heading and wave data
    channels: list[str]
    estimate: WaveEstimate | None  # None if too few channels were sound
    inputs: float = 0.0


class Estimator:
    """Of the channels `asked` for. Without any it takes all, or those of an estimate that is stored."""

    def __init__(self, project: Project, asked: Sequence[str] = ()) -> None:
        self._project, self._vessel, self._is_asked = project, project.vessel, bool(asked)
        self.channels = buoy_channels(project, asked)
        self._buoy, self._kept = WaveBuoy(project.require_model()), KeptResults(project.vessel)
        self._known: dict[float, WaveEstimate] = {}

    def over(
        self, store: Store, period: Period, progress: Callable[[float], None] = lambda done: None
    ) -> list[Estimated]:
        """The closed windows that reach into a period, which must have two ends."""
        found, length = [], window_length(self._vessel)
        for day in range(period.start - period.start % DAY, period.end, DAY):
            for one in self.of_day(store, day, lambda window: bool(period.reached([window.start], length))):
                found.append(one)
                progress(min(1.0, (one.window.start + length - period.start) / (period.end - period.start)))
        return found

    def of_day(self, store: Store, day: int, wanted: Callable[[Record], bool]) -> Iterator[Estimated]:
        records = [record for record in read_day(store, (WINDOW, CHANNEL), day) if record.values]
        windows = _by_window([*(r for r in records if r.kind == WINDOW), *self._kept.channels(records)])
        stored = _current(self._project, store.read_records(ESTIMATE, day, day + DAY), windows)
        for start, (window, channels) in windows.items():
            if not wanted(window):
                continue
            seen = observation(self._vessel, window, channels, self.channels)
            if start in stored and not (
                self._is_asked and stored[start].channels != list(seen.spectra if seen else ())
            ):
                yield stored[start]
            elif seen is None:
                yield Estimated(window, [], None)
            else:
                inputs = _inputs(self._project, seen)
                if (estimate := self._known.get(inputs)) is None:
                    estimate = self._buoy.estimate(seen)
                    self._known = dict([*self._known.items(), (inputs, estimate)][-_REMEMBERED:])
                yield Estimated(window, list(seen.spectra), estimate, inputs)


def store_estimates(folder: DataFolder, estimates: Iterable[Estimated]) -> None:
    """The days that they change are marked for the ledger."""
    days = defaultdict(list)
    for one in estimates:
        if one.estimate is not None:
            values = {key: float(value) for key, value in asdict(one.estimate).items()}
            names = {"channels": np.frombuffer(json.dumps(one.channels).encode(), np.uint8)}
            record = Record(ESTIMATE, WHOLE_VESSEL, one.window.start, values | {"inputs": one.inputs}, names)
            days[record.start - record.start % DAY].append(record)
    for day, records in days.items():
        keys = {record.key for record in records}
        stored = {r.key: r for r in folder.store.read_records(ESTIMATE, day, day + DAY) if r.key in keys}
        if changed := revisions(stored, records):
            folder.store.write_records(changed)
            folder.journal.mark(days=[day])


def keep_estimates(folder: DataFolder, project: Project, day: int, starts: Collection[int]) -> None:
    """For the ledger, after a day's work: estimate and store these windows of it."""
    if starts and project.model is not None and len(project.model.channels) >= 2:
        found = usual_estimator(project).of_day(folder.store, day, lambda window: window.start in starts)
        store_estimates(folder, found)


@lru_cache(maxsize=1)
def usual_estimator(project: Project) -> Estimator:
    return Estimator(project)


def estimated_damage_rates(
    project: Project, records: Iterable[Record], starts: Integers, corrections: Corrections | None
) -> dict[str, Floats]:
    """For the ledger: damage per second by hot spot in these windows, from a day's records of all kinds.

    It is NaN unless the window has a stored estimate that still holds and has no flag.
    """
    records = list(records)
    if project.model is None or not (stored := [record for record in records if record.kind == ESTIMATE]):
        return {}
    current = _current(project, stored, _by_window(records))
    sound = {s: one for s, one in current.items() if one.estimate and one.estimate.flag is Flag.NONE}
    estimates = [sound[start].estimate if start in sound else None for start in starts.tolist()]
    drafts = [sound[s].window.values.get("draft", np.nan) if s in sound else np.nan for s in starts.tolist()]
    return damage_rates(project.model, estimates, np.array(drafts), corrections)


def _by_window(records: Sequence[Record]) -> dict[int, tuple[Record, list[Record]]]:
    windows: dict[int, tuple[Record, list[Record]]] = {r.start: (r, []) for r in records if r.kind == WINDOW}
    for record in records:
        if record.kind == CHANNEL and record.start in windows:
            windows[record.start][1].append(record)
    return windows


def _current(
    project: Project, stored: Iterable[Record], windows: dict[int, tuple[Record, list[Record]]]
) -> dict[int, Estimated]:
    """Those whose channels are still accepted and the same, under the same model."""
    current, modelled = {}, set(project.require_model().channels)
    for record in (record for record in stored if record.values and record.start in windows):
        names = json.loads(record.arrays["channels"].tobytes())
        seen = observation(project.vessel, *windows[record.start], names) if modelled >= set(names) else None
        if seen is not None and _inputs(project, seen) == record.values["inputs"]:
            values: dict = {field.name: record.values[field.name] for field in fields(WaveEstimate)}
            estimate = WaveEstimate(**values | {"flag": Flag(int(values["flag"]))})
            current[record.start] = Estimated(
                windows[record.start][0], names, estimate, record.values["inputs"]
            )
    return current


def _inputs(project: Project, seen: Observation) -> float:
    """A fingerprint of 48 bits, which a stored number holds exactly."""
    vessel = project.vessel
    sensors = [
        vessel.sensors[name].model_dump(include={"kind", "unit", "x", "y", "z", "section"})
        for name in seen.spectra
    ]
    model = vessel.model_dump(include=_DEPENDS_ON, exclude_defaults=True)
    facts = [METHOD, project.rao_digest, model, sensors, seen.seconds, seen.draft, seen.trim]
    digest = sha256(json.dumps(facts, sort_keys=True, default=str).encode())
    digest.update(np.concatenate(list(seen.spectra.values())).tobytes())
    return float(int.from_bytes(digest.digest()[:6], "big"))

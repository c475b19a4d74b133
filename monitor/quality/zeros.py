"""A sensor's zero from one window to the next: steps between windows, and drift."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import astuple
from math import sqrt
from typing import Any

from analysis.signals.agreement import Misfit, blame
from models.vessel.vessel import Vessel
from monitor.quality.comparison import doubt
from monitor.quality.ends import End, step_between
from monitor.quality.evidence import WET, column_of, read_ends
from monitor.quality.findings import Finding, Verdict, amount
from monitor.quality.scales import least_jump, partners
from monitor.quality.usual import Usual
from monitor.samples.block import SECOND
from monitor.stores.contract import Record


class Zeros:
    """It takes the windows in the order of time. `state` is all that the next day needs to know."""

    def __init__(self, vessel: Vessel, usual: Usual, state: Mapping[str, Any]) -> None:
        self._vessel, self._usual = vessel, usual
        self._length = 60 * vessel.monitor.window_minutes
        self._least = {name: least for name in vessel.sensors if (least := least_jump(vessel, name))}
        self._pairs = [(name, other) for name, others in partners(vessel).items() for other in others]
        self._ends = {name: End(*end) for name, end in state.get("ends", {}).items()}
        self._means: dict[str, list[float]] = dict(state.get("means", {}))  # when a pair was last seen

    @property
    def state(self) -> dict[str, Any]:
        return {"ends": {name: list(astuple(end)) for name, end in self._ends.items()}, "means": self._means}

    def advance(
        self, records: Mapping[str, Record], as_logged: Collection[str]
    ) -> tuple[dict[str, float], dict[str, list[Finding]]]:
        """For the usable channels of the next window: each zero's step before it, and the findings."""
        records = {name: record for name, record in records.items() if name in self._least}
        steps, found = {}, defaultdict(list)
        for name, record in records.items():
            first, last = read_ends(record)
            before, self._ends[name] = self._ends.get(name), last
            if before is None or name in as_logged or self._vessel.sensors[name].kind == "pressure":
                continue
            if step := step_between(before, first, self._least[name]):
                steps[name] = step
                is_new = before.mounting // 2 != first.mounting // 2
                cause = "with the new sensor" if is_new else "since the last window that was counted"
                found[name].append(self._step(name, step, cause))
        misfits, apart = self._misfits(records, steps)
        for name, blamed in blame(misfits).items():
            misfit, sensors = blamed.misfit, self._vessel.sensors
            size, other = misfit.of(name) * self._least[name], misfit.other(name)
            if name in as_logged:
                continue
            # Only girder gauges are bound to follow each other; a local one may feel a tank being filled.
            is_sure = not blamed.is_shared and sensors[name].section and sensors[other].section
            if is_sure and apart[misfit] > 1 and abs(size) > self._least[name]:
                steps[name] = steps.get(name, 0.0) + size
                found[name].append(self._step(name, size, f"against {other} since both were last counted"))
            else:
                reason = f"its mean moves by {amount(size, sensors[name].unit)} against {other}'s"
                found[name].append(Finding("drift", Verdict.NOTED, reason + doubt(blamed)))
        for name, record in records.items():
            if name in steps or "step" in record.values:
                self._forget_pairs_apart(name, record.start // SECOND)
        return steps, found

    def _step(self, name: str, size: float, cause: str) -> Finding:
        reason = f"the zero has moved by {amount(size, self._vessel.sensors[name].unit)} {cause}; taken out"
        return Finding("step", Verdict.REPAIRED, reason)

    def _misfits(
        self, records: Mapping[str, Record], steps: Mapping[str, float]
    ) -> tuple[list[Misfit], dict[Misfit, float]]:
        """In least jumps; and for each, how many windows ago the pair was last seen."""
        whole = {
            name: record.values
            for name, record in records.items()
            if record.values.get("wetting") == WET and record.values["seconds"] > 0.98 * self._length
        }
        apart = {}
        for name, other in self._pairs:
            if name not in whole or other not in whole:
                continue
            own, theirs, now = whole[name], whole[other], records[name].start // SECOND
            key = f"{column_of(name, own['service'])}|{column_of(other, theirs['service'])}"
            last, usual = self._means.get(key), self._usual.get(f"level|{key}|any")
            self._means[key] = [now, *(v["mean"] + v.get("step", 0.0) for v in (own, theirs))]
            if last is None or usual is None:
                continue
            _, slope, tolerance = usual
            moved = own["mean"] - last[1] - steps.get(name, 0.0)
            expected = slope * (theirs["mean"] - last[2] - steps.get(other, 0.0))
            windows, least = (now - last[0]) / self._length, self._least[name]
            # Loading, trim and warmth each have a slope of their own.
            tolerance = tolerance * sqrt(windows) + min(abs(moved), abs(expected)) * (moved * expected > 0)
            if {name, other} & steps.keys() or "step" in own or "step" in theirs:
                tolerance = max(tolerance, least)  # a step is measured among the waves, and so not exactly
            apart[Misfit(name, other, (moved - expected) / least, tolerance / least)] = windows
        return list(apart), apart

    def _forget_pairs_apart(self, name: str, now: int) -> None:
        """Their means were of the old zero."""
        self._means = {
            key: last
            for key, last in self._means.items()
            if last[0] == now or not (key.startswith(f"{name}@") or f"|{name}@" in key)
        }

"""A day's verdicts: each window's own findings, the comparisons, and the engineer's last word."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from models.vessel.vessel import Vessel
from monitor.quality.comparison import Comparison
from monitor.quality.evidence import Evidence, day_evidence
from monitor.quality.findings import Finding, Verdict, read_findings, stored_findings, verdict_of
from monitor.quality.rulings import ACCEPT, AS_LOGGED, REJECT, Ruling
from monitor.quality.scales import partners
from monitor.quality.usual import Usual
from monitor.quality.zeros import Zeros
from monitor.stores.contract import Record

QUALITY = "quality"  # the kind of the records, one for each channel's window that is not simply sound
_RULED = {REJECT: "rejected", ACCEPT: "accepted", AS_LOGGED: "taken as logged"}


@dataclass(frozen=True, eq=False)
class Reviewed:
    records: list[Record]
    rejected: dict[int, set[str]]  # the channels, by window
    evidence: dict[str, Evidence]  # to learn from
    carried: dict[str, Any]  # to the next day


class Review:
    def __init__(self, vessel: Vessel) -> None:
        self._vessel, self._partners, self._comparison = vessel, partners(vessel), Comparison(vessel)

    def of(
        self,
        channels: Sequence[Record],
        starts: range,
        usual: Usual,
        rulings: Mapping[int, Mapping[str, Ruling]],
        carried: Mapping[str, Any],
    ) -> Reviewed:
        """`channels` are the day's records of that kind, and `carried` comes from the day before."""
        evidence = day_evidence(channels, starts, self._partners)
        compared, zeros = self._comparison.findings(usual, evidence), Zeros(self._vessel, usual, carried)
        windows: dict[int, dict[str, Record]] = defaultdict(dict)
        for record in sorted(channels, key=lambda record: (record.start, record.name)):
            windows[record.start][record.name] = record
        records, rejected = [], {}
        for start, window in windows.items():
            index, ruled = starts.index(start), rulings[start]
            findings = {name: read_findings(record.arrays) for name, record in window.items()}
            for name, found in findings.items():
                found += [compared[name, index]] if (name, index) in compared else []
                found[:] = _overruled(found, ruled[name]) if name in ruled else found
            rejected[start] = {n for n, found in findings.items() if verdict_of(found) is Verdict.REJECTED}
            steps, more = zeros.advance(
                {name: r for name, r in window.items() if name not in rejected[start] and "ends" in r.arrays},
                [name for name, ruling in ruled.items() if ruling.decision == AS_LOGGED],
            )
            for name, found in findings.items():
                if found := found + more.get(name, []):
                    values = {"verdict": float(verdict_of(found)), "step_before": steps.get(name, 0.0)}
                    records.append(Record(QUALITY, name, start, values, stored_findings(found)))
        return Reviewed(records, rejected, evidence, zeros.state)


def _overruled(findings: list[Finding], ruling: Ruling) -> list[Finding]:
    """What the checks found stays on record."""
    verdict = Verdict.REJECTED if ruling.decision == REJECT else Verdict.NOTED
    word = Finding("ruling", verdict, f"{_RULED[ruling.decision]} by {ruling.by}: {ruling.reason}")
    if ruling.decision == REJECT:
        return [word, *findings]
    kept = [
        replace(f, verdict=Verdict.NOTED, reason=f"{f.reason} (overruled)")
        if f.verdict is Verdict.REJECTED
        else f
        for f in findings
    ]
    return [word, *kept]

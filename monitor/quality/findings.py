"""What a check found, what was done about it, and why."""

import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from monitor.samples.block import DAY, SECOND

CHECKS = (
    "gap", "clock", "frozen", "clipped", "spike", "step", "drift", "noise", "gain", "disagreement",
    "temperature", "ruling",
)  # fmt: skip
_ARRAY = "findings"


class Verdict(IntEnum):
    """The numbers are stored."""

    SOUND = 0
    NOTED = 1  # counted as it is
    REPAIRED = 2
    REJECTED = 3

    @property
    def word(self) -> str:
        return self.name.lower()


@dataclass(frozen=True)
class Finding:
    check: str  # of CHECKS
    verdict: Verdict
    reason: str


def verdict_of(findings: Iterable[Finding]) -> Verdict:
    return max((finding.verdict for finding in findings), default=Verdict.SOUND)


def stored_findings(findings: Sequence[Finding]) -> dict[str, NDArray]:
    """As an array of a record."""
    text = json.dumps([[finding.check, int(finding.verdict), finding.reason] for finding in findings])
    return {_ARRAY: np.frombuffer(text.encode(), np.uint8)} if findings else {}


def read_findings(arrays: Mapping[str, NDArray]) -> list[Finding]:
    rows = json.loads(arrays[_ARRAY].tobytes()) if _ARRAY in arrays else []
    return [Finding(check, Verdict(verdict), reason) for check, verdict, reason in rows]


def time_of_day(start: int, seconds: float) -> str:
    whole = int(start % DAY // SECOND + max(seconds, 0))
    return f"{whole // 3600:02}:{whole // 60 % 60:02}:{whole % 60:02}"


def lasting(seconds: float) -> str:
    return f"{seconds / 60:.0f} min" if seconds >= 120 else f"{seconds:.3g} s"


def amount(value: float, unit: str) -> str:
    return f"{value:,.0f} {unit}" if 100 <= abs(value) < 1e9 else f"{value:.3g} {unit}"


def counted(count: int, thing: str) -> str:
    return f"{count:,} {thing}{'s' * (count != 1)}"

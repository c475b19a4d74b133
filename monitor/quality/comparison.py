"""A day's windows against what is usual: noise, gain, and the likeness of signals."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping
from math import exp

import numpy as np

from analysis.arrays import Floats
from analysis.signals.agreement import Blame, Misfit, blame
from models.vessel.vessel import Vessel
from monitor.quality.evidence import BANDS, MOSTLY_WET, WET, Evidence, channel_of
from monitor.quality.findings import Finding, Verdict, amount
from monitor.quality.usual import NOISE_GROWTH, Usual, comparable, is_lively, log_ratio, pairs_of

_NOISE_SHARE = 0.04  # of the response; less than this adds under a tenth to the sum of range^3
_NOISE_SHARE_SPLASHED = 0.25  # waves that wet a gauge by turns look like some noise
_Misfits = tuple[str, str, bool, Floats, Floats]  # the channels, whether they accuse, sizes and tolerances


def doubt(blamed: Blame) -> str:
    return ", and no third sensor tells which is right" * blamed.is_shared


def gain_reason(name: str, blamed: Blame) -> str:
    factor, other = exp(min(blamed.misfit.of(name), 50.0)), blamed.misfit.other(name)
    return f"it responds {factor:.3g} times as strongly as it usually does beside {other}{doubt(blamed)}"


def _likeness_reason(name: str, blamed: Blame) -> str:
    misfit = blamed.misfit
    how = "runs opposite to" if misfit.size > 1.5 else "does not follow"
    return f"it {how} {misfit.other(name)}, with which it usually agrees{doubt(blamed)}"


class Comparison:
    def __init__(self, vessel: Vessel) -> None:
        self._vessel, self._pairs = vessel, pairs_of(vessel)

    def findings(self, usual: Usual, evidence: Mapping[str, Evidence]) -> dict[tuple[str, int], Finding]:
        """By channel and the window's index."""
        found = dict(self._noise(usual, evidence))
        columns = defaultdict(list)
        for column in evidence:
            columns[channel_of(column)].append(column)
        gains, likenesses = [], []
        for name, other, accuses in self._pairs:
            for first, second in ((a, b) for a in columns[name] for b in columns[other]):
                ours, theirs, key = evidence[first], evidence[second], f"{first}|{second}"
                gains.append((name, other, accuses, *_gain(usual, key, ours, theirs)))
                if accuses:
                    likenesses.append((name, other, True, *_likeness(usual, key, ours, theirs, other)))
        found |= _blamed(gains, found, "gain", gain_reason)
        return found | _blamed(likenesses, found, "disagreement", _likeness_reason)

    def _noise(
        self, usual: Usual, evidence: Mapping[str, Evidence]
    ) -> Iterator[tuple[tuple[str, int], Finding]]:
        for column, own in evidence.items():
            if f"noise|{column}" not in usual:
                continue
            name, (_, floor, share) = channel_of(column), usual[f"noise|{column}"]
            shares = np.where(own["wetting"] > WET, _NOISE_SHARE_SPLASHED, max(_NOISE_SHARE, 3 * share))
            noise = own["noise"]
            for index in np.flatnonzero(noise > np.maximum(NOISE_GROWTH * floor, shares * own["wave_std"])):
                size = amount(noise[index], self._vessel.sensors[name].unit)
                reason = f"its noise is {size}, {noise[index] / floor:,.0f} times the usual"
                yield (name, int(index)), Finding("noise", Verdict.REJECTED, reason)


def _gain(usual: Usual, key: str, first: Evidence, second: Evidence) -> tuple[Floats, Floats]:
    sizes, tolerances = np.full((2, len(first["noise"])), np.nan)
    known, bands = comparable(first, second), np.maximum(first["band"], second["band"])
    lively = is_lively(first), is_lively(second)
    if gross := usual.get(f"gain|{key}|any"):
        # Noise makes a weak response look stronger, so a quiet sensor can only be found too weak.
        size = log_ratio(first, second, len(BANDS) - 1) - gross[1]
        rows = known & np.where(size > 0, *lively)
        sizes[rows], tolerances[rows] = size[rows], gross[2]
    for band in range(len(BANDS)):
        if close := usual.get(f"gain|{key}|{band}"):
            rows = known & lively[0] & lively[1] & (bands == band)
            sizes[rows], tolerances[rows] = log_ratio(first, second, band)[rows] - close[1], close[2]
    return sizes, tolerances


def _likeness(usual: Usual, key: str, first: Evidence, second: Evidence, other: str) -> tuple[Floats, Floats]:
    sizes, tolerances = np.full((2, len(first["noise"])), np.nan)
    known = comparable(first, second, MOSTLY_WET) & is_lively(first) & is_lively(second)
    for band in range(len(BANDS)):
        if close := usual.get(f"likeness|{key}|{band}"):
            rows = known & (np.maximum(first["band"], second["band"]) == band)
            sizes[rows] = np.maximum(np.sign(close[1]) * (close[1] - first[f"like {other}"][rows]), 0)
            tolerances[rows] = close[2]
    return sizes, tolerances


def _blamed(
    pairs: list[_Misfits], out: Collection[tuple[str, int]], check: str, reason: Callable[[str, Blame], str]
) -> dict[tuple[str, int], Finding]:
    """Channels that are `out` already neither accuse nor bear witness."""
    found = {}
    broken = {int(i) for *_, sizes, limits in pairs for i in np.flatnonzero(np.abs(sizes) > limits)}
    for index in broken:
        misfits = [
            Misfit(name, other, float(sizes[index]), float(limits[index]), accuses)
            for name, other, accuses, sizes, limits in pairs
            if np.isfinite(sizes[index]) and (name, index) not in out and (other, index) not in out
        ]
        for name, blamed in blame(misfits, signed=check == "gain").items():
            found[name, index] = Finding(check, Verdict.REJECTED, reason(name, blamed))
    return found

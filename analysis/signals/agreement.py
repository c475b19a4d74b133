"""Sensors that usually agree: what is usual, and which of them is at fault when they do not."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from analysis.arrays import Floats

DEVIATIONS = 6.0  # from the usual, for a disagreement; wide, since real scatter has long tails


def centre_and_spread(values: Floats) -> tuple[float, float]:
    """The median, and the deviation that a normal variable with this median departure has."""
    centre = float(np.median(values))
    return centre, 1.4826 * float(np.median(np.abs(values - centre)))


@dataclass(frozen=True)
class Misfit:
    """How far a pair of sensors is from its usual relation, in one window."""

    first: str
    second: str
    size: float  # positive if the first reads high
    tolerance: float
    accuses: bool = True  # otherwise it only bears witness

    def other(self, name: str) -> str:
        return self.second if name == self.first else self.first

    def of(self, name: str) -> float:
        return self.size if name == self.first else -self.size


@dataclass(frozen=True)
class Blame:
    misfit: Misfit
    is_shared: bool  # nothing tells which of the two is wrong


def blame(misfits: Sequence[Misfit], *, signed: bool = True) -> dict[str, Blame]:
    """Of a pair that disagrees, the sensor that also disagrees with the others. The worst pair goes first.

    Without `signed`, a misfit is a distance and has no direction.
    """
    blamed: dict[str, Blame] = {}
    broken = [misfit for misfit in misfits if misfit.accuses and abs(misfit.size) > misfit.tolerance]
    for pair in sorted(broken, key=lambda m: (-abs(m.size) / m.tolerance, m.first, m.second)):
        names = pair.first, pair.second
        if any(name in blamed for name in names):
            continue
        others = [m for m in misfits if m is not pair and m.first not in blamed and m.second not in blamed]
        witnesses = [[m for m in others if name in (m.first, m.second)] for name in names]
        shares = [_share(pair, *side, signed) for side in zip(names, witnesses, strict=True)]
        if (index := _culprit(*shares)) is not None:
            blamed[names[index]] = Blame(pair, False)
            continue
        heard = [m for side in witnesses for m in side]
        if not heard or (abs(pair.size) > 2 * pair.tolerance and not _are_two_camps(pair, witnesses)):
            blamed |= dict.fromkeys(names, Blame(pair, True))
    return blamed


def _share(pair: Misfit, name: str, witnesses: Sequence[Misfit], signed: bool) -> float | None:
    """How much of the pair's misfit the others see in this sensor: a median, weighted to the tightest."""
    if not witnesses:
        return None
    seen = np.array([m.of(name) / pair.of(name) if signed else m.size / pair.size for m in witnesses])
    order = np.argsort(seen)
    weights = np.cumsum(np.array([m.tolerance**-2 for m in witnesses])[order])
    return float(seen[order][np.searchsorted(weights, weights[-1] / 2)])


def _culprit(first: float | None, second: float | None) -> int | None:
    if first is None and second is None:
        return None
    shares = (
        first if first is not None else 1 - (second or 0.0),
        second if second is not None else 1 - (first or 0.0),
    )
    worse = int(shares[1] > shares[0])
    return worse if shares[worse] > 0.5 and shares[worse] - shares[1 - worse] > 0.4 else None


def _are_two_camps(pair: Misfit, witnesses: Sequence[Sequence[Misfit]]) -> bool:
    """Each agrees with a partner that is at least as close, so the difference between them is real."""
    return all(
        any(m.accuses and abs(m.size) < m.tolerance <= pair.tolerance for m in side) for side in witnesses
    )

"""Joining counts across windows and days, so that a change of a sensor's zero adds no cycle."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from analysis.fatigue.sn import SNCurve
from analysis.fatigue.tally import Tally
from monitor.ledger.entry import Entry
from monitor.samples.block import DAY

# Taking out each re-zeroing of a drifting gauge would add its drift up to one huge false cycle.
# So this long after a step the residue is counted out, which costs less than one loading cycle.
_LONGEST_CARRY = 90 * DAY


def lowered(tally: Tally, by: float) -> Tally:
    return replace(tally, residue=tally.residue - by) if by else tally


def joined(entries: Sequence[Entry], curve: SNCurve | None = None, circular: bool = False) -> Tally:
    """The count of all these days."""
    stretches: list[list[Tally]] = [[]]
    for tally, is_fresh in _continued(entries):
        stretches += [[]] * is_fresh
        stretches[-1] += [] if tally is None else [tally]
    *earlier, last = (Tally.join(parts, curve, circular) for parts in stretches)
    return Tally.join([*(_counted_out(tally, curve) for tally in earlier), last], curve) if earlier else last


def so_far(entries: Sequence[Entry], curve: SNCurve) -> Iterator[Tally]:
    """The count at the end of each day."""
    total = Tally.join([], curve)
    for tally, is_fresh in _continued(entries):
        total = _counted_out(total, curve) if is_fresh else total
        total = total if tally is None else Tally.join([total, tally], curve)
        yield total


def _continued(entries: Sequence[Entry]) -> Iterator[tuple[Tally | None, bool]]:
    """Each day's count at the zero of the days before, and whether the residue starts afresh with it."""
    moved, since = 0.0, None
    for entry in entries:
        is_fresh = since is not None and entry.day - since > _LONGEST_CARRY
        if is_fresh:
            moved, since = 0.0, None
        yield entry.tally and lowered(entry.tally, moved), is_fresh
        if step := entry.sums.get("step", 0.0):
            moved, since = moved + step, entry.day if since is None else since


def _counted_out(tally: Tally, curve: SNCurve | None) -> Tally:
    return Tally(tally.histogram(), tally.sum_range3, tally.damage(curve) if curve else 0.0, np.empty(0))

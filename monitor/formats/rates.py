"""A logger's sampling rate, from its stamps."""

from math import log2, sqrt

import numpy as np

from analysis.arrays import Integers
from monitor.formats.cells import BadCell
from monitor.samples.block import SECOND

_TOO_FEW = "there are too few stamps to tell the sampling rate; give it in Hz with --rate"


def fine_rate(times: Integers) -> float:
    """From sorted stamps, one for each sample."""
    steps = np.diff(times)
    if not len(steps):
        raise BadCell(0, _TOO_FEW)
    usual = np.sort(steps)[(len(steps) - 1) // 2]
    # Rounded to milliseconds, steps of about 2 ms are off by a whole half.
    regular = np.abs(steps - usual) < usual / 2 + (usual == SECOND // 500)
    span = int(steps[regular].sum())
    # Jitter cancels within a stretch of regular steps: only that of its two ends is left.
    stretches = np.count_nonzero(np.diff(regular.astype(int), prepend=0) == 1)
    doubt = (1.5 * np.ptp(steps[regular]) + 1) * sqrt(stretches) / span
    return nominal(int(regular.sum()) * SECOND / span, doubt)


def coarse_rate(times: Integers, sizes: Integers, tick: int) -> float:
    """From sorted stamps, `tick` apart but for gaps, and the number of rows that each has."""
    adjacent = np.diff(times) < 1.5 * tick
    whole = sizes[1:-1][adjacent[:-1] & adjacent[1:]]  # a stamp beside a gap may have only some of its rows
    if not len(whole):
        if len(sizes) < 2 or np.ptp(sizes):
            raise BadCell(0, _TOO_FEW)
        whole = sizes
    usual = np.sort(whole)[len(whole) // 2]
    whole = whole[np.abs(whole - usual) <= max(1, usual / 4)]
    rows = int(whole.sum())
    doubt = max(1.5 * np.ptp(whole) / rows, 1e-9)
    return nominal(rows * SECOND / (len(whole) * tick), doubt)


def nominal(rate: float, doubt: float) -> float:
    """The roundest rate or interval within the relative `doubt`: 20 Hz for 19.998, 3 s for 0.3334 Hz."""
    for digits in range(12):
        rounded = (float(f"{rate:.{digits}e}"), 2.0 ** round(log2(rate)), 1 / float(f"{1 / rate:.{digits}e}"))
        nearest = min(rounded, key=lambda option: round(abs(option / rate - 1), 14))
        if abs(nearest / rate - 1) <= doubt:
            return nearest
    return rate

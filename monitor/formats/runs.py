"""From stamped rows to evenly spaced runs.

Stamps are *fine* if each sample has its own, and *coarse* if several samples share one, as when a
logger at 20 Hz writes whole seconds. Coarse rows are spread evenly in the order of the file.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby, pairwise

import numpy as np

from analysis.arrays import Flags, Floats, Integers
from monitor.formats.cells import BadCell
from monitor.formats.rates import coarse_rate, fine_rate
from monitor.samples.block import SECOND

_SHORTEST_OWN_RATE = 10  # rows in a row that miss the file's rate, before we look for theirs


@dataclass(frozen=True)
class Run:
    start: int
    rate: float
    rows: Integers


@dataclass(frozen=True)
class Sequel:
    """How the run before these rows would go on."""

    time: int
    rate: float


def even_runs(
    stamps: Integers, values: Floats, rate: float | None, sequel: Sequel | None = None
) -> list[Run]:
    """Each row of `values` (channel, row) is in one run; only an exact repeat is left out.

    Rows that give other values for the same time go into runs of their own. Raises BadCell.
    """
    order = np.arange(len(stamps))
    if stamps[0] > stamps[-1] and (np.diff(stamps) <= 0).all():
        order = order[::-1]  # newest first, also within a stamp
    if _is_coarse(stamps, values, rate):
        return _coarse_runs(stamps, _in_order(stamps, values, order), rate, sequel)
    main, *others = _layers(stamps, values, order)
    if len(others) > 2 and len(others[2]) > len(main) / 2:
        raise BadCell(
            int(others[0][0]), "many rows share each stamp, but are not together; keep the logger's order"
        )
    found = rate or _kept(fine_rate(stamps[main]), sequel)
    runs = _fine_runs(stamps, main, found, sequel)
    if rate is None:
        runs = list(_with_own_rates(stamps, runs))
    _check_fit(stamps, runs, rate)
    return runs + [run for rows in others for run in _fine_runs(stamps, rows, found)]


def _kept(rate: float, sequel: Sequel | None) -> float:
    """Estimates from the parts of one file differ a little; its rate does not."""
    return sequel.rate if sequel and abs(rate / sequel.rate - 1) < 0.002 else rate


def _origin(time: int, rate: float, tolerance: float, sequel: Sequel | None) -> int:
    continues = sequel is not None and sequel.rate == rate and abs(sequel.time - time) < tolerance
    return sequel.time if sequel and continues else time


def _firsts(stamps: Integers) -> Integers:
    """Where each group of equal stamps begins."""
    return np.flatnonzero(np.concatenate([[True], np.diff(stamps) != 0]))


def _is_coarse(stamps: Integers, values: Floats, rate: float | None) -> bool:
    firsts = _firsts(stamps)
    sizes = np.diff(firsts, append=len(stamps))
    shared = np.count_nonzero(sizes > 1)
    if not shared:
        return False
    if rate is not None:
        return rate * _tick(stamps) > 1.01 * SECOND
    if shared <= len(sizes) / 2 and shared < max(20, len(sizes) / 10):
        return False
    # A row written twice is the same both times; samples differ, unless the signal is flat.
    differing = (np.fmax.reduceat(values, firsts, 1) > np.fmin.reduceat(values, firsts, 1)).any(axis=0)
    return bool(differing.sum() > shared / 4 or np.median(sizes) > 3)


def _tick(stamps: Integers) -> int:
    """The usual step from one stamp to the next."""
    steps = np.sort(np.diff(np.unique(stamps)))
    return int(steps[(len(steps) - 1) // 4]) if len(steps) else SECOND


def _layers(stamps: Integers, values: Floats, order: Integers) -> list[Integers]:
    """Rows in time order with one row a stamp; then the second versions of stamps; and so on."""
    layers = []
    rest = order[np.argsort(stamps[order], kind="stable")]
    while len(rest):
        firsts = _firsts(stamps[rest])
        layers.append(rest[firsts])
        leaders = np.repeat(rest[firsts], np.diff(firsts, append=len(rest)))
        leaders, rest = leaders[leaders != rest], rest[leaders != rest]
        rest = rest[~_equal(values[:, rest], values[:, leaders]).all(axis=0)]
    return layers


def _equal(one: Floats, other: Floats) -> Flags:
    return (one == other) | (np.isnan(one) & np.isnan(other))


def _in_order(stamps: Integers, values: Floats, order: Integers) -> Integers:
    """Coarse rows in time order, without the repeats that overlapping exports leave."""
    if (np.diff(stamps[order]) >= 0).all():
        return order
    groups = sorted(np.split(order, _firsts(stamps[order])[1:]), key=lambda rows: stamps[rows[0]])
    kept = []
    for _, same in groupby(groups, key=lambda rows: stamps[rows[0]]):
        rows, *others = same
        for other in others:
            long, short = (rows, other) if len(rows) >= len(other) else (other, rows)
            ends = (long[: len(short)], long[-len(short) :])
            repeated = any(_equal(values[:, end], values[:, short]).all() for end in ends)
            rows = long if repeated else np.concatenate([rows, other])
        kept.append(rows)
    return np.concatenate(kept)


def _reach(
    times: Integers, indices: Integers, first: int, origin: int, period: float, tolerance: float
) -> int:
    """The first time after `first` that is off the grid from `origin`. Looks ever further: runs are long."""
    begin, size = first + 1, 16
    while begin < len(times):
        part = slice(begin, begin + size)
        off = np.abs(times[part] - origin - (indices[part] - indices[first]) * period) >= tolerance
        if off.any():
            return begin + int(off.argmax())
        begin, size = begin + size, size * 4
    return len(times)


def _fine_runs(stamps: Integers, rows: Integers, rate: float, sequel: Sequel | None = None) -> list[Run]:
    times, indices, period = stamps[rows], np.arange(len(rows)), SECOND / rate
    runs, first = [], 0
    while first < len(rows):
        start = _origin(int(times[first]), rate, period / 2, None if first else sequel)
        stop = _reach(times, indices, first, start, period, period / 2)
        runs.append(Run(start, rate, rows[first:stop]))
        first = stop
    return runs


def _with_own_rates(stamps: Integers, runs: list[Run]) -> Iterator[Run]:
    """A stretch of rows that each stand alone was sampled at another rate."""
    for alone, group in groupby(runs, key=lambda run: len(run.rows) == 1):
        stretch = list(group)
        if alone and len(stretch) >= _SHORTEST_OWN_RATE:
            rows = np.concatenate([run.rows for run in stretch])
            stretch = _fine_runs(stamps, rows, fine_rate(stamps[rows]))
        yield from stretch


def _coarse_runs(stamps: Integers, rows: Integers, rate: float | None, sequel: Sequel | None) -> list[Run]:
    firsts = _firsts(stamps[rows])
    times, edges, tick = stamps[rows[firsts]], np.append(firsts, len(rows)), _tick(stamps)
    sizes = np.diff(edges)
    found = rate or _kept(coarse_rate(times, sizes, tick), sequel)
    period = SECOND / found
    tolerance = min(max(1.5 * period, tick / 4), 0.9 * tick)
    runs, first = [], 0
    while first < len(times):
        # A logger starts at any moment: too few rows under the first stamp fill the end of its tick.
        followed = first + 1 < len(times) and times[first + 1] - times[first] < 1.5 * tick
        late = bool(followed and sizes[first] * period < tick - min(1.5 * period, tick / 2 - 1))
        start = times[first + 1] - round(sizes[first] * period) if late else times[first]
        origin = times[first + late]
        if not first and (resumed := _origin(int(times[0]), found, tolerance, sequel)) != times[0]:
            late, start, origin = False, resumed, resumed
        stop = _reach(times, firsts, first + late, origin, period, tolerance)
        runs.append(Run(int(start), found, rows[edges[first] : edges[stop]]))
        first = stop
    crowded = sizes * period > tick + tolerance
    if crowded.any():
        at = int(crowded.argmax())
        raise BadCell(
            int(rows[firsts[at]]),
            f"{sizes[at]} rows share this stamp, too many for {found:g} Hz; remove the repeated rows, "
            "or give the right rate with --rate",
        )
    if rate is not None and len(times) > 3 and sizes.max() * period < tick - tolerance:
        raise BadCell(
            0, f"the stamps have at most {sizes.max()} rows each, too few for {rate:g} Hz; correct --rate"
        )
    return runs


def _check_fit(stamps: Integers, runs: list[Run], rate: float | None) -> None:
    """Gaps end runs, and now and then a drifting clock does. More breaks mean that the rate is wrong."""
    count = sum(len(run.rows) for run in runs)
    slips = [
        int(after.rows[0])
        for before, after in pairwise(runs)
        if stamps[after.rows[0]] - stamps[before.rows[-1]] < 1.5 * SECOND / before.rate
    ]
    if len(slips) > max(3, count / 50) or len(runs) == count > 3:
        problem = (
            "the stamps are not evenly spaced; keep one sampling rate to a file, or resample it"
            if rate is None
            else f"the stamps do not fit {rate:g} Hz; correct --rate, or leave it out"
        )
        raise BadCell(slips[0] if slips else 0, problem)

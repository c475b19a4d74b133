"""The compiled heart of the time-domain model: add loads up, find the peaks, count them."""

import inspect
from collections.abc import Callable
from typing import Any
from zlib import crc32

import numpy as np
from numba import njit
from numpy.typing import NDArray

from analysis.arrays import Floats, Integers
from analysis.fatigue import _kernel, _peaks
from analysis.fatigue._kernel import push
from analysis.fatigue._peaks import smooth_peaks, wetted_peaks

VARIANCE, CROSSINGS, RANGE3, DAMAGE, SHARES = range(5)  # the columns of a result; one of SHARES a term
# A range's bin is its exponent and the first four bits after it, which is cheaper than a logarithm.
_SHIFT, _FIRST_BIN, BINS = 48, 16 * (1023 - 24), 16 * 48
EDGES = ((_FIRST_BIN + np.arange(BINS)) << _SHIFT).view(np.float64)  # the lower ones, from 2^-24
_SWEEPS = 5  # each halves the points, roughly
_SUMS_IN_ANY_ORDER = {"reassoc", "contract"}


@njit(nogil=True)
def _count_responses(
    loads: NDArray[np.float32],
    heads: NDArray[np.float32],
    rows: Integers,
    factors: Floats,
    depths: Floats,
    curves: Floats,
    between_samples: bool,
    results: Floats,
    bins: Floats,
    weight: float,
) -> None:
    """Response r is the sum of factors[r, i] * loads[rows[r, i]], whose last term is wetted instead:
    factors[r, -1] * max(0, depths[r] + heads[rows[r, -1]]). A row of -1 is no term.

    `curves` holds m1, 10^-log_a1, m2 and 10^-log_a2. Cycles are added to `bins` with `weight`. A term's
    share is its covariance with the response over the variance, so that the shares sum to 1.
    """
    size, last = loads.shape[1], rows.shape[1] - 1
    dry, wetted, total = np.empty(size, np.float32), np.empty(size, np.float32), np.empty(size, np.float32)
    peaks = np.empty(3 * size)
    for r in range(len(rows)):
        results[r] = 0.0
        dry[:] = 0.0
        for term in range(last):
            if rows[r, term] >= 0:
                _add(dry, np.float32(factors[r, term]), loads[rows[r, term]])
        depth, factor = np.float32(depths[r]), np.float32(factors[r, last])
        wet, mean = _wet(heads[rows[r, last]], depth, wetted) if rows[r, last] >= 0 else (0, 0.0)
        signal = dry
        if wet:
            signal = total
            for i in range(size):
                signal[i] = dry[i] + factor * wetted[i]
        squares = _dot(signal, signal)
        if not squares > 0:
            continue
        for term in range(last):
            if rows[r, term] >= 0:
                results[r, SHARES + term] = factors[r, term] * _dot(loads[rows[r, term]], signal) / squares
        results[r, SHARES + last] = factor * _dot(wetted, signal) / squares if wet else 0.0
        results[r, VARIANCE] = squares / size
        if between_samples and 0 < wet < size:
            found = wetted_peaks(dry, heads[rows[r, last]], depth, factor, peaks)
            peaks[:found] -= factor * mean
        else:
            found = smooth_peaks(signal, between_samples, peaks)
        _count(peaks[:found], curves[r], results[r], bins[r], weight)


@njit(nogil=True, fastmath=_SUMS_IN_ANY_ORDER)
def _wet(head: NDArray, depth: float, wetted: NDArray) -> tuple[int, float]:
    """The water's head about its mean, as the other loads are. Returns the wet samples, and that mean."""
    total, wet = np.float32(0), np.float32(0)
    for i in range(len(head)):
        water = depth + head[i]
        wetted[i] = water if water > 0 else np.float32(0)
        total += wetted[i]
        wet += np.float32(1) if water > 0 else np.float32(0)
    mean = np.float32(total / len(head))
    for i in range(len(head)):
        wetted[i] -= mean
    return int(wet), np.float64(mean)


@njit(nogil=True, fastmath=_SUMS_IN_ANY_ORDER)
def _add(signal: NDArray, factor: float, load: NDArray) -> None:
    for i in range(len(signal)):
        signal[i] += factor * load[i]


@njit(nogil=True, fastmath=_SUMS_IN_ANY_ORDER)
def _dot(first: NDArray, second: NDArray) -> float:
    total = np.float32(0)
    for i in range(len(first)):
        total += first[i] * second[i]
    return np.float64(total)


@njit(nogil=True)
def _count(peaks: Floats, curve: Floats, result: Floats, bins: Floats, weight: float) -> None:
    size, crossings = len(peaks), 0
    for i in range(size - 1):
        crossings += (peaks[i] <= 0) & (peaks[i + 1] > 0)
    ranges = np.empty(size)
    size, inner = _close_inner_cycles(peaks, ranges)
    stack, places, no_indices = np.empty(size), np.empty(size, np.int64), np.empty((0, 2), np.int64)
    depth, closed = push(peaks[:size], 0, stack, places, 0, ranges[inner:], np.empty(size), no_indices)
    closed += inner
    for i in range(depth - 1):
        ranges[closed + i] = abs(stack[i + 1] - stack[i])
    m1, per_cycle1, m2, per_cycle2 = curve
    bits, cubes, damage = ranges.view(np.int64), 0.0, 0.0
    for i in range(closed + depth - 1):
        count, span = 1.0 if i < closed else 0.5, ranges[i]
        cubes += count * span * span * span
        damage += count * min(per_cycle1 * _power(span, m1), per_cycle2 * _power(span, m2))
        bins[min(max((bits[i] >> _SHIFT) - _FIRST_BIN, 0), BINS - 1)] += count * weight
    result[CROSSINGS], result[RANGE3], result[DAMAGE] = crossings, cubes, damage


@njit(nogil=True)
def _close_inner_cycles(points: Floats, ranges: Floats) -> tuple[int, int]:
    """Most cycles lie between their own neighbours, and sweeps without branches take them out faster
    than a stack can. Returns the points left at the front of `points`, and the cycles in `ranges`."""
    size, closed, one = len(points), np.uint64(0), np.uint64(1)
    begins, idle = np.zeros(size + 1, np.uint8), np.zeros(size, np.uint8)
    for _ in range(_SWEEPS):
        if size < 4:
            break
        for i in range(size - 3):
            a, b, c, d = points[i], points[i + 1], points[i + 2], points[i + 3]
            begins[i + 2] = ((a < c) & (c < b) & (b <= d)) | ((a > c) & (c > b) & (b >= d))
            idle[i + 1] = ((a < b) & (b < c)) | ((a > b) & (b > c))
        begins[size - 1], idle[size - 2], kept = 0, 0, np.uint64(0)
        for i in range(size - 1):
            point, first = points[i], begins[i + 1]
            ranges[closed], points[kept] = abs(points[i + 1] - point), point
            closed += np.uint64(first)
            kept += one - np.uint64(first | begins[i] | idle[i])
        points[kept] = points[size - 1]
        size = int(kept) + 1
    return size, int(closed)


@njit(nogil=True, inline="always")
def _power(base: float, exponent: float) -> float:
    if exponent == 3:
        return base * base * base
    return (base * base) ** 2 * base if exponent == 5 else base**exponent


def _cached(callees: int) -> Callable[..., Any]:
    """Numba's cache sees edits to this file and to a closure, but not to functions in other files."""

    def count_responses(*arguments: Any) -> int:
        _count_responses(*arguments)
        return callees

    return njit(cache=True, nogil=True)(count_responses)


count_responses = _cached(crc32((inspect.getsource(_kernel) + inspect.getsource(_peaks)).encode()))

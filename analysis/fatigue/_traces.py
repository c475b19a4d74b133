"""The compiled heart of the time-domain model: add loads up, find the peaks, count them."""

import numpy as np
from numba import njit
from numpy.typing import NDArray

from analysis.arrays import Floats, Integers
from analysis.fatigue._kernel import push

VARIANCE, CROSSINGS, RANGE3, DAMAGE, SHARES = range(5)  # the columns of a result; one of SHARES a term
# A range's bin is its exponent and the first four bits after it, which is cheaper than a logarithm.
_SHIFT, _FIRST_BIN, BINS = 48, 16 * (1023 - 24), 16 * 48
EDGES = ((_FIRST_BIN + np.arange(BINS)) << _SHIFT).view(np.float64)  # the lower ones, from 2^-24
_SUMS_IN_ANY_ORDER = {"reassoc", "contract"}


@njit(cache=True, nogil=True)
def count_responses(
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
    signal, wetted = np.empty(size, np.float32), np.empty(size, np.float32)
    at, peaks = np.empty(size + 1, np.int32), np.empty(size)
    for r in range(len(rows)):
        results[r] = 0.0
        signal[:] = 0.0
        if rows[r, last] >= 0:
            _wet(heads[rows[r, last]], np.float32(depths[r]), wetted)
            _add(signal, np.float32(factors[r, last]), wetted)
        for term in range(last):
            if rows[r, term] >= 0:
                _add(signal, np.float32(factors[r, term]), loads[rows[r, term]])
        squares = _dot(signal, signal)
        if not squares > 0:
            continue
        for term in range(last + 1):
            if rows[r, term] >= 0:
                part = wetted if term == last else loads[rows[r, term]]
                results[r, SHARES + term] = factors[r, term] * _dot(part, signal) / squares
        results[r, VARIANCE] = squares / size
        _count(peaks[: _peaks(signal, between_samples, at, peaks)], curves[r], results[r], bins[r], weight)


@njit(cache=True, nogil=True, fastmath=_SUMS_IN_ANY_ORDER)
def _wet(head: NDArray, depth: float, wetted: NDArray) -> None:
    """About its mean, as the other loads are."""
    total, floor = np.float32(0), max(-depth, np.float32(0))  # less the floor, a dry point is exactly 0
    for i in range(len(head)):
        wetted[i] = (head[i] if head[i] > -depth else -depth) - floor
        total += wetted[i]
    mean = np.float32(total / len(head))
    for i in range(len(head)):
        wetted[i] -= mean


@njit(cache=True, nogil=True, fastmath=_SUMS_IN_ANY_ORDER)
def _add(signal: NDArray, factor: float, load: NDArray) -> None:
    for i in range(len(signal)):
        signal[i] += factor * load[i]


@njit(cache=True, nogil=True, fastmath=_SUMS_IN_ANY_ORDER)
def _dot(first: NDArray, second: NDArray) -> float:
    total = np.float32(0)
    for i in range(len(first)):
        total += first[i] * second[i]
    return float(total)


@njit(cache=True, nogil=True, error_model="numpy")
def _peaks(signal: NDArray, between_samples: bool, at: NDArray, peaks: Floats) -> int:
    """The two ends and the turning points between; those on request as the top of a parabola."""
    turns = np.empty(len(signal) - 2, np.uint8)
    for i in range(len(turns)):  # in two loops, because the first can be vectorised
        before, here, after = signal[i], signal[i + 1], signal[i + 2]
        turns[i] = ((here > before) & (here >= after)) | ((here < before) & (here <= after))
    count = np.uint64(0)
    for i in range(len(turns)):
        at[count] = i
        count += np.uint64(turns[i])
    found = int(np.int64(count))
    peaks[0], peaks[found + 1] = signal[0], signal[-1]
    for n in range(found):
        i = np.uint32(at[n])
        rise, fall = signal[i + 1] - signal[i], signal[i + 1] - signal[i + 2]
        peaks[n + 1] = signal[i + 1]
        if between_samples and fall != 0:  # not at the edge of a dry spell
            peaks[n + 1] += (rise - fall) ** 2 / (8 * (rise + fall))
    return found + 2


@njit(cache=True, nogil=True)
def _count(peaks: Floats, curve: Floats, result: Floats, bins: Floats, weight: float) -> None:
    size, crossings = len(peaks), 0
    for i in range(size - 1):
        crossings += (peaks[i] <= 0) & (peaks[i + 1] > 0)
    stack, ranges = np.empty(size), np.empty(size)
    depth, closed = push(
        peaks, 0, stack, np.empty(size, np.int64), 0, ranges, np.empty(size), np.empty((0, 2), np.int64)
    )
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


@njit(cache=True, nogil=True, inline="always")
def _power(base: float, exponent: float) -> float:
    if exponent == 3:
        return base * base * base
    return (base * base) ** 2 * base if exponent == 5 else base**exponent

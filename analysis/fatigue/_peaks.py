"""The peaks of a simulated signal, found between its samples.

Taking the highest sample for the peak loses a tenth of the damage at 1 Hz.
"""

import numpy as np
from numba import njit
from numpy.typing import NDArray

from analysis.arrays import Floats

_DRY, _WET, _EDGE = 1, 2, 4
# Adding the first sets the top bit of each byte that is not 0; the product brings those bits together.
_CARRIES, _TOPS, _GATHER = np.array([0x7F7F7F7F7F7F7F7F, 0x8080808080808080, 0x0002040810204081], np.uint64)
_BITS = np.arange(256)[:, None] >> np.arange(8) & 1
_SET_BITS = np.argsort(-_BITS, axis=1, kind="stable").astype(np.uint32)
_HOW_MANY = _BITS.sum(axis=1).astype(np.uint64)


@njit(nogil=True, error_model="numpy")
def smooth_peaks(signal: NDArray, between_samples: bool, peaks: Floats) -> int:
    """The two ends and the turning points, each on request the top of a parabola. Returns their number."""
    turns = _flags(len(signal) - 2)
    for i in range(len(signal) - 2):
        turns[i] = _turns(signal[i], signal[i + 1], signal[i + 2])
    at = _where(turns)
    peaks[0], peaks[len(at) + 1] = signal[0], signal[-1]
    for n, i in enumerate(at):
        rise, fall = signal[i + 1] - signal[i], signal[i + 1] - signal[i + 2]
        peaks[n + 1] = signal[i + 1] + ((rise - fall) ** 2 / (8 * (rise + fall)) if between_samples else 0)
    return len(at) + 2


@njit(nogil=True, error_model="numpy")
def wetted_peaks(dry: NDArray, head: NDArray, depth: float, factor: float, peaks: Floats) -> int:
    """Points of dry + factor * max(0, depth + head) in order, among them all that it turns at.

    The sum has a corner wherever the water's edge passes, which a parabola would overshoot. So it can
    turn there, or where the dry or the wet branch does, and those two are smooth.
    """
    kinds = _flags(len(dry) - 2)
    for i in range(len(dry) - 2):
        before, here, after = depth + head[i], depth + head[i + 1], depth + head[i + 2]
        ever_dry = (before <= 0) | (here <= 0) | (after <= 0)
        wet_turn = _turns(dry[i] + factor * before, dry[i + 1] + factor * here, dry[i + 2] + factor * after)
        kinds[i] = (
            _DRY * (ever_dry & _turns(dry[i], dry[i + 1], dry[i + 2]))
            + _WET * (wet_turn & (2 * here > min(before, after, 0)))  # else it turns where it is dry
            + _EDGE * ((here > 0) != (after > 0))
        )
    times, found = np.empty(len(peaks)), 1
    times[0], peaks[0] = -1.0, dry[0] + factor * max(depth + head[0], 0)
    for i in _where(kinds):
        slope, bend = (dry[i + 2] - dry[i]) / 2, (dry[i + 2] + dry[i]) / 2 - dry[i + 1]
        water, rise = depth + head[i + 1], (head[i + 2] - head[i]) / 2
        water_bend = (head[i + 2] + head[i]) / 2 - head[i + 1]
        for kind in (_DRY, _WET, _EDGE):
            if not kinds[i] & kind:
                continue
            if kind == _EDGE:
                t, wet = water / (head[i + 1] - head[i + 2]), 0.0
            else:
                share = factor if kind == _WET else 0.0
                t = -(slope + share * rise) / (2 * (bend + share * water_bend))
                t = t if abs(t) <= 0.5 else 0.0  # rounding has made a straight line turn
                wet = max(water + t * (rise + t * water_bend) + _beyond_the_parabola(head, i, t), 0.0)
            slot = found
            while times[slot - 1] > i + t:
                times[slot], peaks[slot] = times[slot - 1], peaks[slot - 1]
                slot -= 1
            times[slot], peaks[slot] = i + t, dry[i + 1] + t * (slope + t * bend) + factor * wet
            found += 1
    peaks[found] = dry[-1] + factor * max(depth + head[-1], 0)
    return found + 1


@njit(nogil=True, inline="always")
def _beyond_the_parabola(head: NDArray, i: int, t: float) -> float:
    """Stirling's next two terms: where only a crest's tip wets, a small error in it is a large one."""
    if i < 1 or i + 3 >= len(head):
        return 0.0
    a, b, c, d, e = head[i - 1], head[i], head[i + 1], head[i + 2], head[i + 3]
    return t * (t * t - 1) * ((e - 2 * d + 2 * b - a) / 12 + t * (e - 4 * d + 6 * c - 4 * b + a) / 24)


@njit(nogil=True, inline="always")
def _turns(before: float, here: float, after: float) -> bool:
    return ((here > before) & (here >= after)) | ((here < before) & (here <= after))


@njit(nogil=True)
def _where(flags: NDArray) -> NDArray:
    """Without branches, eight flags at a time; their number is a multiple of that, and each is below 128."""
    at, count = np.empty(len(flags) + 8, np.uint32), np.uint64(0)
    for word, eight in enumerate(flags.view(np.uint64)):
        mask = (((eight + _CARRIES) & _TOPS) * _GATHER) >> np.uint64(56)
        for slot in range(8):
            at[count + np.uint64(slot)] = np.uint32(8 * word) + _SET_BITS[mask, slot]
        count += _HOW_MANY[mask]
    return at[:count]


@njit(nogil=True, inline="always")
def _flags(count: int) -> NDArray:
    return np.zeros((count + 7) // 8 * 8, np.uint8)

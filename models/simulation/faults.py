"""Sensor faults to put into simulated records. Their sizes and lengths are assumed."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from math import exp, log, radians

import numpy as np

from analysis.arrays import Floats
from models.simulation.ship import SEGMENT
from models.vessel.sensors import Sensor

_HOUR = 3600.0
# The least and the most that each kind lasts, in s, and of its size. Both are drawn evenly in the logarithm.
KINDS = {
    "gap": ((5.0, 3 * _HOUR), (1, 1)),
    "clock": ((10.0, 600.0), (1, 1)),  # it is set back by its length, and later put right
    "frozen": ((300.0, 12 * _HOUR), (1, 1)),
    "clipped": ((_HOUR, 12 * _HOUR), (0.5, 2)),  # deviations from the mean
    "spike": ((_HOUR, 6 * _HOUR), (2, 50)),  # measures
    "step": ((2 * _HOUR, 24 * _HOUR), (1, 20)),  # measures; only a pressure gauge's is put right
    "drift": ((6 * _HOUR, 48 * _HOUR), (0.05, 0.5)),  # measures an hour, until it is zeroed again
    "noise": ((2 * _HOUR, 24 * _HOUR), (0.03, 0.3)),  # measures, as a deviation
    "gain": ((2 * _HOUR, 24 * _HOUR), (1.5, 4)),  # a factor, or its inverse
    "disagreement": ((2 * _HOUR, 24 * _HOUR), (1, 1)),  # reversed polarity, or waves that are not this hour's
}
# In SI units: 100 microstrain, 20 MPa, 0.1 bar, 0.5 m, 1 degree
_MEASURES = {"strain": 1e-4, "stress": 2e7, "pressure": 1e4, "roll": radians(1), "pitch": radians(1)}
_MOTION_MEASURE = 0.5


@dataclass(frozen=True)
class Fault:
    kind: str
    channel: str
    start: float  # s since 1970
    end: float
    size: float  # in the channel's unit where KINDS has measures; its sign is the direction
    is_lasting: bool = False  # a re-zeroing: the offset stays, and only its moment is faulty


def draw_faults(
    sensors: Mapping[str, Sensor], start: float, end: float, count: int, seed: int
) -> list[Fault]:
    """`count` of each kind, at any time and on any channel, with an hour between those of one channel."""
    random = np.random.default_rng([seed, 11])
    faults: list[Fault] = []
    for kind, (lengths, sizes) in KINDS.items():
        for _ in range(count):
            channel = str(random.choice(list(sensors)))
            sensor = sensors[channel]
            length, size = (exp(random.uniform(log(low), log(high))) for low, high in (lengths, sizes))
            if kind in ("spike", "step", "drift", "noise"):
                size *= _MEASURES.get(sensor.kind, _MOTION_MEASURE) / sensor.to_si
            is_lasting = kind == "step" and sensor.kind != "pressure"
            length, size = 1.0 if is_lasting else length, size * random.choice([-1, 1])
            for first in np.floor(random.uniform(start, max(start, end - length), 100)):
                if kind == "clock":  # the overlap and the gap lie in one segment
                    first += 600 - first % SEGMENT
                taken = (f for f in faults if f.channel == channel)
                if all(first > f.end + _HOUR or first + length < f.start - _HOUR for f in taken):
                    faults.append(Fault(kind, channel, first, first + length, size, is_lasting))
                    break
    return faults


def inject(
    faults: Sequence[Fault], times: Floats, values: Floats, reading_at: Callable[[float], float], seed: int
) -> tuple[Floats, list[tuple[float, Floats]], list[str]]:
    """One channel's segment with its faults; samples that got other stamps, by their start; the kinds in it.

    `reading_at` gives the true value at any time, for a sensor that froze before this segment.
    """
    values, restamped, kinds = values.copy(), [], []
    random = np.random.default_rng([seed, int(times[0]) // SEGMENT % 2**32, 12])
    for fault in faults:
        during = (times >= fault.start) & (times < fault.end)
        before = values.copy()
        if fault.is_lasting:
            values[times >= fault.start] += fault.size
        elif not during.any():
            continue
        elif fault.kind == "clock":
            restamped.append((times[during][0] - (fault.end - fault.start), values[during]))
            values[during] = np.nan
        elif fault.kind == "frozen":
            values[during] = reading_at(fault.start)
        else:
            values[during] = _spoilt(fault, times, values, random)[during]
        if during.any() and not np.array_equal(values, before):
            kinds.append(fault.kind)
    return values, restamped, kinds


def _spoilt(fault: Fault, times: Floats, values: Floats, random: np.random.Generator) -> Floats:
    size, mean = abs(fault.size), values.mean()
    match fault.kind:
        case "gap":
            return np.full(len(values), np.nan)
        case "clipped":
            limit = values[np.abs(values - mean - np.sign(fault.size) * size * values.std()).argmin()]
            return np.minimum(values, limit) if fault.size > 0 else np.maximum(values, limit)
        case "spike":
            spiked = values.copy()
            for first in random.integers(len(values), size=random.integers(1, 6)):
                spiked[first : first + random.integers(1, 4)] += size * random.choice([-1, 1])
            return spiked
        case "step":
            return values + fault.size
        case "drift":
            return values + fault.size * (times - fault.start) / _HOUR
        case "noise":
            return values + size * random.standard_normal(len(values))
        case "gain":
            return values * (size if fault.size > 0 else 1 / size)
    slow = np.polynomial.Polynomial.fit(times, values, 1)(times)
    return slow - (values - slow) if fault.size < 0 else slow + (values - slow)[::-1]

"""What is usual for each sensor and each pair of them, learnt from their first weeks.

A mean that moved along with the data would come to take a lasting fault for the rule. Here the first
days set the standard, and the weeks after them refine it with the windows that meet it.
"""

from collections.abc import Callable, Iterator
from functools import cache
from math import log

import numpy as np

from analysis.arrays import Flags, Floats, Integers
from analysis.signals.agreement import DEVIATIONS, centre_and_spread
from models.vessel.vessel import Vessel
from monitor.quality.evidence import BANDS, SAME_TIME, WET, Evidence, channel_of, column_of
from monitor.quality.scales import GAUGES, least_jump, partners
from monitor.samples.block import DAY

LEARNING_DAYS = 64
_FIRST_DAYS = 8
FEWEST_WINDOWS = 36
NOISE_GROWTH = 5.0
_LIVELY = 8.0  # times its noise, for a response to tell anything about its gain
_LEAST_GAIN_ERROR = log(1.3), log(1.6), log(2.5)  # by band; short waves are felt very locally
_LOCAL_GAIN_ERROR = log(2.0)  # of strain gauges that do not measure the hull girder
_GROSS_GAIN_ERROR = log(5.0)
WIDEST_SPREAD = 0.4  # of the logarithm of a ratio, for a pair that "usually agrees"
_LEAST_LIKENESS, _LEAST_UNLIKENESS = 0.75, 0.5
_LEAST_DRIFT = 1 / 25  # of the least jump, from one window to the next

# By "what|column|column|band": the first day that it holds for, and its numbers. It is kept as JSON.
Usual = dict[str, list[float]]
Reader = Callable[[str, int], tuple[list[int], Evidence]]  # a column's first days from a day on


def pairs_of(vessel: Vessel) -> list[tuple[str, str, bool]]:
    """And whether the pair can accuse. Pitch follows bending well enough to tell which gauge is wrong."""
    pairs = [(name, other, True) for name, others in partners(vessel).items() for other in others]
    girder = sorted(n for n, sensor in vessel.sensors.items() if sensor.kind in GAUGES and sensor.section)
    return pairs + [(name, pitch, False) for name in girder for pitch in sorted(vessel.channels_of("pitch"))]


def is_lively(evidence: Evidence) -> Flags:
    return evidence["wave_std"] > _LIVELY * evidence["noise"]


def comparable(first: Evidence, second: Evidence, driest: int = WET) -> Flags:
    longer = np.maximum(first["seconds"], second["seconds"])
    is_together = np.minimum(first["seconds"], second["seconds"]) >= SAME_TIME * longer
    return is_together & (np.maximum(first["wetting"], second["wetting"]) <= driest)


def log_ratio(first: Evidence, second: Evidence, band: int) -> Floats:
    tiny = np.finfo(np.float32).tiny
    return np.log(np.maximum(first[BANDS[band]], tiny)) - np.log(np.maximum(second[BANDS[band]], tiny))


def learn(vessel: Vessel, read: Reader) -> Usual:
    read, usual = cache(read), {}
    columns = {
        name: [
            (column, days[0])
            for column in (column_of(name, service) for service in range(len(sensor.changes) + 1))
            if (days := read(column, -(2**62))[0])
        ]
        for name, sensor in vessel.sensors.items()
    }
    for column, since in (pair for pairs in columns.values() for pair in pairs):
        days, evidence = read(column, -(2**62))
        if noise := _noise(evidence, np.repeat(days, len(evidence["noise"]) // len(days))):
            usual[f"noise|{column}"] = [since, *noise]
    for name, other, _ in pairs_of(vessel):
        for first, first_day in columns[name]:
            for second, second_day in columns[other]:
                since = max(first_day, second_day)
                ours = read(first, since if since > first_day else -(2**62))
                theirs = read(second, since if since > second_day else -(2**62))
                for what, band, numbers in _relations(vessel, (first, second), *_together(ours, theirs)):
                    usual[f"{what}|{first}|{second}|{band}"] = [since, *numbers]
    return usual


def _together(*columns: tuple[list[int], Evidence]) -> tuple[Integers, list[Evidence]]:
    """The day of each window that both have, and their evidence."""
    shared = sorted(set(columns[0][0]) & set(columns[1][0]))
    if not shared:
        return np.empty(0, np.int64), []
    size = len(columns[0][1]["noise"]) // len(columns[0][0])
    rows = [np.repeat(np.isin(days, shared), size) for days, _ in columns]
    kept = [{key: v[row] for key, v in column[1].items()} for column, row in zip(columns, rows, strict=True)]
    return np.repeat(shared, size), kept


def _standard(days: Integers, known: Flags) -> Flags:
    """The windows of the first days, and as many more as it takes to have enough."""
    return known & ((days < days[known.argmax()] + _FIRST_DAYS * DAY) | (np.cumsum(known) <= FEWEST_WINDOWS))


def _settled(values: Floats, days: Integers, known: Flags, least: float) -> tuple[float, float] | None:
    """The centre and the spread."""
    if known.sum() < FEWEST_WINDOWS:
        return None
    centre, spread = centre_and_spread(values[_standard(days, known)])
    return centre_and_spread(values[known & (np.abs(values - centre) <= max(least, DEVIATIONS * spread))])


def _noise(evidence: Evidence, days: Integers) -> list[float]:
    """The floor, and its share of the response in the higher seas."""
    noise = evidence["noise"]
    known = (noise > 0) & (evidence["wave_std"] > 0)
    if known.sum() < FEWEST_WINDOWS:
        return []
    known &= noise <= NOISE_GROWTH * np.median(noise[_standard(days, known)])
    return [
        float(np.median(noise[known])),
        float(np.quantile(noise[known] / evidence["wave_std"][known], 0.1)),
    ]


def _relations(
    vessel: Vessel, columns: tuple[str, str], days: Integers, evidence: list[Evidence]
) -> Iterator[tuple[str, int | str, list[float]]]:
    if not evidence:
        return
    (first, second), (name, other) = evidence, map(channel_of, columns)
    sensors = vessel.sensors[name], vessel.sensors[other]
    is_local = any(sensor.kind in GAUGES and sensor.section is None for sensor in sensors)
    known = comparable(first, second) & is_lively(first) & is_lively(second)
    bands, likeness = np.maximum(first["band"], second["band"]), first.get(f"like {other}")
    for band, least in enumerate(_LEAST_GAIN_ERROR):
        least, rows = max(least, _LOCAL_GAIN_ERROR * is_local), known & (bands == band)
        gain = _settled(log_ratio(first, second, band), days, rows, least)
        if gain and gain[1] <= WIDEST_SPREAD:
            yield "gain", band, [gain[0], max(least, DEVIATIONS * gain[1])]
        if likeness is not None:
            like = _settled(likeness, days, rows & np.isfinite(likeness), _LEAST_UNLIKENESS)
            if like and abs(like[0]) >= _LEAST_LIKENESS:
                yield "likeness", band, [like[0], max(_LEAST_UNLIKENESS, DEVIATIONS * like[1])]
    gain = _settled(log_ratio(first, second, len(BANDS) - 1), days, known, _GROSS_GAIN_ERROR)
    if gain and gain[1] <= WIDEST_SPREAD:
        yield "gain", "any", [gain[0], max(_GROSS_GAIN_ERROR, DEVIATIONS * gain[1])]
    if likeness is not None and sensors[0].kind in (*GAUGES, "pressure"):
        least_drift = _LEAST_DRIFT * (least_jump(vessel, name) or 0.0)
        if level := _level(first, second, days, least_drift):
            yield "level", "any", level


def _level(first: Evidence, second: Evidence, days: Integers, least: float) -> list[float]:
    """How the first's mean follows the second's from window to window: the slope, and the tolerance."""
    whole = comparable(first, second) & (first["step"] == 0) & (second["step"] == 0)
    own, other = np.diff(first["mean"]), np.diff(second["mean"])
    known = whole[1:] & whole[:-1] & (np.diff(days) == 0) & (other != 0)
    if known.sum() < FEWEST_WINDOWS:
        return []
    telling = known & (np.abs(other) >= np.median(np.abs(other[known])))
    slope = float(np.median(own[telling] / other[telling]))
    spread = centre_and_spread((own - slope * other)[known])[1]
    follows = spread < 0.5 * 1.4826 * float(np.median(np.abs(own[known])))
    return [slope, max(least, DEVIATIONS * spread)] if follows else []

"""Stress and motion against their levels, message by message."""

from collections import deque
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field

import numpy as np

from analysis.arrays import Flags
from models.vessel.alarms import Levels
from models.vessel.vessel import Vessel
from monitor.alarms.board import Condition, Conditions
from monitor.alarms.record import CHANNEL, LEVEL_KINDS, LEVELS, STRESS, Alarm
from monitor.samples.block import SECOND, Block, joined
from monitor.service.clocks import stamp
from monitor.windows.series import Series, assemble, cut, weighted_sum
from monitor.windows.stress import linear_weights

_AROUND = 20 * SECOND  # of other messages, to tell a wave from a spike
_MOST_BLOCKS, _MOST_VALUES = 300, 2_000_000
_MOST_PEAKS = 20_000
_SLOWEST_DESPIKED = 1.9  # Hz; below it one sample can be all that there is of a wave's crest
_ABRUPT = ("pressure", "acceleration")  # kinds whose true peaks can be one sample long


@dataclass
class _Hold:
    since: float  # on the caller's clock
    calm: float = 0.0  # s of samples


@dataclass
class _Signal:
    title: str
    unit: str
    weights: dict[str, float]
    levels: Levels
    is_smooth: bool
    holds: dict[str, _Hold] = field(default_factory=dict)  # the levels that are reached
    peak: float = 0.0
    text: str = ""
    peaks_seen: dict[tuple[int, float], None] = field(default_factory=dict)  # a resent one raises nothing


class LevelWatch:
    """`now` is in seconds on a steady clock, because the samples' own may be wrong or days old."""

    def __init__(self, vessel: Vessel, open_alarms: Iterable[Alarm], now: float) -> None:
        self._settings = settings = vessel.alarms
        self._signals: dict[str, _Signal] = {}
        for name, levels in settings.channels.items():
            sensor = vessel.sensors[name]
            signal = _Signal(name, sensor.unit, {name: 1.0}, levels, sensor.kind not in _ABRUPT)
            self._signals[f"{CHANNEL}/{name}"] = signal
        for name, levels in settings.hot_spots.items():
            signal = _Signal(f"Stress at {name}", "MPa", linear_weights(vessel, name), levels, True)
            self._signals[f"{STRESS}/{name}"] = signal
        self._sensors = {name: vessel.sensors[name] for s in self._signals.values() for name in s.weights}
        self._recent: deque[Block] = deque(maxlen=_MOST_BLOCKS)
        self._gone = []  # raised under an earlier vessel file
        for alarm in open_alarms:
            if alarm.name not in self._signals:
                self._gone += [alarm.name] * (alarm.kind in LEVEL_KINDS)
            elif alarm.present is not None:
                signal = self._signals[alarm.name]
                reached = LEVELS[: LEVELS.index(alarm.present) + 1]
                signal.holds = {level: _Hold(now) for level in reached if getattr(signal.levels, level)}
                signal.text = alarm.text

    def see(self, blocks: Iterable[Block], now: float, muted: Collection[str] = ()) -> None:
        watched = self._sensors.keys() - set(muted)
        for block in joined(b.only(watched) for b in blocks if not watched.isdisjoint(b.channels)):
            first, end = block.start - _AROUND, block.last + _AROUND
            channels = assemble(cut([*self._recent, block], first, end), first, self._sensors)
            for signal in self._signals.values():
                if signal.weights.keys() <= channels.keys() and signal.weights.keys() & set(block.channels):
                    series = weighted_sum([(weight, channels[n]) for n, weight in signal.weights.items()])
                    if series is not None:
                        self._judge(signal, series, first, block, now)
            self._recent.append(block)
            while len(self._recent) > 1 and sum(b.values.size for b in self._recent) > _MOST_VALUES:
                self._recent.popleft()

    def conditions(self, now: float, muted: Collection[str] = ()) -> Conditions:
        """Silence clears nothing: a level ends only after calm samples."""
        found: Conditions = dict.fromkeys(self._gone)
        least = self._settings.hold_seconds
        for name, signal in self._signals.items():
            is_muted = not signal.weights.keys().isdisjoint(muted)
            signal.holds = {
                level: hold
                for level, hold in signal.holds.items()
                if min(hold.calm, now - hold.since) < least and not is_muted
            }
            level = max(signal.holds, key=LEVELS.index, default=None)
            found[name] = None if level is None else Condition(level, signal.text)
        return found

    def _judge(self, signal: _Signal, series: Series, first: int, block: Block, now: float) -> None:
        begin, end = (block.start - first) / SECOND, (block.last - first) / SECOND
        # With the sample on either side, which only this block can confirm.
        near = (series.times > begin - 1.5 / series.rate) & (series.times < end + 1.5 / series.rate)
        is_own = (series.times > begin - 0.5 / series.rate) & (series.times < end + 0.5 / series.rate)
        counts = near & _confirmed(series) if signal.is_smooth else near
        distances = np.where(counts, np.abs(series.values - signal.levels.about), 0.0)
        index = int(distances.argmax())
        peak, time = float(distances[index]), first + round(series.times[index] * SECOND)
        mark, held = (round(time, -6), round(peak, 6)), set(signal.holds)
        is_new, reached = mark not in signal.peaks_seen, []
        for level in LEVELS:
            if (limit := getattr(signal.levels, level)) is None:
                continue
            if is_new and peak >= limit * (1 - self._settings.hysteresis * (level in signal.holds)):
                signal.holds[level] = _Hold(now)
                reached += [level] * (peak >= limit)
            elif level in signal.holds and is_new:
                signal.holds[level].calm += float(series.durations[is_own].sum())
        if not reached:
            return
        signal.peaks_seen[mark] = None
        if len(signal.peaks_seen) > _MOST_PEAKS:
            del signal.peaks_seen[next(iter(signal.peaks_seen))]
        if reached[-1] not in held or (peak > signal.peak and set(reached) >= held):
            signal.peak = peak
            signal.text = _text(signal, reached[-1], float(series.values[index]), time, block.simulated)


def _confirmed(series: Series) -> Flags:
    """All but lone spikes: samples with no neighbour that is half as far from the median, the same way."""
    if series.rate < _SLOWEST_DESPIKED:
        return np.ones(len(series.values), bool)
    away = series.values - np.median(series.values)
    padded = np.pad(away, 1)
    return np.maximum(padded[:-2] * away, padded[2:] * away) >= 0.5 * away * away


def _text(signal: _Signal, level: str, value: float, time: int, simulated: bool) -> str:
    limit, about = getattr(signal.levels, level), signal.levels.about
    return (
        f"{signal.title} reached {value:.4g} {signal.unit} at {stamp(time)}; "
        f"the {level} level is {f'{about:g} ' if about else ''}±{limit:g}{' (simulated data)' * simulated}"
    )

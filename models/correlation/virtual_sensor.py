"""Virtual sensors: the load at a channel or hot spot, predicted from other channels' windows.

Load is the sum of range^3 per second. A table of features has the columns "draft", and "load:NAME"
and "tz:NAME" for the wave band of each channel.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from analysis.arrays import Floats
from analysis.fatigue.narrow_band import damage_rate, deviation_for
from analysis.fatigue.sn import SNCurve
from models.correlation.predictors import METHODS, Predictor, Skill, training_cases

Features = Mapping[str, Floats]
FEWEST_WINDOWS = 32
LARGEST_ERROR = 0.5  # a sensor that does worse on unseen windows is kept for show, and fills no gap
_BEST_KEPT = 2  # input channels, besides the best that the target does not depend on


@dataclass(frozen=True)
class VirtualSensor:
    channels: list[str]
    method: str
    features: list[str]
    predictor: Predictor
    skill: Skill
    trained_on: list[int]  # the starts of the first and the last window that training saw
    period: float  # s, the target's usual Tz
    damage_factor: float = 1.0  # counted damage over what `period` and Rayleigh ranges give

    def load(self, features: Features) -> Floats:
        """NaN where an input is missing."""
        size = len(features["draft"])
        inputs = np.column_stack([features.get(name, np.full(size, np.nan)) for name in self.features])
        known = np.isfinite(inputs).all(axis=1)
        load = np.full(size, np.nan)
        if known.any():
            load[known] = np.maximum(self.predictor.predict(inputs[known]), 0)
        return load

    def damage_rate(self, load: Floats, curve: SNCurve) -> Floats:
        return self.damage_factor * damage_rate(curve, deviation_for(load, self.period), self.period)

    def as_json(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_json(cls, saved: dict[str, Any]) -> "VirtualSensor":
        predictor = METHODS[saved["method"]](**saved["predictor"])
        return cls(**{**saved, "predictor": predictor, "skill": Skill(**saved["skill"])})


@dataclass(frozen=True, eq=False)
class Target:
    """What was measured at the place to predict, by window."""

    starts: Sequence[int]
    load: Floats
    period: Floats
    damage_rate: Floats | None = None
    curve: SNCurve | None = None


def train(target: Target, features: Features, channels: Sequence[str], method: str) -> VirtualSensor | None:
    """None if there are too few windows with load in the inputs and the target."""
    names = [f"load:{channel}" for channel in channels]
    usable = np.all([target.load > 0, target.period > 0, *(features[name] > 0 for name in names)], axis=0)
    if method == "network":
        optional = [*(f"tz:{channel}" for channel in channels), "draft"]
        names += [name for name in optional if np.isfinite(features[name][usable]).sum() > 0.9 * usable.sum()]
    inputs = np.column_stack([features[name] for name in names])
    rows = np.flatnonzero(usable & np.isfinite(inputs).all(axis=1))
    if len(rows) < FEWEST_WINDOWS:
        return None
    seen, unseen = np.split(rows, [training_cases(len(rows))])
    predictor = METHODS[method].fit(inputs[seen], target.load[seen])
    skill = Skill.of(predictor.predict(inputs[unseen]), target.load[unseen])
    period, factor = float(np.average(target.period[seen], weights=target.load[seen])), 1.0
    if target.damage_rate is not None and target.curve is not None:
        rayleigh = damage_rate(target.curve, deviation_for(target.load[seen], period), period).sum()
        factor = float(target.damage_rate[seen].sum() / rayleigh) if rayleigh > 0 else 1.0
    trained_on = [int(target.starts[row]) for row in seen[[0, -1]]]
    return VirtualSensor(list(channels), method, names, predictor, skill, trained_on, period, factor)


def train_best(
    target: Target, features: Features, candidates: Sequence[str], depends_on: Collection[str]
) -> list[VirtualSensor]:
    """Both methods on each of the most telling channels, the best first.

    One of the channels is not in `depends_on`, so that it is still there when those fail together.
    """
    linear = ranked([train(target, features, [channel], "linear") for channel in candidates])
    apart = [sensor for sensor in linear if sensor.channels[0] not in depends_on][:1]
    kept = [sensor for index, sensor in enumerate(linear) if index < _BEST_KEPT or sensor in apart]
    return ranked([*kept, *(train(target, features, sensor.channels, "network") for sensor in kept)])


def ranked(sensors: Sequence[VirtualSensor | None]) -> list[VirtualSensor]:
    sound = [sensor for sensor in sensors if sensor is not None and np.isfinite(sensor.skill.relative_error)]
    return sorted(sound, key=lambda sensor: sensor.skill.relative_error)


def predict(sensors: Sequence[VirtualSensor], features: Features, curve: SNCurve | None) -> Floats:
    """In each window by the best sensor that has its inputs: damage per second, or load without a curve."""
    result = np.full(len(features["draft"]), np.nan)
    for sensor in sensors:
        if sensor.skill.relative_error <= LARGEST_ERROR:
            load = sensor.load(features)
            value = load if curve is None else sensor.damage_rate(load, curve)
            result = np.where(np.isnan(result), value, result)
    return result

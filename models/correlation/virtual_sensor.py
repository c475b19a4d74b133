"""Virtual sensors: the load at a channel, or the damage at a hot spot, predicted from other channels.

Load is the sum of range^3 per second. A table of features has the columns "draft" and "trim", and
"load:NAME", "deviation:NAME" and "tz:NAME" for the wave band of each channel.
"""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from typing import Any

import numpy as np

from analysis.arrays import Floats
from analysis.fatigue.narrow_band import damage_rate, deviation_for
from analysis.fatigue.sn import SNCurve
from models.correlation.learning import Effect, Estimate, Model, unchanged
from models.correlation.predictors import predictor_from_json
from models.correlation.validation import Scatter, Skill

Features = Mapping[str, Floats]
MEASURED, DESIGN, CORRECTED = SOURCES = ("measured", "design", "corrected")  # what a sensor has learnt from
LARGEST_ERROR = 0.5  # a sensor that does worse on unseen windows is kept for show, and fills no gap
_CLEARLY_SURER = 0.6  # in a window, a lower-ranked sensor takes over if its interval is this much narrower


@dataclass(frozen=True)
class VirtualSensor:
    """A hot spot's model predicts the load that does its damage with Rayleigh ranges at `period`."""

    channels: list[str]
    features: list[str]
    model: Model
    source: str
    trained_on: list[int] | None  # the starts of the first and the last window that it saw
    period: float  # s, the target's usual Tz
    corrected_by: list[str] = field(default_factory=list)  # other channels, where the target has no gauge
    offloading: float = 0.0  # damage per second that no gauge counts and no wave tells

    @property
    def method(self) -> str:
        return self.model.method

    @property
    def skill(self) -> Skill:
        assert self.model.skill is not None
        return self.model.skill

    @property
    def is_tested_on_board(self) -> bool:
        """Otherwise its skill is that on calculated cases."""
        return self.source != DESIGN and not self.corrected_by

    @property
    def fills_gaps(self) -> bool:
        return self.skill.relative_error <= LARGEST_ERROR

    def estimate(self, features: Features, curve: SNCurve | None = None) -> Estimate:
        """Damage per second, or load without a curve. NaN where an input is missing."""
        size = len(features["draft"])
        inputs = np.column_stack([features.get(name, np.full(size, np.nan)) for name in self.features])
        inputs[(inputs <= 0) & [":" in name for name in self.features]] = np.nan  # as at a dry gauge
        found = self.model.estimate(inputs, effect_of(curve, self.period))
        value, low, high = (part + self.offloading for part in (found.value, found.low, found.high))
        return replace(found, value=value, low=low, high=high)

    def as_json(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_json(cls, saved: dict[str, Any]) -> "VirtualSensor":
        return replace(cls(**saved), model=Model.from_json(saved["model"]))

    @classmethod
    def from_first_format(cls, saved: dict[str, Any]) -> "VirtualSensor":
        """It kept no range, so every window is flagged; and no scatter, which is taken to be normal."""
        skill, predictor = Skill(**saved["skill"]), predictor_from_json(saved["method"], saved["predictor"])
        reach = 1.645 * np.sqrt(np.pi / 2) * skill.relative_error
        scatter = Scatter(1e-300, -float(reach), float(reach))
        model = Model(saved["method"], predictor, None, None, 1.0, saved["damage_factor"], skill, scatter)
        return cls(
            saved["channels"], saved["features"], model, MEASURED, saved["trained_on"], saved["period"]
        )


def effect_of(curve: SNCurve | None, period: float) -> Effect:
    if curve is None:
        return unchanged
    return lambda load: damage_rate(curve, deviation_for(load, period), period)


def equivalent_load(damage: Floats, curve: SNCurve, period: float) -> Floats:
    """The inverse of `effect_of`. Unlike damage, it grows as the cube of the waves on any S-N curve."""
    loads = np.geomspace(1e-12, 1e12, 2401)
    with np.errstate(divide="ignore"):
        damages, wanted = np.log(np.maximum(effect_of(curve, period)(loads), 1e-300)), np.log(damage)
    return np.exp(np.interp(wanted, damages, np.log(loads)))


def predict(sensors: Sequence[VirtualSensor], features: Features, curve: SNCurve | None) -> Estimate:
    """In each window by the best sensor that has its inputs, unless a later one is clearly surer there.

    The ranking goes by storms, which hold the damage. In a calm, motions say little of the pressures.
    """
    size = len(features["draft"])
    chosen, outside, doubt = np.full((3, size), np.nan), np.zeros(size, bool), np.full(size, np.inf)
    for sensor in sensors:
        if sensor.fills_gaps:
            own = sensor.estimate(features, curve)
            width = np.log((own.high + 1e-300) / np.maximum(own.low, 1e-3 * own.high + 1e-300))
            better = width < _CLEARLY_SURER * doubt
            chosen[:, better] = np.array([own.value, own.low, own.high])[:, better]
            outside[better], doubt[better] = own.outside[better], width[better]
    return Estimate(chosen[0], chosen[1], chosen[2], outside)

"""Training one virtual sensor: on measured windows, on calculated ones, or on those corrected by these."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.optimize import nnls

from analysis.arrays import Floats, Integers
from analysis.errors import InputError
from analysis.fatigue.sn import SNCurve
from models.correlation.learning import Effect, Examples, Model, Plan, fit, learn, quick_error, validated
from models.correlation.predictors import FEWEST_FOR_NETWORK, LINEAR, NETWORK, PER_CONDITION
from models.correlation.validation import later_blocks
from models.correlation.virtual_sensor import (
    CORRECTED,
    DESIGN,
    MEASURED,
    Features,
    VirtualSensor,
    effect_of,
    equivalent_load,
)

FEWEST_WINDOWS = 32
STATISTICS = ("load", "deviation", "tz", "draft", "trim")
USUAL_STATISTICS = ("load", "tz", "draft")
_POWERS = {"load": 1.0, "deviation": 1 / 3}
_OF_THE_VESSEL = ("trim", "draft")  # the draft comes last
# What calculated cases cannot show: the model's own error, which was 10 to 25 % at full scale (5.4.4).
_MODEL_ERROR = {DESIGN: 0.25, CORRECTED: 0.10}
_NOTHING = 1e-6  # of the mean load; it stands for the load at a point that stays dry
_LEAST_SHARE = 0.1  # of a channel in a likeness


@dataclass(frozen=True, eq=False)
class Table:
    """Windows, and what is known in them of the place to predict."""

    features: Features
    value: Floats  # per second: the load at a channel, or the damage at a hot spot
    period: Floats
    starts: Integers | None = None  # of measured windows


@dataclass(frozen=True, eq=False)
class Teacher:
    """For one target."""

    measured: Table
    calculated: Table | None
    curve: SNCurve | None  # of a hot spot
    drafts: Sequence[float]  # of the loading conditions, rising
    gauged: Sequence[str] = ()  # which of "draft" and "trim" the vessel has gauges for
    relatives: Sequence[str] = ()  # the channels that feel the same kinds of load
    offloading: float = 0.0

    def error_from(self, channels: Sequence[str], statistics: Sequence[str], source: str) -> float | None:
        """A quick figure to rank the channels by."""
        table = self._table(source)
        names = self._names(channels, statistics, NETWORK, table)
        examples, _ = self._examples(table, names)
        return quick_error(examples, _powers(names)) if len(examples.target) >= FEWEST_WINDOWS else None

    def sensor(
        self, channels: Sequence[str], statistics: Sequence[str], method: str, source: str
    ) -> VirtualSensor | None:
        """None if the windows are too few for it."""
        table = self._table(source)
        names = self._names(channels, statistics, method, table)
        examples, rows = self._examples(table, names)
        if len(rows) < FEWEST_WINDOWS or (method == PER_CONDITION and "draft" not in names):
            return None
        plan = Plan(method, _powers(names), self.drafts, "draft" in statistics)
        try:
            model = learn(plan if source == MEASURED else replace(plan, blocks=1), examples, self._effect)
        except InputError:
            return None
        if model.scatter is None:
            return None
        sensor = VirtualSensor(
            list(channels), names, model, MEASURED, _span(table, rows), self._period, [], self.offloading
        )
        if source == MEASURED:
            return sensor
        corrected = source == CORRECTED and (self._by_own(sensor) or self._by_relatives(sensor, plan))
        return corrected or replace(sensor, model=_doubted(model, DESIGN), source=DESIGN)

    def _by_own(self, sensor: VirtualSensor) -> VirtualSensor | None:
        examples, rows = self._examples(self.measured, sensor.features)
        if len(rows) < FEWEST_WINDOWS:
            return None
        blocks = list(later_blocks(len(rows), FEWEST_FOR_NETWORK))
        model = validated(sensor.model.matched, examples, blocks, self._effect)
        corrected = replace(sensor, model=model, source=CORRECTED, trained_on=_span(self.measured, rows))
        return corrected if model.scatter else None

    def _by_relatives(self, sensor: VirtualSensor, plan: Plan) -> VirtualSensor | None:
        """The target has no gauge, but its likeness can be both calculated and measured."""
        if not (shares := self._likeness):
            return None
        sensor = replace(sensor, model=_doubted(sensor.model, CORRECTED), source=CORRECTED)
        if not (others := [channel for channel in shares if channel not in sensor.channels]):
            return replace(sensor, corrected_by=list(shares))  # it reads them itself
        calculated, measured = self._table(DESIGN), self.measured
        (learnt, _), (seen, rows) = (
            self._examples(table, sensor.features, _blend(table.features, shares))
            for table in (calculated, measured)
        )
        if min(len(rows), len(learnt.target)) < FEWEST_WINDOWS:
            return None
        quick = replace(plan, method=LINEAR if plan.method == LINEAR else NETWORK, members=2)
        model = replace(sensor.model, gain=fit(quick, learnt).matched(seen).gain)
        return replace(sensor, model=model, trained_on=_span(measured, rows), corrected_by=others)

    @cached_property
    def _likeness(self) -> dict[str, float]:
        """The powers, which sum to 1, of the relatives' loads whose product varies most as the target."""
        table = self._table(DESIGN)
        channels = [
            name
            for name in self.relatives
            if np.isfinite(self.measured.features[f"load:{name}"]).sum() >= FEWEST_WINDOWS
        ]
        if not channels:
            return {}
        examples, rows = self._examples(table, [f"load:{name}" for name in channels])
        if len(rows) < FEWEST_WINDOWS:
            return {}
        logarithms = np.log(np.column_stack([examples.inputs, examples.target]))
        weights, drafts = examples.weights * np.sqrt(examples.target), table.features["draft"][rows]
        for draft in np.unique(drafts):  # each has its own ratios
            own = drafts == draft
            logarithms[own] -= np.average(logarithms[own], axis=0, weights=weights[own])
        logarithms *= np.sqrt(weights / weights.sum())[:, None]
        powers = nnls(logarithms[:, :-1], logarithms[:, -1])[0]
        powers[powers < _LEAST_SHARE * powers.sum()] = 0
        return {name: float(p / powers.sum()) for name, p in zip(channels, powers, strict=True) if p > 0}

    @cached_property
    def _period(self) -> float:
        table = self.calculated or self.measured
        known = (table.value > 0) & (table.period > 0)
        return float(np.average(table.period[known], weights=table.value[known])) if known.any() else 8.0

    @cached_property
    def _effect(self) -> Effect:
        return effect_of(self.curve, self._period)

    def _table(self, source: str) -> Table:
        table = self.measured if source == MEASURED else self.calculated
        assert table is not None
        return table

    def _names(
        self, channels: Sequence[str], statistics: Sequence[str], method: str, table: Table
    ) -> list[str]:
        """Draft and trim are left out where the vessel seldom measures them."""
        if method == LINEAR:
            return [f"load:{channel}" for channel in channels]
        names = [f"{key}:{name}" for key in statistics if key not in _OF_THE_VESSEL for name in channels]
        on_board = np.isfinite(self.measured.features[names[0]])
        if table is self.measured:
            on_board &= np.isfinite(table.value)
        for key in (key for key in _OF_THE_VESSEL if key in self.gauged):
            wanted = key in statistics or (key == "draft" and method == PER_CONDITION)
            if wanted and np.isfinite(self.measured.features[key][on_board]).sum() >= 0.9 * on_board.sum():
                names.append(key)
        return names

    def _examples(
        self, table: Table, names: Sequence[str], load: Floats | None = None
    ) -> tuple[Examples, Integers]:
        """Of the target, or of another load; and their rows."""
        if load is None:
            curve = self.curve
            load = table.value if curve is None else equivalent_load(table.value, curve, self._period)
        inputs = np.column_stack([table.features[name] for name in names])
        positive = inputs[:, [name not in _OF_THE_VESSEL for name in names]] > 0
        rows = np.flatnonzero(np.isfinite(load) & np.isfinite(inputs).all(axis=1) & positive.all(axis=1))
        rows = rows[: len(rows) * bool(load[rows].any())]
        target = np.maximum(load[rows], _NOTHING * load[rows].sum() / max(len(rows), 1))
        return Examples(inputs[rows], target, table.features.get("weight", np.ones(len(load)))[rows]), rows


def _powers(names: Sequence[str]) -> list[float]:
    return [_POWERS.get(name.partition(":")[0], 0.0) for name in names]


def _span(table: Table, rows: Integers) -> list[int] | None:
    return None if table.starts is None else table.starts[rows[[0, -1]]].tolist()


def _blend(features: Features, shares: dict[str, float]) -> Floats:
    return np.prod([features[f"load:{name}"] ** share for name, share in shares.items()], axis=0)


def _doubted(model: Model, source: str) -> Model:
    assert model.scatter is not None
    return replace(model, scatter=replace(model.scatter, model_error=float(np.log1p(_MODEL_ERROR[source]))))

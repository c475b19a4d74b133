"""A predictor together with what validation tells of it: skill, intervals and the range that it knows."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from analysis.arrays import Flags, Floats
from analysis.errors import InputError
from models.correlation.predictors import (
    FEWEST_FOR_NETWORK,
    LINEAR,
    MEMBERS,
    NETWORK,
    PER_CONDITION,
    Linear,
    Network,
    PerCondition,
    Predictor,
    predictor_from_json,
)
from models.correlation.validation import BLOCKS, Extent, Scatter, Skill, later_blocks

Effect = Callable[[Floats], Floats]  # what is summed in the end, such as the damage of a load; it must rise
_MEMBERS_ON_TRIAL = 3  # validation then takes a third of the time, and errs on the safe side
_DOUBT = 0.15  # added to an interval's logarithmic half width for each factor e beyond the training range


def unchanged(values: Floats) -> Floats:
    return values


@dataclass(frozen=True, eq=False)
class Examples:
    """In the order of time."""

    inputs: Floats
    target: Floats
    weights: Floats

    def __getitem__(self, rows: slice) -> "Examples":
        return Examples(self.inputs[rows], self.target[rows], self.weights[rows])


@dataclass(frozen=True, eq=False)
class Estimate:
    """By case; NaN where there is none."""

    value: Floats
    low: Floats  # of the 90 % interval
    high: Floats
    outside: Flags  # an input lies outside the training range


@dataclass(frozen=True)
class Plan:
    method: str
    # Of each input: as which power of the load it grows when all waves grow alike. None if it is not known.
    powers: list[float] | None = None
    drafts: Sequence[float] = ()  # of the loading conditions
    reads_draft: bool = True
    members: int = MEMBERS
    blocks: int = BLOCKS


@dataclass(frozen=True)
class Model:
    method: str
    predictor: Predictor
    extent: Extent | None  # None if it was not recorded
    powers: list[float] | None = None
    gain: float = 1.0  # on the inputs' loads: what measurements have corrected
    factor: float = 1.0  # on the effect, whose mean is more than the effect of the mean
    skill: Skill | None = None
    scatter: Scatter | None = None

    def predict(self, inputs: Floats) -> Floats:
        """Beyond the training range a network is read at the edge, and scaled as a linear response is."""
        inputs = self._corrected(inputs)
        if self.method == LINEAR or self.powers is None or self.extent is None:
            return self.predictor.predict(inputs)
        beyond = self._beyond(inputs)
        within = inputs / beyond[:, None] ** np.array(self.powers)
        return beyond * self.predictor.predict(np.clip(within, self.extent.lowest, self.extent.highest))

    def estimate(self, inputs: Floats, effect: Effect = unchanged) -> Estimate:
        known = np.isfinite(inputs).all(axis=1)
        (value, low, high), outside = np.full((3, len(inputs)), np.nan), np.zeros(len(inputs), bool)
        if known.any():
            predicted, own = self.predict(inputs[known]), self._corrected(inputs[known])
            value[known] = self.factor * effect(predicted)
            outside[known] = True if self.extent is None else self.extent.excludes(own)
            if self.scatter is not None:
                bounds = self.scatter.bounds(inputs[known], predicted, _DOUBT * np.log(self._beyond(own)))
                low[known], high[known] = map(effect, bounds)
        return Estimate(value, np.minimum(low, value), np.maximum(high, value), outside)

    def matched(self, examples: Examples) -> "Model":
        """With the gain that makes its sum that of these examples.

        It acts on the inputs, so that a point in the splash zone is wetted by the corrected waves.
        """
        model, wanted, before = self, np.log(examples.weights @ examples.target), None
        for _ in range(8):
            miss = wanted - np.log(examples.weights @ model.predict(examples.inputs))
            if abs(miss) < 1e-4:
                break
            slope = 1.0 if before is None else (before[1] - miss) / np.log(model.gain / before[0])
            before = model.gain, miss
            model = replace(model, gain=float(model.gain * np.exp(miss / np.clip(slope, 0.5, 5))))
        return model

    def _corrected(self, inputs: Floats) -> Floats:
        return inputs if self.powers is None else inputs * self.gain ** np.array(self.powers)

    def _beyond(self, inputs: Floats) -> Floats:
        """By which factor the loads pass the highest that it knows, or all fall short of the lowest."""
        if self.powers is None or self.extent is None:
            return np.ones(len(inputs))
        powers = np.array(self.powers)
        growing = powers > 0
        over, under = (
            ((inputs[:, growing] / np.array(edge)[growing]) ** (1 / powers[growing])).max(axis=1)
            for edge in (self.extent.highest, self.extent.lowest)
        )
        return np.where(over > 1, over, np.clip(under, 1e-9, 1))

    @classmethod
    def from_json(cls, saved: dict[str, Any]) -> "Model":
        return replace(
            cls(**saved),
            predictor=predictor_from_json(saved["method"], saved["predictor"]),
            extent=saved["extent"] and Extent(**saved["extent"]),
            skill=saved["skill"] and Skill(**saved["skill"]),
            scatter=saved["scatter"] and Scatter.from_json(saved["scatter"]),
        )


def fit(plan: Plan, examples: Examples) -> Model:
    """Without validation."""
    cases = examples.inputs, examples.target, examples.weights
    predictor: Predictor
    if plan.method == LINEAR:
        predictor = Linear.fit(*cases)
    elif plan.method == PER_CONDITION:
        predictor = PerCondition.fit(*cases, plan.drafts, plan.reads_draft)
    else:
        predictor = Network.fit(*cases, plan.members)
    return Model(plan.method, predictor, Extent.of(examples.inputs), plan.powers)


def learn(plan: Plan, examples: Examples, effect: Effect = unchanged) -> Model:
    """From all the examples. It has no skill or scatter if they are too few to tell."""
    fewest = FEWEST_FOR_NETWORK if plan.method != LINEAR or len(examples.target) > FEWEST_FOR_NETWORK else 1
    blocks = list(later_blocks(len(examples.target), fewest, plan.blocks))
    lighter = replace(plan, members=min(plan.members, _MEMBERS_ON_TRIAL))
    return validated(lambda seen: fit(plan if seen is examples else lighter, seen), examples, blocks, effect)


def validated(
    make: Callable[[Examples], Model], examples: Examples, blocks: Sequence[slice], effect: Effect
) -> Model:
    """What `make` gives for all examples, with the errors of what it gives for those before each block."""

    def unbiased(seen: Examples) -> Model:
        model = make(seen)
        if effect is unchanged:
            return model
        predicted = seen.weights @ effect(model.predict(seen.inputs))
        return replace(model, factor=float(seen.weights @ effect(seen.target) / (predicted or np.inf)))

    model, loads, effects = unbiased(examples), [], []
    for block in blocks:
        try:
            earlier = unbiased(examples[: block.start])
        except InputError:
            return replace(model, skill=None, scatter=None)
        loads.append(earlier.predict(examples.inputs[block]))
        effects.append(examples.weights[block] * earlier.factor * effect(loads[-1]))
    measured = [examples.weights[block] * effect(examples.target[block]) for block in blocks]
    if not blocks or (skill := Skill.of(effects, measured)) is None:
        return replace(model, skill=None, scatter=None)
    unseen = examples[blocks[0].start :]
    with suppress(InputError):  # the scatter must know the first half's seas too, so the second predicts it
        loads.insert(0, make(unseen).predict(examples.inputs[: blocks[0].start]))
        unseen = examples
    scatter = Scatter.of(unseen.inputs, np.concatenate(loads), unseen.target, unseen.weights)
    return replace(model, skill=skill, scatter=scatter)


def quick_error(examples: Examples, powers: list[float] | None = None) -> float | None:
    """Of one small network on the second half in time: enough to rank inputs by."""
    block = next(later_blocks(len(examples.target), FEWEST_FOR_NETWORK, 1), None)
    if block is None:
        return None
    model, unseen = fit(Plan(NETWORK, powers, members=1), examples[: block.start]), examples[block]
    skill = Skill.of([unseen.weights * model.predict(unseen.inputs)], [unseen.weights * unseen.target])
    return skill.relative_error if skill else None


def learn_best(methods: Sequence[str], examples: Examples) -> Model:
    """By the method that validates best, among those that the examples allow."""
    models, refusals = [], []
    for method in methods:
        try:
            models.append(learn(Plan(method), examples))
        except InputError as refusal:
            refusals.append(refusal)
    if not models:
        raise refusals[0]
    return min(models, key=lambda model: model.skill.score if model.skill else np.inf)


def rank_inputs(names: Sequence[str], examples: Examples) -> dict[str, float]:
    """The error from each input alone, the best first."""
    alone = (replace(examples, inputs=column[:, None]) for column in examples.inputs.T)
    return best_first(dict(zip(names, map(quick_error, alone), strict=True)))


def best_first(errors: Mapping[str, float | None]) -> dict[str, float]:
    return dict(sorted(((n, e) for n, e in errors.items() if e is not None), key=lambda item: item[1]))

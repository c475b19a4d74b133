"""Learning one response statistic from others (van der Cammen 4.6). Inputs are by (case, input)."""

import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.linalg import null_space
from scipy.special import expit

from analysis.arrays import Floats
from analysis.errors import InputError

_NEURONS = 10  # 4.6.5
_FEWEST_FOR_NETWORK = 20


@dataclass(frozen=True)
class Linear:
    """A weighted sum of the inputs without a constant, whose total over the training cases is exact.

    For one input that is the ratio of sums of 4.8; for several, least squares settles the rest.
    """

    coefficients: list[float]
    never_negative: bool

    @classmethod
    def fit(cls, inputs: Floats, target: Floats) -> "Linear":
        size = np.abs(inputs).mean(axis=0)
        scaled = inputs / np.where(size > 0, size, np.inf)
        means = scaled.mean(axis=0)
        if not np.abs(means).max() > 1e-9:
            raise InputError("the inputs sum to zero, so they have no ratio to the target; use a network")
        exact = means * target.mean() / (means @ means)
        free = null_space(means[None])
        if free.size:
            exact = exact + free @ np.linalg.lstsq(scaled @ free, target - scaled @ exact)[0]
        return cls((exact / np.where(size > 0, size, np.inf)).tolist(), bool(target.min() >= 0))

    def predict(self, inputs: Floats) -> Floats:
        predicted = inputs @ np.array(self.coefficients)
        return np.maximum(predicted, 0) if self.never_negative else predicted


@dataclass(frozen=True)
class Network:
    """One layer of sigmoid neurons (4.9 to 4.11) that corrects a straight-line fit.

    A positive target, and its inputs that are never negative, enter as logarithms, because loads span
    many decades. The line is then a power law, which keeps growing in storms beyond the training range,
    where sigmoids alone level off. A logarithm on one side only would explode or level off there.
    """

    floors: list[float | None]  # per input: the least value whose logarithm is taken; None for no logarithm
    centres: list[float]
    scales: list[float]
    line: list[float]  # the constant first
    hidden_weights: list[list[float]]
    hidden_biases: list[float]
    output_weights: list[float]
    logarithmic: bool  # the target
    never_negative: bool = False

    @classmethod
    def fit(cls, inputs: Floats, target: Floats) -> "Network":
        from sklearn.exceptions import ConvergenceWarning
        from sklearn.neural_network import MLPRegressor

        if len(target) < _FEWEST_FOR_NETWORK:
            raise InputError(f"a network needs at least {_FEWEST_FOR_NETWORK} cases, not {len(target)}")
        logarithmic = bool(target.min() > 0)
        floors = [
            float(x[x > 0].min()) / 2 if logarithmic and x.min() >= 0 and x.any() else None for x in inputs.T
        ]
        features = _logarithms(inputs, floors)
        centres, scales = features.mean(axis=0), features.std(axis=0)
        scales[scales <= 1e-9 * np.abs(centres)] = 1.0
        features = (features - centres) / scales
        wanted = np.log(target) if logarithmic else target
        # Large cases make up the long-term sum, so their relative errors matter more.
        weights = np.cbrt(target / target.mean()) if logarithmic else np.ones(len(target))
        design, root = np.column_stack([np.ones(len(target)), features]), np.sqrt(weights)
        line = np.linalg.lstsq(design * root[:, None], wanted * root)[0]
        rest = wanted - design @ line
        spread = float(np.sqrt(np.average(rest**2, weights=weights))) or 1.0
        network = MLPRegressor(
            hidden_layer_sizes=(_NEURONS,), activation="logistic", solver="lbfgs",
            alpha=0.3, max_iter=300, random_state=0,
        )  # fmt: skip
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", ConvergenceWarning)  # the limit is meant to stop it early
            network.fit(features, rest / spread, sample_weight=weights)
        fitted = design @ line + spread * network.predict(features)
        line[0] += spread * network.intercepts_[1][0]
        if logarithmic:  # a fit to logarithms finds the median; the sum needs the mean
            line[0] += np.log(target.sum() / np.exp(fitted).sum())
        return cls(
            floors,
            centres.tolist(),
            scales.tolist(),
            line.tolist(),
            network.coefs_[0].tolist(),
            network.intercepts_[0].tolist(),
            (spread * network.coefs_[1][:, 0]).tolist(),
            logarithmic,
            bool(target.min() >= 0),
        )

    def predict(self, inputs: Floats) -> Floats:
        features = (_logarithms(inputs, self.floors) - self.centres) / self.scales
        hidden = expit(features @ np.array(self.hidden_weights) + self.hidden_biases)
        fitted = self.line[0] + features @ np.array(self.line[1:]) + hidden @ np.array(self.output_weights)
        if self.logarithmic:
            return np.exp(fitted)
        return np.maximum(fitted, 0) if self.never_negative else fitted


Predictor = Linear | Network
METHODS: dict[str, Any] = {"linear": Linear, "network": Network}


def _logarithms(inputs: Floats, floors: list[float | None]) -> Floats:
    columns = zip(inputs.T, floors, strict=True)
    return np.column_stack([x if floor is None else np.log(np.maximum(x, floor)) for x, floor in columns])


@dataclass(frozen=True)
class Skill:
    """How predictions compare with cases that training never saw."""

    cases: int
    sum_ratio: float  # predicted over measured
    relative_error: float  # the sum of absolute errors over the sum of absolute values

    @classmethod
    def of(cls, predicted: Floats, measured: Floats) -> "Skill":
        with np.errstate(divide="ignore", invalid="ignore"):
            error = np.abs(predicted - measured).sum() / np.abs(measured).sum()
            return cls(len(measured), float(predicted.sum() / measured.sum()), float(error))


def training_cases(cases: int) -> int:
    """The last quarter in time is held out: neighbouring windows are too alike to test each other."""
    return cases - cases // 4


def held_out_skill(method: str, inputs: Floats, target: Floats) -> Skill | None:
    """Of the method on these cases; None if they are too few to tell."""
    seen = training_cases(len(target))
    try:
        predictor = METHODS[method].fit(inputs[:seen], target[:seen])
    except InputError:
        return None
    return Skill.of(predictor.predict(inputs[seen:]), target[seen:]) if seen < len(target) else None

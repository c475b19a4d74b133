"""Learning one response statistic from others (van der Cammen 4.6).

Inputs are by (case, input). A case's weight is the number of cases that it stands for.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.linalg import null_space
from scipy.special import expit

from analysis.arrays import Floats, Integers
from analysis.errors import InputError
from models.correlation.marquardt import Loss, best_line, train_ensemble

LINEAR, NETWORK, PER_CONDITION = METHODS = ("linear", "network", "per-condition")
FEWEST_FOR_NETWORK = 20
MEMBERS = 5
_CASES_A_MEMBER = 300  # beyond so many for each member of an ensemble, cases are thinned


@dataclass(frozen=True)
class Linear:
    """A weighted sum of the inputs without a constant, whose total over the training cases is exact.

    For one input that is the ratio of sums of 4.8; for several, least squares settles the rest.
    """

    coefficients: list[float]
    never_negative: bool

    @classmethod
    def fit(cls, inputs: Floats, target: Floats, weights: Floats | None = None) -> "Linear":
        weights = np.ones(len(target)) if weights is None else weights
        size = np.abs(inputs).mean(axis=0)
        scaled = inputs / np.where(size > 0, size, np.inf)
        means = np.average(scaled, axis=0, weights=weights)
        if not np.abs(means).max() > 1e-9:
            raise InputError("the inputs sum to zero, so they have no ratio to the target; use a network")
        exact = means * np.average(target, weights=weights) / (means @ means)
        free, root = null_space(means[None]), np.sqrt(weights)
        if free.size:
            rest = (target - scaled @ exact) * root
            exact = exact + free @ np.linalg.lstsq(scaled @ free * root[:, None], rest)[0]
        return cls((exact / np.where(size > 0, size, np.inf)).tolist(), bool(target.min() >= 0))

    def predict(self, inputs: Floats) -> Floats:
        predicted = inputs @ np.array(self.coefficients)
        return np.maximum(predicted, 0) if self.never_negative else predicted


@dataclass(frozen=True)
class Network:
    """One layer of sigmoid neurons (4.9 to 4.11), the mean of an ensemble, that corrects a straight line.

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
    def fit(
        cls, inputs: Floats, target: Floats, weights: Floats | None = None, members: int = MEMBERS
    ) -> "Network":
        if len(target) < FEWEST_FOR_NETWORK:
            raise InputError(f"a network needs at least {FEWEST_FOR_NETWORK} cases, not {len(target)}")
        weights = np.ones(len(target)) if weights is None else weights
        logarithmic = bool(target.min() > 0)
        floors = [
            float(x[x > 0].min()) / 2 if logarithmic and x.min() >= 0 and x.any() else None for x in inputs.T
        ]
        features = _logarithms(inputs, floors)
        centres, scales = features.mean(axis=0), features.std(axis=0)
        scales[scales <= 1e-9 * np.abs(centres)] = 1.0
        design = np.column_stack([np.ones(len(target)), (features - centres) / scales])
        size = float(np.abs(target).mean()) or 1.0
        rows, own = _thinned(np.abs(target) / size, weights, _CASES_A_MEMBER * max(members, 2))
        loss = Loss(target[rows] / size, logarithmic)
        line = best_line(design[rows], loss, own)
        hidden, output, bias = train_ensemble(design[rows], design[rows] @ line, loss, own, members)
        if not logarithmic:
            line, output, bias = size * line, size * output, size * bias
        hidden, output = _short(hidden), _short(output)
        fitted = design @ line + bias + expit(design @ hidden) @ output
        if logarithmic:  # the sum over the training cases is exact, as it is for the ratio
            line[0] += bias + np.log(weights @ target / (weights @ np.exp(fitted)))
        else:
            line[0] += bias + np.average(target - fitted, weights=weights)
        layers = hidden[1:].tolist(), hidden[0].tolist(), output.tolist()
        scaling = floors, centres.tolist(), scales.tolist()
        return cls(*scaling, line.tolist(), *layers, logarithmic, bool(target.min() >= 0))

    def predict(self, inputs: Floats) -> Floats:
        features = (_logarithms(inputs, self.floors) - self.centres) / self.scales
        hidden = expit(features @ np.array(self.hidden_weights) + self.hidden_biases)
        fitted = self.line[0] + features @ np.array(self.line[1:]) + hidden @ np.array(self.output_weights)
        if self.logarithmic:
            return np.exp(fitted)
        return np.maximum(fitted, 0) if self.never_negative else fitted


@dataclass(frozen=True)
class PerCondition:
    """A network for each loading condition, interpolated by draft (5.4.2). The draft is the last input.

    Each learns from the drafts up to its neighbours'. What is interpolated is the cube root of the load,
    which is as the deviation that the thesis interpolates.
    """

    drafts: list[float]
    networks: list[Network]
    reads_draft: bool  # whether the networks do

    @classmethod
    def fit(
        cls, inputs: Floats, target: Floats, weights: Floats, drafts: Sequence[float], reads_draft: bool
    ) -> "PerCondition":
        """A condition with too few cases gets no network, and its neighbours stand in."""
        own, networks = inputs if reads_draft else inputs[:, :-1], {}
        for draft, share in zip(drafts, _shares(inputs[:, -1], drafts), strict=True):
            if (near := share > 0).sum() >= FEWEST_FOR_NETWORK and share.max() > 0.5:
                networks[draft] = Network.fit(own[near], target[near], (weights * share)[near])
        if len(networks) < 2:
            raise InputError(f"two loading conditions need {FEWEST_FOR_NETWORK} cases each")
        return cls(list(networks), list(networks.values()), reads_draft)

    def predict(self, inputs: Floats) -> Floats:
        own, roots = inputs if self.reads_draft else inputs[:, :-1], np.zeros(len(inputs))
        for network, share in zip(self.networks, _shares(inputs[:, -1], self.drafts), strict=True):
            if (near := share > 0).any():
                roots[near] += share[near] * np.cbrt(network.predict(own[near]))
        return roots**3


Predictor = Linear | Network | PerCondition


def predictor_from_json(method: str, saved: dict[str, Any]) -> Predictor:
    if method == PER_CONDITION:
        return PerCondition(
            saved["drafts"], [Network(**own) for own in saved["networks"]], saved["reads_draft"]
        )
    return Linear(**saved) if method == LINEAR else Network(**saved)


def _shares(draft: Floats, drafts: Sequence[float]) -> list[Floats]:
    return [np.interp(draft, drafts, one) for one in np.eye(len(drafts))]


def _logarithms(inputs: Floats, floors: list[float | None]) -> Floats:
    columns = zip(inputs.T, floors, strict=True)
    return np.column_stack([x if floor is None else np.log(np.maximum(x, floor)) for x, floor in columns])


def _thinned(size: Floats, weights: Floats, most: int) -> tuple[Integers, Floats]:
    """Evenly in time, but all the storms, with weights that make up for the cases left out."""
    if len(size) <= most:
        return np.arange(len(size)), weights
    importance = weights * (0.3 + np.sqrt(size))
    chance = np.minimum(most * importance / importance.sum(), 1)
    rows = np.flatnonzero(np.diff(np.floor(np.cumsum(chance) + 0.5), prepend=0.0))
    return rows, weights[rows] / chance[rows]


def _short(values: Floats) -> Floats:
    """Five digits, as models travel to the shore with every file of results."""
    return np.array([float(f"{value:.5g}") for value in values.ravel()]).reshape(values.shape)

"""How well a predictor does on later blocks of time, and how far it can be trusted."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any

import numpy as np

from analysis.arrays import Flags, Floats
from models.correlation.predictors import Network

LEVEL = 0.9  # of the intervals
BLOCKS = 3
_FEWEST_FOR_UNIT = 100
_WIDEST = np.log(1000)  # far from its cases, the network of the unit can give any size, and overflow
_LEAST_UNIT = 0.01  # of the mean error
_NEGLIGIBLE = 1e-4  # of the mean; errors in what is smaller, as at a dry gauge, are not relative
_MARGIN = 0.02  # of an input's range, by which it may be passed without a flag


def later_blocks(cases: int, fewest: int, blocks: int = BLOCKS) -> Iterator[slice]:
    """The second half in time, in blocks. Each tests a model that has seen only what came before it.

    Cases picked at random would not do: neighbouring windows are too alike to test each other.
    """
    first = max(cases // 2, fewest)
    edges = np.linspace(first, max(cases, first), blocks + 1).round().astype(int).tolist()
    return (slice(start, end) for start, end in pairwise(edges) if end > start)


@dataclass(frozen=True)
class Skill:
    """How predictions compare with cases that training never saw."""

    cases: int
    sum_ratio: float  # predicted over measured
    relative_error: float  # the sum of absolute errors over the sum of absolute values
    block_ratios: list[float] = field(default_factory=list)  # `sum_ratio` in each block of time

    @classmethod
    def of(cls, predicted: list[Floats], measured: list[Floats]) -> "Skill | None":
        """From the blocks. None if a block sums to nothing."""
        sums = [(float(p.sum()), float(m.sum())) for p, m in zip(predicted, measured, strict=True)]
        ours, theirs = np.concatenate(predicted), np.concatenate(measured)
        if not theirs.sum() or not np.isfinite(ours).all():
            return None
        error = float(np.abs(ours - theirs).sum() / np.abs(theirs).sum())
        return cls(len(ours), float(ours.sum() / theirs.sum()), error, [p / m for p, m in sums if m])

    @property
    def score(self) -> float:
        """Lower is better. A bias counts twice, since it does not cancel over the years."""
        return self.relative_error + abs(self.sum_ratio - 1)


@dataclass(frozen=True)
class Scatter:
    """The 5 % and 95 % points of held-out errors, in units of the error that is usual for such inputs.

    A small network learns that unit: long swell, for one, ties responses together less than wind sea does.
    With a floor, errors are those of log(value + floor).
    """

    floor: float | None
    below: float
    above: float
    usual: Network | None = None  # None if the cases were too few; then the unit is 1
    extent: "Extent | None" = None  # of its inputs
    model_error: float = 0.0  # a further, independent error at the same level and on the same scale

    @classmethod
    def of(cls, inputs: Floats, predicted: Floats, measured: Floats, weights: Floats) -> "Scatter":
        floor = _NEGLIGIBLE * float(measured.mean()) if min(measured.min(), predicted.min()) >= 0 else None
        scatter = cls(floor, 0.0, 0.0)
        errors = scatter._scaled(measured) - scatter._scaled(predicted)
        if len(errors) >= _FEWEST_FOR_UNIT and errors.any():
            known, size = np.column_stack([inputs, scatter._scaled(predicted)]), np.abs(errors)
            usual = Network.fit(known, size + _LEAST_UNIT * size.mean(), weights, members=2)
            scatter = replace(scatter, usual=usual, extent=Extent.of(known))
        below, above = _points(errors / scatter._unit(inputs, predicted), weights).tolist()
        return replace(scatter, below=min(below, 0.0), above=max(above, 0.0))

    def bounds(self, inputs: Floats, predicted: Floats, more: Floats) -> tuple[Floats, Floats]:
        """`more` is like `model_error`."""
        size, unit, more = (
            self._scaled(predicted),
            self._unit(inputs, predicted),
            np.hypot(more, self.model_error),
        )
        low, high = size - np.hypot(self.below * unit, more), size + np.hypot(self.above * unit, more)
        if self.floor is None:
            return low, high
        high = np.minimum(high, size + _WIDEST)
        return np.maximum(np.exp(low) - self.floor, 0), np.exp(high) - self.floor

    def _unit(self, inputs: Floats, predicted: Floats) -> Floats:
        if self.usual is None or self.extent is None:
            return np.ones(len(inputs))
        known = np.column_stack([inputs, self._scaled(predicted)])
        return self.usual.predict(np.clip(known, self.extent.lowest, self.extent.highest))

    def _scaled(self, values: Floats) -> Floats:
        return values if self.floor is None else np.log(np.maximum(values, 0) + self.floor)

    @classmethod
    def from_json(cls, saved: dict[str, Any]) -> "Scatter":
        if saved["usual"] is None:
            return cls(**saved)
        return replace(cls(**saved), usual=Network(**saved["usual"]), extent=Extent(**saved["extent"]))


def _points(errors: Floats, weights: Floats) -> Floats:
    """The k-th of n errors is passed by a new one with the chance 1 - k / (n + 1)."""
    order = np.argsort(errors)
    passed = (np.cumsum(weights[order]) + (weights.mean() - weights[order]) / 2) / (
        weights.sum() + weights.mean()
    )
    return np.interp([(1 - LEVEL) / 2, (1 + LEVEL) / 2], passed, errors[order])


@dataclass(frozen=True)
class Extent:
    """The range of each input in training."""

    lowest: list[float]
    highest: list[float]

    @classmethod
    def of(cls, inputs: Floats) -> "Extent":
        return cls(inputs.min(axis=0).tolist(), inputs.max(axis=0).tolist())

    def excludes(self, inputs: Floats) -> Flags:
        lowest, highest = np.array(self.lowest), np.array(self.highest)
        margin = _MARGIN * (highest - lowest)
        # A load spans decades, so that any share of its range would hide all calms.
        least = np.where(lowest > 0, np.maximum(lowest - margin, 0.8 * lowest), lowest - margin)
        return ((inputs < least) | (inputs > highest + margin)).any(axis=1)

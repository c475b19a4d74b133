"""A joint model from a hindcast or a scatter diagram, with the data that show how well it fits."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.optimize import least_squares
from scipy.special import ndtri

from analysis.arrays import Floats
from analysis.errors import InputError
from models.climate.heights import Heights, LognormalWeibull, Weibull
from models.climate.joint import JointModel, Periods
from models.climate.sea_states import PERIODS, dominant_system, significant_height
from models.vessel.waves import Waves

MARGINALS = (LognormalWeibull.name, Weibull.name)
_FEWEST_RECORDS = 500
_BEYOND = 10  # records above the highest quantile that is fitted
_IN_A_CLASS = 20  # records


@dataclass(frozen=True, eq=False)
class Sample:
    """The sea states that have waves."""

    height: Floats
    period: Floats
    weight: Floats
    kind: str  # of the period
    are_records: bool  # rather than the cells of a diagram

    def classes(self) -> list[np.ndarray]:
        """The members of each class of Hs that holds enough to give a mean and a spread."""
        if self.are_records or len(np.unique(self.height)) > 60:
            index = np.floor(self.height / (0.5 if self.height.max() > 5 else self.height.max() / 10))
        else:
            index = self.height
        members = (np.flatnonzero(index == one) for one in np.unique(index))
        fewest = _IN_A_CLASS if self.are_records else 3
        return [rows for rows in members if len(rows) >= fewest and np.ptp(self.period[rows]) > 0]


@dataclass(frozen=True, eq=False)
class Fit:
    model: JointModel
    normal: Floats  # standard normal values, and the data's Hs that is as rare
    quantile: Floats
    class_height: Floats  # the mean Hs of each class, and the mean and deviation of its ln T
    log_mean: Floats
    log_deviation: Floats


def heights_and_periods(states: pd.DataFrame, shapes: Waves) -> tuple[Floats, Floats, str]:
    """Of the whole sea, by the period that most rows have; else the Tp of the highest system."""
    height = significant_height(states)
    counts = {kind: int((states[kind] > 0).sum()) for kind in PERIODS}
    kind = max(counts, key=lambda kind: counts[kind] / 0.9 ** (kind == "tp"))
    if counts[kind] >= 0.9 * (height > 0).sum():
        return height, states[kind].to_numpy(), kind
    return height, dominant_system(states, shapes)[0], "tp"


def sample_of(states: pd.DataFrame, are_records: bool) -> tuple[Sample, pd.DataFrame]:
    """With the rows that it consists of."""
    height, period, kind = heights_and_periods(states, Waves())
    used = (height > 0) & (period > 0) & (states["weight"].to_numpy() > 0)
    weight = states["weight"].to_numpy()[used]
    return Sample(height[used], period[used], weight / (weight.sum() or 1), kind, are_records), states[used]


def fit_joint_model(sample: Sample, marginal: str = MARGINALS[0]) -> Fit:
    """Hs by least squares on quantiles evenly spaced in u, so that the tail counts as much as the body.

    The period by least squares on the classes of Hs, each with the same weight (Sagli 3.8.2).
    """
    if marginal not in MARGINALS:
        raise InputError(f"unknown distribution of Hs '{marginal}'; choose from {', '.join(MARGINALS)}")
    if sample.are_records and len(sample.height) < _FEWEST_RECORDS:
        raise InputError(
            f"{len(sample.height):,} records have a height and a period; "
            f"a joint model needs at least {_FEWEST_RECORDS}, and better ten years"
        )
    if len(classes := sample.classes()) < 4:
        raise InputError(f"only {len(classes)} classes of Hs hold a spread of periods; a joint model needs 4")
    normal, quantile = _quantiles(sample)
    rows = []
    for members in classes:
        logs, weight = np.log(sample.period[members]), sample.weight[members]
        mean = np.average(logs, weights=weight)
        spread = np.average((logs - mean) ** 2, weights=weight) ** 0.5
        rows.append((np.average(sample.height[members], weights=weight), mean, spread))
    height, log_mean, log_deviation = np.array(rows).T
    periods = _periods(sample.kind, height, log_mean, log_deviation)
    model = JointModel(_heights(marginal, normal, quantile), periods)
    return Fit(model, normal, quantile, height, log_mean, log_deviation)


def best_fit(
    misfit: Callable[[Floats], Floats],
    starts: Sequence[Sequence[float]],
    bounds: Sequence[tuple[float, float]],
) -> list[float]:
    low, high = np.array(bounds, float).T
    tried = [least_squares(misfit, np.clip(start, low, high), bounds=(low, high)) for start in starts]
    return [float(value) for value in min(tried, key=lambda result: result.cost).x]


def _quantiles(sample: Sample) -> tuple[Floats, Floats]:
    """The distribution is known halfway between neighbouring heights, as suits rounded data and classes."""
    values, which = np.unique(sample.height, return_inverse=True)
    beyond = np.cumsum(np.bincount(which, sample.weight)[::-1])[::-1][1:]
    known, edges = -ndtri(np.minimum(beyond, 1 - 1e-12)), (values[1:] + values[:-1]) / 2
    # A diagram's rarest classes are spoilt by rounding, and by the seas that it leaves out.
    top = -ndtri(_BEYOND / len(sample.height) if sample.are_records else _BEYOND * sample.weight.min())
    normal = np.linspace(max(known[0], -2.0), min(known[-1], max(top, 2.0)), 40)
    return normal, np.interp(normal, known, edges)


def _heights(marginal: str, normal: Floats, quantile: Floats) -> Heights:
    median = float(np.interp(0, normal, quantile))
    if marginal == Weibull.name:
        bounds = [(0.5, 6), (1e-3, 30), (0, median)]
        return Weibull(*best_fit(lambda p: Weibull(*p).at(normal) - quantile, [(1.4, median, 0)], bounds))

    def model(shift: float, log_mean: float, log_deviation: float) -> LognormalWeibull:
        """The shift is given in u."""
        return LognormalWeibull.smooth(
            float(np.exp(log_mean + shift * log_deviation)), log_mean, log_deviation
        )

    starts = [(shift, np.log(median), 0.6) for shift in (0.0, 1.0, 2.5)]
    bounds = [(-2, float(normal[-1])), (-5, 3), (0.05, 2)]
    return model(*best_fit(lambda p: model(*p).at(normal) - quantile, starts, bounds))


def _periods(kind: str, height: Floats, log_mean: Floats, log_deviation: Floats) -> Periods:
    """The bounds keep it sane beyond the data: periods rise no faster than exp(Hs), and keep a spread."""
    a1, a2, a3 = best_fit(
        lambda a: a[0] + a[1] * height ** a[2] - log_mean, [(1.5, 0.5, 0.4)], [(-3, 4), (0, 6), (0.05, 1)]
    )
    b1, b2, b3 = best_fit(
        lambda b: np.sqrt(b[0] + b[1] * np.exp(-b[2] * height)) - log_deviation,
        [(0.005, 0.1, 0.3)],
        [(0.0025, 1), (0, 1), (0, 5)],
    )
    return Periods(kind, (a1, a2, a3), (b1, b2, b3, 1.0))

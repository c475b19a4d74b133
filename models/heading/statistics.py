"""How well the heading is predicted, and which loads decide it (van der Cammen 2.4.3)."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pandas as pd

from analysis.arrays import Floats
from analysis.signals.statistics import compass_difference, compass_mean
from models.heading.equilibrium import HeadingModel, deepest_well

LOADS = {
    "wind": "Wind",
    "sea": "Wind sea",
    "swell": "Swell",
    "waves": "Waves, not partitioned",
    "current": "Current",
}
_LOAD_OF = {"swell2": "swell", "single": "waves", "measured": "waves"}
_HEIGHTS = (0, 1, 2, 3, 4, 6, np.inf)  # m
_AT_ONCE = 2048


@dataclass(frozen=True)
class HeadingError:
    """Of predicted minus measured, in degrees; the shares of the windows are from 0 to 1."""

    windows: int
    within_15: float
    within_30: float
    bias: float  # the circular mean
    mean_absolute: float


@dataclass(frozen=True)
class LoadShare:
    share: float  # of the loads' strength, as the mean over the sea states
    share_error: float  # one standard error where those were a sample, else 0
    turn_without: float  # degrees by which she would lie otherwise without this load, in the mean


def heading_error(predicted: Floats, measured: Floats) -> HeadingError | None:
    """None if no window has both."""
    error = compass_difference(predicted, measured)
    if not len(error := error[np.isfinite(error)]):
        return None
    size, bias = np.abs(error), float(compass_difference(np.array(compass_mean(error)), 0.0))
    return HeadingError(
        len(size), float(np.mean(size <= 15)), float(np.mean(size <= 30)), bias, float(size.mean())
    )


def error_by_height(predicted: Floats, measured: Floats, height: Floats) -> dict[str, HeadingError]:
    """For the classes of Hs that occur, such as "2-3"; the lower edge belongs to its class."""
    found = {}
    for low, high in pairwise(_HEIGHTS):
        rows = (height >= low) & (height < high)
        if error := heading_error(predicted[rows], measured[rows]):
            found[f"{low}-{high}" if np.isfinite(high) else f"{low}+"] = error
    return found


def load_shares(
    groups: list[tuple[HeadingModel, pd.DataFrame]], sampled: float = 1.0
) -> dict[str, LoadShare]:
    """Over sea states, each with the model of its loading condition. They are the fraction `sampled` of all.

    At the equilibrium the moments cancel, so a load's strength is its moment's RMS over all headings.
    """
    parts = [
        _by_load(model, states.iloc[first : first + _AT_ONCE])
        for model, states in groups
        for first in range(0, len(states), _AT_ONCE)
    ]
    strength, turn = np.concatenate([np.empty((2, len(LOADS), 0)), *parts], axis=2)
    shares = strength / strength.sum(axis=0)
    return {
        name: LoadShare(
            float(share.mean()),
            float(share.std() * np.sqrt((1 - sampled) / len(share))),
            float(np.nanmean(own)) if np.isfinite(own).any() else np.nan,
        )
        for name, share, own in zip(LOADS, shares, turn, strict=True)
        if share.any()
    }


def _by_load(model: HeadingModel, states: pd.DataFrame) -> Floats:
    """By (strength or turn, load, sea state that has a heading)."""
    if not (moments := model.moments(states)):
        return np.empty((2, len(LOADS), 0))
    loads = np.zeros((len(LOADS), *next(iter(moments.values())).shape))
    for name, moment in moments.items():
        loads[list(LOADS).index(_LOAD_OF.get(name, name))] += moment
    heading = deepest_well(loads.sum(axis=0))[0]
    without = [deepest_well(np.delete(loads, index, axis=0).sum(axis=0))[0] for index in range(len(LOADS))]
    found = np.array(
        [np.sqrt(np.mean(loads**2, axis=2)), np.abs(compass_difference(np.array(without), heading))]
    )
    return found[:, :, np.isfinite(heading)]

"""From the design's wave damage to the calculated: climate, loading and headings, in no order."""

from dataclasses import dataclass
from itertools import permutations

import numpy as np

from analysis.arrays import Floats, ratio
from analysis.constants import YEAR
from models.design.result import Design

CAUSES = ("climate", "loading", "heading")
_EVIDENCE = 86_400.0  # s in seas of one class of height, from which her ways in them count in full


@dataclass(frozen=True)
class DesignSeas:
    """A hot spot's design damage from waves, per second."""

    rate: float
    by_height: dict[
        int, tuple[float, float]
    ]  # by whole metres of Hs: that rate's part, and the share of time

    @classmethod
    def of(cls, design: Design, name: str) -> "DesignSeas":
        time, damage = design.time_shares["wave_height"], design.breakdown[name]["wave_height"]
        return cls(
            (design.damage_per_year[name] - design.offloading_damage_per_year[name]) / YEAR,
            {int(label.split("-")[0]): (part / YEAR, time[label]) for label, part in damage.items()},
        )


def shapley(values: Floats) -> Floats:
    """Each factor's step, as the mean over all orders. `values` has an axis (before, after) for each."""
    orders, steps = list(permutations(range(values.ndim))), np.zeros(values.ndim)
    for order in orders:
        at = [0] * values.ndim
        for factor in order:
            before, at[factor] = values[tuple(at)], 1
            steps[factor] += values[tuple(at)] - before
    return steps / len(orders)


def wave_causes(
    rates: Floats, seconds: Floats, height: Floats, design: DesignSeas | None
) -> dict[str, float]:
    """They sum to the calculated damage less the design's, over these windows.

    `rates` is by (real loading?, real heading?, window). Without a design climate there are two causes,
    which start from the design's loading and headings in the real seas.
    """
    real = rates @ seconds
    if design is None:
        return dict(zip(CAUSES[1:], shapley(real).tolist(), strict=True))
    values = np.array([_in_design_climate(rates, seconds, height, design), real])
    return dict(zip(CAUSES, shapley(values).tolist(), strict=True))


def _in_design_climate(rates: Floats, seconds: Floats, height: Floats, design: DesignSeas) -> Floats:
    """The design's seas have no drafts or compass readings of their own.

    So each class of height changes by the factor that the real ones made in real seas of that class. Where
    she has hardly met such seas, one odd window must not speak for them all, and the design stands.
    """
    period, classes = seconds.sum(), np.floor(height + 1e-9)
    values = np.full((2, 2), design.rate * period)
    for metres, (rate, time) in design.by_height.items():
        own = classes == metres
        if (met := seconds[own].sum()) > 0:
            real = rates[:, :, own] @ seconds[own]
            trust = min(1.0, met / min(_EVIDENCE, time * period))
            values += trust * rate * period * (ratio(real, real[0, 0]) - 1)
    return values

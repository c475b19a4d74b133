"""Fatigue over a climate and the loading conditions (van der Cammen 2.8.3 and 5.3.3)."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from analysis.arrays import Floats
from analysis.constants import YEAR
from analysis.errors import InputError
from analysis.fatigue.narrow_band import damage_rate, load_rate
from analysis.fatigue.sn import SNCurve
from analysis.signals.distribution import EXCEEDANCE, Distribution
from models.climate.sea_states import significant_height
from models.design.vessel_model import VesselModel

METHOD = "spectral"
_CHUNK = 1024


@dataclass(frozen=True)
class ResponseDesign:
    """A channel or hot spot over the long term, in its own unit."""

    sum_range3_per_year: float
    deviation: list[float]  # exceeded with each of Design.exceedance
    period: list[float]
    ranges: list[float]
    cycles_per_year: list[float]  # that exceed each of `ranges`


@dataclass(frozen=True)
class Design:
    sea_states: int
    damage_per_year: dict[str, float]
    exceedance: list[float]
    significant_height: list[float]
    channels: dict[str, ResponseDesign]
    hot_spots: dict[str, ResponseDesign]


class _Sums:
    def __init__(self, curve: SNCurve | None) -> None:
        self.curve = curve
        self.load = self.damage = 0.0
        self.deviation, self.period, self.cycles = Distribution(), Distribution(), Distribution()

    def add(self, weight: Floats, deviation: Floats, fatigue_deviation: Floats, period: Floats) -> None:
        seconds = YEAR * weight
        self.load += float(np.sum(seconds * load_rate(fatigue_deviation, period)))
        if self.curve is not None:
            self.damage += float(np.sum(seconds * damage_rate(self.curve, fatigue_deviation, period)))
        self.deviation.add(deviation, weight)
        self.period.add(period, weight)
        self.cycles.add(fatigue_deviation, seconds / period)

    def result(self) -> ResponseDesign:
        levels = self.deviation.levels(), self.period.levels()
        return ResponseDesign(self.load, *levels, *self.cycles.rayleigh_exceedance())


def long_term(
    model: VesselModel,
    climate: pd.DataFrame,
    curve: SNCurve | None = None,
    progress: Callable[[float], None] = lambda done: None,
) -> Design:
    """Over weighted sea states. `curve` replaces every hot spot's own; thicknesses still count."""
    climate = climate[np.isfinite(significant_height(climate))]
    if climate.empty:
        raise InputError("the climate holds no wave heights")
    weights = climate["weight"].to_numpy() / climate["weight"].sum()
    vessel = model.vessel
    channels = {name: _Sums(None) for name in model.channels}
    hot_spots = {
        name: _Sums(curve.for_thickness(spot.thickness_mm) if curve else vessel.curve_of(name))
        for name, spot in vessel.hot_spots.items()
        if name in model.hot_spots
    }
    for first in range(0, len(climate), _CHUNK):
        states = climate.iloc[first : first + _CHUNK]
        for condition, occurrence in zip(model.conditions.values(), model.occurrence, strict=True):
            short = condition.statistics(states, condition.heading.equilibrium(states).heading)
            weight = occurrence * weights[first + short.row] * short.share
            columns = zip(short.deviation.T, short.fatigue_deviation.T, short.period.T, strict=True)
            for sums, statistics in zip([*channels.values(), *hot_spots.values()], columns, strict=True):
                sums.add(weight, *statistics)
        progress((first + len(states)) / len(climate))
    heights = Distribution()
    heights.add(significant_height(climate), weights)
    return Design(
        len(climate),
        {name: sums.damage for name, sums in hot_spots.items()},
        EXCEEDANCE.tolist(),
        heights.levels(),
        {name: sums.result() for name, sums in channels.items()},
        {name: sums.result() for name, sums in hot_spots.items()},
    )

"""The spectral model in all loading conditions, for a vessel at any draft."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from analysis.arrays import Floats
from analysis.fatigue.narrow_band import damage_rate, load_rate
from models.climate.sea_states import significant_height
from models.design.correction import HEIGHTS, Corrections
from models.design.short_term import ShortTerm, SpectralModel
from models.rao.raos import Raos
from models.vessel.vessel import Vessel


@dataclass(frozen=True, eq=False)
class Responses:
    """By (sea state, channel), in the channels' units; NaN in rows without wave data."""

    deviation: Floats
    period: Floats  # Tz
    load: Floats  # sum of range^3 per second
    damage: Floats  # per second, by (sea state, hot spot)


class VesselModel:
    def __init__(self, vessel: Vessel, raos: Mapping[str, Raos]) -> None:
        self.vessel = vessel
        names = sorted(vessel.loading_conditions, key=lambda name: vessel.loading_conditions[name].draft)
        self.conditions = {name: SpectralModel(vessel, raos[name], name) for name in names}
        self._drafts = np.array([vessel.loading_conditions[name].draft for name in names])
        occurrence = np.array([vessel.loading_conditions[name].occurrence for name in names])
        self.occurrence = occurrence / occurrence.sum()
        first = self.conditions[names[0]]
        self.channels, self.hot_spots = first.channels, first.hot_spots

    def shares(self, draft: Floats) -> Floats:
        """By (row, condition): linear between the two nearest drafts, or as designed where it is NaN."""
        shares = np.column_stack([np.interp(draft, self._drafts, one) for one in np.eye(len(self._drafts))])
        return np.where(np.isfinite(draft)[:, None], shares, self.occurrence)

    def estimated_heading(self, states: pd.DataFrame, draft: Floats) -> Floats:
        """In the condition nearest to the draft, or the most frequent one."""
        nearest = self.shares(draft).argmax(axis=1)
        heading = np.full(len(states), np.nan)
        for index, model in enumerate(self.conditions.values()):
            if (rows := nearest == index).any():
                heading[rows] = model.heading.equilibrium(states[rows]).heading
        return heading

    def damage_rates(
        self, states: pd.DataFrame, heading: Floats, draft: Floats, corrections: Corrections | None = None
    ) -> dict[str, Floats]:
        """Damage per second at each hot spot (van der Cammen 4.5); NaN in rows without wave data."""
        return dict(
            zip(self.hot_spots, self.responses(states, heading, draft, corrections).damage.T, strict=True)
        )

    def responses(
        self, states: pd.DataFrame, heading: Floats, draft: Floats, corrections: Corrections | None = None
    ) -> Responses:
        """Between two conditions, and over assumed headings, each case counts for its share of the time."""
        height, channels = significant_height(states), len(self.channels)
        sums = np.zeros((len(states), 3 * channels + len(self.hot_spots)))
        for (condition, model), share in zip(self.conditions.items(), self.shares(draft).T, strict=True):
            rows = np.flatnonzero(share > 0)
            if not len(rows):
                continue
            short = model.statistics(states.iloc[rows], heading[rows])
            at = rows[short.row]
            variance, period = short.deviation[:, :channels] ** 2, short.period[:, :channels]
            load = load_rate(short.fatigue_deviation[:, :channels], period)
            damage = self.case_rates(condition, short, height[at], corrections)
            cases = np.hstack([variance, variance / period**2, load, damage])
            np.add.at(sums, at, (share[at] * short.share)[:, None] * cases)
        sums[np.isnan(height)] = np.nan
        m0, m2, load, damage = np.split(sums, channels * np.arange(1, 4), axis=1)
        return Responses(np.sqrt(m0), np.sqrt(m0 / np.where(m2 > 0, m2, np.nan)), load, damage)

    def case_rates(
        self, condition: str, short: ShortTerm, height: Floats, corrections: Corrections | None
    ) -> Floats:
        """Damage per second by (case, hot spot), for cases in seas of this Hs."""
        rates = np.empty((len(height), len(self.hot_spots)))
        for index, name in enumerate(self.hot_spots):
            column = len(self.channels) + index
            deviation, period = short.fatigue_deviation[:, column], short.period[:, column]
            rates[:, index] = damage_rate(self.vessel.curve_of(name), deviation, period)
            if corrections:
                rates[:, index] *= np.interp(height, HEIGHTS, corrections[name][condition])
        return rates

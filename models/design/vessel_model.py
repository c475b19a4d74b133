"""The spectral model in all loading conditions, for a vessel at any draft."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from analysis.arrays import Floats
from analysis.fatigue.narrow_band import damage_rate
from models.climate.sea_states import significant_height
from models.design.correction import HEIGHTS, Corrections
from models.design.short_term import SpectralModel
from models.rao.raos import Raos
from models.vessel.vessel import Vessel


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
        rates, height = np.zeros((len(self.hot_spots), len(states))), significant_height(states)
        for (condition, model), share in zip(self.conditions.items(), self.shares(draft).T, strict=True):
            rows = np.flatnonzero(share > 0)
            if not len(rows):
                continue
            short = model.statistics(states.iloc[rows], heading[rows])
            at = rows[short.row]
            for index, name in enumerate(self.hot_spots):
                column = len(self.channels) + index
                deviation, period = short.fatigue_deviation[:, column], short.period[:, column]
                rate = damage_rate(self.vessel.curve_of(name), deviation, period)
                if corrections:
                    rate *= np.interp(height[at], HEIGHTS, corrections[name][condition])
                rates[index] += np.bincount(at, share[at] * short.share * rate, len(states))
        rates[:, np.isnan(height)] = np.nan
        return dict(zip(self.hot_spots, rates, strict=True))

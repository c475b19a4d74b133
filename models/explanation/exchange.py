"""Damage in the real sea states, with the loading and the heading each as designed or as they were."""

from copy import copy
from dataclasses import dataclass

import numpy as np
import pandas as pd

from analysis.arrays import Floats
from models.climate.sea_states import GROUPS, PREFIXES, SPECTRUM, significant_height, wave_systems
from models.design.cases import all_cases, with_waves
from models.design.correction import Corrections
from models.design.vessel_model import Responses, VesselModel
from models.vessel.vessel import Vessel

_AT_ONCE = 2048


@dataclass(frozen=True)
class DesignKnew:
    """What the design's climate told of the weather, and so what its headings could follow."""

    directions: bool
    wind: bool
    current: bool

    @classmethod
    def of(cls, vessel: Vessel, climate: pd.DataFrame | None) -> "DesignKnew":
        """Each if it holds for most of the time. Without a climate, all, unless headings are stated."""
        if climate is None:
            return cls(not vessel.design.relative_headings, wind=True, current=True)
        climate = with_waves(climate)
        directed = np.ones(len(climate), bool)
        for system in wave_systems(climate, vessel.waves):
            directed &= np.isfinite(system.coming_from)
        flows = (climate[list(GROUPS[flow])].notna().all(axis=1) for flow in ("wind", "current"))
        return cls(
            *(bool(climate["weight"].to_numpy() @ np.asarray(known) > 0.5) for known in (directed, *flows))
        )

    def seen(self, states: pd.DataFrame) -> pd.DataFrame:
        """The sea states without what it did not know."""
        unknown = [c for flow in ("wind", "current") if not getattr(self, flow) for c in GROUPS[flow]]
        if not self.directions:
            unknown += [f"{prefix}from" for prefix in PREFIXES]
            states = states.drop(columns=SPECTRUM, errors="ignore")
        return states.assign(**dict.fromkeys(unknown, np.nan))


def exchanged(
    model: VesselModel,
    knew: DesignKnew,
    states: pd.DataFrame,
    compass: Floats,
    draft: Floats,
    corrections: Corrections | None,
) -> tuple[Floats, Responses]:
    """Damage per second by (real loading?, real heading?, row, hot spot), and the responses with both real.

    Every row must hold waves. Where the compass or the draft is NaN, its stand-in counts as real.
    """
    estimated, shares = model.estimated_heading(states, draft), model.shares(draft)
    heading = np.where(np.isnan(compass), estimated, compass)
    real = model.responses(states, heading, draft, corrections)
    by_condition = _as_designed(model, knew, states, corrections)
    rates = np.zeros((2, 2, *real.damage.shape))
    rates[0, 0] = np.einsum("c,crs->rs", model.occurrence, by_condition)
    rates[1, 0] = np.einsum("rc,crs->rs", shares, by_condition)
    rates[0, 1] = rates[1, 1] = real.damage
    if (known := np.isfinite(draft)).any():
        rates[0, 1, known] = 0.0
        for name, occurrence in zip(model.conditions, model.occurrence, strict=True):
            other = np.full(known.sum(), model.vessel.loading_conditions[name].draft)
            # At another draft a turret's equilibrium is another; she keeps her departure from it.
            turn = np.nan_to_num(model.estimated_heading(states[known], other) - estimated[known])
            there = model.responses(states[known], heading[known] + turn, other, corrections)
            rates[0, 1, known] += occurrence * there.damage
    return rates, real


def _as_designed(
    model: VesselModel, knew: DesignKnew, states: pd.DataFrame, corrections: Corrections | None
) -> Floats:
    """By (condition, row, hot spot), at the headings that the design would have given these sea states."""
    every = copy(model)
    every.occurrence = np.ones(
        len(model.conditions)
    )  # a condition that the design leaves out may still occur
    cases = all_cases(every, knew.seen(states).assign(weight=1.0))
    systems, height = wave_systems(states, model.vessel.waves), significant_height(states)
    rates, names = (
        np.zeros((len(model.conditions), len(states), len(model.hot_spots))),
        list(model.conditions),
    )
    for index, at in cases.runs(_AT_ONCE):
        own, name = cases.take(at), names[index]
        short = model.conditions[name].of_cases(systems, own.row, own.heading, own.assumed)
        found = model.case_rates(name, short, height[own.row], corrections)
        np.add.at(rates[index], own.row, own.weight[:, None] * found)
    return rates

"""The hours to come under one plan, and under other drafts and headings."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from analysis.arrays import Floats
from models.climate.sea_states import dominant_system, significant_height
from models.design.correction import Corrections
from models.design.vessel_model import VesselModel
from models.heading.equilibrium import relative_heading
from models.outlook.levels import Watched, crossing_rate, still_readings
from models.outlook.responses import ResponseSizes, Sizes

STEP = 3600  # s between rows
_TURNS = (-30.0, -15.0, 15.0, 30.0)


@dataclass(frozen=True)
class Plan:
    draft: float
    heading: float | None = None  # compass degrees, held; by default as she lies by herself
    turn: float = 0.0  # degrees to starboard of that


@dataclass(frozen=True)
class Present:
    """What was last measured."""

    draft: float | None = None
    means: Mapping[str, float] = field(default_factory=dict)  # by channel
    is_simulated: bool = False


@dataclass(frozen=True)
class Level:
    kind: str
    name: str
    unit: str
    level: str  # "warning" or "alarm"
    limit: float
    still: float  # the signal without waves; like `highest`, from the level's `about`
    highest: float  # still water and the expected maximum together, in the worst hour
    first: pd.Timestamp | None  # the first hour in which that passes the limit
    hours: int  # in which it does
    probability: float  # that the limit is passed at least once


@dataclass(frozen=True, eq=False)
class Outlook:
    """Tables are by the hour's start, with NaN where the forecast has no waves."""

    plan: Plan
    conditions: pd.DataFrame  # hs, tp, wave_from, heading, relative_heading
    channel_std: pd.DataFrame
    channel_maximum: pd.DataFrame  # from waves alone
    stress_std: pd.DataFrame
    stress_maximum: pd.DataFrame
    damage: pd.DataFrame
    watched: pd.DataFrame  # by (kind, name): still water and the expected maximum together
    levels: list[Level]


class OutlookModel:
    def __init__(self, model: VesselModel, watched: Sequence[Watched]) -> None:
        self._model, self.vessel = model, model.vessel
        self.watched = [one for one in watched if one.weights and one.weights.keys() <= set(model.channels)]
        self.unwatched = [one.name for one in watched if one not in self.watched]
        self._sums = [one for one in self.watched if one.kind != "channel"]
        self._sizes = ResponseSizes(model, [one.weights for one in self._sums])

    def outlook(
        self, hours: pd.DataFrame, plan: Plan, present: Present, corrections: Corrections | None = None
    ) -> Outlook:
        """`hours` holds a sea state for each hour, with the hour's start as its index."""
        model, states, draft = self._model, hours.reset_index(drop=True), np.full(len(hours), plan.draft)
        own = model.estimated_heading(states, draft) if plan.heading is None else 0 * draft + plan.heading
        heading, height = (own + plan.turn) % 360, significant_height(states)
        period, coming_from = dominant_system(states, self.vessel.waves)
        conditions = {"hs": height, "tp": period, "wave_from": coming_from, "heading": heading}
        conditions["relative_heading"] = relative_heading(coming_from, heading)

        def table(columns: Mapping) -> pd.DataFrame:
            return pd.DataFrame(columns, index=hours.index, dtype=float).mask(
                pd.Series(np.isnan(height), hours.index), axis=0
            )

        sizes = self._sizes.of(states, heading, plan.draft)
        deviation = np.sqrt(sizes.by_row(sizes.deviation**2, len(hours))).T
        maximum = sizes.by_row(sizes.maximum, len(hours)).T
        std, most, stress_std, stress_most = (
            table(dict(zip(names, values[first:], strict=False)))
            for names, first in ((model.channels, 0), (model.hot_spots, len(model.channels)))
            for values in (deviation, maximum)
        )
        rates = model.damage_rates(states, heading, draft, corrections)
        readings, highest, levels = self._readings(plan.draft, present), {}, []
        for one in self.watched:
            column = self._column(one)
            still = sum(weight * readings[name] for name, weight in one.weights.items()) - one.levels.about
            reached = table({0: abs(still) + maximum[column]})[0]
            highest[one.kind, one.name] = reached
            levels += _levels(one, still, reached, sizes, column)
        return Outlook(
            plan,
            table(conditions),
            std,
            most,
            stress_std,
            stress_most,
            STEP * table(rates),
            table(highest),
            levels,
        )

    def usual_alternatives(self, outlook: Outlook) -> list[Plan]:
        """The draft of each loading condition, and turns to either side if the waves have a direction."""
        plan, drafts = outlook.plan, sorted(c.draft for c in self.vessel.loading_conditions.values())
        plans = [replace(plan, draft=draft) for draft in drafts if abs(draft - plan.draft) > 0.05]
        is_directed = outlook.conditions["relative_heading"].notna().any()
        return plans + [replace(plan, turn=turn) for turn in _TURNS if is_directed]

    def _column(self, one: Watched) -> int:
        if one.kind == "channel":
            return self._model.channels.index(one.name)
        return len(self._model.channels) + len(self._model.hot_spots) + self._sums.index(one)

    def _readings(self, draft: float, present: Present) -> dict[str, float]:
        """Alarms watch what the gauges show, whatever their zero; the model adds what the draft changes."""
        then = still_readings(self._model, draft)
        now = still_readings(self._model, present.draft or draft)
        return {name: present.means.get(name, now[name]) + then[name] - now[name] for name in then}


def _levels(one: Watched, still: float, reached: pd.Series, sizes: Sizes, column: int) -> list[Level]:
    found = []
    for level, limit in (("warning", one.levels.warning), ("alarm", one.levels.alarm)):
        if limit is None:
            continue
        rate: Floats = crossing_rate(limit, still, sizes.peak_deviation[:, column], sizes.period[:, column])
        probability = float(-np.expm1(-STEP * sizes.share @ rate))
        passing = reached.index[reached >= limit]
        first = passing[0] if len(passing) else None
        sizes_reached = float(still), float(reached.max())
        found.append(
            Level(
                one.kind, one.name, one.unit, level, limit, *sizes_reached, first, len(passing), probability
            )
        )
    return found

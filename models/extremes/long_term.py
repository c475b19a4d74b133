"""A vessel's linear response in every case of a climate, and what each contributes to its extreme."""

from collections.abc import Callable
from copy import copy
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from analysis.arrays import Floats, Integers
from analysis.constants import GRAVITY
from analysis.errors import InputError
from analysis.long_term.distribution import LongTerm
from analysis.waves.sea_table import FREQUENCIES, HEADINGS
from models.climate.companions import SpeedProfile
from models.climate.integrals import SeaIntegrals
from models.climate.sea_states import dominant_system, significant_height, wave_systems
from models.climate.systems import WaveSystem
from models.design.cases import Cases, all_cases, with_waves
from models.design.roll import RollDamping
from models.design.short_term import towards
from models.design.vessel_model import VesselModel
from models.extremes.headings import AS_MOORED, heading_shares
from models.extremes.responses import ResponseRao, response_rao
from models.heading.equilibrium import relative_heading
from models.rao.raos import MOTIONS
from models.vessel.waves import Waves

Progress = Callable[[float], None]
_USUAL_PEAK = 4.4  # a long-term extreme over the deviation in the seas that it comes from
_AT_ONCE = 4096  # sea states


@dataclass(frozen=True)
class Operation:
    """How she meets the climate; by default as the vessel file says."""

    headings: str = AS_MOORED
    condition: str | None = None  # all the time in this one
    waves: Waves | None = None  # the shapes of the spectra
    speed: SpeedProfile | None = None  # changes the encounter frequency, and not the RAOs
    wetting: bool = False  # whether sea pressure stops where the place falls dry; else it is linear


AS_DESIGNED = Operation()


@dataclass(frozen=True, eq=False)
class LongTermResponse:
    """`distribution` has an entry for each of `cases`, whose rows are those of `states`."""

    name: str
    unit: str
    states: pd.DataFrame
    cases: Cases
    conditions: list[str]
    waves: Waves
    distribution: LongTerm

    def table(self, level: float) -> pd.DataFrame:
        """A row for each case, with its share of the exceedances of `level`.

        `tp` and `relative_heading` are those of the highest wave system; `period` is the response's Tz.
        """
        cases, (peak, coming_from) = self.cases, dominant_system(self.states, self.waves)
        own = relative_heading(coming_from[cases.row], cases.heading)
        return pd.DataFrame(
            {
                "row": cases.row,
                "condition": pd.Categorical.from_codes(cases.condition, self.conditions),
                "hs": significant_height(self.states)[cases.row],
                "tp": peak[cases.row],
                "relative_heading": np.where(np.isnan(cases.assumed), own, cases.assumed),
                "weight": cases.weight,
                "deviation": self.distribution.deviation,
                "period": self.distribution.period,
                "contribution": self.distribution.contributions(level),
            }
        )

    def by_sea_state(self, level: float) -> Floats:
        """The contribution of each row of `states`, over all headings and conditions."""
        shares = self.distribution.contributions(level)
        return np.bincount(self.cases.row, shares, len(self.states)).astype(float)


class ResponseModel:
    """One response of a vessel. Its spectral integrals are tabulated once, and serve any sea states."""

    def __init__(self, model: VesselModel, response: str, operation: Operation = AS_DESIGNED) -> None:
        self._shares = heading_shares(model.vessel, operation.headings)
        self._speed = operation.speed
        if self._speed and self._shares is None:
            raise InputError("speed: she is not moored when under way; give --headings equal, tl or degrees")
        self._model = in_condition(model, operation.condition)
        self.waves = operation.waves or model.vessel.waves
        self._conditions = [
            _Condition(self._model, name, response, bool(self._speed)) for name in self._model.conditions
        ]
        self.name, self.unit = self._conditions[0].rao.name, self._conditions[0].rao.unit
        self.depths = [own.rao.depth for own in self._conditions if own.rao.depth is not None]
        self._dry = (
            [own.without_sea() for own in self._conditions] if operation.wetting and self.depths else []
        )

    def over(
        self, climate: pd.DataFrame, duration: float | None = None, progress: Progress = lambda _: None
    ) -> LongTermResponse:
        """For a table of weighted sea states. `duration` is LongTerm's."""
        states = with_waves(climate).reset_index(drop=True)
        cases, systems = self._cases(states, progress), wave_systems(states, self.waves)
        m0, m2, offset = np.zeros((3, len(cases)))
        speed = self._speed.mean(significant_height(states)) if self._speed else np.zeros(len(states))
        for index, part in cases.runs(100_000) if systems else ():
            own, some = self._conditions[index], cases.take(part)
            moments = own.moments(systems, some, speed)
            if self._dry:
                moments, offset[part] = _wet_or_dry(
                    own.rao, moments, self._dry[index].moments(systems, some, speed)
                )
            m0[part], m2[part] = moments
        period = 2 * np.pi * np.sqrt(np.divide(m0, m2, out=np.full_like(m0, np.inf), where=m2 > 0))
        distribution = LongTerm(cases.weight, np.sqrt(m0), period, duration, offset if self._dry else 0.0)
        names = list(self._model.conditions)
        return LongTermResponse(self.name, self.unit, states, cases, names, self.waves, distribution)

    def _cases(self, states: pd.DataFrame, progress: Progress) -> Cases:
        if self._shares is None:
            return self._as_moored(states, progress)
        (headings, shares), occurrence = self._shares, self._model.occurrence
        condition, row, which = np.indices((len(occurrence), len(states), len(headings))).reshape(3, -1)
        weight = occurrence[condition] * states["weight"].to_numpy()[row] * shares[which]
        cases = Cases(row, condition, weight, np.full(len(row), np.nan), headings[which])
        return cases.take(np.flatnonzero(weight > 0))

    def _as_moored(self, states: pd.DataFrame, progress: Progress) -> Cases:
        """Piece by piece, since the headings about a turret take most of the time."""
        parts = []
        for first in range(0, len(states), _AT_ONCE):
            some = all_cases(self._model, states.iloc[first : first + _AT_ONCE])
            parts.append(vars(replace(some, row=some.row + first)).values())
            progress(min((first + _AT_ONCE) / len(states), 1))
        cases = Cases(*map(np.concatenate, zip(*parts, strict=True)))
        return cases.take(np.argsort(cases.condition, kind="stable"))


def long_term_response(
    model: VesselModel, climate: pd.DataFrame, response: str, operation: Operation = AS_DESIGNED
) -> LongTermResponse:
    """Then `.distribution.value(years)` is the extreme, and `.table(value)` says where it comes from."""
    return ResponseModel(model, response, operation).over(climate)


def in_condition(model: VesselModel, name: str | None) -> VesselModel:
    if name is None:
        return model
    if name not in model.conditions:
        raise InputError(f"unknown loading condition '{name}'; choose from {', '.join(model.conditions)}")
    alone = copy(model)
    alone.conditions, alone.occurrence = {name: model.conditions[name]}, np.ones(1)
    return alone


def _wet_or_dry(rao: ResponseRao, wet: Floats, dry: Floats) -> tuple[Floats, Floats]:
    """The moments and the offset of whichever peaks higher in each case.

    Measured from rest, and towards the side that the pressure pushes, the response is the larger of two
    Gaussian ones: the wet one less the head that it takes to reach the place, and the dry one less the
    head that stands on it at rest. Towards the other side it stays within one of them.
    """
    still = abs(rao.per_head) * (rao.depth or 0.0)
    for_wet, for_dry = max(-still, 0.0), max(still, 0.0)
    is_wet = _USUAL_PEAK * np.sqrt(wet[0]) - for_wet >= _USUAL_PEAK * np.sqrt(dry[0]) - for_dry
    is_wet |= dry[0] == 0  # a pressure gauge
    return np.where(is_wet, wet, dry), np.where(is_wet, for_wet, for_dry)


class _Condition:
    """The response in one loading condition, at each level of roll damping if that matters to it."""

    def __init__(self, model: VesselModel, name: str, response: str, moving: bool) -> None:
        self._moving, self._part = moving, "values"
        self._vessel, self._name, self._raos = model.vessel, name, model.conditions[name].raos
        self._curve = model.vessel.require_hull().roll_damping_curve
        self.rao = response_rao(model.vessel, self._raos, response, name)
        if self._curve is not None:
            other = response_rao(model.vessel, self._raos.with_roll_damping(1.0), response, name)
            if np.abs(other.values - self.rao.values).max() <= 1e-4 * np.abs(self.rao.values).max():
                self._curve = None
        self._damping = RollDamping(self._raos, self._curve)

    def without_sea(self) -> "_Condition":
        dry = copy(self)
        dry._part = "dry"
        return dry

    def moments(self, systems: list[WaveSystem], cases: Cases, speed: Floats) -> Floats:
        """m0 and m2 by case, with `speed` by sea state."""
        each = [
            self._integrals.over(system, cases.row, towards(system, cases.row, cases.heading, cases.assumed))
            for system in systems
        ]
        return self._damped(np.sum(each, axis=0), speed[cases.row])

    @cached_property
    def _integrals(self) -> SeaIntegrals:
        """Level by level: of m0, m2, m2's terms in U and U^2 if under way, and roll if there are levels."""
        densities = []
        for level in range(len(self._damping.levels)):
            raos = self._damping.raos_at(level)
            square = (
                np.abs(getattr(response_rao(self._vessel, raos, self.rao.name, self._name), self._part)) ** 2
            )
            densities += [square, square * FREQUENCIES[:, None] ** 2]
            if self._moving:  # the encounter frequency is omega - U lag
                lag = FREQUENCIES[:, None] ** 2 / GRAVITY * np.cos(np.radians(HEADINGS))
                densities += [square * FREQUENCIES[:, None] * lag, square * lag**2]
            if len(self._damping.levels) > 1:
                densities.append(np.abs(raos.motions[MOTIONS.index("roll")]) ** 2)
        return SeaIntegrals(np.reshape(densities, (-1, len(FREQUENCIES), len(HEADINGS))))

    def _damped(self, moments: Floats, speed: Floats) -> Floats:
        """At the damping that agrees with the roll (van der Cammen 3.20)."""
        levels = self._damping.levels
        moments = moments.reshape(len(moments), len(levels), -1)
        if self._moving:
            moments[..., 1] += speed[:, None] * (speed[:, None] * moments[..., 3] - 2 * moments[..., 2])
        moments = np.maximum(moments, 0)
        if len(levels) == 1:
            return moments[:, 0, :2].T
        amplitude = 2 * np.degrees(np.sqrt(moments[..., -1]))
        surplus = np.array(levels) - np.interp(amplitude, *np.array(self._curve).T)
        below: Integers = np.clip((surplus < 0).sum(axis=1) - 1, 0, len(levels) - 2)
        case = np.arange(len(moments))
        low, high = surplus[case, below], surplus[case, below + 1]
        up = np.clip(low / np.minimum(low - high, -1e-12), 0, 1)[:, None]
        return (moments[case, below, :2] ** (1 - up) * moments[case, below + 1, :2] ** up).T

"""The heading at which the moment about the turret vanishes and restores (van der Cammen 2.4)."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from analysis.arrays import Floats, Integers
from analysis.constants import AIR_DENSITY
from analysis.errors import InputError
from analysis.waves.sea_table import FREQUENCIES, HEADING_STEP, HEADINGS, heading_cell
from models.climate.integrals import SeaIntegrals
from models.climate.sea_states import wave_systems
from models.heading.flow_loads import current_coefficient, point_of_action, wind_coefficient
from models.rao.raos import Raos
from models.vessel.vessel import Vessel

_CHUNK = 2048


@dataclass(frozen=True, eq=False)
class Equilibrium:
    heading: Floats  # compass degrees; NaN in a calm, or where a wave direction is not known
    stable_headings: Integers  # how many there are; `heading` is the one in the deepest well


def relative_heading(coming_from: Floats, heading: Floats) -> Floats:
    """180 is head sea, 90 is from starboard."""
    return (180 - (coming_from - heading)) % 360


class HeadingModel:
    """The mean heading in one loading condition."""

    def __init__(self, vessel: Vessel, raos: Raos, condition: str | None = None) -> None:
        assert vessel.mooring is not None
        self._vessel, self._raos, self._mooring = vessel, raos, vessel.mooring
        self._condition = condition

    def equilibrium(self, states: pd.DataFrame) -> Equilibrium:
        if self._mooring.heading is not None:
            return Equilibrium(np.full(len(states), self._mooring.heading % 360), np.ones(len(states), int))
        heading, count = np.empty(len(states)), np.empty(len(states), np.int64)
        for first in range(0, len(states), _CHUNK):
            rows = slice(first, first + _CHUNK)
            heading[rows], count[rows] = deepest_well(self.moment(states.iloc[rows]))
        return Equilibrium(heading, count)

    def moment(self, states: pd.DataFrame) -> Floats:
        """N m about the turret, turning the bow to port, by (sea state, compass heading in HEADINGS)."""
        return sum(self.moments(states).values(), np.zeros((len(states), len(HEADINGS))))

    def moments(self, states: pd.DataFrame) -> dict[str, Floats]:
        """The same for each load that occurs: the wave systems by their names, "wind" and "current"."""
        loads = {}
        directed = np.ones(len(states), bool)
        for system in wave_systems(states, self._vessel.waves):
            directed &= np.isfinite(system.coming_from)
            relative = relative_heading(np.nan_to_num(system.coming_from)[:, None], HEADINGS)
            loads[system.name] = self._drift.over(system, np.arange(len(states))[:, None], relative)[..., 0]
        flows = (
            ("wind", states["wind_speed"].to_numpy(), states["wind_from"].to_numpy()),
            ("current", states["current_speed"].to_numpy(), states["current_to"].to_numpy() + 180),
        )
        for flow, speed, coming_from in flows:
            rows = (speed > 0) & np.isfinite(coming_from)
            if rows.any():
                unit, loads[flow] = self._flow_moment(flow), np.zeros((len(states), len(HEADINGS)))
                below, above, on = heading_cell(relative_heading(coming_from[rows, None], HEADINGS))
                loads[flow][rows] = speed[rows, None] ** 2 * ((1 - on) * unit[below] + on * unit[above])
        return {name: moment * directed[:, None] for name, moment in loads.items()}

    @property
    def _turret_x(self) -> float:
        assert self._mooring.turret_x is not None
        return self._mooring.turret_x

    def _flow_moment(self, flow: str) -> Floats:
        """About the turret at 1 m/s, for each relative heading (2.8 to 2.11)."""
        length = self._vessel.require_hull().length
        if flow == "wind":
            front, area = self._wind_areas()
            density, side = AIR_DENSITY, wind_coefficient(HEADINGS, front / area)
        else:
            area = length * self._raos.draft
            density, side = self._vessel.site.water_density, current_coefficient(HEADINGS)
        yaw = side * point_of_action(HEADINGS)
        for own in self._vessel.flow_coefficients:
            if own.flow == flow and (not own.conditions or self._condition in own.conditions):
                (side, yaw), area = own.at(HEADINGS), own.area or area
        return 0.5 * density * area * (yaw * length + side * (length / 2 - self._turret_x))

    def _wind_areas(self) -> tuple[float, float]:
        """Front and side; they grow with the freeboard."""
        hull = self._vessel.require_hull()
        if hull.wind_area_front is None or hull.wind_area_side is None:
            raise InputError("hull.wind_area_front and hull.wind_area_side are needed for a heading in wind")
        rise = max(c.draft for c in self._vessel.loading_conditions.values()) - self._raos.draft
        return hull.wind_area_front + rise * hull.breadth, hull.wind_area_side + rise * hull.length

    @cached_property
    def _drift(self) -> SeaIntegrals:
        _, sway, yaw = self._raos.on_grid(FREQUENCIES, HEADINGS).require_drift()
        about_turret = yaw - sway * (self._turret_x - self._raos.reference[0])  # 2.11
        return SeaIntegrals(2 * about_turret[None])  # a component's amplitude squared is 2 S dw


def deepest_well(moment: Floats) -> tuple[Floats, Integers]:
    """A moment to port lowers the compass heading, so it restores where it rises through zero (2.14).

    Its integral over the heading is then a potential, and the lowest stable zero is the hardest to leave.
    """
    following = np.roll(moment, -1, axis=1)
    stable = (moment <= 0) & (following > 0)
    fraction = np.divide(moment, moment - following, out=np.zeros_like(moment), where=stable)
    steps = (moment + following) / 2
    potential = np.cumsum(steps, axis=1) - steps + moment * fraction / 2
    best = np.argmin(np.where(stable, potential, np.inf), axis=1)
    heading = (HEADINGS[best] + HEADING_STEP * fraction[np.arange(len(best)), best]) % 360
    count = stable.sum(axis=1)
    return np.where(count > 0, heading, np.nan), count

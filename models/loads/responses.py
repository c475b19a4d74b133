"""Sensors and hot spots as sums of a few loads (van der Cammen 2.39)."""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from analysis.constants import GRAVITY
from models.loads.girder import stress_per_moment, stress_per_unit
from models.rao.raos import MOTIONS
from models.vessel.hull import local_draft
from models.vessel.sensors import Placed
from models.vessel.vessel import Vessel

Place = tuple[float, float, float]


@dataclass(frozen=True)
class Load:
    """What varies linearly with the waves: a moment in N m, a tank's acceleration in g, or a motion."""

    kind: Literal["vertical_bending", "horizontal_bending", "tank_sideways", "tank_vertical", "motion"]
    at: str  # the section, tank or channel
    level: float = 0.0  # of the tank


@dataclass(frozen=True, eq=False)
class Response:
    """The sum of factor * load, plus per_head * max(0, depth + the dynamic head of the sea at `place`)."""

    factors: dict[Load, float] = field(default_factory=dict)
    place: Place | None = None
    per_head: float = 0.0
    depth: float = 0.0  # m below the still waterline


@dataclass(frozen=True)
class Floating:
    """How she lies, and which loading condition has filled her tanks."""

    draft: float
    trim: float
    condition: str | None = None  # by default the one nearest in draft

    def depth_of(self, vessel: Vessel, place: Place) -> float:
        return local_draft(self.draft, self.trim, place[0], vessel.require_hull().length) - place[2]

    def level_in(self, vessel: Vessel, tank: str) -> float:
        conditions = vessel.loading_conditions
        name = self.condition or min(conditions, key=lambda name: abs(conditions[name].draft - self.draft))
        return vessel.tanks[tank].levels[name]


def is_modelled(vessel: Vessel, channel: str) -> bool:
    """Whether RAOs say anything about this channel."""
    sensor = vessel.sensors[channel]
    on_girder = sensor.kind in ("strain", "stress") and sensor.section is not None
    return on_girder or sensor.kind == "pressure" or sensor.kind in MOTIONS


def sensor_response(vessel: Vessel, floating: Floating, channel: str) -> Response:
    """In the channel's unit, for a channel that `is_modelled`."""
    sensor = vessel.sensors[channel]
    if sensor.kind == "pressure":
        per_head = vessel.site.water_density * GRAVITY / sensor.to_si
        return Response({}, sensor.place, per_head, floating.depth_of(vessel, sensor.place))
    if sensor.kind in MOTIONS:
        return Response({Load("motion", channel): 1 / sensor.to_si})
    return Response(_bending(vessel, sensor, 1 / stress_per_unit(vessel, channel)))


def hot_spot_response(vessel: Vessel, floating: Floating, name: str) -> Response:
    """In MPa, for a hot spot that has a section."""
    spot = vessel.hot_spots[name]
    factors = _bending(vessel, spot, spot.scf_axial * spot.scf_weld)
    if spot.stiffener is None:
        return Response(factors)
    if spot.tank is not None and (level := floating.level_in(vessel, spot.tank)) > spot.place[2]:
        per_head = stress_per_tank_head(vessel, name)  # times the lever arms of 2.26
        factors[Load("tank_sideways", spot.tank, level)] = per_head * (
            vessel.tanks[spot.tank].y - spot.place[1]
        )
        factors[Load("tank_vertical", spot.tank, level)] = per_head * (level - spot.place[2])
    return Response(factors, spot.place, stress_per_head(vessel, name), floating.depth_of(vessel, spot.place))


def stress_per_head(vessel: Vessel, name: str) -> float:
    """MPa at the hot spot per m of sea water on its stiffener."""
    spot = vessel.hot_spots[name]
    assert spot.stiffener is not None
    pressure = 1e-6 * vessel.site.water_density * GRAVITY
    return spot.scf_bending * spot.scf_weld * spot.stiffener.stress_per_pressure * pressure


def stress_per_tank_head(vessel: Vessel, name: str) -> float:
    """MPa per m of the liquid in its tank, which presses from the other side."""
    density = vessel.tanks[str(vessel.hot_spots[name].tank)].density
    return -stress_per_head(vessel, name) * density / vessel.site.water_density


def still_water_stress(vessel: Vessel, condition: str, name: str) -> float:
    """MPa at a hot spot that has a section, from the hull girder, the sea and its tank at rest."""
    loading, spot = vessel.loading_conditions[condition], vessel.hot_spots[name]
    floating = Floating(loading.draft, loading.trim, condition)
    response = hot_spot_response(vessel, floating, name)
    moment = 1e6 * loading.still_water_moment * moment_share(vessel, vessel.sections[str(spot.section)].x)
    stress = moment * response.factors[Load("vertical_bending", str(spot.section))]
    # At rest a tank feels one g.
    in_tank = sum(factor for load, factor in response.factors.items() if load.kind == "tank_vertical")
    return stress + in_tank + response.per_head * max(response.depth, 0.0)


def moment_share(vessel: Vessel, x: float) -> float:
    """The still-water moment at x over that at midship; assumed."""
    return float(np.sin(np.pi * np.clip(x / vessel.require_hull().length, 0, 1)) ** 2)


def _bending(vessel: Vessel, item: Placed, factor: float) -> dict[Load, float]:
    vertical, horizontal = (factor * stress_per_moment(vessel, item)).tolist()
    section = str(item.section)
    return {Load("vertical_bending", section): vertical, Load("horizontal_bending", section): horizontal}

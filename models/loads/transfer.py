"""Transfer functions from the waves to sensors and hot spots (van der Cammen 2.8)."""

from dataclasses import dataclass

import numpy as np

from analysis.arrays import Complexes, Floats
from analysis.constants import GRAVITY
from models.loads.girder import stress_per_moment, stress_per_unit
from models.rao.raos import MOTIONS, Raos
from models.vessel.hull import local_draft
from models.vessel.vessel import Vessel


@dataclass(frozen=True, eq=False)
class Transfer:
    """response = linear + per_head * max(0, depth + head). Arrays are by (frequency, heading)."""

    linear: Complexes
    head: Complexes  # dynamic sea pressure in m of water
    per_head: float = 0.0
    depth: float = 0.0  # m below the still waterline


def is_modelled(vessel: Vessel, channel: str) -> bool:
    """Whether RAOs say anything about this channel."""
    sensor = vessel.sensors[channel]
    on_girder = sensor.kind in ("strain", "stress") and sensor.section is not None
    return on_girder or sensor.kind == "pressure" or sensor.kind in MOTIONS


def motion_at(raos: Raos, place: tuple[float, float, float]) -> Complexes:
    """Surge, sway and heave of a point of the hull."""
    arm = np.array([place[0] - raos.reference[0], place[1], place[2] - raos.reference[1]])
    return raos.motions[:3] + np.cross(raos.motions[3:], arm, axisa=0, axisc=0)


def diffraction_factor(frequencies: Floats, headings: Floats, y: float) -> Floats:
    """C_dif of 2.30: 1.2 in head and following seas; within 60 degrees of the beam, 2.0 on the weather
    side and 0.4 in the lee. It builds up from 1 between 0.5 and 1 rad/s."""
    to_port = headings if y >= 0 else 360 - headings
    short_wave = np.interp(to_port, [0, 30, 150, 180, 210, 330, 360], [1.2, 0.4, 0.4, 1.2, 2.0, 2.0, 1.2])
    return 1 + np.clip((frequencies[:, None] - 0.5) / 0.5, 0, 1) * (short_wave - 1)


def relative_elevation(raos: Raos, place: tuple[float, float, float]) -> Complexes:
    """The water's rise along the side, with the diffraction correction (2.27 to 2.30)."""
    x, y, _ = place
    direction = np.radians(raos.headings)
    distance = (x - raos.reference[0]) * np.cos(direction) + y * np.sin(direction)
    incident = np.exp(-1j * raos.frequencies[:, None] ** 2 / GRAVITY * distance)
    return (incident - motion_at(raos, place)[2]) * diffraction_factor(raos.frequencies, raos.headings, y)


def depth_decay(frequencies: Floats, depth: float) -> Floats:
    """In deep water. Above the waterline the pressure is hydrostatic, and does not decay (2.16)."""
    return np.exp(-(frequencies**2) / GRAVITY * max(depth, 0.0))


def _sea_pressure(vessel: Vessel, raos: Raos, place: tuple[float, float, float]) -> tuple[Complexes, float]:
    depth = local_draft(raos.draft, raos.trim, place[0], vessel.require_hull().length) - place[2]
    return relative_elevation(raos, place) * depth_decay(raos.frequencies, depth)[:, None], depth


def _girder_stress(vessel: Vessel, raos: Raos, section: str, per_moment: Floats) -> Complexes:
    row = raos.section_at(vessel.sections[section].x)
    return per_moment[0] * raos.vertical_bending[row] + per_moment[1] * raos.horizontal_bending[row]


def sensor_transfer(vessel: Vessel, raos: Raos, channel: str) -> Transfer:
    """In the channel's unit, for a channel that `is_modelled`."""
    sensor = vessel.sensors[channel]
    nothing = np.zeros_like(raos.motions[0])
    if sensor.kind == "pressure":
        head, depth = _sea_pressure(vessel, raos, sensor.place)
        return Transfer(nothing, head, vessel.site.water_density * GRAVITY / sensor.to_si, depth)
    if sensor.kind in MOTIONS:
        index = MOTIONS.index(sensor.kind)
        motions = motion_at(raos, sensor.place) if index < 3 and sensor.has_place else raos.motions
        return Transfer(motions[index] / sensor.to_si, nothing)
    stress = _girder_stress(vessel, raos, str(sensor.section), stress_per_moment(vessel, sensor))
    return Transfer(stress / stress_per_unit(vessel, channel), nothing)


def hot_spot_transfer(vessel: Vessel, raos: Raos, name: str) -> Transfer:
    """In MPa (2.39, without tank pressure), for a hot spot that has a section."""
    spot = vessel.hot_spots[name]
    nominal = _girder_stress(vessel, raos, str(spot.section), stress_per_moment(vessel, spot))
    girder = spot.scf_axial * spot.scf_weld * nominal
    if spot.stiffener is None:
        return Transfer(girder, np.zeros_like(girder))
    head, depth = _sea_pressure(vessel, raos, spot.place)
    return Transfer(girder, head, stress_per_head(vessel, name), depth)


def stress_per_head(vessel: Vessel, name: str) -> float:
    """MPa at the hot spot per m of water on its stiffener."""
    spot = vessel.hot_spots[name]
    assert spot.stiffener is not None
    pressure = 1e-6 * vessel.site.water_density * GRAVITY
    return spot.scf_bending * spot.scf_weld * spot.stiffener.stress_per_pressure * pressure

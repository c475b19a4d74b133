"""Transfer functions from the waves to sensors and hot spots (van der Cammen 2.8)."""

from dataclasses import dataclass

import numpy as np

from analysis.arrays import Complexes, Floats
from analysis.constants import GRAVITY
from models.loads.responses import Floating, Load, Response, hot_spot_response, sensor_response
from models.rao.raos import MOTIONS, Raos
from models.vessel.vessel import Vessel


@dataclass(frozen=True, eq=False)
class Transfer:
    """response = linear + per_head * max(0, depth + head). Arrays are by (frequency, heading)."""

    linear: Complexes
    head: Complexes  # dynamic sea pressure in m of water
    per_head: float = 0.0
    depth: float = 0.0  # m below the still waterline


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


def relative_elevation(raos: Raos, place: tuple[float, float, float], diffraction: bool = True) -> Complexes:
    """The water's rise along the side, with the diffraction correction (2.27 to 2.30)."""
    x, y, _ = place
    direction = np.radians(raos.headings)
    distance = (x - raos.reference[0]) * np.cos(direction) + y * np.sin(direction)
    incident = np.exp(-1j * raos.frequencies[:, None] ** 2 / GRAVITY * distance)
    undisturbed = incident - motion_at(raos, place)[2]
    return (
        undisturbed * diffraction_factor(raos.frequencies, raos.headings, y) if diffraction else undisturbed
    )


def depth_decay(frequencies: Floats, depth: float) -> Floats:
    """In deep water. Above the waterline the pressure is hydrostatic, and does not decay (2.16)."""
    return np.exp(-(frequencies**2) / GRAVITY * max(depth, 0.0))


def load_transfer(vessel: Vessel, raos: Raos, load: Load) -> Complexes:
    if load.kind in ("vertical_bending", "horizontal_bending"):
        return getattr(raos, load.kind)[raos.section_at(vessel.sections[load.at].x)]
    if load.kind == "motion":
        sensor = vessel.sensors[load.at]
        index = MOTIONS.index(sensor.kind)
        return (motion_at(raos, sensor.place) if index < 3 and sensor.has_place else raos.motions)[index]
    tank = vessel.tanks[load.at]  # 2.26: the liquid's centre is accelerated, and gravity tilts with the roll
    centre = (tank.x, tank.y, (tank.bottom + load.level) / 2)
    _, sideways, vertical = -(raos.frequencies[:, None] ** 2) / GRAVITY * motion_at(raos, centre)
    return vertical if load.kind == "tank_vertical" else sideways + raos.motions[MOTIONS.index("roll")]


def sensor_transfer(vessel: Vessel, raos: Raos, channel: str) -> Transfer:
    """In the channel's unit."""
    return _transfer(vessel, raos, sensor_response(vessel, Floating(raos.draft, raos.trim), channel))


def hot_spot_transfer(vessel: Vessel, raos: Raos, name: str, condition: str | None = None) -> Transfer:
    """In MPa."""
    floating = Floating(raos.draft, raos.trim, condition)
    return _transfer(vessel, raos, hot_spot_response(vessel, floating, name))


def _transfer(vessel: Vessel, raos: Raos, response: Response) -> Transfer:
    nothing = np.zeros_like(raos.motions[0])
    linear = sum((f * load_transfer(vessel, raos, load) for load, f in response.factors.items()), nothing)
    if response.place is None:
        return Transfer(linear, nothing)
    head = relative_elevation(raos, response.place) * depth_decay(raos.frequencies, response.depth)[:, None]
    return Transfer(linear, head, response.per_head, response.depth)

"""The equations of motion, and the bending moments that follow from the same loads.

Loads are taken in axes that move with the hull. There the still-water pressure changes only because
a panel sinks or rises, and the weight changes only because it tilts.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from analysis.arrays import Complexes, Floats
from analysis.constants import GRAVITY
from models.hydro.body import Body, Cut
from models.hydro.flow import Flow, plane_waves
from models.hydro.hydrostatics import metacentre_z, still_water_heads
from models.hydro.panels import along_modes

_ROLL = 3
_SIDEWAYS = np.ix_([1, 3, 5], [1, 3, 5])  # sway, roll and yaw


@dataclass(frozen=True)
class RollResonance:
    frequency: float  # rad/s
    critical_damping: float  # N m s
    wave_damping: float  # as a fraction of critical


def roll_resonance(body: Body, flow_at: Callable[[float], Flow], known: tuple[float, float]) -> RollResonance:
    """Natural roll with sway and yaw left free. Added mass is held outside the `known` frequencies."""
    stiffness = body.mass.total * GRAVITY * (metacentre_z(body.hull) - body.mass.z)
    inertia, forces = body.mass.matrices()[0], _forces_per_head(body)
    frequency = known[0]
    for _ in range(20):  # added mass varies slowly with frequency, so a few rounds settle it
        flow = flow_at(float(np.clip(frequency, *known)))
        total = inertia + forces @ flow.radiated / flow.frequency**2
        in_roll = 1 / np.linalg.inv(total[_SIDEWAYS])[1, 1]
        frequency = float(np.sqrt(stiffness / in_roll.real))
    return RollResonance(frequency, 2 * stiffness / frequency, float(-in_roll.imag / (2 * in_roll.real)))


def solve_motions(body: Body, flow: Flow, viscous_damping: float) -> Complexes:
    """The motions (mode, heading) at which all loads balance; roll damping is in N m s."""
    per_motion, from_waves = _loads(body, flow)
    per_motion[_ROLL, _ROLL] -= 1j * flow.frequency * viscous_damping
    return np.asarray(np.linalg.solve(-per_motion, from_waves), complex)


def roll_moment_response(
    body: Body, flow: Flow, viscous_damping: float, cuts: Sequence[Cut]
) -> tuple[Complexes, Complexes]:
    """Motions, and bending moments (vertical or horizontal, cut), per N m of roll moment in calm water.

    A couple about the x axis twists the hull but does not bend it, so it may act anywhere.
    """
    per_motion, _ = _loads(body, flow)
    per_motion[_ROLL, _ROLL] -= 1j * flow.frequency * viscous_damping
    motions = np.linalg.solve(-per_motion, np.eye(6, dtype=complex)[:, [_ROLL]])
    bending = [_bending(_loads(body, flow, cut.x)[0] @ motions, cut)[:, 0] for cut in cuts]
    return np.asarray(motions[:, 0], complex), np.reshape(bending, (-1, 2)).T


def bending_moments(body: Body, flow: Flow, motions: Complexes, cut: Cut) -> Complexes:
    """Vertical and horizontal bending (N m) by heading: positive stretches the deck, or the port side."""
    per_motion, from_waves = _loads(body, flow, cut.x)
    return _bending(per_motion @ motions + from_waves, cut)


def end_moments(body: Body, flow: Flow, motions: Complexes) -> Complexes:
    """Bending at the stern and the stem, each summed over the whole hull from the other end.

    Axes (end, vertical or horizontal, heading). They vanish only if the motions balance the loads.
    """
    per_motion, from_waves = _loads(body, flow)
    loads, x = per_motion @ motions + from_waves, body.hull.corners[..., 0]
    return np.array([_bending(-loads, Cut(x.min(), body.mass.z)), _bending(loads, Cut(x.max(), body.mass.z))])


def _bending(loads: Complexes, cut: Cut) -> Complexes:
    moments = loads[3:] - np.cross([cut.x, 0, cut.neutral_axis], loads[:3], axis=0)
    return np.array([-moments[1], moments[2]])


def _loads(body: Body, flow: Flow, aft_of: float = np.inf) -> tuple[Complexes, Complexes]:
    """Forces and moments about the origin on the part aft of an x: per unit motion, and per unit wave."""
    forces = _forces_per_head(body, aft_of)
    inertia, weight = body.mass.matrices(aft_of)
    per_motion = (
        forces @ (flow.radiated + still_water_heads(body.hull)) + flow.frequency**2 * inertia + weight
    )
    incident, _ = plane_waves(body.hull, flow.wavenumber, flow.headings)
    return per_motion, forces @ (incident + flow.scattered)


def _forces_per_head(body: Body, aft_of: float = np.inf) -> Floats:
    """Axes (mode, panel). A panel that the cut crosses counts with the share that lies aft of it."""
    x = body.hull.corners[..., 0]
    extent = np.maximum(np.ptp(x, axis=1), 1e-9)
    share = np.clip((aft_of - x.min(axis=1)) / extent, 0, 1)
    centres = body.hull.centres - np.outer((1 - share) * extent / 2, [1, 0, 0])
    return -body.water_density * GRAVITY * share * along_modes(centres, body.hull.area_vectors).T

"""A vessel's linear responses, by name."""

from dataclasses import dataclass

import numpy as np

from analysis.arrays import Complexes
from analysis.errors import InputError
from models.loads.responses import is_modelled
from models.loads.transfer import hot_spot_transfer, sensor_transfer
from models.rao.raos import MOTIONS, Raos
from models.vessel.vessel import Vessel

WAVE = "wave"
_MOMENTS = ("vertical-bending", "horizontal-bending")


@dataclass(frozen=True, eq=False)
class ResponseRao:
    name: str  # in full
    unit: str
    values: Complexes  # per m of wave amplitude, by (frequency, heading) of the RAOs it was made from
    depth: float | None = None  # m below the waterline, if sea pressure is part of it; taken as always wet
    dry: Complexes | None = None  # then the values without the sea pressure
    per_head: float = 0.0  # and the response to 1 m of water


def response_names(vessel: Vessel) -> list[str]:
    """A channel that bears a motion's name stands for it. `hotspot:` and `channel:` settle other clashes."""
    return list(_known(vessel))


def response_rao(vessel: Vessel, raos: Raos, name: str, condition: str | None = None) -> ResponseRao:
    """On the grid of `raos`. Moments are in MN m, hogging positive; without `:SECTION`, nearest midship."""
    name, (kind, which) = _find(vessel, name)
    if kind == WAVE:
        return ResponseRao(name, "m", np.ones_like(raos.motions[0]))
    if kind in _MOMENTS:
        moments = raos.vertical_bending if kind == _MOMENTS[0] else raos.horizontal_bending
        return ResponseRao(name, "MN m", 1e-6 * moments[raos.section_at(vessel.sections[which].x)])
    if kind == "motion":
        index = MOTIONS.index(which)
        unit, factor = ("m", 1.0) if index < 3 else ("deg", 180 / np.pi)
        return ResponseRao(name, unit, factor * raos.motions[index])
    if kind == "channel":
        unit, transfer = vessel.sensors[which].unit, sensor_transfer(vessel, raos, which)
    else:
        unit, transfer = "MPa", hot_spot_transfer(vessel, raos, which, condition)
    if not transfer.per_head:
        return ResponseRao(name, unit, transfer.linear)
    values = transfer.linear + transfer.per_head * transfer.head
    return ResponseRao(name, unit, values, transfer.depth, transfer.linear, transfer.per_head)


def _known(vessel: Vessel) -> dict[str, tuple[str, str]]:
    known = {WAVE: (WAVE, "")}
    known |= {f"{kind}:{section}": (kind, section) for kind in _MOMENTS for section in vessel.sections}
    known |= {motion: ("motion", motion) for motion in MOTIONS}
    spots = [name for name, spot in vessel.hot_spots.items() if spot.section is not None]
    channels = [name for name in vessel.sensors if is_modelled(vessel, name)]
    for kind, names in (("hotspot", spots), ("channel", channels)):
        for name in names:
            is_that_motion = kind == "channel" and vessel.sensors[name].kind == name in MOTIONS
            known[f"{kind}:{name}" if name in known and not is_that_motion else name] = (kind, name)
    return known


def _find(vessel: Vessel, name: str) -> tuple[str, tuple[str, str]]:
    known = _known(vessel)
    if name in _MOMENTS and vessel.sections:
        middle = vessel.require_hull().length / 2
        name += ":" + min(vessel.sections, key=lambda section: abs(vessel.sections[section].x - middle))
    for full, meaning in known.items():
        if name in (full, ":".join(meaning)):
            return full, meaning
    raise InputError(f"unknown response '{name}'; choose from {', '.join(known)}")


def require_wet(rao: ResponseRao, condition: str) -> None:
    """For linear methods. Above the waterline they would give several times the true extreme."""
    if rao.depth is not None and rao.depth < 0:
        raise InputError(
            f"{rao.name} lies {-rao.depth:.1f} m above the waterline in {condition}, where the sea's "
            "pressure is not linear; choose another response, or take its extreme from 'hullwatch extremes'"
        )

"""The pressure in a tank, from the measured draft, heave and roll (van der Cammen 2.23)."""

import numpy as np

from analysis.arrays import Floats
from analysis.constants import GRAVITY
from models.vessel.hull import local_draft
from models.vessel.vessel import Vessel


def level_at_draft(vessel: Vessel, tank: str, x: float, draft: Floats) -> Floats:
    """Linear between the loading conditions; the draft is the one at x."""
    length, levels = vessel.require_hull().length, vessel.tanks[tank].levels
    known = sorted(
        (local_draft(c.draft, c.trim, x, length), levels[n]) for n, c in vessel.loading_conditions.items()
    )
    return np.interp(draft, *np.array(known).T)


def acceleration_gain(frequencies: Floats, highest: float) -> Floats:
    """From a displacement to its acceleration in g. Above the waves it would only amplify noise."""
    return -(frequencies**2) / GRAVITY * np.clip(3 * (1 - frequencies / highest), 0, 1)


def tank_head(above: Floats, across: float, vertical: Floats, sideways: Floats) -> Floats:
    """Metres of liquid at a point `above` which the surface lies, with the tank's centre `across` to port.

    Accelerations are in g, and `sideways` includes the roll angle.
    """
    return np.where(above > 0, above * (1 + vertical) + across * sideways, 0.0)

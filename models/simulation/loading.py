"""The loading cycle of the simulated ship."""

from dataclasses import dataclass

import numpy as np

from analysis.arrays import Floats
from models.vessel.vessel import Vessel

_OFFLOADING = 1 / 8  # of the cycle


@dataclass(frozen=True, eq=False)
class Loading:
    draft: Floats
    trim: Floats
    still_water_moment: Floats  # N m at midship


def loading_at(vessel: Vessel, seconds: Floats, cycle_days: float) -> Loading:
    """She fills evenly from the lightest condition to the deepest, and offloads seven times as fast."""
    conditions = sorted(vessel.loading_conditions.values(), key=lambda condition: condition.draft)
    drafts = [condition.draft for condition in conditions]
    phase = seconds / (cycle_days * 86400) % 1
    draft = np.interp(phase, [0, 1 - _OFFLOADING, 1], [drafts[0], drafts[-1], drafts[0]])
    return Loading(
        draft,
        np.interp(draft, drafts, [condition.trim for condition in conditions]),
        np.interp(draft, drafts, [1e6 * condition.still_water_moment for condition in conditions]),
    )

"""The loading cycle of the simulated ship."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from analysis.arrays import Floats
from models.vessel.vessel import Vessel

_OFFLOADING = 1 / 8  # of the cycle
_SHIFT = 0.01  # of the cycle, at most, from one condition to the next where she stays in each


@dataclass(frozen=True, eq=False)
class Loading:
    draft: Floats
    trim: Floats
    still_water_moment: Floats  # N m at midship


def loading_at(
    vessel: Vessel, seconds: Floats, cycle_days: float, shares: Mapping[str, float] | None = None
) -> Loading:
    """She fills evenly from the lightest condition to the deepest, and offloads seven times as fast.

    With `shares` she stays in each of those conditions for its share of the cycle.
    """
    conditions = sorted(vessel.loading_conditions.values(), key=lambda condition: condition.draft)
    drafts = [condition.draft for condition in conditions]
    phase = seconds / (cycle_days * 86400) % 1
    evenly = [0, 1 - _OFFLOADING, 1], [drafts[0], drafts[-1], drafts[0]]
    draft = np.interp(phase, *evenly if shares is None else _stays(vessel, shares))
    return Loading(
        draft,
        np.interp(draft, drafts, [condition.trim for condition in conditions]),
        np.interp(draft, drafts, [1e6 * condition.still_water_moment for condition in conditions]),
    )


def _stays(vessel: Vessel, shares: Mapping[str, float]) -> tuple[list[float], list[float]]:
    """Phases and drafts. The time between two conditions, up or down, counts half for each."""
    total = sum(shares.values())
    stays = sorted((vessel.loading_conditions[n].draft, s / total) for n, s in shares.items() if s > 0)
    shift = min(_SHIFT, *(share / 2 for _, share in stays))
    steps, drafts = [], []
    for index, (draft, share) in enumerate(stays):
        neighbours = (index > 0) + (index < len(stays) - 1)
        steps += [shift if index else 0.0, share - neighbours * shift]
        drafts += [draft, draft]
    on_the_way_down = [draft for draft, _ in stays[-2::-1]]
    return np.cumsum(steps + [shift] * len(on_the_way_down)).tolist(), drafts + on_the_way_down

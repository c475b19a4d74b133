"""Which cases to simulate when there are too many, and what they then say of all.

The spectral method is cheap, and near the truth. Cases are picked with a chance in proportion to their
spectral damage, and simulation only has to find the ratio of counted to spectral damage.
"""

from dataclasses import dataclass, replace

import numpy as np

from analysis.arrays import Floats, Integers
from analysis.constants import YEAR
from models.climate.sea_states import significant_height
from models.design.cases import Cases
from models.design.study import Progress, Study
from models.design.traces import Statistics

FEWEST = 32  # traces; fewer cases than this are each simulated several times
_BY_TIME = 0.25  # of the chances go by time, not damage, so that calm seas enter the distributions
_PILOT = 4000  # cases that tell roughly how much damage each response has


@dataclass(frozen=True, eq=False)
class Sample:
    cases: Cases  # with weights that make up for those left out
    chance: Floats  # that each had of being picked
    load: Floats  # per year by the spectral method, over all cases, for each response
    damage: Floats


def draw_sample(study: Study, cases: Cases, size: int | None, seed: int, progress: Progress) -> Sample:
    """Of all cases if there are no more than `size`, or there is no size."""
    pilot = cases.take(slice(None, None, max(1, len(cases) // _PILOT) | 1))
    scale = sum(pilot.weight[at] @ _effect(study, found) for at, found, _ in study.spectral(pilot))
    load, damage = np.zeros((2, study.spots.start + len(study.curves)))
    importance = np.empty(len(cases))
    for at, found, _ in study.spectral(cases):
        load += YEAR * cases.weight[at] @ found.load_rate
        damage += YEAR * cases.weight[at] @ found.damage_rate
        shares = _effect(study, found) / np.where(scale > 0, scale, np.inf)
        importance[at] = cases.weight[at] * np.linalg.norm(shares, axis=1)
        progress(at.stop / len(cases))
    if size is None or len(cases) <= size:
        chosen = np.repeat(np.arange(len(cases)), times := -(-FEWEST // len(cases)))
        return Sample(
            replace(cases.take(chosen), weight=cases.weight[chosen] / times),
            np.ones(len(chosen)),
            load,
            damage,
        )
    chance = _chances((1 - _BY_TIME) * importance / (importance.sum() or 1) + _BY_TIME * cases.weight, size)
    order = np.lexsort((significant_height(study.climate)[cases.row], cases.condition))
    chosen = order[evenly(chance[order], np.random.default_rng(seed))]
    picked = replace(cases.take(chosen), weight=cases.weight[chosen] / chance[chosen])
    return Sample(picked, chance[chosen], load, damage)


def evenly(expected: Floats, random: np.random.Generator) -> Integers:
    """Systematic sampling: each index is picked the expected number of times, rounded up or down."""
    picks = np.diff(np.floor(np.cumsum(expected) + random.random()), prepend=0.0)
    return np.repeat(np.arange(len(expected)), picks.astype(np.int64))


def _effect(study: Study, statistics: Statistics) -> Floats:
    """Load at the channels, and damage at the hot spots."""
    return np.hstack([statistics.load_rate[:, : study.spots.start], statistics.damage_rate[:, study.spots]])


def _chances(importance: Floats, size: int) -> Floats:
    """In proportion to importance, but at most 1, and `size` in all."""
    certain = np.zeros(len(importance), bool)
    while True:
        chance = np.where(certain, 1.0, importance * (size - certain.sum()) / importance[~certain].sum())
        if not (chance > 1).any():
            return chance
        certain |= chance > 1

"""Where intermittent wetting makes every spectral method wrong."""

from collections.abc import Mapping

import numpy as np
from scipy.special import ndtr

from models.design.cases import Cases
from models.design.short_term import ShortTerm
from models.design.study import Study
from models.design.traces import Statistics
from models.loads.wetting import deviation_factor

WETTED = 0.02  # of the variance, weighted by damage; docs/spectral-fatigue.md has the errors on either side


class Wetting:
    """The share of each hot spot's variance that comes from clipping, and that no linear response holds."""

    def __init__(self, study: Study) -> None:
        self._study, self._conditions = study, list(study.model.conditions.values())
        self._clipped, self._damage = np.zeros((2, len(study.curves)))

    def add(self, cases: Cases, statistics: Statistics, short: ShortTerm) -> None:
        """One run of `Study.spectral`. Cases count by their narrow-band damage."""
        model, spots = self._conditions[cases.condition[0]], self._study.spots
        depth = np.clip(model.relative_depth(short.head_deviation)[:, spots], -8, 8)
        # What follows the unclipped head is that head times the share of the time wet.
        rest = np.maximum(deviation_factor(depth) ** 2 - ndtr(depth) ** 2, 0)
        clipped = rest * (model.per_head * short.head_deviation)[:, spots] ** 2
        share = np.minimum(clipped / np.maximum(short.deviation[:, spots] ** 2, 1e-30), 1)
        self._clipped += cases.weight @ (share * statistics.damage_rate[:, spots])
        self._damage += cases.weight @ statistics.damage_rate[:, spots]

    def shares(self) -> dict[str, float]:
        shares = self._clipped / np.maximum(self._damage, 1e-300)
        return dict(zip(self._study.curves, shares.tolist(), strict=True))


def wetted(shares: Mapping[str, float]) -> list[str]:
    return [name for name, share in shares.items() if share > WETTED]


def wetting_warnings(shares: Mapping[str, float]) -> list[str]:
    if not (names := wetted(shares)):
        return []
    return [
        f"{', '.join(names)}: wet by turns. The stress there is not Gaussian, and spectral methods can give "
        "too little damage. Use the time domain."
    ]

"""A third variable that depends on Hs: the wind, the current, or the ship's speed."""

from dataclasses import dataclass

import numpy as np
from scipy.special import gamma, log_ndtr

from analysis.arrays import Floats
from analysis.errors import InputError
from models.climate.fitting import Sample, best_fit

KNOT = 1852 / 3600  # m/s
SPEED_VARIATION = 0.2  # Sagli 6.4


@dataclass(frozen=True)
class FlowGivenHeight:
    """Weibull, with the mean c1 + c2 Hs^c3 and the shape k1 + k2 Hs."""

    c: tuple[float, float, float]
    k: tuple[float, float]

    @classmethod
    def fitted(cls, sample: Sample, speed: Floats, name: str) -> "FlowGivenHeight":
        """To the mean and the scatter in each class of Hs."""
        rows = []
        for members in sample.classes():
            known = members[np.isfinite(speed[members])]
            if len(known) >= 20 and speed[known].std() > 0:
                rows.append((sample.height[known].mean(), speed[known].mean(), speed[known].std()))
        if len(rows) < 4:
            raise InputError(f"too few records have a {name} beside their waves; give a hindcast with it")
        height, mean, deviation = np.array(rows).T
        c1, c2, c3 = best_fit(
            lambda c: c[0] + c[1] * height ** c[2] - mean, [(1, 1, 0.7)], [(0, 50), (0, 50), (0.1, 1.5)]
        )
        k1, k2 = best_fit(
            lambda k: _variation(k[0] + k[1] * height) - deviation / mean, [(2, 0.5)], [(0.7, 30), (0, 10)]
        )
        return cls((c1, c2, c3), (k1, k2))

    def __call__(self, height: Floats, u: Floats) -> Floats:
        mean, shape = self.c[0] + self.c[1] * height ** self.c[2], self.k[0] + self.k[1] * height
        return mean / gamma(1 + 1 / shape) * (-log_ndtr(-u)) ** (1 / shape)


def _variation(shape: Floats) -> Floats:
    return np.sqrt(gamma(1 + 2 / shape) / gamma(1 + 1 / shape) ** 2 - 1)


@dataclass(frozen=True)
class SpeedProfile:
    """The ship's mean speed against Hs: straight between the points, and level beyond them."""

    heights: tuple[float, ...]
    speeds: tuple[float, ...]  # m/s

    @classmethod
    def parse(cls, text: str) -> "SpeedProfile":
        """From knots: '6', or 'HS:KNOTS' pairs such as '4:8,9:3'."""
        try:
            pairs = [entry.rpartition(":") for entry in text.split(",")]
            heights, knots = np.array([(float(height or 0), float(speed)) for height, _, speed in pairs]).T
        except ValueError:
            heights = knots = np.array([np.nan])
        if not (((knots >= 0) & (knots <= 50) & (heights >= 0)).all() and (np.diff(heights) > 0).all()):
            raise InputError(
                f"speed: '{text}' is not understood; give knots from 0 to 50, such as 6, "
                "or pairs of rising Hs and knots, such as 4:8,9:3"
            )
        return cls(tuple(heights.tolist()), tuple((knots * KNOT).tolist()))

    def mean(self, height: Floats) -> Floats:
        return np.interp(height, self.heights, self.speeds)

    def __call__(self, height: Floats, u: Floats) -> Floats:
        """Log-normal about the mean (Sagli 6.4)."""
        variance = np.log1p(SPEED_VARIATION**2)
        return self.mean(height) * np.exp(u * np.sqrt(variance) - variance / 2)

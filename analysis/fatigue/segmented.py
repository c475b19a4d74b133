"""S-N curves of any number of slopes, and the damage of range distributions on them in closed form."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import gamma, inf, isfinite, log10
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import gammaincc

from analysis.arrays import Floats
from analysis.errors import InputError


class Curve(Protocol):
    @property
    def segments(self) -> list[tuple[float, float, float, float]]:
        """(lowest range, highest range, m, log_a) of each straight part, from the largest ranges down."""


@dataclass(frozen=True)
class SegmentedCurve:
    """log10 N = log_a - slopes[0] log10(range), going on with the next slope below each of `knees`.

    Knees are ranges in MPa, from the largest down. Ranges below `cut_off` do no damage.
    """

    log_a: float
    slopes: Sequence[float]
    knees: Sequence[float] = ()
    cut_off: float = 0.0

    def __post_init__(self) -> None:
        if len(self.knees) != len(self.slopes) - 1:
            raise InputError(
                f"give one knee between each two slopes, not {len(self.knees)} for {len(self.slopes)}"
            )
        if not isfinite(self.log_a) or not all(0 < slope < inf for slope in self.slopes):
            raise InputError("log_a must be a number, and each slope positive")
        if not self.cut_off >= 0 or not all(a > b for a, b in pairwise([inf, *self.knees, self.cut_off])):
            raise InputError("the knees must fall from the largest range to the cut-off, which is 0 or more")

    @property
    def segments(self) -> list[tuple[float, float, float, float]]:
        lows = [*self.knees, self.cut_off]
        found = [(lows[0], inf, self.slopes[0], self.log_a)]
        for low, m in zip(lows[1:], self.slopes[1:], strict=True):
            knee, _, above, log_a = found[-1]
            found.append((low, knee, m, log_a + (m - above) * log10(knee)))
        return found


def cycle_damage(
    curve: Curve,
    scale: ArrayLike,
    power: float = 2.0,
    order: float = 1.0,
    factor: Callable[[float], Floats] | None = None,
) -> Floats:
    """The mean of 1 / N when (range / scale)^power follows the gamma distribution of this order.

    The defaults are Rayleigh's distribution, and power 1 the exponential (BV NI 638, section 5, 2.3.1).
    Each segment's part is multiplied by the `factor` of its slope.
    """
    scale = np.maximum(np.asarray(scale, dtype=float), 1e-100)
    damage = np.zeros_like(scale)
    for low, high, m, log_a in curve.segments:
        raised = order + m / power
        share = gammaincc(raised, (low / scale) ** power) if low > 0 else 1.0
        if high < inf:
            share = share - gammaincc(raised, (high / scale) ** power)
        part = scale**m * (gamma(raised) / gamma(order) * 10.0**-log_a) * share
        damage = damage + (part if factor is None else part * factor(m))
    return damage

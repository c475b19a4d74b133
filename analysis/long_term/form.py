"""FORM and inverse FORM over two environmental variables and the short-term maximum.

BV NI 638, appendix 1; Sagli 5.8 and 5.9. Variables are standard normal: u1 and u2 for the sea, u3 for
the maximum in it.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri

from analysis.arrays import Floats
from analysis.constants import YEAR
from analysis.errors import InputError
from analysis.long_term.maximum import Maximum

MaximumAt = Callable[[Floats, Floats], Maximum]
_FARTHEST = 8.0


@dataclass(frozen=True)
class DesignPoint:
    level: float
    u: tuple[float, float, float]

    @property
    def reliability_index(self) -> float:
        return float(np.linalg.norm(self.u))


def reliability_index(years: float, duration: float) -> float:
    """The radius of the contour, for sea states of `duration` seconds (BV appendix 1, 2.2.1)."""
    if not 0 < duration < np.inf:
        raise InputError(f"a sea state's duration must be above 0 hours, not {duration / 3600:g}")
    if not 2 * duration < years * YEAR <= 1e7 * YEAR:
        raise InputError(
            f"a return period of {years:g} years has no contour; "
            "it must be longer than two sea states, and at most 10 million years"
        )
    return float(-ndtri(duration / (years * YEAR)))


def circle(radius: float, points: int) -> tuple[Floats, Floats]:
    """From the largest u1, by way of the largest u2."""
    angle = 2 * np.pi * np.arange(points) / points
    return radius * np.cos(angle), radius * np.sin(angle)


def inverse_form(maximum_at: MaximumAt, index: float) -> DesignPoint:
    """The largest response on the sphere of this radius."""

    def third(u1: Floats, u2: Floats) -> Floats:
        return np.sqrt(np.maximum(index**2 - u1**2 - u2**2, 0))

    def lowered(u1: Floats, u2: Floats) -> Floats:
        level = maximum_at(u1, u2).exceeded_with(ndtr(-third(u1, u2)))
        return np.where(np.hypot(u1, u2) <= index, -level, np.inf)

    u1, u2, least = _lowest(lowered, index)
    return DesignPoint(-least, (u1, u2, float(third(np.array(u1), np.array(u2)))))


def form(maximum_at: MaximumAt, capacity: float) -> DesignPoint | None:
    """The likeliest way to reach the capacity; None if the median sea reaches it, or none within reason."""

    def squared_distance(u1: Floats, u2: Floats) -> Floats:
        u3 = -ndtri(np.clip(maximum_at(u1, u2).exceedance(capacity), 1e-300, 0.5))
        return u1**2 + u2**2 + u3**2

    u1, u2, least = _lowest(squared_distance, _FARTHEST)
    if not 1e-12 < least < _FARTHEST**2:
        return None
    return DesignPoint(capacity, (u1, u2, max(least - u1**2 - u2**2, 0) ** 0.5))


def _lowest(function: Callable[[Floats, Floats], Floats], reach: float) -> tuple[float, float, float]:
    """On ever finer grids: a response with two peaks in period would trap a gradient search."""
    centre, least = np.zeros(2), np.inf
    for count in (41, 13, 13, 13, 13, 13):
        steps = np.linspace(-reach, reach, count)
        grid = centre[:, None] + np.reshape(np.meshgrid(steps, steps), (2, -1))
        values = function(grid[0], grid[1])
        centre, least, reach = grid[:, values.argmin()], values.min(), 2 * (steps[1] - steps[0])
    return float(centre[0]), float(centre[1]), float(least)

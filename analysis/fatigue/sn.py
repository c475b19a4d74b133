"""S-N curves and Miner's sum. Stresses are ranges in MPa."""

from dataclasses import dataclass, replace
from math import log10

import numpy as np
from numpy.typing import ArrayLike

from analysis.arrays import Floats
from analysis.errors import InputError


@dataclass(frozen=True)
class SNCurve:
    """log10 N = log_a - m log10(range), with an optional second slope for small ranges.

    The slopes meet where they cross, so that the curve is continuous. There is no cut-off.
    """

    name: str
    m1: float
    log_a1: float
    m2: float | None = None
    log_a2: float | None = None
    thickness_exponent: float = 0.0
    reference_thickness_mm: float = 25.0

    def __post_init__(self) -> None:
        if not self.m1 > 0:
            raise InputError(f"the slope m1 must be positive, not {self.m1}")
        if (self.m2 is None) != (self.log_a2 is None):
            raise InputError("a second slope needs both m2 and log_a2")
        if self.m2 is not None and not self.m2 > self.m1:
            raise InputError(f"m2, the slope for small ranges, must exceed m1 = {self.m1}")

    @property
    def segments(self) -> list[tuple[float, float, float, float]]:
        """(lowest range, highest range, m, log_a) of each straight part."""
        if self.m2 is None or self.log_a2 is None:
            return [(0.0, np.inf, self.m1, self.log_a1)]
        knee = 10 ** ((self.log_a2 - self.log_a1) / (self.m2 - self.m1))
        return [(knee, np.inf, self.m1, self.log_a1), (0.0, knee, self.m2, self.log_a2)]

    def for_thickness(self, thickness_mm: float) -> "SNCurve":
        """The curve for a plate: ranges count (t / t_ref)^k times, and thin plates earn no credit."""
        if not 1 <= thickness_mm < np.inf:  # less was given in m, and would escape the correction
            raise InputError(f"the thickness must be in mm, and at least 1, not {thickness_mm:g}")
        thickness = max(thickness_mm, self.reference_thickness_mm)
        shift = self.thickness_exponent * log10(thickness / self.reference_thickness_mm)
        second = None if self.m2 is None or self.log_a2 is None else self.log_a2 - self.m2 * shift
        return replace(
            self, log_a1=self.log_a1 - self.m1 * shift, log_a2=second, reference_thickness_mm=thickness
        )

    def damage_per_cycle(self, ranges: ArrayLike) -> Floats:
        """1 / N for each range."""
        ranges = np.asarray(ranges, dtype=float)
        if (ranges < 0).any():
            raise InputError(
                f"a stress range cannot be negative, as {np.nanmin(ranges):g} is; count cycles first"
            )
        damage = ranges**self.m1 * 10.0**-self.log_a1
        if self.m2 is None or self.log_a2 is None:
            return damage
        return np.minimum(damage, ranges**self.m2 * 10.0**-self.log_a2)

    def damage(self, ranges: ArrayLike, counts: ArrayLike = 1.0) -> float:
        """Miner's sum (van der Cammen 2.42)."""
        return float(np.sum(self.damage_per_cycle(ranges) * np.asarray(counts)))

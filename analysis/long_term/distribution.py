"""The long-term distribution of a response whose peaks are Rayleigh in each case.

BV NI 638, section 4, 4.2 and 4.3; Sagli 3.65 to 3.76. A level is an amplitude, from the mean.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from math import exp, inf, log, log1p, sqrt

import numpy as np
from scipy.optimize import brentq

from analysis.arrays import Floats
from analysis.constants import YEAR
from analysis.errors import InputError


@dataclass(frozen=True, eq=False)
class LongTerm:
    """One entry for each case: a sea state at one heading in one loading condition.

    Without `duration` every peak counts (Sagli 3.73). With it, a sea state of that many seconds counts
    once however many of its peaks pass the level (BV section 4, 4.3.1), which gives lower values.
    """

    weight: Floats  # the share of all time; what is missing from 1 is calm
    deviation: Floats
    period: Floats  # Tz of the response, s
    duration: float | None = None
    offset: Floats | float = 0.0  # the part of each peak that does not count

    def __post_init__(self) -> None:
        for name in ("weight", "deviation", "period"):
            values = np.asarray(getattr(self, name), float)
            object.__setattr__(self, name, values)
            if values.ndim != 1 or values.shape != self.weight.shape or not (values >= 0).all():
                raise InputError(f"{name}: give one number of 0 or more for each case, and no NaN")
        if not self.weight.sum() <= 1 + 1e-6:
            raise InputError(f"weight: the shares of time sum to {self.weight.sum():g}; divide them by that")
        if not (np.isfinite(self.deviation) & ((self.period > 0) | (self.deviation == 0))).all():
            raise InputError("each case with a response needs a finite deviation and a period above 0")
        if np.shape(self.offset) not in ((), self.weight.shape) or not np.all(self.offset >= 0):
            raise InputError("offset: give one number of 0 or more, or one for each case")
        if self.duration is not None and not 0 < self.duration < inf:
            raise InputError(f"a sea state's duration must be above 0, not {self.duration:g}")

    @property
    def cycles_per_year(self) -> float:
        return float(self.weight @ self._frequency) * YEAR

    def value(self, years: float, risk: float | None = None) -> float:
        """The level with this return period, or the one that is exceeded with `risk` in these years."""
        if not 0 < years < inf:
            raise InputError(f"the years must be above 0, not {years:g}")
        if risk is not None and not 0 < risk < 1:
            raise InputError(f"the risk must lie between 0 and 1, as 0.01 does; it is {risk:g}")
        rate = (1.0 if risk is None else -log1p(-risk)) / (years * YEAR)
        level = self._passed_at(rate)
        if self.duration is None or level == 0:
            return level
        share = -np.expm1(-rate * self.duration)
        if self._exceeding(0.0).sum() * self.duration <= share:
            return 0.0
        ratio = brentq(lambda r: self._exceeding(r * level).sum() * self.duration - share, 0, 2, xtol=1e-9)
        return level * ratio

    def value_at_probability(self, probability: float) -> float:
        """The level that this share of all peaks exceeds, such as 1e-8 (Sagli 3.73)."""
        if not 0 < probability < 1:
            raise InputError(f"the probability must lie between 0 and 1, as 1e-8 does; it is {probability:g}")
        return self._passed_at(probability * self.cycles_per_year / YEAR)

    def return_period(self, level: float) -> float:
        """In years."""
        rate = float(self._exceeding(level).sum())
        if self.duration is not None:
            share = rate * self.duration
            rate = -log1p(-share) / self.duration if share < 1 else inf
        return 1 / (rate * YEAR) if rate > 1e-300 else inf

    def probability(self, level: float) -> float:
        """That one peak exceeds the level."""
        cycles = self.cycles_per_year
        return 1 / (replace(self, duration=None).return_period(level) * cycles) if cycles else 0.0

    def contributions(self, level: float) -> Floats:
        """Each case's share of the exceedances of this level (Sagli 3.76)."""
        rates = self._exceeding(level)
        return rates / (rates.sum() or 1.0)

    @cached_property
    def _frequency(self) -> Floats:
        return np.divide(1, self.period, out=np.zeros_like(self.period), where=self.deviation > 0)

    @cached_property
    def _decay(self) -> Floats:
        """A peak exceeds x with the probability exp(-decay x^2)."""
        return 0.5 / np.maximum(self.deviation, 1e-100) ** 2

    def _exceeding(self, level: float) -> Floats:
        """Events per second, by case."""
        rate = self._frequency * np.exp(-self._decay * (level + self.offset) ** 2)
        if self.duration is None:
            return self.weight * rate
        return self.weight * -np.expm1(-rate * self.duration) / self.duration

    def _passed_at(self, rate: float) -> float:
        highest = self._passed_without_offsets(rate)
        if not np.any(self.offset):
            return highest
        each = replace(self, duration=None)
        if each._exceeding(0.0).sum() <= rate:
            return 0.0
        return highest * brentq(lambda r: each._exceeding(r * highest).sum() / rate - 1, 0, 1.01, xtol=1e-10)

    def _passed_without_offsets(self, rate: float) -> float:
        """The log of the rate is convex in level^2, so Newton's method rises to the root without fail."""
        rates = self.weight * self._frequency
        if rates.sum() <= rate:
            return 0.0
        logs, decay = np.log(rates[rates > 0]) - log(rate), self._decay[rates > 0]
        square = max(float((logs / decay).max()), 0.0)  # what the worst case gives alone
        matter = logs - decay * square > -35
        logs, decay = logs[matter], decay[matter]
        for _ in range(200):
            terms = np.exp(logs - decay * square)
            total = float(terms.sum())
            square += log(total) * total / float(terms @ decay)
            if total < exp(1e-10):
                break
        return sqrt(square)

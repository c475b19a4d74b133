"""The largest of the peaks in a duration (BV NI 638, section 4, 2.3; Sagli 3.7)."""

from dataclasses import dataclass
from math import exp, isfinite, pi, sqrt

import numpy as np
from numpy.typing import ArrayLike

from analysis.arrays import Floats
from analysis.errors import InputError
from analysis.maxima.distributions import Distribution, Rayleigh, Rice

THREE_HOURS = 10_800.0  # s
_REDUCED = np.arange(-3.5, 45, 0.25)  # Gumbel's variate, in which the quantiles are smooth
_WEIGHTS = 0.25 * np.exp(-_REDUCED - np.exp(-_REDUCED))


@dataclass(frozen=True)
class Maxima:
    """Independent peaks of a stationary response. Durations are in s, and values include the mean."""

    distribution: Distribution  # of a peak's distance from the mean
    period: float  # s from one peak to the next, on average
    mean: float = 0.0
    sign: int = 1  # -1 for minima

    def at_risk(self, risk: float, duration: float = THREE_HOURS) -> float:
        """The value that is passed with this probability within the duration."""
        if not 0 < risk < 1:
            raise InputError(f"a risk must lie between 0 and 1, such as 0.01, not {risk:g}")
        return float(self._passed(np.array([-np.log1p(-risk)]), duration)[0])

    def most_probable(self, duration: float = THREE_HOURS) -> float:
        """The value passed once in the duration on average, which is the mode in Gumbel's limit."""
        return self.at_risk(1 - exp(-1), duration)

    def expected(self, duration: float = THREE_HOURS) -> float:
        """The mean of the largest value."""
        return float(_WEIGHTS @ self._passed(np.exp(-_REDUCED), duration) / _WEIGHTS.sum())

    def risk(self, value: float, duration: float = THREE_HOURS) -> float:
        """The probability that the value is passed within the duration."""
        with np.errstate(divide="ignore"):
            return float(-np.expm1(-np.float64(_checked(duration)) / self.return_period(value)))

    def return_period(self, value: float) -> float:
        """The duration whose most probable maximum is this value."""
        exceedance = self.distribution.exceedance(np.array([self.sign * (value - self.mean)], float))
        with np.errstate(divide="ignore", over="ignore"):
            return float(self.period / np.abs(np.log1p(-exceedance[0])))

    def _passed(self, times: Floats, duration: float) -> Floats:
        """The values that the largest peak stays below with a probability of exp(-times)."""
        exceedance = -np.expm1(-times * self.period / _checked(duration))
        return self.mean + self.sign * self.distribution.value(exceedance)


def _checked(duration: float) -> float:
    if not (isfinite(duration) and duration > 0):
        raise InputError(f"a duration must be a number of seconds above 0, not {duration:g}")
    return duration


@dataclass(frozen=True)
class Moments:
    """Of a response spectrum against rad/s (BV 4, 3.2)."""

    m0: float
    m2: float
    m4: float

    @classmethod
    def of(cls, frequencies: ArrayLike, density: ArrayLike) -> "Moments":
        w, spectrum = np.asarray(frequencies, float), np.asarray(density, float)
        if w.ndim != 1 or w.shape != spectrum.shape or len(w) < 2:
            raise InputError("a spectrum needs two lists of the same length: frequencies and densities")
        if not (np.isfinite(w).all() and w[0] >= 0 and (np.diff(w) > 0).all()):
            raise InputError("a spectrum's frequencies must rise from 0 or more, in rad/s")
        if not (np.isfinite(spectrum).all() and spectrum.min() >= 0 and (spectrum * w).max() > 0):
            raise InputError("a spectrum's densities must be 0 or more, and not all 0")
        return cls(*(float(np.trapezoid(spectrum * w**order, w)) for order in (0, 2, 4)))

    @property
    def deviation(self) -> float:
        return sqrt(self.m0)

    @property
    def zero_crossing_period(self) -> float:
        return 2 * pi * sqrt(self.m0 / self.m2)

    @property
    def bandwidth(self) -> float:
        return sqrt(max(1 - self.m2 / self.m0 * self.m2 / self.m4, 0))

    def maxima(self, distribution: str = "rayleigh") -> Maxima:
        if distribution == "rayleigh":
            return Maxima(Rayleigh(self.deviation), self.zero_crossing_period)
        if distribution == "rice":
            return Maxima(Rice(self.deviation, self.bandwidth), 2 * pi * sqrt(self.m2 / self.m4))
        raise InputError(f"a spectrum's peaks follow 'rayleigh' or 'rice', not '{distribution}'")


def spectral_maxima(frequencies: ArrayLike, density: ArrayLike, distribution: str = "rayleigh") -> Maxima:
    """Of a Gaussian response with this one-sided spectrum, per rad/s against rad/s.

    `distribution` is "rayleigh", for one peak a cycle, or "rice", for all local maxima.
    """
    return Moments.of(frequencies, density).maxima(distribution)

"""Distributions of a response's peaks, measured from its mean (Sagli 3.6; BV NI 638, section 5).

They speak of the probability of exceedance, as 1 less it has no digits left in the tail.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np
from scipy.optimize import root
from scipy.special import gammaincc, gammainccinv, ndtr

from analysis.arrays import Floats
from analysis.errors import InputError

_NORMAL = np.linspace(-13, 13, 5201)  # deviations
_RISES_TO = 5.5  # deviations of the Gaussian process, which it reaches once in four million cycles


class Distribution(Protocol):
    def exceedance(self, value: Floats) -> Floats:
        """The probability that one peak is higher."""

    def value(self, exceedance: Floats) -> Floats:
        """The inverse of `exceedance`."""


@dataclass(frozen=True)
class Rayleigh:
    """Sagli 3.30."""

    deviation: float  # of the response

    def exceedance(self, value: Floats) -> Floats:
        return np.exp(-0.5 * (np.maximum(value, 0) / self.deviation) ** 2)

    def value(self, exceedance: Floats) -> Floats:
        return self.deviation * np.sqrt(-2 * np.log(exceedance))


@dataclass(frozen=True)
class Rice:
    """All local maxima of a Gaussian response, those below the mean too (Sagli 3.49)."""

    deviation: float
    bandwidth: float  # epsilon, from 0 for one frequency to 1

    def exceedance(self, value: Floats) -> Floats:
        u, width = value / self.deviation, max(self.bandwidth, 1e-12)
        regularity = np.sqrt(1 - width**2)
        return regularity * ndtr(regularity * u / width) * np.exp(-0.5 * u**2) + ndtr(-u / width)

    def value(self, exceedance: Floats) -> Floats:
        low, high = np.full_like(exceedance, -9 * self.deviation), 38 * self.deviation
        step = high - low
        for _ in range(48):
            step = step / 2
            low = np.where(self.exceedance(low + step) >= exceedance, low + step, low)
        return low


@dataclass(frozen=True)
class Weibull:
    """Sagli 3.35."""

    location: float
    scale: float
    shape: float

    def exceedance(self, value: Floats) -> Floats:
        return np.exp(-((np.maximum(value - self.location, 0) / self.scale) ** self.shape))

    def value(self, exceedance: Floats) -> Floats:
        return self.location + self.scale * (-np.log(exceedance)) ** (1 / self.shape)


@dataclass(frozen=True)
class GeneralisedGamma:
    """Sagli 3.39, whose lambda is 1 / scale, gamma the shape and m the order."""

    scale: float
    shape: float
    order: float

    def exceedance(self, value: Floats) -> Floats:
        return gammaincc(self.order, (np.maximum(value, 0) / self.scale) ** self.shape)

    def value(self, exceedance: Floats) -> Floats:
        return self.scale * gammainccinv(self.order, exceedance) ** (1 / self.shape)


@dataclass(frozen=True)
class Hermite:
    """The response as a cubic of a Gaussian process, with one peak a cycle (Sagli 3.43 to 3.47).

    With a kurtosis well below 3 that cubic turns back. Then the roles are swapped, to first order: the
    Gaussian process is a cubic of the response.
    """

    deviation: float
    skewness: float
    kurtosis: float

    def exceedance(self, value: Floats) -> Floats:
        gaussian, response = self._transformation
        return Rayleigh(1.0).exceedance(np.interp(value / self.deviation, response, gaussian, right=np.inf))

    def value(self, exceedance: Floats) -> Floats:
        return self.deviation * np.interp(Rayleigh(1.0).value(exceedance), *self._transformation)

    @cached_property
    def _transformation(self) -> tuple[Floats, Floats]:
        """The Gaussian process and the response, in deviations, as far as both rise."""
        second, third = _NORMAL**2 - 1, _NORMAL**3 - 3 * _NORMAL
        h3, h4 = _hermite_coefficients(self.skewness, self.kurtosis)
        softening = (_NORMAL + h3 * second + h4 * third) / np.sqrt(1 + 2 * h3**2 + 6 * h4**2)
        hardening = _NORMAL - self.skewness / 6 * second - (self.kurtosis - 3) / 24 * third
        first = int(np.searchsorted(_NORMAL, -1))
        for gaussian, response in ((_NORMAL, softening), (hardening, _NORMAL)):
            rises = np.append((np.diff(gaussian) > 0) & (np.diff(response) > 0), False)
            last = first + int(rises[first:].argmin())
            if gaussian[last] >= _RISES_TO:
                return gaussian[first : last + 1], response[first : last + 1]
        raise InputError(
            f"no rising cubic has the record's skewness and its kurtosis of {self.kurtosis:.2f}; "
            "choose another fit"
        )


def _hermite_coefficients(skewness: float, kurtosis: float) -> Floats:
    """h3 and h4 that give these moments exactly, or NaN. Sagli's 3.45 and 3.46 are the first guess:
    they overstate the kurtosis of a skewed response."""

    def misfit(point: Floats) -> list[float]:
        a, b = point
        variance = 1 + 2 * a**2 + 6 * b**2
        third = 6 * a + 36 * a * b + 8 * a**3 + 108 * a * b**2
        fourth = 3 + 24 * b + 252 * b**2 + 1296 * b**3 + 3348 * b**4
        fourth += a**2 * (60 + 576 * b + 2232 * b**2 + 60 * a**2)
        return [third / variance**1.5 - skewness, fourth / variance**2 - kurtosis]

    h4 = (np.sqrt(max(1 + 1.5 * (kurtosis - 3), 0)) - 1) / 18
    found = root(misfit, [skewness / (6 * (1 + 6 * h4)), h4]).x
    return found if np.abs(misfit(found)).max() < 1e-6 else np.full(2, np.nan)


@dataclass(frozen=True)
class ExtremeValue:
    """The generalised extreme value distribution, of the largest peak in a block of time.

    A shape of 0 is Gumbel's (Sagli 3.55); one above 0 has a heavier tail, one below an upper limit.
    """

    location: float
    scale: float
    shape: float = 0.0

    def exceedance(self, value: Floats) -> Floats:
        reduced = (value - self.location) / self.scale
        with np.errstate(divide="ignore", over="ignore"):
            if self.shape:
                reduced = np.log1p(np.maximum(self.shape * reduced, -1)) / self.shape
            return -np.expm1(-np.exp(-reduced))

    def value(self, exceedance: Floats) -> Floats:
        with np.errstate(divide="ignore"):
            reduced = -np.log(-np.log1p(-np.minimum(exceedance, 1 - 1e-16)))
        if self.shape:
            reduced = np.expm1(self.shape * reduced) / self.shape
        return self.location + self.scale * reduced


@dataclass(frozen=True, eq=False)
class Empirical:
    """The i-th highest of N peaks is exceeded with i / (N + 1) (BV 5, 3.2.3). NaN above the highest."""

    peaks: Floats  # rising

    def exceedance(self, value: Floats) -> Floats:
        return np.exp(-np.interp(value, self.peaks, self._rarity, left=0, right=np.nan))

    def value(self, exceedance: Floats) -> Floats:
        return np.interp(-np.log(exceedance), self._rarity, self.peaks, right=np.nan)

    @property
    def _rarity(self) -> Floats:
        return -np.log(np.arange(len(self.peaks), 0, -1) / (len(self.peaks) + 1))


@dataclass(frozen=True)
class Paired:
    """Non-linear peaks as a function of the Rayleigh peaks of the linear response (BV 5, 3.2.4).

    With x = slope * linear, a peak is x (1 + curvature * x). With a curvature below 0 that would turn
    back, so then x is peak * (1 - curvature * peak). The offset is added, as non-linearity moves the mean.
    """

    deviation: float  # of the linear response
    slope: float
    curvature: float
    offset: float = 0.0

    def exceedance(self, value: Floats) -> Floats:
        straight = _bent(np.maximum(value - self.offset, 0), -self.curvature)
        return Rayleigh(self.slope * self.deviation).exceedance(straight)

    def value(self, exceedance: Floats) -> Floats:
        return self.offset + _bent(Rayleigh(self.slope * self.deviation).value(exceedance), self.curvature)


def _bent(x: Floats, curvature: float) -> Floats:
    """The opposite curvature undoes it."""
    return x * (1 + curvature * x) if curvature >= 0 else 2 * x / (1 + np.sqrt(1 - 4 * curvature * x))


@dataclass(frozen=True)
class Calmer:
    """A cycle's peak in the real sea, from that in one with `height_factor` times its Hs (BV 5, 3.3.2)."""

    raised: Distribution
    height_factor: float

    def exceedance(self, value: Floats) -> Floats:
        return self.raised.exceedance(value) ** (self.height_factor**2)

    def value(self, exceedance: Floats) -> Floats:
        return self.raised.value(exceedance ** (self.height_factor**-2))

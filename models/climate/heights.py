"""Long-term distributions of Hs. Each maps a standard normal value u to the height that is as rare."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from scipy.special import log_ndtr, ndtr, ndtri, ndtri_exp

from analysis.arrays import Floats

LOG_ROOT_TWO_PI = 0.5 * np.log(2 * np.pi)


@dataclass(frozen=True)
class Weibull:
    """With three parameters (BV NI 638, section 2, 2.3.3)."""

    name: ClassVar[str] = "weibull"
    shape: float
    scale: float
    location: float = 0.0

    def at(self, u: Floats) -> Floats:
        return self.location + self.scale * (-log_ndtr(-u)) ** (1 / self.shape)

    def normal(self, height: Floats) -> Floats:
        return -ndtri_exp(-(self._reduced(height) ** self.shape))

    def log_density(self, height: Floats) -> Floats:
        reduced = self._reduced(height)
        inside = np.log(self.shape / self.scale) + (self.shape - 1) * np.log(reduced) - reduced**self.shape
        return np.where(height > self.location, inside, -np.inf)

    def _reduced(self, height: Floats) -> Floats:
        return np.maximum((height - self.location) / self.scale, 1e-30)


@dataclass(frozen=True)
class LognormalWeibull:
    """Log-normal up to the shift height and Weibull above (Sagli 3.81, after Haver)."""

    name: ClassVar[str] = "lognormal-weibull"
    shape: float
    shift_height: float
    scale: float
    log_mean: float
    log_deviation: float

    @classmethod
    def smooth(cls, shift_height: float, log_mean: float, log_deviation: float) -> "LognormalWeibull":
        """With the tail that continues both the distribution and its density."""
        u = (np.log(shift_height) - log_mean) / log_deviation
        power = -log_ndtr(-u)  # (shift / scale)^shape
        shape = np.exp(power - 0.5 * u**2 - LOG_ROOT_TWO_PI) / (log_deviation * power)
        return cls(
            float(shape), shift_height, float(shift_height / power ** (1 / shape)), log_mean, log_deviation
        )

    @property
    def tail(self) -> Weibull:
        return Weibull(self.shape, self.scale)

    def at(self, u: Floats) -> Floats:
        body = np.exp(self.log_mean + self.log_deviation * u)
        return np.where(body <= self.shift_height, body, self.tail.at(u))

    def normal(self, height: Floats) -> Floats:
        return np.where(height <= self.shift_height, self._in_body(height), self.tail.normal(height))

    def log_density(self, height: Floats) -> Floats:
        spread = self.log_deviation * np.maximum(height, 1e-30)
        body = -0.5 * self._in_body(height) ** 2 - LOG_ROOT_TWO_PI - np.log(spread)
        return np.where(height <= self.shift_height, body, self.tail.log_density(height))

    def _in_body(self, height: Floats) -> Floats:
        return (np.log(np.maximum(height, 1e-30)) - self.log_mean) / self.log_deviation


@dataclass(frozen=True)
class Truncated:
    """With the seas above the limit shared out among the others (Sagli 7.2)."""

    name: ClassVar[str] = "truncated"
    whole: Weibull | LognormalWeibull
    limit: float

    def at(self, u: Floats) -> Floats:
        beyond = self._cut + (1 - self._cut) * ndtr(-u)
        return np.minimum(self.whole.at(-ndtri(np.minimum(beyond, 1 - 1e-16))), self.limit)

    def normal(self, height: Floats) -> Floats:
        return -ndtri(np.clip((ndtr(-self.whole.normal(height)) - self._cut) / (1 - self._cut), 0, 1))

    def log_density(self, height: Floats) -> Floats:
        return np.where(height <= self.limit, self.whole.log_density(height) - np.log1p(-self._cut), -np.inf)

    @property
    def _cut(self) -> float:
        return float(ndtr(-self.whole.normal(np.array(self.limit))))


Heights = Weibull | LognormalWeibull | Truncated

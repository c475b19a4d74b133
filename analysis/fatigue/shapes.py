"""Rainflow over narrow-band damage for four families of spectra (Guédé, Olagnon and Pineau, appendix B)."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from math import log

import numpy as np
from numpy.typing import ArrayLike

from analysis.arrays import Floats
from analysis.errors import InputError
from analysis.fatigue.choices import Formula
from analysis.fatigue.moments import Moments
from analysis.waves import spectra

SLOPES = (1.0, 5.0)  # for which the formulas were fitted


@dataclass(frozen=True, eq=False)
class Shape:
    lowest: float  # the parameters for which the formula was fitted
    highest: float
    density: Callable[
        [Floats, float, float, float], Floats
    ]  # frequencies, 4 deviations, peak period, parameter
    moment: Callable[[int, float], ArrayLike]  # mn / m0 for a peak at 1 rad/s
    loss: Callable[[Floats, float], Floats]  # of the parameter and the slope

    def factor(self, parameter: ArrayLike, slope: float) -> Floats:
        """On narrow-band damage."""
        if not SLOPES[0] <= slope <= SLOPES[1]:
            raise InputError(f"the shape formulas hold for slopes from 1 to 5, not {slope:g}; choose dirlik")
        return 1 - np.maximum(self.loss(np.asarray(parameter, float), slope), 0.0)

    def parameter(self, moments: Moments) -> Floats:
        """That of the same bandwidth m1 / sqrt(m0 m2), or the nearest for which the formula holds."""
        return np.interp(moments.alpha1, *self._bandwidths)

    @cached_property
    def _bandwidths(self) -> tuple[Floats, Floats]:
        parameters = np.geomspace(self.lowest, self.highest, 48)
        first, second = (np.array([self.moment(order, p) for p in parameters]) for order in (1, 2))
        return first / np.sqrt(second), parameters


def power_tail(frequencies: Floats, significant_height: float, peak_period: float, power: float) -> Floats:
    """B.6: nothing below the peak, and a power law above."""
    peak = 2 * np.pi / peak_period
    tail = significant_height**2 / (16 * peak) * (power - 1) * np.maximum(frequencies / peak, 1) ** -power
    return np.where(frequencies >= peak, tail, 0.0)


SHAPES = {
    Formula.JONSWAP: Shape(  # 42
        1.0, 15.0, spectra.jonswap, spectra.jonswap_moment,
        lambda gamma, k: 0.0103 * log(k) * (5 - np.log(gamma)),
    ),
    Formula.WALLOPS: Shape(  # 45
        0.8, 8.0, spectra.ochi_hubble, spectra.ochi_hubble_moment,
        lambda lambda_, k: (5 * k + 2) / 300 * lambda_ ** (log(k) / 3 - 4 / 3),
    ),
    Formula.TRIANGLE: Shape(  # 47
        1.5, 15.0, spectra.triangle, spectra.triangle_moment,
        lambda mu, k: (0.0116 * k - 0.0085) * (1 - np.log(np.log(mu))),
    ),
    Formula.POWER_TAIL: Shape(  # 48 and 49, which misprints the summary's 6 p as 0.6 p
        5.1, 10.0, power_tail, lambda order, p: (p - 1) / (p - order - 1),
        lambda p, k: np.exp(-0.032 * (6 * p - 10 * k + 105)),
    ),
}  # fmt: skip

"""Joint models of Hs and Tp (Sagli 3.80 to 3.85 and table 3.1), by name."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import log_ndtr

from analysis.arrays import Floats
from analysis.errors import InputError
from models.climate.sea_states import complete


@dataclass(frozen=True)
class JointModel:
    """Hs is log-normal up to a shift height and Weibull above; Tp given Hs is log-normal."""

    weibull_shape: float
    weibull_scale: float
    shift_height: float
    log_mean: float
    log_deviation: float
    a: tuple[float, float, float]
    b: tuple[float, float, float, float]
    logarithmic: bool = False  # the mean of ln Tp by 3.83, not 3.84

    def height(self, u: Floats) -> Floats:
        """The Hs that is exceeded as often as the standard normal value u."""
        body = np.exp(self.log_mean + self.log_deviation * u)
        tail = self.weibull_scale * (-log_ndtr(-u)) ** (1 / self.weibull_shape)
        return np.where(body <= self.shift_height, body, tail)

    def peak_period(self, height: Floats, u: Floats) -> Floats:
        """Likewise Tp, given Hs."""
        (a1, a2, a3), (b1, b2, b3, b4) = self.a, self.b
        mean = a1 + a2 * (np.log(height + a3) if self.logarithmic else height**a3)
        return np.exp(mean + u * np.sqrt(b1 + b2 * np.exp(-b3 * height**b4)))

    def sea_states(self) -> pd.DataFrame:
        """The climate as weighted sea states, on a grid that is even in the normal variables."""
        for_height, for_period = np.meshgrid(np.linspace(-3.5, 5.5, 61), np.linspace(-4, 4, 33))
        weight = np.exp(-0.5 * (for_height**2 + for_period**2)).ravel()
        height = self.height(for_height.ravel())
        period = self.peak_period(height, for_period.ravel())
        return complete(pd.DataFrame({"weight": weight / weight.sum(), "hs": height, "tp": period}))


CLIMATES = {
    # With the digits of the text under 3.81; b2 = 0.085 reproduces Sagli's 100-year contour.
    "northern-north-sea": JointModel(
        1.547, 2.822, 3.27, 0.836, 0.376**0.5, (1.59, 0.42, 2.0), (0.005, 0.085, 0.13, 1.34), logarithmic=True
    ),
    "ekofisk": JointModel(1.37, 2.08, 2.65, 0.52, 0.67, (1.0, 0.90, 0.25), (0.005, 0.10, 0.44, 1.0)),
}


def named_climate(name: str) -> JointModel:
    if name not in CLIMATES:
        raise InputError(f"unknown climate '{name}'; the built-in ones are {', '.join(CLIMATES)}")
    return CLIMATES[name]

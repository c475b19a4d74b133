"""Joint models of Hs and a period (Sagli 3.80 to 3.85; BV NI 638, section 2, 2.3), and those built in."""

from dataclasses import asdict, dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtr

from analysis.arrays import Floats
from analysis.errors import InputError
from models.climate.heights import LOG_ROOT_TWO_PI, Heights, LognormalWeibull, Weibull
from models.climate.rec34 import REVISION_1, REVISION_2, Scatter
from models.climate.sea_states import complete

_HEIGHT_STEP, _PERIOD_STEP = 0.25, 0.5  # m and s
_RAREST = 7.5  # in u: the sea of 10,000 years lies at 5.4


@dataclass(frozen=True)
class Periods:
    """Log-normal given Hs: ln T has the mean a1 + a2 Hs^a3 and the variance b1 + b2 exp(-b3 Hs^b4)."""

    kind: str  # tp, tz or t0m1
    a: tuple[float, float, float]
    b: tuple[float, float, float, float]
    logarithmic: bool = False  # the mean is a1 + a2 ln(Hs + a3) instead (Sagli 3.83)
    of_deviation: bool = False  # b gives the deviation, not the variance (BV)

    def log_mean(self, height: Floats) -> Floats:
        a1, a2, a3 = self.a
        return a1 + a2 * (np.log(height + a3) if self.logarithmic else height**a3)

    def log_deviation(self, height: Floats) -> Floats:
        b1, b2, b3, b4 = self.b
        spread = b1 + b2 * np.exp(-b3 * height**b4)
        return spread if self.of_deviation else np.sqrt(spread)


@dataclass(frozen=True)
class JointModel:
    heights: Heights
    periods: Periods
    table: Scatter | None = None  # the standard's own sea states, which the model only approximates
    spectrum: tuple[float, float] | None = None  # JONSWAP's gamma and the n of cos^n, if prescribed

    def height(self, u: Floats) -> Floats:
        """The Hs that is exceeded as often as the standard normal value u."""
        return self.heights.at(u)

    def period(self, height: Floats, u: Floats) -> Floats:
        """Likewise the model's own period, given Hs."""
        return np.exp(self.periods.log_mean(height) + u * self.periods.log_deviation(height))

    def peak_period(self, height: Floats, u: Floats) -> Floats:
        assert self.periods.kind == "tp"
        return self.period(height, u)

    def normals(self, height: Floats, period: Floats) -> tuple[Floats, Floats]:
        """The Rosenblatt transformation: the inverse of `height` and `period`."""
        offset = np.log(period) - self.periods.log_mean(height)
        return self.heights.normal(height), offset / self.periods.log_deviation(height)

    def log_density(self, height: Floats, period: Floats) -> Floats:
        u, spread = self.normals(height, period)[1], period * self.periods.log_deviation(height)
        return self.heights.log_density(height) - 0.5 * u**2 - LOG_ROOT_TWO_PI - np.log(spread)

    def parameters(self) -> dict[str, Any]:
        return {
            "hs": {"distribution": self.heights.name, **asdict(self.heights)},
            "period": asdict(self.periods),
        }

    def states(self, height: Floats, period: Floats, weight: Floats | None = None) -> pd.DataFrame:
        weight = np.ones(len(height)) if weight is None else weight
        return complete(
            pd.DataFrame({"weight": weight / weight.sum(), "hs": height, self.periods.kind: period})
        )

    def sea_states(self) -> pd.DataFrame:
        """For fatigue: the standard's table, or else a grid that is even in the normal variables."""
        if self.table is not None:
            return self.states(*self.table.cells())
        for_height, for_period = np.meshgrid(np.linspace(-3.5, 5.5, 61), np.linspace(-4, 4, 33))
        weight = np.exp(-0.5 * (for_height**2 + for_period**2)).ravel()
        height = self.height(for_height.ravel())
        return self.states(height, self.period(height, for_period.ravel()), weight)

    def classes(self) -> pd.DataFrame:
        """For extremes: the model as a fine scatter diagram that reaches far into the tail."""
        top = float(self.height(np.array(_RAREST)))
        step = _HEIGHT_STEP / 2 ** max(0, np.ceil(np.log2(12 / top)))  # finer in a mild climate
        edges = np.append(np.arange(0, top - 1e-6, step), top)
        height, beyond = (edges[1:] + edges[:-1]) / 2, ndtr(-self.heights.normal(edges))
        bounds = np.arange(1.0, 40.0, _PERIOD_STEP * max(step / _HEIGHT_STEP, 0.5))
        u = self.normals(height[:, None], bounds)[1]
        # Rounded parameters can make the distribution step back at the shift height.
        weight = np.maximum(-np.diff(beyond), 0)[:, None] * np.diff(ndtr(u))
        row, column = np.nonzero(weight > 1e-13)
        return self.states(height[row], (bounds[column] + bounds[column + 1]) / 2, weight[row, column])


def _sagli(*row: float) -> JointModel:
    """A row of her table 3.1: gamma, eta, beta, mu, sigma, a1 to a3, b1 to b3."""
    a1, a2, a3, b1, b2, b3 = row[5:]
    return JointModel(LognormalWeibull(*row[:5]), Periods("tp", (a1, a2, a3), (b1, b2, b3, 1.0)))


CLIMATES = {
    "north-atlantic": JointModel(
        Weibull(1.484, 3.041, 0.66),
        Periods("tz", (0.7, 1.27, 0.131), (0.1334, 0.0264, 0.1906, 1.0), of_deviation=True),
        REVISION_1,
        (1.0, 2.0),
    ),
    # The model is what `fit_joint_model` makes of the table.
    "north-atlantic-rev2": JointModel(
        LognormalWeibull.smooth(10.10, 0.9095, 0.4102),
        Periods("t0m1", (1.413, 0.5538, 0.3253), (0.0025, 0.03021, 0.1698, 1.0)),
        REVISION_2,
        (1.5, 3.0),
    ),
    # BV prints a1 = -0.1, which would give Tz = 18 s at Hs = 2 m.
    "world-wide": JointModel(
        Weibull(1.217, 1.807, 0.83),
        Periods("tz", (-1.010, 2.847, 0.075), (0.161, 0.146, 0.683, 1.0), of_deviation=True),
        spectrum=(1.0, 2.0),
    ),
    # With the digits of the text under 3.81; b2 = 0.085 reproduces Sagli's 100-year contour.
    "northern-north-sea": JointModel(
        LognormalWeibull(1.547, 3.27, 2.822, 0.836, 0.376**0.5),
        Periods("tp", (1.59, 0.42, 2.0), (0.005, 0.085, 0.13, 1.34), logarithmic=True),
    ),
    "aasgard": _sagli(1.45, 3.95, 2.73, 0.84, 0.59, 1.72, 0.34, 0.46, 0.005, 0.10, 0.29),
    "sleipner": _sagli(1.44, 3.0, 2.38, 0.69, 0.60, 0.23, 1.69, 0.15, 0.005, 0.12, 0.40),
    "troms-1": _sagli(1.36, 4.25, 2.26, 0.72, 0.56, 1.35, 0.61, 0.34, 0.005, 0.12, 0.36),
    "statfjord": _sagli(1.55, 3.27, 2.82, 0.84, 0.61, 0.40, 1.59, 0.15, 0.005, 0.12, 0.34),
    "ekofisk": _sagli(1.37, 2.65, 2.08, 0.52, 0.67, 1.0, 0.90, 0.25, 0.005, 0.10, 0.44),
    "ekofisk-zone-2": _sagli(1.37, 2.7, 2.12, 0.54, 0.67, 0.03, 1.81, 0.15, 0.005, 0.16, 0.58),
    "ekofisk-zone-3": _sagli(1.55, 2.15, 2.05, 0.50, 0.65, 0.03, 1.81, 0.15, 0.005, 0.16, 0.58),
    "ekofisk-zone-4": _sagli(1.46, 2.0, 1.56, 0.25, 0.62, 1.41, 0.38, 0.54, 0.010, 0.08, 0.41),
    # The table has mu = 0.07; only -0.07 joins the log-normal to the Weibull.
    "ekofisk-zone-6": _sagli(1.42, 1.25, 1.18, -0.07, 0.70, 0.0, 1.72, 0.15, 0.010, 0.14, 1.0),
}


def named_climate(name: str) -> JointModel:
    if name not in CLIMATES:
        raise InputError(f"unknown climate '{name}'; the built-in ones are {', '.join(CLIMATES)}")
    return CLIMATES[name]

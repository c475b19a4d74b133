"""Environmental contours of a joint model (BV NI 638, appendix 1; Sagli 5.2 and 6.5)."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq
from scipy.special import ndtri

from analysis.arrays import Flags, Floats
from analysis.errors import InputError
from analysis.long_term.form import circle
from models.climate.joint import JointModel

POINTS = 360
Third = Callable[[Floats, Floats], Floats]  # a further variable, from Hs and its own normal value


@dataclass(frozen=True, eq=False)
class Contour:
    """From the highest sea round by the long periods. The first point is not repeated."""

    height: Floats
    period: Floats
    excludes: Callable[[Floats, Floats], Flags]  # whether sea states lie outside


def iform_contour(model: JointModel, index: float, points: int = POINTS) -> Contour:
    u1, u2 = circle(index, points)
    height = model.height(u1)
    return Contour(height, model.period(height, u2), lambda h, t: np.hypot(*model.normals(h, t)) > index)


def fractile_contour(model: JointModel, index: float, fractile: float, points: int = POINTS) -> Contour:
    """The seas in which this fractile of the maximum has the return period (BV appendix 1, 3.3.1)."""
    if not 0.5 <= fractile < 1 or ndtri(fractile) >= index:
        raise InputError(
            f"the fractile {fractile:g} has no contour; give one from 0.5 to below 1, such as 0.9, "
            "that is not rarer than the return period itself"
        )
    return iform_contour(model, float(np.sqrt(index**2 - ndtri(fractile) ** 2)), points)


def density_contour(model: JointModel, index: float, points: int = POINTS) -> Contour:
    """Of constant density, through the Hs of the return period at its mean period (Sagli 5.2, 3.86)."""
    periods, reference = model.periods, model.height(np.array(index))
    level = model.log_density(reference, model.period(reference, periods.log_deviation(reference) / 2))

    def squared_width(height: Floats) -> Floats:
        """In u2 the log density is a parabola, with its top at minus the deviation of ln T."""
        return 2 * (model.log_density(height, model.period(height, -periods.log_deviation(height))) - level)

    def end(beyond: float) -> float:
        inner, outer = (model.height(np.array(u)) for u in (index if beyond > 0 else index / 2, beyond))
        if squared_width(outer) >= 0:  # the density ends abruptly there
            return float(outer)
        return float(brentq(lambda h: max(squared_width(np.array(h)), -1e6), inner, outer))

    (cosine, sine), low, high = circle(1.0, points), end(-7.0), end(index + 1)
    height = low + (high - low) * (1 + cosine) / 2
    u2 = np.sign(sine) * np.sqrt(np.maximum(squared_width(height), 0)) - periods.log_deviation(height)
    return Contour(height, model.period(height, u2), lambda h, t: model.log_density(h, t) < level)


def iform_surface(model: JointModel, index: float, third: Third, rings: int = 19, points: int = 72) -> Floats:
    """Hs, the period and the third variable on the sphere, each by (ring of equal u3, point)."""
    latitude = np.linspace(-np.pi / 2, np.pi / 2, rings)[:, None]
    u1, u2 = (u * np.cos(latitude) for u in circle(index, points))
    height = model.height(u1)
    return np.array([height, model.period(height, u2), third(height, index * np.sin(latitude))])

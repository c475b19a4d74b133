"""Side force and its point of action in wind and current, by relative heading in degrees."""

import numpy as np

from analysis.arrays import Floats

# Blendermann (1994), tanker: transverse drag, longitudinal drag from ahead (the mean of loaded and
# in ballast) and from astern, and the cross-force parameter
_TRANSVERSE, _FROM_AHEAD, _FROM_ASTERN, _CROSS_FORCE = 0.70, 0.825, 0.55, 0.40
_CURRENT_DRAG = 0.6  # assumed, for a full hull in deep water


def _off_the_bow(heading: Floats) -> Floats:
    return np.radians(np.abs(heading % 360 - 180))


def wind_coefficient(heading: Floats, front_over_side: float) -> Floats:
    """Force to port over dynamic pressure and side area (c_wy in van der Cammen 2.8)."""
    angle = _off_the_bow(heading)
    longitudinal = np.where(angle <= np.pi / 2, _FROM_AHEAD, _FROM_ASTERN) * front_over_side
    lift = 1 - _CROSS_FORCE / 2 * (1 - longitudinal / _TRANSVERSE) * np.sin(2 * angle) ** 2
    return _TRANSVERSE * np.sin(np.radians(heading)) / lift


def current_coefficient(heading: Floats) -> Floats:
    """Force to port over dynamic pressure, length and draft (c_cy in van der Cammen 2.9)."""
    return _CURRENT_DRAG * np.sin(np.radians(heading))


def point_of_action(heading: Floats) -> Floats:
    """Ahead of midship, as a fraction of the length: the force moves towards the upstream end.

    This is Blendermann's lever for a side area centred at midship; we use it for current too.
    """
    return -0.18 * (_off_the_bow(heading) - np.pi / 2)

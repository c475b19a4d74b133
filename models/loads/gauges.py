"""What sea-pressure gauges tell: the draft, and the pressure at other heights (van der Cammen 2.5.4)."""

from collections.abc import Mapping
from math import nan

import numpy as np

from analysis.arrays import Floats
from analysis.constants import GRAVITY
from models.vessel.vessel import Vessel

_WET_HEAD = 0.5  # m; less than this could be the barometer
_WET_DEVIATIONS = 2.5  # a gauge this far down is dry 0.6 % of the time, which shifts its mean by millimetres
_WEAKEST_SIGNAL = 0.03  # waves that a gauge feels less than this are given up, or noise would swamp them


def water_head(vessel: Vessel, channel: str, pressure: float) -> float:
    """Metres of water over a gauge that reads `pressure` in its own unit."""
    sensor = vessel.sensors[channel]
    air = 1e5 * vessel.site.atmospheric_pressure_bar if sensor.reference == "absolute" else 0.0
    return (pressure * sensor.to_si - air) / (vessel.site.water_density * GRAVITY)


def head_per_unit(vessel: Vessel, channel: str) -> float:
    return vessel.sensors[channel].to_si / (vessel.site.water_density * GRAVITY)


def stays_wet(mean_head: float, deviation: float) -> bool:
    return mean_head > max(_WET_HEAD, _WET_DEVIATIONS * deviation)


def is_mostly_wet(median_head: float) -> bool:
    return median_head > _WET_HEAD


def draft_and_trim(vessel: Vessel, readings: Mapping[str, tuple[float, float]]) -> tuple[float, float]:
    """From the (mean, deviation) of pressure channels: a line through the gauges that stay wet (2.19).

    Trim needs gauges a tenth of the length apart. Without it, the draft is the one at the gauges.
    """
    points = []
    for channel, (mean, deviation) in readings.items():
        head = water_head(vessel, channel, mean)
        if stays_wet(head, deviation * head_per_unit(vessel, channel)):
            x, _, z = vessel.sensors[channel].place
            points.append((0.5 - x / vessel.require_hull().length, z + head))
    if not points:
        return nan, nan
    aft_of_midship, drafts = np.array(points).T
    if np.ptp(aft_of_midship) < 0.1:
        return float(drafts.mean()), nan
    trim, draft = np.polyfit(aft_of_midship, drafts, 1)
    return float(draft), float(trim)


def gain_between(frequencies: Floats, gauge_depth: float, depth: float) -> Floats:
    """Dynamic pressure at `depth` over that at a gauge, per frequency (2.16).

    Upwards the gain grows without bound; it is damped to at most 17.
    """
    deeper_by = max(depth, 0.0) - gauge_depth
    decay = np.exp(-(frequencies**2) / GRAVITY * abs(deeper_by))
    if deeper_by >= 0:
        return decay
    return decay * (1 + _WEAKEST_SIGNAL**2) / (decay**2 + _WEAKEST_SIGNAL**2)

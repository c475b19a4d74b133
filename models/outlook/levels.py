"""The vessel file's warning and alarm levels against the responses to come."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from analysis.arrays import Floats
from models.design.vessel_model import VesselModel
from models.loads.gauges import head_per_unit, water_head
from models.loads.girder import stress_per_moment, stress_per_unit
from models.loads.responses import Floating, moment_share
from models.vessel.alarms import Levels


@dataclass(frozen=True)
class Watched:
    """A signal that has levels: a channel, or the sum of channels that stands for a hot spot."""

    kind: str  # "channel" or "hot_spot"
    name: str
    unit: str
    weights: Mapping[str, float]
    levels: Levels


def still_readings(model: VesselModel, draft: float) -> dict[str, float]:
    """What each channel shows in still water, if its zero is the unloaded hull's."""
    vessel, readings = model.vessel, dict.fromkeys(model.channels, 0.0)
    conditions = [vessel.loading_conditions[name] for name in model.conditions]
    moment, trim = model.shares(np.array([draft]))[0] @ [
        (1e6 * c.still_water_moment, c.trim) for c in conditions
    ]
    for channel in model.channels:
        sensor = vessel.sensors[channel]
        if sensor.kind == "pressure":
            head = max(Floating(draft, trim).depth_of(vessel, sensor.place), 0.0)
            readings[channel] = (head - water_head(vessel, channel, 0.0)) / head_per_unit(vessel, channel)
        elif sensor.kind == "pitch":  # bow down, where trim is by the stern
            readings[channel] = -trim / vessel.require_hull().length / sensor.to_si
        elif sensor.kind in ("strain", "stress"):
            stress = moment * moment_share(vessel, sensor.place[0]) * stress_per_moment(vessel, sensor)[0]
            readings[channel] = stress / stress_per_unit(vessel, channel)
    return readings


def crossing_rate(limit: float, mean: float, deviation: Floats, period: Floats) -> Floats:
    """Per second, out of the band from -limit to limit, by Rice's formula."""
    margins = np.maximum([[limit - mean], [limit + mean]], 0)
    return np.exp(-0.5 * (margins / np.maximum(deviation, 1e-30)) ** 2).sum(axis=0) / period

"""Whipping and wave impacts to add to simulated records: abrupt, and no faults. Their sizes are assumed."""

from collections.abc import Sequence

import numpy as np

from analysis.arrays import Floats
from models.loads.gauges import head_per_unit, water_head
from models.vessel.vessel import Vessel

_LEAST_HEIGHT = 5.0  # m of Hs, from which the bow slams; once more in a segment for each further metre
_FREQUENCY, _DAMPING = 4.6, 0.02  # of the two-node mode: rad/s, and the fraction of critical
_WHIPPING = 1.0, 4.0  # the first amplitude, in deviations of the gauge's record
_IMPACT = 2.0, 10.0  # the peak, in deviations of the gauge's record
_STRUCK = 0.1  # of the waves that wet a gauge


def with_impacts(
    vessel: Vessel,
    channels: Sequence[str],
    values: Floats,
    rate: float,
    significant_height: float,
    random: np.random.Generator,
) -> Floats:
    """`values` is by (channel, sample), in the channels' units."""
    values, times = values.copy(), np.arange(values.shape[1]) / rate
    ringing = np.zeros(len(times))
    for slam in random.uniform(0, times[-1], random.poisson(max(significant_height - _LEAST_HEIGHT, 0))):
        after = np.maximum(times - slam, 0)
        ringing += (
            random.uniform(*_WHIPPING) * np.exp(-_DAMPING * _FREQUENCY * after) * np.sin(_FREQUENCY * after)
        )
    for channel, signal in zip(channels, values, strict=True):
        kind, deviation = vessel.sensors[channel].kind, signal.std()
        if kind in ("strain", "stress"):
            signal += deviation * ringing
        elif kind == "pressure":
            head = water_head(vessel, channel, 0.0) + head_per_unit(vessel, channel) * signal
            entries = np.flatnonzero((head[:-1] < 0.05) & (head[1:] > 0.2)) + 1
            struck = entries[random.random(len(entries)) < _STRUCK]
            signal[struck] += deviation * random.uniform(*_IMPACT, len(struck))
    return values

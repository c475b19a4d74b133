"""How much of a window's damage at a hot spot comes from vibration, and from slow cycles.

Bands are counted for channels and not for hot spots, and the samples may be gone. So a formula for two
bands is scaled to give what was counted at the gauges, and then applied to the hot spot's stress.
"""

from collections.abc import Mapping

import numpy as np
from numpy.polynomial.laguerre import laggauss

from analysis.arrays import Floats
from analysis.fatigue.narrow_band import damage_rate
from analysis.fatigue.sn import SNCurve
from models.loads.girder import stress_per_moment
from models.vessel.vessel import Vessel

STATISTICS = (
    "seconds",
    "sum_range3",
    "wave_sum_range3",
    *(f"{band}_{key}" for band in ("low", "wave", "vibration") for key in ("std", "tz")),
)
_CUBIC = SNCurve("sum of range^3", 3, 0)
# For means over Rayleigh amplitudes, whose squares over twice the variance are exponential
(_CRESTS, _CREST_WEIGHTS), (_RIPPLES, _RIPPLE_WEIGHTS) = laggauss(6), laggauss(3)
_Band = tuple[Floats, Floats]  # deviation and period


def band_shares(
    vessel: Vessel,
    name: str,
    weights: Mapping[str, float],
    gauges: Mapping[str, Mapping[str, Floats]],
    deviation: Floats,
    period: Floats,
) -> tuple[Floats, Floats]:
    """The shares of slow cycles and of vibration in each window; 0 where they cannot be known.

    `weights` are MPa per unit of the hot spot's strain gauges, `gauges` their STATISTICS, and `deviation`
    and `period` are those of its whole stress.
    """
    if not weights:
        return np.zeros(len(deviation)), np.zeros(len(deviation))
    counted, expected, slow, fast = np.zeros((4, len(deviation)))
    for channel, weight in weights.items():
        own, sensor = gauges[channel], vessel.sensors[channel]
        counted += abs(weight) ** 3 * (own["sum_range3"] - own["wave_sum_range3"])
        expected += abs(weight) ** 3 * own["seconds"] * sum(_added(_CUBIC, *_bands(own))[1:])
        # Both are taken for vertical bending, so gauges either side of the neutral axis are in opposition.
        side = 1.0 if sensor.section is None else np.sign(stress_per_moment(vessel, sensor)[0])
        slow += side * weight * own["low_std"]
        fast += side * weight * own["vibration_std"]
    low, wave, vibration = _bands(gauges[max(weights, key=lambda channel: abs(weights[channel]))])
    m0 = np.maximum(deviation**2 - slow**2 - fast**2, 0)
    m2 = np.maximum((deviation / period) ** 2 - (fast / vibration[1]) ** 2, 1e-100)
    # Where vibration makes most crossings, the rest says little, so the gauge's period bounds it.
    waves = np.sqrt(m0), np.fmin(np.fmax(np.sqrt(m0 / m2), wave[1] / 2), wave[1])
    alone, *added = _added(vessel.curve_of(name), (abs(slow), low[1]), waves, (abs(fast), vibration[1]))
    with np.errstate(invalid="ignore", divide="ignore"):
        scaled = np.maximum(counted, 0) / expected * np.array(added)
        shares = np.nan_to_num(scaled / (alone + scaled.sum(axis=0)))
    return shares[0], shares[1]


def _bands(gauge: Mapping[str, Floats]) -> list[_Band]:
    """A band without an up-crossing, such as a trend, makes about one cycle in the window."""
    return [
        (gauge[f"{band}_std"], np.fmin(gauge[f"{band}_tz"], gauge["seconds"]))
        for band in ("low", "wave", "vibration")
    ]


def _added(curve: SNCurve, low: _Band, wave: _Band, vibration: _Band) -> Floats:
    """Damage per second of the waves alone, and what slow cycles and vibration each add to it."""
    alone = damage_rate(curve, *wave)
    # A slow cycle takes one wave cycle, and has both their ranges.
    slow = (damage_rate(curve, low[0] + wave[0], low[1]) - damage_rate(curve, wave[0], low[1])).clip(0)
    # A ripple of amplitude b, n times as fast, lifts a crest of height A by b^2 n^2 / 4 A in the mean while
    # that is small, and by b at most. On the wave's slope its own cycles shrink to about as much.
    crest = np.outer(np.sqrt(2 * _CRESTS), wave[0])
    ripple = np.outer(np.sqrt(2 * _RIPPLES), vibration[0])[:, None]
    steepness = ripple * (wave[1] / vibration[1]) ** 2
    felt = ripple * steepness / np.maximum(steepness + 4 * crest, 1e-100)
    lifted = (curve.damage_per_cycle(2 * (crest + felt)) - curve.damage_per_cycle(2 * crest)) / wave[1]
    own = curve.damage_per_cycle(2 * felt) * (1 / vibration[1] - 1 / wave[1]).clip(0)
    return np.array([alone, slow, _RIPPLE_WEIGHTS @ (_CREST_WEIGHTS @ (lifted + own))])

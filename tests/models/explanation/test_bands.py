"""The estimate from band statistics, against a count of the stress with and without the band."""

import numpy as np
import pytest
import rainflow
from scipy.fft import irfft, rfftfreq

from analysis.signals.statistics import zero_crossing_period
from models.explanation.bands import band_shares
from tests.support.seaway import example

RATE, SECONDS = 8, 3600.0


def gaussian(frequency, width, deviation, seed):
    frequencies = 2 * np.pi * rfftfreq(int(RATE * SECONDS), 1 / RATE)
    phases = np.exp(2j * np.pi * np.random.default_rng(seed).random(len(frequencies)))
    signal = irfft(np.exp(-(((frequencies - frequency) / width) ** 2)) * phases)
    return deviation * signal / signal.std()


def counted(signal, function):
    ranges, counts = np.array(rainflow.count_cycles(signal)).T
    return counts @ function(ranges)


@pytest.mark.parametrize(
    ("band", "frequency", "size", "pressure"),
    [("vibration", 4.6, 2, 0), ("vibration", 4.6, 3, 10), ("low", 0.03, 8, 0)],
)
def test_a_band_at_the_deck_and_beside_a_stress_that_the_gauge_does_not_feel(band, frequency, size, pressure):
    vessel, waves, own = (
        example().vessel,
        gaussian(0.65, 0.2, 10, 0),
        gaussian(frequency, frequency / 20, size, 1),
    )
    bands = {"low": 0 * waves, "wave": waves, "vibration": 0 * waves} | {band: own}
    gauge = {"seconds": SECONDS, "sum_range3": counted(waves + own, lambda r: r**3)}
    gauge["wave_sum_range3"] = counted(waves, lambda r: r**3)
    for name, signal in bands.items():
        gauge |= {f"{name}_std": signal.std(), f"{name}_tz": zero_crossing_period(signal, SECONDS)}
    stress, curve = waves + own + gaussian(0.8, 0.2, pressure, 2), vessel.curve_of("deck").damage_per_cycle
    gauges = {"L1": {key: np.array([value]) for key, value in gauge.items()}}
    whole = np.array([stress.std()]), np.array([zero_crossing_period(stress, SECONDS)])
    shares = dict(
        zip(("low", "vibration"), band_shares(vessel, "deck", {"L1": 1.0}, gauges, *whole), strict=True)
    )
    assert shares.pop(band) == pytest.approx(
        [1 - counted(stress - own, curve) / counted(stress, curve)], rel=0.25
    )
    assert shares.popitem()[1] == pytest.approx([0], abs=1e-9)

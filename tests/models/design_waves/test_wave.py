import numpy as np
import pytest
from scipy.signal import lsim

from analysis.errors import InputError
from analysis.waves.spectra import jonswap
from models.design_waves.wave import DesignWave, conditioned_wave, regular_wave
from tests.support.gaussian import RATE, gaussian_record

W = np.linspace(0.1, 3, 291)
SYSTEM = ([0.4, 0.3], [1, 2 * 0.12 * 0.55, 0.55**2])  # an oscillator, driven by the wave and its velocity
OSCILLATOR = np.polyval(SYSTEM[0], 1j * W) / np.polyval(SYSTEM[1], 1j * W)
SEA = jonswap(W, 10, 13, 3.3)
PLACE = (70.0, 15.0)


@pytest.mark.parametrize(
    ("build", "headings", "shares"),
    [
        (regular_wave, [150], [1]),
        (conditioned_wave, [150], [1]),
        (conditioned_wave, [100, 150, 180, 240], [0.2, 0.4, 0.3, 0.1]),
    ],
)
def test_an_oscillator_integrated_in_time_peaks_at_the_target(build, headings, shares):
    """It floats away from the reference point, so that each heading reaches it with another phase."""
    distance = PLACE[0] * np.cos(np.radians(headings)) + PLACE[1] * np.sin(np.radians(headings))
    rao = OSCILLATOR[:, None] * np.exp(-1j * np.outer(W**2 / 9.81, distance))
    wave, times = build(W, headings, rao, -7.0, np.outer(SEA, shares)), np.arange(-4000, 101) / 20
    response = lsim(SYSTEM, wave.elevation(times, *PLACE), times - times[0])[1]
    assert response[4000] == pytest.approx(-7, rel=1e-3)
    assert response[3900:].argmin() == 100


def test_a_conditioned_wave_is_the_mean_sea_around_a_response_of_that_size():
    sea, frequencies, density = gaussian_record(30, 7)
    gains = np.polyval(SYSTEM[0], 1j * frequencies) / np.polyval(SYSTEM[1], 1j * frequencies)
    response = np.fft.irfft(np.fft.rfft(sea) * gains)
    level, lags = 2 * response.std(), np.arange(-60, 61, 4)
    instants = 100 + np.flatnonzero(np.abs(response[100:-100] / level - 1) < 0.1)
    wave = conditioned_wave(W, [180], OSCILLATOR, level, np.interp(W, frequencies, density))
    assert wave.elevation(lags / RATE) == pytest.approx(sea[instants[:, None] + lags].mean(axis=0), abs=0.07)


def test_a_regular_wave_has_bvs_amplitude_and_phase():
    rao = np.array([[1, 2], [4j, 3]])
    assert regular_wave([0.5, 1], [90, 180], rao, 8).amplitudes.tolist() == [[0, 0], [-2j, 0]]
    wave = regular_wave([0.5, 1], [90, 180], rao, 8, [[1, 9], [1, 1]])
    assert wave.amplitudes.tolist() == [[0, 4], [0, 0]]
    assert wave.steepness() == pytest.approx(8 / (2 * np.pi * 9.81 / 0.25))


def test_a_head_sea_passes_the_bow_first_and_one_at_90_degrees_starboard():
    for heading, place in ((180, {"x": 9.81}), (90, {"y": -9.81})):
        wave = DesignWave(np.ones(1), np.array([heading]), np.ones((1, 1), complex))
        assert wave.elevation(-1.0, **place) == pytest.approx(1)  # crests travel at g / w


@pytest.mark.parametrize(
    "change",
    [{"rao": OSCILLATOR[1:]}, {"rao": 0 * W}, {"target": np.nan}, {"spectrum": -SEA}, {"frequencies": -W}],
)
def test_bad_input_is_refused(change):
    with pytest.raises(InputError):
        conditioned_wave(
            **{"frequencies": W, "headings": 180, "rao": OSCILLATOR, "target": 1, "spectrum": SEA} | change
        )

import numpy as np
import pytest
import waveresponse
from scipy.integrate import quad

from analysis.waves.spectra import jonswap, ochi_hubble, peak_over_zero_crossing, triangle, wallops_lambda
from analysis.waves.torsethaugen import torsethaugen
from tests.support.seaway import pierson_moskowitz

FREQUENCIES = np.linspace(0.2, 3, 141)


def test_without_a_peak_factor_it_is_pierson_moskowitz():
    frequencies = np.linspace(0.3, 3, 50)
    assert jonswap(frequencies, 4, 9, 1.0) == pytest.approx(pierson_moskowitz(frequencies, 4, 9), rel=1e-6)


@pytest.mark.parametrize("gamma", [1.0, 1.5, 3.3, 4.0, 20.0])
def test_the_variance_is_a_sixteenth_of_the_height_squared(gamma):
    variance = quad(lambda w: jonswap(w, 3, 10, gamma), 0, 100, points=[0.5, 0.628, 0.8, 3])[0]
    assert variance == pytest.approx(9 / 16, rel=1e-5)


def test_the_peak_is_gamma_times_higher_and_narrower_on_its_low_side():
    frequencies = 2 * np.pi / 10 * np.array([0.93, 1, 1.09, 3])
    raised = jonswap(frequencies, 3, 10, 3.3) / pierson_moskowitz(frequencies, 3, 10)
    shoulder = 3.3 ** np.exp(-0.5)
    assert raised / raised[-1] == pytest.approx([shoulder, 3.3, shoulder, 1])


def test_no_energy_and_no_nan_at_zero_frequency():
    assert jonswap(0.0, 3, 10, 3.3) == 0


def test_peak_over_zero_crossing_period():
    assert peak_over_zero_crossing(1.0) == pytest.approx((1.25 * np.pi) ** 0.25, rel=1e-5)
    assert peak_over_zero_crossing(3.3) == pytest.approx(1.286, abs=0.0005)  # the usual JONSWAP figure


@pytest.mark.parametrize("shape", [0.8, 1.0, 3.0, 8.0])
def test_ochi_hubble_against_waveresponse(shape):
    expected = waveresponse.OchiHubble(FREQUENCIES)(3.0, 11.0, q=shape)[1]
    assert ochi_hubble(FREQUENCIES, 3, 11, shape) == pytest.approx(expected, rel=1e-9, abs=1e-15)


def test_wallops_narrows_with_the_period_and_is_never_wider_than_pierson_moskowitz():
    assert wallops_lambda([4, 10]) == pytest.approx([1, 2.05 - 0.29 + 1.2665 + 0.22932])


def test_the_triangle_has_its_corners():
    peak = 2 * np.pi / 14
    height = 2 * (4 / 16) / (peak * (6 / 5 - 5 / 6))
    corners = peak * np.array([0.5, 5 / 6, 11 / 12, 1, 1.1, 6 / 5, 2])
    assert triangle(corners, 2, 14, 6) == pytest.approx(
        height * np.array([0, 0, 0.5, 1, 0.5, 0, 0]), abs=1e-12
    )


@pytest.mark.parametrize(
    ("height", "period"), [(4.0, 7.0), (2.0, 4.0), (8.0, 13.0), (3.0, 14.0), (6.0, 20.0)]
)
def test_torsethaugen_against_waveresponse(height, period):
    expected = waveresponse.Torsethaugen(FREQUENCIES)(height, period)[1]
    # It scales its peaks by the paper's fitted factor, which is up to 4 % off the integral.
    assert torsethaugen(FREQUENCIES, height, period) == pytest.approx(expected, rel=0.04, abs=1e-12)

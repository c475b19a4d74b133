import numpy as np
import pytest
from scipy.integrate import quad

from analysis.waves.spectra import jonswap, peak_over_zero_crossing, spreading_weights
from tests.support.seaway import pierson_moskowitz

CIRCLE = np.arange(-180.0, 180.0, 5.0)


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


def test_cosine_squared_spreading_has_the_density_two_over_pi():
    density = np.where(np.abs(CIRCLE) < 90, 2 / np.pi * np.cos(np.radians(CIRCLE)) ** 2, 0)
    assert spreading_weights(CIRCLE, 2) == pytest.approx(density * np.radians(5))


def test_a_long_crested_sea_has_one_direction():
    assert spreading_weights(CIRCLE, None).tolist() == (CIRCLE == 0).tolist()

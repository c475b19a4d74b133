import numpy as np
import pytest
from scipy.special import gamma

from analysis.waves.spreading import maximum_entropy, spreading_weights

CIRCLE = np.arange(-180.0, 180.0, 5.0)


def test_cosine_squared_spreading_has_the_density_two_over_pi():
    density = np.where(np.abs(CIRCLE) < 90, 2 / np.pi * np.cos(np.radians(CIRCLE)) ** 2, 0)
    assert spreading_weights(CIRCLE, 2) == pytest.approx(density * np.radians(5))


@pytest.mark.parametrize("s", [2, 7.5, 40])
def test_cos_2s_is_as_bureau_veritas_has_it(s):
    density = gamma(s + 1) / (2 * np.sqrt(np.pi) * gamma(s + 0.5)) * np.cos(np.radians(CIRCLE) / 2) ** (2 * s)
    assert spreading_weights(CIRCLE + 360, s, "cos-2s") == pytest.approx(density * np.radians(5), abs=1e-12)


@pytest.mark.parametrize("deviation", [8, 30, 120])
def test_the_wrapped_normal_has_the_harmonics_of_a_normal(deviation):
    harmonics = spreading_weights(CIRCLE, deviation, "wrapped-normal") @ np.exp(
        1j * np.outer(np.radians(CIRCLE), [1, 2])
    )
    assert harmonics == pytest.approx(np.exp(-0.5 * (np.radians(deviation) * np.array([1, 2])) ** 2))


def test_a_long_crested_sea_has_one_direction():
    assert spreading_weights(CIRCLE, None).tolist() == (CIRCLE == 0).tolist()


def test_maximum_entropy_keeps_the_moments_of_two_crossing_seas():
    turns = np.exp(1j * np.radians([40, 150]))
    first, second = 0.9 * turns @ [0.7, 0.3], 0.7 * turns**2 @ [0.7, 0.3]
    shares, circle = (
        maximum_entropy(np.array(first), np.array(second), 72),
        np.exp(1j * np.radians(CIRCLE + 180)),
    )
    assert [shares @ circle, shares @ circle**2] == pytest.approx([first, second], abs=2e-3)
    assert shares.min() > 0

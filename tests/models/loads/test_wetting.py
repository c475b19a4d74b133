import numpy as np
import pytest
from scipy.stats import norm, rayleigh

from models.loads.wetting import deviation_factor, range_factor

SHARES = (np.arange(200_000) + 0.5) / 200_000


@pytest.mark.parametrize("depth", [-2.0, -0.71, 0.0, 0.33, 1.5, 20.0])
def test_against_clipping_every_wave(depth):
    amplitudes = rayleigh.ppf(SHARES)
    ranges = np.maximum(depth + amplitudes, 0) - np.maximum(depth - amplitudes, 0)
    expected = np.cbrt(np.sum(ranges**3) / np.sum((2 * amplitudes) ** 3))
    assert range_factor(np.array(depth)) == pytest.approx(expected, rel=0.002)
    clipped = np.maximum(depth + norm.ppf(SHARES), 0)
    assert deviation_factor(np.array(depth)) == pytest.approx(clipped.std(), rel=0.002)


def test_half_the_range_at_the_waterline_and_none_far_above_it():
    assert range_factor(np.array([0.0, -50])) == pytest.approx([0.5, 0])
    assert deviation_factor(np.array([0.0, -50])) == pytest.approx([(0.5 - 0.5 / np.pi) ** 0.5, 0], abs=1e-7)

import numpy as np
import pytest
from scipy import stats

from analysis.signals.bands import SPECTRUM_EDGES, Transform
from analysis.signals.distribution import EXCEEDANCE, Distribution
from analysis.signals.statistics import compass_mean, describe

TIMES = np.arange(18_000) / 10


def test_moments_match_scipy():
    values = np.random.default_rng(0).gamma(2.0, size=5000)
    found = describe(values, 500)
    assert found["std"] == pytest.approx(values.std())
    assert found["skewness"] == pytest.approx(stats.skew(values))
    assert found["kurtosis"] == pytest.approx(stats.kurtosis(values, fisher=False))


def test_a_sine_has_its_period_and_a_constant_has_none():
    assert describe(5 + np.cos(2 * np.pi * TIMES / 9), 1800)["tz"] == pytest.approx(9)
    flat = describe(np.full(7, 0.1), 7)
    assert flat["std"] == 0
    assert np.isnan([flat["tz"], flat["skewness"], flat["kurtosis"]]).all()


def test_the_mean_of_headings_either_side_of_north():
    assert compass_mean(np.array([350.0, 20.0])) == pytest.approx(5)


def test_bands_part_three_sines_on_a_drift():
    parts = {
        "low": 3 * np.sin(0.05 * TIMES) + 0.1 * TIMES,
        "wave": 2 * np.sin(0.7 * TIMES),
        "vibration": np.sin(5 * TIMES),
    }
    whole = sum(parts.values())
    bands = Transform.of(whole, 10).bands(0.2, 3.0)
    np.testing.assert_allclose(sum(bands.values()), whole - whole.mean(), atol=1e-9)
    for name, part in parts.items():
        assert np.std((bands[name] - part)[1000:-1000]) < 0.02
        assert bands[name].std() == pytest.approx(part.std(), rel=0.01)


def test_the_spectrum_is_per_rad_per_second():
    density = Transform.of(2 * np.sin(0.71 * TIMES), 10).spectrum()
    assert density @ np.diff(SPECTRUM_EDGES)[: len(density)] == pytest.approx(2, rel=0.002)
    assert SPECTRUM_EDGES[density.argmax()] == pytest.approx(0.7)


def test_levels_of_an_exponential_distribution():
    values, distribution = np.linspace(1e-4, 20, 200_000), Distribution()
    distribution.add(values, np.exp(-values))
    np.testing.assert_allclose(distribution.levels(), -np.log(EXCEEDANCE), rtol=0.03)

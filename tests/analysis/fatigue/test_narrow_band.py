import numpy as np
import pytest
from scipy.stats import rayleigh

from analysis.fatigue.narrow_band import EQUIVALENT_RANGE, damage_rate, deviation_for, load_rate
from analysis.fatigue.sn import SNCurve
from analysis.waves.spectra import jonswap, peak_over_zero_crossing

TWO_SLOPES = SNCurve("d", 3, 12.164, 5, 15.606)


def test_van_der_cammens_example():
    assert round(EQUIVALENT_RANGE, 3) == 3.110
    assert 10_800 * load_rate(0.3, 5) == pytest.approx(1754, abs=1)
    assert deviation_for(1754 / 10_800, 5) == pytest.approx(0.3, rel=2e-4)


def test_the_sea_state_of_van_der_cammens_table_3_2():
    """Hs 3 m and Tz 7.2 s give (3.11 * 0.75)^3 * 1500. He counts 16,988, at 1 Hz and in a cut spectrum."""
    frequencies = np.geomspace(0.1, 100, 5000)
    density = jonswap(frequencies, 3, 7.2 * peak_over_zero_crossing(3.3), 3.3)
    m0, m2 = (np.trapezoid(density * frequencies**order, frequencies) for order in (0, 2))
    assert 10_800 * load_rate(m0**0.5, 2 * np.pi * (m0 / m2) ** 0.5) == pytest.approx(19_035, rel=0.001)


@pytest.mark.parametrize("deviation", [0.5, 8.0, 15.0, 60.0])
def test_two_slopes_against_a_sum_over_rayleighs_ranges(deviation):
    ranges = np.linspace(0, 24 * deviation, 100_000)
    per_cycle = np.minimum(ranges**3 / 10**12.164, ranges**5 / 10**15.606)
    expected = np.trapezoid(per_cycle * rayleigh.pdf(ranges, scale=2 * deviation), ranges) / 8
    assert damage_rate(TWO_SLOPES, deviation, 8) == pytest.approx(expected, rel=1e-6, abs=0)


def test_a_calm_does_no_damage_and_an_unknown_sea_an_unknown_one():
    calm, unknown = damage_rate(TWO_SLOPES, [0, np.nan], [np.inf, 8])
    assert calm == 0
    assert np.isnan(unknown)

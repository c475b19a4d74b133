import numpy as np
import pytest
from scipy.stats import lognorm, norm, weibull_min

from analysis.errors import InputError
from models.climate.joint import CLIMATES, named_climate

# Sagli 3.81 and table 3.1: the height at which the distribution changes, its body and its tail
HEIGHTS = {
    "northern-north-sea": (3.27, lognorm(0.376**0.5, scale=np.exp(0.836)), weibull_min(1.547, scale=2.822)),
    "ekofisk": (2.65, lognorm(0.67, scale=np.exp(0.52)), weibull_min(1.37, scale=2.08)),
}
CENTURY = norm.isf(1 / (100 * 365.25 * 8))


@pytest.mark.parametrize("name", HEIGHTS)
def test_heights_follow_the_published_distribution(name):
    _, body, tail = HEIGHTS[name]
    found = CLIMATES[name].height(norm.isf([0.9, 0.5, 0.1, 1e-6]))
    assert found == pytest.approx([*body.isf([0.9, 0.5]), *tail.isf([0.1, 1e-6])])


def test_saglis_highest_sea_state_in_a_century():
    climate = CLIMATES["northern-north-sea"]
    assert climate.height(np.array(CENTURY)) == pytest.approx(14.5, abs=0.01)


@pytest.mark.parametrize(
    ("height", "period"), [(14.261, 14.901), (13.559, 13.761), (12.437, 12.488), (9.230, 9.344)]
)
def test_saglis_100_year_contour(height, period):
    u = norm.isf(HEIGHTS["northern-north-sea"][2].sf(height))
    found = CLIMATES["northern-north-sea"].peak_period(np.array(height), -np.sqrt(CENTURY**2 - u**2))
    assert found == pytest.approx(period, abs=0.02)


def test_periods_at_ekofisk():
    mean, variance = 1.0 + 0.90 * 4**0.25, 0.005 + 0.10 * np.exp(-0.44 * 4)
    found = CLIMATES["ekofisk"].peak_period(np.array(4.0), np.array([0.0, 1.0]))
    assert np.log(found) == pytest.approx([mean, mean + variance**0.5])


@pytest.mark.parametrize("power", [0, 1, 3, 5])
@pytest.mark.parametrize("name", HEIGHTS)
def test_the_sea_states_keep_the_moments_that_fatigue_needs(name, power):
    shift, body, tail = HEIGHTS[name]
    expected = body.expect(lambda h: h**power, ub=shift) + tail.expect(lambda h: h**power, lb=shift)
    table = CLIMATES[name].sea_states()
    assert table["weight"] @ table["hs"] ** power == pytest.approx(expected, rel=0.002)


def test_an_unknown_name_lists_the_known_ones():
    with pytest.raises(InputError, match=r"'baltic'.*ekofisk"):
        named_climate("baltic")

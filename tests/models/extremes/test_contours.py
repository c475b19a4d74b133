import numpy as np
import pytest
from scipy.stats import lognorm, norm, weibull_min

from models.climate.companions import SpeedProfile
from models.climate.joint import CLIMATES
from models.extremes.contours import density_contour, fractile_contour, iform_contour, iform_surface

NORTH_SEA, CENTURY = CLIMATES["northern-north-sea"], norm.isf(1 / 292_200)


def test_saglis_points_lie_on_the_contour():
    contour = iform_contour(NORTH_SEA, CENTURY)
    assert (contour.height[0], contour.period[0]) == pytest.approx((14.500, 15.917), abs=0.01)
    short = np.interp([14.261, 13.559, 12.437, 9.230], contour.height[180:], contour.period[180:])
    assert short == pytest.approx([14.901, 13.761, 12.488, 9.344], abs=0.02)


@pytest.mark.parametrize(
    ("name", "years", "points"),
    [  # what virocon 2.4.0 gave in benchmarks/extremes.py
        ("north-atlantic", 25, [[16.1484, 12.5333], [11.3904, 17.3091], [11.3904, 7.7068]]),
        ("world-wide", 100, [[15.3079, 11.9827], [9.9976, 17.9256], [9.9976, 6.43]]),
    ],
)
def test_against_virocon(name, years, points):
    contour = iform_contour(CLIMATES[name], norm.isf(1 / (2922 * years)))
    found = np.column_stack([contour.height, contour.period])[[0, 45, 315]]
    assert found == pytest.approx(np.array(points), abs=1e-4)


def test_the_density_is_constant_and_that_of_the_reference_point():
    def period_given(height):
        deviation = 0.1334 + 0.0264 * np.exp(-0.1906 * height)
        return lognorm(deviation, scale=np.exp(0.7 + 1.27 * height**0.131))

    heights, contour = weibull_min(1.484, 0.66, 3.041), density_contour(CLIMATES["north-atlantic"], CENTURY)
    top, high = heights.isf(1 / 292_200), contour.height > 0.67
    level = heights.pdf(top) * period_given(top).pdf(period_given(top).mean())
    density = heights.pdf(contour.height) * period_given(contour.height).pdf(contour.period)
    assert density[high] == pytest.approx(level, rel=1e-6)


@pytest.mark.parametrize("name", CLIMATES)
def test_both_methods_agree_in_high_seas_as_sagli_found(name):
    iform, density = (method(CLIMATES[name], CENTURY) for method in (iform_contour, density_contour))
    assert np.isfinite([density.height, density.period]).all()
    assert density.height.max() == pytest.approx(iform.height.max(), rel=0.005)


def test_a_higher_fractile_goes_with_bvs_shorter_return_period():
    years = 1 / (2922 * norm.sf(np.sqrt(CENTURY**2 - norm.ppf(0.99) ** 2)))
    expected = weibull_min(1.547, scale=2.822).isf(1 / (2922 * years))
    assert fractile_contour(NORTH_SEA, CENTURY, 0.99).height.max() == pytest.approx(expected)


def test_saglis_design_point_with_speed_lies_on_the_surface():
    heights = np.arange(20.0)
    profile = SpeedProfile(tuple(heights), tuple(7 - 3 * np.arctan((heights - 9) / 4)))  # her 6.2
    surface = iform_surface(NORTH_SEA, CENTURY, profile, 301, 720).reshape(3, -1).T
    assert np.abs(surface - (13.2, 13.6, 5.4)).max(axis=1).min() < 0.05

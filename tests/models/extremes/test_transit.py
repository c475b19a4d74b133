"""Speed, limiting wave heights and restricted climates."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import norm, weibull_min

from analysis.errors import InputError
from analysis.waves.sea_table import FREQUENCIES, HEADINGS, STEPS
from analysis.waves.spectra import jonswap
from models.climate.companions import SpeedProfile
from models.climate.joint import CLIMATES
from models.climate.restriction import KINDS, Restriction
from models.extremes.contours import iform_contour
from models.extremes.long_term import Operation, ResponseModel
from models.extremes.operability import PEAK_PERIODS, Criteria, limiting_heights, lowest_limit
from models.vessel.waves import Waves, WaveShape
from monitor.formats.project import read_project
from tests.support.data import EXAMPLE

NORTH_SEA, CENTURY, LONG_CRESTED = CLIMATES["northern-north-sea"], norm.isf(1 / 292_200), WaveShape(gamma=1.0)


@pytest.fixture(scope="module")
def model():
    return read_project(EXAMPLE).model


@pytest.mark.parametrize(("heading", "sign"), [("180", 1), ("0", -1), ("90", 0)])
def test_waves_are_met_at_the_speed_that_the_profile_has_for_their_height(model, heading, sign):
    operation = Operation(heading, "LC4", Waves(single=LONG_CRESTED), SpeedProfile.parse("4:12,8:4"))
    found = ResponseModel(model, "wave", operation).over(NORTH_SEA.states(np.array([6.0]), np.array([11.0])))
    met, energy = (
        FREQUENCIES + sign * FREQUENCIES**2 / 9.81 * 8 * 0.51444,
        jonswap(FREQUENCIES, 6, 11, 1.0) * STEPS,
    )
    assert found.distribution.period == pytest.approx(
        [2 * np.pi * np.sqrt(energy.sum() / (energy @ met**2))], rel=1e-3
    )


def test_at_each_limit_the_criterion_is_just_met(model):
    vessel, raos, speed = model.vessel, model.conditions["LC1"].raos, 3.0
    limits = limiting_heights(vessel, raos, LONG_CRESTED, 180.0, speed, Criteria())
    at, length = int(np.searchsorted(PEAK_PERIODS, 12)), vessel.hull.length
    _, _, heave, _, pitch, _ = raos.on_grid(FREQUENCIES, HEADINGS).motions[..., 36]
    number = FREQUENCIES**2 / 9.81
    met = FREQUENCIES + number * speed

    def hull(x):
        return heave - (x - raos.reference[0]) * pitch

    def relative(x):
        return np.exp(1j * number * (x - raos.reference[0])) - hull(x)

    def variance(rao, criterion):
        return (np.abs(rao) ** 2 * jonswap(FREQUENCIES, limits[criterion][at], 12, 1.0)) @ STEPS

    keel, draft, freeboard = relative(0.85 * length), 8.71 - 0.35 * 2.38, vessel.hull.depth - 8.71 + 2.38 / 2
    exponent = draft**2 / variance(keel, "slamming") + 0.093**2 * 9.81 * length / variance(
        keel * met, "slamming"
    )
    assert np.exp(-exponent / 2) == pytest.approx(0.03, rel=0.01)
    assert np.exp(-(freeboard**2) / 2 / variance(relative(length), "green_water")) == pytest.approx(
        0.07, rel=0.01
    )
    assert variance(hull(length) * met**2, "acceleration") ** 0.5 == pytest.approx(0.15 * 9.81, rel=0.01)


def test_a_sea_too_steep_to_exist_sets_no_limit():
    assert lowest_limit(PEAK_PERIODS - 1) == (7.5, 8.5)  # 1 / 15 of the length is 7.52 m there, 6.66 m at 8 s
    assert lowest_limit(PEAK_PERIODS**2) is None


@pytest.mark.parametrize("name", ["northern-north-sea", "world-wide"])
@pytest.mark.parametrize("kind", KINDS)
def test_the_restricted_contour_reaches_the_limit(name, kind):
    own = Restriction(8, kind, 100).on_model(CLIMATES[name], 10_800)
    assert iform_contour(own, CENTURY).height.max() == pytest.approx(8, abs=0.002)
    u = np.linspace(-3, 4, 15)
    assert own.heights.normal(own.height(u)) == pytest.approx(u, abs=1e-6)


def test_saglis_three_modifications_of_the_tail():
    truncated, rescaled, reshaped = (Restriction(5, kind, 100).on_model(NORTH_SEA, 10_800) for kind in KINDS)
    tail, classes = weibull_min(1.547, scale=2.822), truncated.classes()
    assert classes["weight"][classes["hs"] > 4].sum() == pytest.approx(
        1 - tail.cdf(4) / tail.cdf(5), rel=1e-3
    )
    assert (rescaled.heights.shape, reshaped.heights.scale) == (1.547, 2.822)
    for own in (rescaled.heights, reshaped.heights):
        assert np.ptp(own.normal(3.27 + np.array([-1e-9, 1e-9]))) < 1e-6


def test_truncation_gives_the_largest_moment_and_rescaling_the_least_as_sagli_found(model):
    moment = ResponseModel(model, "vertical-bending", Operation("180", "LC4", Waves(single=LONG_CRESTED)))
    climates = [NORTH_SEA, *(Restriction(10, kind, 100).on_model(NORTH_SEA, 10_800) for kind in KINDS)]
    whole, truncated, rescaled, reshaped = (
        moment.over(c.classes()).distribution.value(100) for c in climates
    )
    assert whole > truncated > reshaped > rescaled
    in_harbour = moment.over(NORTH_SEA.classes())
    weight = in_harbour.cases.weight * (in_harbour.states["hs"].to_numpy() < 10)[in_harbour.cases.row]
    assert replace(in_harbour.distribution, weight=weight).value(100) == pytest.approx(
        truncated, rel=0.002
    )  # her 7.4


@pytest.mark.parametrize(
    ("limit", "kind"), [(20, "rescaled"), (3, "reshaped"), (0.1, "truncated"), (5, "cut")]
)
def test_a_limit_that_cannot_be_met_is_refused(limit, kind):
    with pytest.raises(InputError):
        Restriction(limit, kind, 100).on_model(NORTH_SEA, 10_800)

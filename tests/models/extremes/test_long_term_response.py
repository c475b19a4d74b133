from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

from analysis.errors import InputError
from analysis.waves.sea_table import FREQUENCIES, HEADINGS, STEPS
from analysis.waves.spectra import jonswap
from models.climate.joint import CLIMATES
from models.climate.sea_states import complete
from models.design.vessel_model import VesselModel
from models.extremes import contributions
from models.extremes.headings import heading_shares, turk_loydu_shares
from models.extremes.long_term import Operation, ResponseModel
from models.extremes.on_contour import ContourResponse
from models.extremes.own_rao import long_term_of_rao
from models.extremes.responses import response_rao
from models.loads.transfer import hot_spot_transfer
from models.vessel.waves import Waves, WaveShape
from monitor.formats.project import read_project
from tests.support.data import EXAMPLE

NORTH_SEA, CENTURY = CLIMATES["northern-north-sea"], norm.isf(1 / 292_200)
SAGLIS_WAY = Operation("180", "LC5", Waves(single=WaveShape(gamma=1.0)))  # long-crested head sea


@cache
def example():
    return read_project(EXAMPLE).model


def scaled_to(length):
    """The example's RAOs by Froude's law, but for their size, which fractiles and factors do not feel."""
    vessel, raos = example().vessel, example().conditions["LC5"].raos
    raos = replace(raos, frequencies=raos.frequencies * (vessel.hull.length / length) ** 0.5)
    return VesselModel(vessel, dict.fromkeys(vessel.loading_conditions, raos))


def rao(name, condition="LC4"):
    raos = example().conditions[condition].raos.on_grid(FREQUENCIES, HEADINGS)
    return response_rao(example().vessel, raos, name).values


@pytest.mark.parametrize(
    ("name", "climate", "shape", "years", "every_peak", "once"),
    [  # what snoopy-bv 2.6.0 gave in benchmarks/extremes.py; run it again if the example's RAOs change
        ("wave", "north-atlantic", {"gamma": 1.0, "spreading": 2.0}, 25, 16.1452, 16.0775),
        ("vertical-bending", "north-atlantic", {"gamma": 3.3}, 100, 4884.23, 4858.79),
        ("vertical-bending", "north-atlantic-rev2", {"gamma": 1.5, "spreading": 3.0}, 25, 3227.44, 3146.43),
    ],
)
def test_against_snoopy(name, climate, shape, years, every_peak, once):
    model = ResponseModel(example(), name, Operation("equal", "LC4", Waves(single=WaveShape(**shape))))
    found = model.over(CLIMATES[climate].sea_states()).distribution
    assert found.value(years) == pytest.approx(every_peak, rel=0.01)
    assert replace(found, duration=10_800).value(years) == pytest.approx(once, rel=0.01)


@pytest.mark.parametrize(
    ("name", "ratios"),
    [("northern-north-sea", (1.033, 1.023)), ("sleipner", (1.040, 1.028)), ("ekofisk", (1.045, 1.031))],
)
def test_saglis_table_5_1_of_the_long_term_wave_over_iform(name, ratios):
    model = ResponseModel(example(), "wave", SAGLIS_WAY)
    whole, along = model.over(CLIMATES[name].classes()), ContourResponse(model, CLIMATES[name], 10_800)
    for years, ratio in zip((20, 100), ratios, strict=True):
        iform = along.with_variability(norm.isf(1 / (2922 * years))).value
        assert whole.distribution.value(years) / iform == pytest.approx(
            ratio, abs=0.016
        )  # hers are 1.1 to 1.5 % higher


def test_the_example_as_designed_needs_saglis_fractile_and_factor():
    model = ResponseModel(example(), "vertical-bending")
    value = model.over(NORTH_SEA.classes()).distribution.value(100)
    match = ContourResponse(model, NORTH_SEA, 10_800).match(CENTURY, value)
    assert 0.85 <= match.fractile <= 0.95
    assert 1.13 <= match.factor_on_most_probable <= 1.17


@pytest.mark.parametrize("length", [272.8, 175, 116.7])  # of her tanker, S-175 and destroyer
def test_saglis_fractile_factor_and_contributions_in_long_crested_head_seas(length):
    model = ResponseModel(scaled_to(length), "vertical-bending", SAGLIS_WAY)
    found, along = model.over(NORTH_SEA.classes()), ContourResponse(model, NORTH_SEA, 10_800)
    value = found.distribution.value(100)
    match = along.match(CENTURY, value)
    # Her 85 to 95 % are rounded up to fives (5.3.3); table 5.3 gives the factors' rounding too.
    assert 85 <= 5 * np.ceil(20 * match.fractile) <= 95
    assert 1.13 / 1.019 <= match.factor_on_most_probable <= 1.17 / 0.998
    assert along.at_fractile(CENTURY, match.fractile).value == pytest.approx(value)
    classes = contributions.by_class(found, value)[0]
    half = contributions.holding(classes, 0.5)
    assert half["share"].sum() >= 0.5 > half["share"][:-1].sum()
    assert 0.95 < contributions.within(found, half).value(100) / value < 1


def test_turk_loydus_headings():
    assert turk_loydu_shares(90)[[0, 3, 6, 11]] == pytest.approx(
        [0.271838, 0.02541, 0.333307, 0.040681], abs=1e-5
    )
    assert turk_loydu_shares(220)[6] == pytest.approx((0.333307 + 0.083333) / 2, abs=1e-5)
    assert turk_loydu_shares(400) == pytest.approx(1 / 12)


@pytest.mark.parametrize("rule", ["head", "180:0", "400", "180,", "nan"])
def test_headings_that_mean_nothing_are_refused(rule):
    with pytest.raises(InputError, match="not understood"):
        heading_shares(example().vessel, rule)


def test_she_weathervanes_into_a_lone_swell_and_sums_two_systems():
    states = {"weight": [1.0], "swell_hs": 6.0, "swell_tp": 13.0, "swell_from": 70.0}
    one = ResponseModel(example(), "vertical-bending", Operation(condition="LC4")).over(
        complete(pd.DataFrame(states))
    )
    m0 = (np.abs(rao("vertical-bending")[:, 36]) ** 2 * jonswap(FREQUENCIES, 6, 13, 4.0)) @ STEPS
    assert one.distribution.deviation == pytest.approx([m0**0.5], rel=0.005)
    assert one.table(1.0)["relative_heading"].item() == pytest.approx(180, abs=1)
    states |= {"sea_hs": 8.0, "sea_tp": 11.0, "sea_from": 0.0}
    two = ResponseModel(example(), "wave").over(complete(pd.DataFrame(states)))
    assert two.distribution.deviation == pytest.approx(10 / 4, rel=0.002)


def test_roll_has_the_damping_that_its_own_amplitude_asks_for():
    vessel, raos, damping = example().vessel, example().conditions["LC5"].raos, 0.1
    for _ in range(12):
        roll = raos.with_roll_damping(damping).on_grid(FREQUENCIES, HEADINGS).motions[3, :, 18]
        deviation = np.degrees(np.sqrt((np.abs(roll) ** 2 * jonswap(FREQUENCIES, 9, 14, 1.0)) @ STEPS))
        damping = np.interp(2 * deviation, *np.array(vessel.hull.roll_damping_curve).T)
    model = ResponseModel(example(), "roll", replace(SAGLIS_WAY, headings="90"))
    found = model.over(NORTH_SEA.states(np.array([9.0]), np.array([14.0]))).distribution
    assert found.deviation == pytest.approx([deviation], rel=0.02)


@pytest.mark.parametrize("name", ["L46", "L42", "L36", "L24"])  # from far above the waterline to far below
def test_a_place_that_falls_dry_against_a_simulated_sea(name):
    count, raos = 2**19, example().conditions["LC4"].raos.on_grid(FREQUENCIES, HEADINGS)
    own, omega = (
        hot_spot_transfer(example().vessel, raos, name, "LC4"),
        np.fft.rfftfreq(count, 0.7) * 2 * np.pi,
    )
    phases = np.exp(2j * np.pi * np.random.default_rng(0).random(len(omega)))
    waves = np.sqrt(2 * jonswap(omega, 12, 14, 1.0) * omega[1]) * phases * count / 2
    linear, head = (
        np.fft.irfft(waves * np.interp(omega, FREQUENCIES, values[:, 36], 0, 0))
        for values in (own.linear, own.head)
    )
    stress = np.sign(own.per_head) * (
        linear + own.per_head * (np.maximum(own.depth + head, 0) - max(own.depth, 0))
    )
    model = ResponseModel(example(), name, replace(SAGLIS_WAY, condition="LC4", wetting=True))
    found = model.over(NORTH_SEA.states(np.array([12.0]), np.array([14.0]))).distribution
    level = found.value(count * 0.7 / 40 / (365.25 * 86400))
    passes = [((stress[:-1] < x) & (stress[1:] >= x)).sum() for x in (0.95 * level, 1.05 * level)]
    assert passes[0] > 40 > passes[1]


@pytest.mark.parametrize("count", [3, 40])  # by a table of all pairs, and case by case
def test_an_rao_from_arrays_against_plain_sums(count):
    random, values = np.random.default_rng(0), np.abs(rao("vertical-bending"))
    hs, tp, at = random.uniform(1, 9, count), random.uniform(7, 16, count), random.uniform(0, 360, count)
    grid = {"frequencies": FREQUENCIES, "headings": HEADINGS[:37]}
    found = long_term_of_rao(values[:, :37], **grid, hs=hs, tp=tp, relative_heading=at, spreading=2)
    spread = np.maximum(np.cos(np.radians(HEADINGS - at[:, None])), 0) ** 2 / 18
    spectra = jonswap(FREQUENCIES, hs[:, None], tp[:, None], 1.0) * (spread @ values.T**2)
    m0, m2 = (np.trapezoid(spectra * FREQUENCIES**n, FREQUENCIES) for n in (0, 2))
    assert found.deviation == pytest.approx(m0**0.5, rel=0.003)
    assert found.period == pytest.approx(2 * np.pi * (m0 / m2) ** 0.5, rel=0.003)


@pytest.mark.parametrize("wrong", [{"hs": [np.nan]}, {"tp": [0]}, {"headings": [0, 3.14]}, {"hs": [1, 2, 3]}])
def test_wrong_arrays_are_refused(wrong):
    given = {"frequencies": [0.5, 1], "headings": [0, 180], "hs": 2, "tp": [8, 9], "relative_heading": 180}
    with pytest.raises(InputError, match=next(iter(wrong))):
        long_term_of_rao(np.ones((2, 2)), **given | wrong)

"""S-N curves against the tables of DNV-RP-C203 (2016) and closed forms."""

import csv
from dataclasses import FrozenInstanceError, asdict

import numpy as np
import pytest

from analysis.errors import InputError
from analysis.fatigue.curves import CURVES, sn_curve
from analysis.fatigue.rainflow import count_cycles
from analysis.fatigue.sn import SNCurve
from tests.support.data import public_data

AIR_D = "dnv-c203-2016-air-d"


def test_every_curve_is_as_tabled():
    rows = list(csv.DictReader(public_data("tables/dnv_rp_c203_2016.csv").read_text().splitlines()))
    assert len(rows) == len(CURVES)
    ranges = np.geomspace(1, 1000, 400)
    for row in rows:
        curve = sn_curve(f"dnv-c203-2016-{row['environment'].replace('_', '-')}-{row['curve']}")
        for key in ("m1", "log_a1", "m2", "log_a2", "thickness_exponent"):
            assert getattr(curve, key) == (float(row[key]) if row[key] else None), (curve.name, key)
        lives = 10 ** float(row["log_a1"]) / ranges ** float(row["m1"])
        if row["m2"]:
            second = 10 ** float(row["log_a2"]) / ranges ** float(row["m2"])
            lives = np.where(lives <= float(row["knee_cycles"]), lives, second)
        # The table changes slope at a number of cycles, where its rounded constants do not quite meet.
        np.testing.assert_allclose(1 / curve.damage_per_cycle(ranges), lives, rtol=3e-3, err_msg=curve.name)


@pytest.mark.parametrize(("detail", "limit"), [("b1", 106.97), ("c", 73.10), ("d", 52.63), ("w3", 21.05)])
def test_stress_at_ten_million_cycles(detail, limit):
    assert sn_curve(f"dnv-c203-2016-air-{detail}").damage(limit, 1e7) == pytest.approx(1, rel=3e-3)


def test_miners_sum_over_both_slopes():
    expected = 10 * 100**3 / 10**12.164 + 0.5 * 20**5 / 10**15.606
    assert sn_curve(AIR_D).damage([100, 20, 0], [10, 0.5, 7]) == pytest.approx(expected, rel=1e-12, abs=0)


def test_free_corrosion_has_one_slope_and_no_limit():
    damage = sn_curve("dnv-c203-2016-free-corrosion-d").damage(0.1, 1e12)
    assert damage == pytest.approx(1e12 * 0.1**3 / 10**11.687)


def test_curves_take_ranges_not_amplitudes():
    cycles = count_cycles(-50 * np.cos(np.pi * np.arange(2001)))
    assert sn_curve(AIR_D).damage(cycles.ranges, cycles.counts) == pytest.approx(1000 * 100**3 / 10**12.164)


def test_segments_meet_at_the_knee():
    upper, lower = sn_curve(AIR_D).segments
    assert upper[0] == lower[1] == pytest.approx(52.63, rel=1e-3)
    assert (upper[1:], lower[0], lower[2:]) == ((np.inf, 3, 12.164), 0, (5, 15.606))


@pytest.mark.parametrize(("stress", "m", "log_a"), [(100, 3, 12.164), (48, 3, 12.164), (20, 5, 15.606)])
def test_a_thick_plate_feels_a_higher_stress(stress, m, log_a):
    """At 50 mm, 48 MPa passes the knee."""
    life = 10**log_a / (stress * (50 / 25) ** 0.2) ** m
    assert sn_curve(AIR_D).for_thickness(50).damage(stress, life) == pytest.approx(1)


def test_a_thin_plate_earns_no_credit_and_a_thick_one_pays_once():
    curve = sn_curve(AIR_D)
    assert curve.for_thickness(12) == curve
    assert curve.for_thickness(50).for_thickness(50) == curve.for_thickness(50)


@pytest.mark.parametrize("thickness", [0, -30, 0.03, np.nan, np.inf])
def test_thickness_is_in_millimetres(thickness):
    with pytest.raises(InputError, match="in mm"):
        sn_curve(AIR_D).for_thickness(thickness)


def test_no_call_alters_the_curve_or_the_ranges():
    curve, ranges = sn_curve(AIR_D), np.array([10.0, 100.0])
    before = asdict(curve)
    curve.for_thickness(80).damage(ranges)
    curve.damage(ranges, [1, 2])
    curve.segments.clear()
    with pytest.raises(FrozenInstanceError):
        curve.m1 = 4
    assert asdict(sn_curve(AIR_D)) == before
    assert ranges.tolist() == [10, 100]


def test_bad_ranges_never_lower_the_damage():
    with pytest.raises(InputError, match="negative"):
        sn_curve(AIR_D).damage([100, -100])
    assert np.isnan(sn_curve(AIR_D).damage([100, np.nan]))


@pytest.mark.parametrize(
    ("constants", "cause"), [((0, 12), "m1"), ((3, 12, 5), "both"), ((5, 15, 3, 12), "must exceed")]
)
def test_impossible_curves_are_refused(constants, cause):
    with pytest.raises(InputError, match=cause):
        SNCurve("own", *constants)


def test_a_misspelt_name_gets_the_nearest():
    with pytest.raises(InputError, match=f"Did you mean '{AIR_D}'"):
        sn_curve("dnv-c203-air-d")

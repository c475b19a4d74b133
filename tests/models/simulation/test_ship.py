"""The simulated ship is the design model in time domain, but for its stated differences."""

from dataclasses import replace
from datetime import UTC, datetime

import numpy as np
import pandas as pd
import pytest

from analysis.fatigue.narrow_band import load_rate
from analysis.fatigue.rainflow import count_cycles
from models.design.short_term import SpectralModel
from models.simulation.ship import Differences, SimulatedShip
from models.vessel.hull import Mooring
from models.vessel.sensors import Calibration
from monitor.windows.series import Series
from monitor.windows.stress import Stresses
from tests.support.seaway import example, flat_raos, in_one_condition, states

NONE = Differences(0, 0, 0, 0, 0)
VESSEL = in_one_condition(hot_spots={name: example().vessel.hot_spots[name] for name in ("deck", "L34")})
FLAT = {"LC3": flat_raos(motions=(0, 0, 1, 0, 0.02, 0), vertical=5e8)}
NORTHWARDS = in_one_condition(mooring=Mooring(kind="spread", heading=0.0))
SEA = {"hs": 5, "tp": 11, "wave_from": 270}
CROSS_SEA = {"sea_hs": 3, "sea_tp": 8, "sea_from": 270, "swell_hs": 3, "swell_tp": 12, "swell_from": 220}
CALM = {"hs": 0}


def ship(sea=SEA, vessel=VESSEL, raos=None, rate=4, seed=0, **differences):
    weather = states(time=pd.date_range("1970", periods=400, freq="3h", tz="UTC"), simulated=True, **sea)
    raos = raos or example().raos
    return SimulatedShip(vessel, raos, weather, replace(NONE, **differences), rate=rate, seed=seed)


def record(ship, segments=(1,)):
    return dict(zip(ship.channels, np.hstack([ship.segment(index) for index in segments]), strict=True))


@pytest.mark.parametrize("sea", [SEA, CROSS_SEA], ids=["one system", "sea and swell"])
def test_without_differences_it_agrees_with_the_spectral_model(sea):
    """Over three days, seeds differ by 0.6 % in a strain's deviation, and by 2 % in roll's and in load.

    Rainflow counts a few percent less than the narrow-band formula, which bounds a linear response.
    It does not bound L34, which is wet by turns: there the count is up to 5 % more.
    """
    logged, model = record(ship(sea), range(144)), SpectralModel(VESSEL, example().raos["LC3"])
    table = states(**sea)
    expected = model.statistics(table, model.heading.equilibrium(table).heading)
    assert [logged[name].std() for name in model.channels] == pytest.approx(
        expected.deviation[0, :-2], rel=0.02
    )

    times = np.arange(len(logged["L1"])) / 4
    series = {name: Series(times, x, np.full(len(x), 0.25), 4, len(x)) for name, x in logged.items()}
    stresses = Stresses(VESSEL).of(series)
    found = [stresses[name].values.std() for name in model.hot_spots]
    assert found == pytest.approx(expected.deviation[0, -2:], rel=0.02)
    cycles = count_cycles(stresses["deck"].values)
    narrow_band = 3 * 86_400 * load_rate(expected.fatigue_deviation[0, -2], expected.period[0, -2])
    assert 0.9 < cycles.ranges**3 @ cycles.counts / narrow_band < 1.04


def test_in_a_calm_it_logs_the_draft_and_the_still_water_moment():
    logged = record(ship(CALM))
    assert logged["P3"] == pytest.approx(1 + 0.1005525 * (11.42 - 3.177), abs=0.001)
    assert logged["L1"] == pytest.approx(400 * (21.294 - 9.887) / 349.8 / 0.206, abs=0.1)
    assert (record(ship(CALM, in_one_condition("LC1")))["P1"] == 1).all()


def test_samples_depend_on_the_seed_and_the_time_alone():
    everything = {"rao_error": 0.1, "heading_scatter": 15, "noise": 1, "temperature": 25, "springing": 0.05}
    used = ship(**everything)
    record(used, [9, 4, 6])
    assert np.array_equal(used.segment(5), ship(**everything).segment(5))
    assert not np.array_equal(used.segment(5), ship(seed=1, **everything).segment(5))
    assert used.segment(10_000) is None


def test_the_rao_error_scales_bending_motions_and_pressure():
    fixed = {"LC3": flat_raos()}
    for raos, factors in ((FLAT, {"L1": 1.2, "heave": 1.1, "pitch": 1.1}), (fixed, {"P3": 0.9})):
        plain, changed = (record(ship(vessel=NORTHWARDS, raos=raos, rao_error=e)) for e in (0, 0.2))
        assert {n: changed[n].std() / plain[n].std() for n in factors} == pytest.approx(factors, rel=1e-3)


def test_the_rao_error_lengthens_the_periods():
    """With an RAO equal to the frequency, longer periods by 5 % raise every component by as much."""
    rising = {"LC3": replace(FLAT["LC3"], motions=FLAT["LC3"].motions * FLAT["LC3"].frequencies[:, None])}
    plain, changed = (record(ship(vessel=NORTHWARDS, raos=rising, rao_error=e))["heave"] for e in (0, 0.2))
    assert changed.std() / plain.std() == pytest.approx(1.1 * 1.05, rel=1e-3)


def test_the_heading_scatters_about_the_equilibrium_of_a_turret_only():
    assert record(ship())["heading"] == pytest.approx(270)
    few = in_one_condition(
        sensors={name: VESSEL.sensors[name] for name in ("heave", "heading")}, hot_spots={}
    )
    # 100 nearly independent headings give their deviation within 7 %, and their mean within 1.5 degrees.
    heading = record(ship(vessel=few, rate=1, heading_scatter=15), range(0, 2400, 24))["heading"]
    assert (heading.mean(), heading.std()) == pytest.approx((270, 15), abs=3)
    moored = in_one_condition(mooring=Mooring(kind="spread", heading=225.0))
    assert record(ship(vessel=moored, heading_scatter=15))["heading"].mean() == pytest.approx(225, abs=0.2)


def test_noise_has_its_stated_size_in_each_unit():
    quiet, noisy = record(ship()), record(ship(noise=10))
    expected = {"L1": 3, "P3": 0.01, "heave": 0.05, "roll": 0.1146, "heading": 1.146}
    assert {n: np.std(noisy[n] - quiet[n]) for n in expected} == pytest.approx(expected, rel=0.03)


def test_temperature_is_one_cycle_a_day_in_the_strains_that_peaks_at_14_utc():
    cold, warm = (record(ship(CALM, rate=1, temperature=amplitude), range(48)) for amplitude in (0, 25))
    expected = 25 * np.cos(2 * np.pi * (np.arange(86_400) / 3600 - 14) / 24)
    assert np.abs(warm["L1"] - cold["L1"] - expected).max() < 0.11  # both are rounded to 0.1
    assert np.array_equal(warm["P3"], cold["P3"])


def test_springing_is_a_share_of_the_wave_response_at_4_6_rad_per_second():
    rigid, springing = record(ship(), range(1, 9)), record(ship(springing=0.2), range(1, 9))
    vibration = springing["L1"] - rigid["L1"]
    assert vibration.std() / rigid["L1"].std() == pytest.approx(0.2, rel=0.02)
    upcrossings = np.sum((vibration[:-1] < 0) & (vibration[1:] >= 0))
    assert 2 * np.pi * upcrossings / (4 * 3600) == pytest.approx(4.6, rel=0.01)
    assert np.array_equal(springing["heave"], rigid["heave"])


def test_the_logger_sends_values_before_calibration():
    gauge = VESSEL.sensors["L1"].model_copy(update={"gain": -2.0, "offset": 7.0})
    calibrated = in_one_condition(sensors=VESSEL.sensors | {"L1": gauge})
    assert 7 - 2 * record(ship(vessel=calibrated))["L1"] == pytest.approx(record(ship())["L1"], abs=0.16)


def test_the_logger_follows_a_dated_calibration():
    later = Calibration(start=datetime(1970, 1, 1, 0, 40, tzinfo=UTC), gain=4.0, offset=-30.0)
    gauge = VESSEL.sensors["L1"].model_copy(update={"calibrations": [later]})
    logged, true = (
        record(ship(vessel=in_one_condition(sensors=VESSEL.sensors | {"L1": gauge}))),
        record(ship()),
    )
    assert np.array_equal(logged["L1"][:2400], true["L1"][:2400])  # from 00:30 at 4 Hz
    assert 4 * logged["L1"][2400:] - 30 == pytest.approx(true["L1"][2400:], abs=0.08)

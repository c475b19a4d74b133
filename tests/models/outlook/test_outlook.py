"""Against closed forms, and against samples of the simulated ship with no differences."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
import rainflow

from analysis.waves.sea_table import FREQUENCIES, HEADINGS
from models.design.vessel_model import VesselModel
from models.outlook.levels import Watched
from models.outlook.outlook import OutlookModel, Plan, Present
from models.simulation.ship import Differences
from models.vessel.alarms import Levels
from tests.support.outlook import blocks, moored, steady
from tests.support.seaway import example, flat_raos, in_one_condition, moment, pierson_moskowitz

SEA = {"hs": 6.0, "tp": 11.0, "wave_from": 330}
PLAN = Plan(11.42)


def hours(count, **columns):
    return steady(count - 1, **columns).set_index("time")


@cache
def model():
    return OutlookModel(moored().model, [])


def test_heave_that_follows_the_waves_has_their_maximum_and_their_crossings():
    follower = VesselModel(moored().vessel, {"LC3": flat_raos(motions=(0, 0, 1, 0, 0, 0))})
    watched = Watched("channel", "heave", "m", {"heave": 1.0}, Levels(warning=6.5, alarm=8.0))
    weather = hours(6, **SEA)
    weather.iloc[:2, weather.columns.get_loc("hs")] = [np.nan, 0.0]
    found = OutlookModel(follower, [watched]).outlook(weather, PLAN, Present(11.42, {"heave": -1.5}))
    m0, period = moment(0, 6, 11), 2 * np.pi * np.sqrt(moment(0, 6, 11) / moment(2, 6, 11))
    maximum = np.sqrt(2 * m0 * np.log(10800 / period))
    assert found.channel_maximum["heave"].tolist() == pytest.approx(
        [np.nan, 0, *[maximum] * 4], rel=2e-3, nan_ok=True
    )
    warning, alarm = found.levels
    assert (warning.first, warning.hours, alarm.first) == (weather.index[2], 4, None)
    assert alarm.highest == pytest.approx(1.5 + maximum, rel=2e-3)
    assert alarm.probability == pytest.approx(
        1 - np.exp(-4 * 3600 / period * np.exp(-(6.5**2) / 2 / m0)), rel=0.02
    )


def test_a_day_of_samples_has_the_expected_maxima_and_damage():
    simulated = blocks(steady(24, **SEA), 48, Differences(0, 0, 0, 0, 0))
    samples = dict(zip(simulated[0].channels, np.hstack([block.values for block in simulated]), strict=True))
    found = model().outlook(hours(24, **SEA), PLAN, Present())
    for name in ("heave", "roll", "pitch", "L1", "P1"):
        waves = (samples[name] - np.median(samples[name])).reshape(8, -1)
        assert found.channel_std[name].iloc[0] == pytest.approx(waves.std(), rel=0.04), name
        # The mean of the maxima lies 4 % above the most probable one.
        assert 1.04 * found.channel_maximum[name].iloc[0] == pytest.approx(
            waves.max(axis=1).mean(), rel=0.09
        ), name
    deck = 0.206 * (samples["L1"] * (0.5 + 21 / 36.6) + samples["L2"] * (0.5 - 21 / 36.6)) * 11.313 / 11.407
    ranges, counts = np.array(rainflow.count_cycles(deck)).T
    lives = np.maximum(10**12.164 / ranges**3, 10**15.606 / ranges**5)  # DNV-RP-C203, curve D in air
    assert found.damage["deck"].sum() == pytest.approx((counts / lives).sum(), rel=0.1)


def test_turning_to_starboard_puts_the_port_side_to_the_weather():
    weather = hours(1, hs=4.0, tp=8.0, wave_from=0)
    port, starboard = (model().outlook(weather, replace(PLAN, turn=t), Present()) for t in (-30, 30))
    held = model().outlook(weather, replace(PLAN, heading=30.0), Present())
    assert starboard.conditions["relative_heading"].iloc[0] == 210
    assert starboard.damage["L34"].sum() > 3 * port.damage["L34"].sum()
    assert held.damage.equals(starboard.damage)


def test_roll_has_the_damping_that_its_own_amplitude_gives():
    vessel, raos, damping = in_one_condition(mooring=moored().vessel.mooring), example().raos["LC3"], 0.05
    spreading = np.maximum(np.cos(np.radians(HEADINGS - 90)), 0) ** 2
    for _ in range(12):
        roll = raos.with_roll_damping(damping).on_grid(FREQUENCIES, HEADINGS).motions[3]
        density = pierson_moskowitz(FREQUENCIES, 7, 13) * (np.abs(roll) ** 2 @ spreading) / spreading.sum()
        deviation = np.degrees(np.sqrt(np.trapezoid(density, FREQUENCIES)))
        damping = np.interp(2 * deviation, [0, 3, 20], [0.02, 0.05, 0.22])
    weather = hours(1, hs=7.0, tp=13.0, wave_from=90)
    found = OutlookModel(VesselModel(vessel, example().raos), []).outlook(weather, PLAN, Present())
    assert found.channel_std["roll"].iloc[0] == pytest.approx(deviation, rel=0.02)
    assert model().outlook(weather, PLAN, Present()).channel_std["roll"].iloc[0] > 1.2 * deviation

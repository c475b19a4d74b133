from math import nan

import numpy as np
import pytest
from scipy.optimize import brentq

from analysis.waves.sea_table import HEADINGS
from models.heading.equilibrium import HeadingModel, relative_heading
from models.vessel.hull import Mooring
from models.vessel.waves import Waves, WaveShape
from tests.support.seaway import example, flat_raos, moment, states, vessel_with

TURRET = 92.8  # m ahead of midship, van der Cammen table A.1
NORTH = 0  # the column of that compass heading


def model(condition="LC5", **tables):
    return HeadingModel(vessel_with(**tables), example().raos[condition])


def turned(heading, other):
    return (heading - other + 180) % 360 - 180


def test_relative_headings_of_a_vessel_that_heads_east():
    assert relative_heading(np.array([90, 180, 270, 0]), np.array(90)).tolist() == [180, 90, 0, 270]


@pytest.mark.parametrize("condition", ["LC1", "LC2", "LC3", "LC4", "LC5"])
def test_she_heads_into_wind_current_or_wind_sea(condition):
    coming_from = np.array([0, 47, 180, 358.5])
    for table in (
        states(wind_speed=15, wind_from=coming_from),
        states(current_speed=0.5, current_to=(coming_from + 180) % 360),
        states(sea_hs=3, sea_tp=8, sea_from=coming_from),
    ):
        found = model(condition).equilibrium(table)
        assert turned(found.heading, coming_from) == pytest.approx(0, abs=0.5)
        assert (found.stable_headings == 1).all()


def test_wind_or_current_on_the_starboard_beam_turns_the_bow_to_starboard():
    wind, current = states(wind_speed=20, wind_from=90), states(current_speed=1.5, current_to=270)
    per_area = 0.5 * 1.225 * 20**2 * 0.70
    assert model().moment(wind)[0, NORTH] == pytest.approx(-TURRET * per_area * 4015)
    in_ballast = 4015 + 232 * (14.85 - 8.71)
    assert model("LC1").moment(wind)[0, NORTH] == pytest.approx(-TURRET * per_area * in_ballast)
    force = 0.5 * 1025 * 1.5**2 * 0.6 * 232 * 14.85
    assert model().moment(current)[0, NORTH] == pytest.approx(-TURRET * force)


def test_mean_drift_is_twice_the_variance_times_the_drift_in_a_unit_wave():
    vessel = vessel_with(waves=Waves(single=WaveShape(gamma=1.0)))
    raos = flat_raos(drift=(0, lambda heading: 1e6 * np.sin(heading), 2e7))
    found = HeadingModel(vessel, raos).moment(states(hs=4, tp=10, wave_from=90))[0, NORTH]
    assert found == pytest.approx(2 * moment(0, 4, 10) * (2e7 - TURRET * 1e6), rel=1e-3)


@pytest.mark.parametrize("speed", [0.3, 0.7, 1.5])
def test_wind_across_a_current_against_a_root_finder(speed):
    def turning(heading):
        wind, current = np.radians(heading), np.radians(90 - heading)  # on the port and starboard bow
        wind_drag = 0.7 / (1 - 0.2 * (1 - 0.825 * 1616 / 4015 / 0.7) * np.sin(2 * wind) ** 2)
        forces = -1.225 * 15**2 * 4015 * wind_drag, 1025 * speed**2 * 232 * 14.85 * 0.6
        pairs = zip(forces, (wind, current), strict=True)
        return sum(f * np.sin(angle) * (232 * 0.18 * (np.pi / 2 - angle) - TURRET) for f, angle in pairs)

    found = model().equilibrium(states(wind_speed=15, wind_from=0, current_speed=speed, current_to=270))
    assert found.heading == pytest.approx([brentq(turning, 0, 90)], abs=0.2)


def test_a_turret_near_midship_has_a_stable_heading_on_either_side():
    found = model(mooring=Mooring(kind="turret", turret_x=150.0)).equilibrium(
        states(wind_speed=15, wind_from=0)
    )
    off_the_bow = np.degrees(np.pi / 2 - (150 - 116) / 232 / 0.18)  # where the force acts at the turret
    assert abs(turned(found.heading, 0)) == pytest.approx([off_the_bow], abs=0.2)
    assert found.stable_headings.tolist() == [2]


def test_mixed_weather_restores_and_mirrors():
    random = np.random.default_rng(1)
    sizes = {"sea_hs": 2, "sea_tp": 7, "swell_hs": 2.5, "swell_tp": 12, "wind_speed": 9, "current_speed": 0.4}
    angles = {name: random.uniform(0, 360, 3000) for name in ("sea_from", "swell_from", "wind_from")}
    angles["current_to"] = random.uniform(0, 360, 3000)
    table, mirrored = states(**sizes, **angles), states(**sizes, **{k: 360 - v for k, v in angles.items()})
    heading = model().equilibrium(table).heading
    assert turned(model().equilibrium(mirrored).heading, -heading) == pytest.approx(0, abs=0.01)
    for moments, at in zip(model().moment(table), heading, strict=True):
        to_port_of_it, to_starboard_of_it = np.interp([at - 0.01, at + 0.01], HEADINGS, moments, period=360)
        assert to_port_of_it < 0 < to_starboard_of_it


def test_no_heading_in_a_calm_or_without_the_waves_direction():
    found = model().equilibrium(states(hs=[0, 3], tp=9, wave_from=nan, wind_speed=[0, 10], wind_from=40))
    assert np.isnan(found.heading).all()
    assert found.stable_headings.tolist() == [0, 0]


def test_a_spread_mooring_keeps_its_heading():
    found = model(mooring=Mooring(kind="spread", heading=225.0)).equilibrium(
        states(hs=5, tp=9, wave_from=[0, 90])
    )
    assert found.heading.tolist() == [225, 225]

"""The truth is the simulator's sea. Its RAOs differ from the estimator's by the usual errors."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from models.buoy.damage import damage_rates
from models.buoy.estimate import Flag, WaveBuoy
from monitor.buoy.observations import buoy_channels, observation
from monitor.windows.results import WindowAnalysis
from tests.support.outlook import blocks, moored, steady

MOTIONS = ("heave", "roll", "pitch")


@cache
def buoy():
    return WaveBuoy(moored().model)


@cache
def seen(hs, tp, coming_from, channels=()):
    (block,) = blocks(steady(1, sea_hs=hs, sea_tp=tp, sea_from=coming_from), 1)
    window, *records = WindowAnalysis(moored().vessel).records([block], block.start)
    return observation(moored().vessel, window, records, buoy_channels(moored(), channels))


@pytest.mark.parametrize(("coming_from", "starboard"), [(50, 1), (310, 0)])
def test_all_channels_tell_height_period_angle_and_side(coming_from, starboard):
    found = buoy().estimate(seen(4.0, 10.0, coming_from))
    assert found.hs == pytest.approx(4.0, rel=0.12)
    assert found.hs_low < found.hs < found.hs_high
    assert found.tp == pytest.approx(10.0, rel=0.08)
    assert found.off_bow == pytest.approx(50, abs=15)
    assert found.starboard == pytest.approx(starboard, abs=0.05)
    assert found.flag is Flag.NONE


def test_motions_on_the_centreline_do_not_tell_the_side():
    found = buoy().estimate(seen(5.0, 12.0, 50, MOTIONS))
    assert found.hs == pytest.approx(5.0, rel=0.15)
    assert found.starboard == pytest.approx(0.5, abs=0.12)
    assert found.mirrored == pytest.approx(0.5, abs=0.01)


def test_the_short_sea_of_van_der_cammen_figure_4_1_is_flagged():
    assert buoy().estimate(seen(4.0, 5.1, 0, MOTIONS)).flag is not Flag.NONE  # Tz 4 s
    assert buoy().estimate(seen(1.0, 5.1, 0, MOTIONS)).flag is Flag.SHORT_WAVES


def test_pitch_in_the_wrong_unit_is_flagged():
    sound = seen(4.0, 10.0, 50)
    wrong = replace(sound, spectra={**sound.spectra, "pitch": sound.spectra["pitch"] * np.radians(1) ** 2})
    assert buoy().estimate(wrong).flag is Flag.POOR_FIT


def test_damage_from_the_estimate_is_near_that_from_the_true_sea():
    model, draft = moored().model, np.full(2, 11.42)
    true = model.damage_rates(steady(1, sea_hs=4.0, sea_tp=10.0, sea_from=310), np.zeros(2), draft)
    found = damage_rates(model, [buoy().estimate(seen(4.0, 10.0, 310)), None], draft)
    assert found["L34"][0] == pytest.approx(true["L34"][0], rel=0.4)
    assert np.isnan(found["L34"][1])

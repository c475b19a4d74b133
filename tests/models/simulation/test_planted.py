"""The differences that the explanation is to find."""

import numpy as np
import pandas as pd
import pytest

from models.design.vessel_model import VesselModel
from models.simulation.loading import loading_at
from models.simulation.ship import Differences, SimulatedShip
from models.vessel.hull import Mooring
from tests.support.seaway import example, flat_raos, in_one_condition, states


@pytest.mark.parametrize(
    "shares", [[0.084, 0.22, 0.312, 0.333, 0.051], [0, 0, 0.99, 0.01, 0], [0, 1, 0, 0, 0]]
)
def test_she_spends_the_stated_share_of_the_cycle_in_each_condition(shares):
    vessel, seconds = example().vessel, np.arange(0, 86_400, 10.0)
    draft = loading_at(vessel, seconds, 1, dict(zip(vessel.loading_conditions, shares, strict=True))).draft
    assert VesselModel(vessel, example().raos).shares(draft).mean(axis=0) == pytest.approx(shares, abs=1e-3)
    assert np.abs(np.diff(draft, append=draft[0])).max() < 0.05


def test_rougher_waves_are_felt_and_reported_and_an_offset_turns_the_compass():
    vessel = in_one_condition(mooring=Mooring(kind="spread", heading=350.0))
    times = pd.date_range("1970", periods=2, freq="h", tz="UTC")
    weather, raos = (
        states(time=times, simulated=False, hs=4, tp=10, wave_from=0),
        {"LC3": flat_raos(motions=(0, 0, 1, 0, 0, 0))},
    )
    plain, other = (
        SimulatedShip(vessel, raos, weather, Differences(0, 0, 0, 0, 0, *more), rate=1)
        for more in ((), (30, 0.5))
    )
    before, after = (dict(zip(ship.channels, ship.segment(1), strict=True)) for ship in (plain, other))
    assert after["heave"].std() == pytest.approx(1.5 * before["heave"].std(), rel=1e-3)
    assert (before["heading"][0], after["heading"][0]) == pytest.approx((350, 20))
    assert (other.weather["hs"][0], other.weather["simulated"][0], plain.weather["simulated"][0]) == (
        6,
        True,
        False,
    )

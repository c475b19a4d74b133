from math import nan

import numpy as np
import pandas as pd
import pytest

from models.climate.sea_states import dominant_system, significant_height, wave_systems
from models.climate.timeline import states_at
from models.vessel.waves import Waves
from tests.support.seaway import states

HOUR = 3600 * 10**9
MIXED = states(
    sea_hs=[3, nan, 0, nan], sea_tp=[7, nan, nan, nan], sea_from=[10, nan, nan, nan],
    swell_hs=[4, nan, 0, nan], swell_tp=[13, nan, nan, nan], swell_from=[80, nan, nan, nan],
    hs=[5.2, 2, nan, nan], tz=[8, 6, nan, nan], wave_from=[60, 200, nan, nan],
)  # fmt: skip


def test_systems_add_by_energy_and_the_whole_sea_is_not_counted_twice():
    assert significant_height(MIXED) == pytest.approx([5, 2, 0, nan], nan_ok=True)
    systems = wave_systems(MIXED, Waves())
    assert [system.significant_height.tolist() for system in systems] == [
        [3, 0, 0, 0],
        [4, 0, 0, 0],
        [0, 2, 0, 0],
    ]
    assert [system.shape.gamma for system in systems] == [1.5, 4.0, 1.0]


def test_a_swell_alone_does_not_hide_the_rest_of_the_sea():
    table = states(swell_hs=[2, 2], swell_tp=13, hs=[3, nan], tp=8)
    assert significant_height(table).tolist() == [3, 2]


def test_the_highest_system_dominates_and_tz_becomes_tp():
    period, direction = dominant_system(MIXED, Waves())
    assert period == pytest.approx([13, 6 * (1.25 * np.pi) ** 0.25, nan, nan], rel=1e-5, nan_ok=True)
    assert direction == pytest.approx([80, 200, nan, nan], nan_ok=True)


def test_waves_and_wind_are_each_taken_from_their_nearest_record():
    table = states(
        time=pd.to_datetime([0, 2 * HOUR, 4 * HOUR], utc=True), simulated=[False, False, True],
        hs=[1, nan, 3], tp=[8, nan, 9], wind_speed=[nan, 12, nan],
    )  # fmt: skip
    found = states_at(table, np.array([-3 * HOUR, 2 * HOUR, 2 * HOUR + 1, 7 * HOUR, 7 * HOUR + 10**9]), 3)
    assert found["hs"].tolist() == pytest.approx([1, 1, 3, 3, nan], nan_ok=True)
    assert found["wind_speed"].tolist() == pytest.approx([nan, 12, 12, nan, nan], nan_ok=True)
    assert found["simulated"].tolist() == [False, False, True, True, False]

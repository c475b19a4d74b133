import numpy as np
import pandas as pd
import pytest
from scipy.stats import weibull_min

from models.simulation.loading import loading_at
from models.simulation.wander import wander
from models.simulation.weather import simulated_weather
from tests.support.seaway import example


def weather(start, end, seed=0):
    return simulated_weather(pd.Timestamp(start, tz="UTC"), pd.Timestamp(end, tz="UTC"), seed)


def test_wandering_has_unit_variance_and_its_stated_memory():
    values = wander(np.arange(30_000) * 100.0, 1000, seed=0, stream=0)
    assert (values.mean(), values.std()) == pytest.approx((0, 1), abs=0.05)
    assert np.mean(values[10:] * values[:-10]) == pytest.approx(np.exp(-1), abs=0.05)


def test_ten_years_follow_saglis_climate_and_are_roughest_in_winter():
    table = weather("2000", "2010")
    assert table["simulated"].all()
    assert table["hs"].median() == pytest.approx(np.exp(0.836), rel=0.05)
    assert table["hs"].quantile(0.95) == pytest.approx(weibull_min(1.547, scale=2.822).ppf(0.95), rel=0.05)
    assert np.log(table["tp"] / (table["hs"] + 2) ** 0.42).mean() == pytest.approx(1.59, abs=0.02)
    by_month = table.groupby(table["time"].dt.month)["hs"].median()
    assert by_month[1] / by_month[7] == pytest.approx(np.exp(2 * 0.75 * 0.376**0.5), rel=0.2)


def test_an_hour_depends_on_the_seed_and_not_on_the_period_asked_for():
    whole, part = weather("2026-01-01", "2026-01-04"), weather("2026-01-03 00:20", "2026-01-03 23:40")
    pd.testing.assert_frame_equal(whole[48:].reset_index(drop=True), part)
    assert not weather("2026-01-01", "2026-01-04", seed=1)["hs"].equals(whole["hs"])


def test_she_fills_for_seven_eighths_of_the_cycle():
    found = loading_at(example().vessel, 86_400 * np.array([0, 3.5, 7, 7.5, 8]), cycle_days=8)
    assert found.draft == pytest.approx([8.71, 11.78, 14.85, 11.78, 8.71])
    assert found.trim[::2] == pytest.approx([2.38, 0.41, 2.38])
    assert found.still_water_moment[::2] == pytest.approx([1.5e9, -1.1e9, 1.5e9])

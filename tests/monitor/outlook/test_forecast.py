"""A forecast is kept apart from what happened."""

import pandas as pd
import pytest

from monitor.outlook.forecast import NoForecast, hourly, stored_forecast
from monitor.samples.block import DAY, Block
from monitor.samples.sea_records import read_sea_states, write_sea_states
from monitor.service.folder import DataFolder
from tests.support.monitoring import strain
from tests.support.outlook import START, moored, steady

NOW = pd.Timestamp.now("UTC").floor("h")
HOUR = pd.Timedelta(hours=1)


@pytest.fixture
def folder(tmp_path, influx_url):
    with DataFolder(tmp_path, "example", influx_url, create=True) as opened:
        yield opened


def wave_data(folder):
    return read_sea_states(folder.store, NOW.value - 9 * DAY, NOW.value + 9 * DAY)


def test_what_lies_ahead_never_becomes_wave_data_and_the_newest_forecast_holds(folder):
    write_sea_states(folder.store, steady(1, NOW - HOUR, hs=1.0, tp=8.0))
    write_sea_states(folder.store, steady(24, NOW + 3 * HOUR, hs=5.0, tp=9.0))
    write_sea_states(folder.store, steady(12, NOW + 3 * HOUR, hs=7.0, tp=9.0).iloc[::3])
    assert wave_data(folder)["hs"].tolist() == [1.0, 1.0]
    ahead = stored_forecast(folder, moored().vessel, (NOW + 3 * HOUR).value)
    assert ahead.hours["hs"].tolist() == [7.0] * 13 + [5.0] * 11
    assert abs(ahead.received - NOW) < 2 * HOUR


def test_a_clock_that_was_set_back_turns_no_wave_data_into_a_forecast(folder):
    folder.store.write_blocks([Block((NOW + 48 * HOUR).value, 2, ("L1",), strain(60)[None])])
    write_sea_states(folder.store, steady(12, NOW + 42 * HOUR, hs=2.0, tp=8.0).iloc[::3])
    assert wave_data(folder)["time"].tolist() == [NOW + hours * HOUR for hours in (42, 45, 48)]


def test_wave_data_up_to_the_present_is_no_forecast(folder):
    write_sea_states(folder.store, steady(6, NOW - 6 * HOUR, hs=1.0, tp=8.0))
    with pytest.raises(NoForecast, match="publish a forecast to hullwatch/v1/example/metocean"):
        stored_forecast(folder, moored().vessel)


def test_gaps_and_a_period_that_is_over_are_said():
    ahead = hourly("old.csv", steady(24, hs=2.0, tp=8.0).iloc[::12], moored().vessel)
    assert (ahead.start, ahead.end) == (START, START + 24 * HOUR)
    assert "12 of the 24 hours have no forecast" in ahead.notes[0]
    assert "not what happened" in ahead.notes[1]

"""Ship to shore."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from analysis.errors import InputError
from models.climate.sea_states import complete
from monitor.ledger.totals import read_totals
from monitor.service.importer import import_file
from monitor.service.pipeline import Pipeline
from monitor.service.view import View
from tests.support.keeping import DAILY, answer, command, daily, peer_damage_on_d, reject_third_day
from tests.support.monitoring import (
    DAMAGE_PER_RANGE3,
    ONE_GAUGE,
    START,
    Monitored,
    block,
    peer_range3,
    write_vessel,
)
from tests.support.quality import THREE_GAUGES, three_gauges

COUNTED = np.concatenate([DAILY[0], DAILY[1], DAILY[3]])  # the third day is rejected


@pytest.fixture(scope="module")
def ship(tmp_path_factory):
    """`early` has half of the second day; `first` and `last` overlap in all of it."""
    folder = tmp_path_factory.mktemp("ship")
    monitored = Monitored(write_vessel(folder), folder / "data")
    on_board = [monitored.vessel_path, "--data", monitored.data]

    def send(name, *period):
        return answer("export", *on_board, "--out", folder / f"{name}.hwr", *period)["file"]

    waves = complete(pd.DataFrame({"time": [START], "hs": 2.5, "tp": 9.0, "simulated": False}))
    monitored.take([*daily([0]), daily([1])[0].part(0, 1800)], waves)
    early = send("early")
    monitored.take(daily(range(4)))
    reject_third_day(on_board, "loose")
    first, last = send("first", "--end", "2026-01-06"), send("last", "--start", "2026-01-06")
    return SimpleNamespace(on_board=on_board, totals=monitored.take(), early=early, first=first, last=last)


def ashore(tmp_path, files, text=ONE_GAUGE, influx=None):
    monitored = Monitored(write_vessel(tmp_path, text), tmp_path / "data", influx)
    options = ["--data", monitored.data, *(["--influx", influx] if influx else [])]
    notes = [
        note
        for file in files
        for note in answer("import", monitored.vessel_path, file, *options)["files"][0]["notes"]
    ]
    return monitored, notes


def test_any_order_gives_the_ships_totals(ship, tmp_path, influx_url):
    order = "last first early" if influx_url else "early first last last"
    monitored, notes = ashore(tmp_path, [getattr(ship, name) for name in order.split()], influx=influx_url)
    totals = monitored.take()
    assert totals == ship.totals
    measured = totals.hotspots["deck"].sources["measured"].damage
    assert measured == pytest.approx(peer_range3(COUNTED) * DAMAGE_PER_RANGE3)
    assert notes == ["left out 1 day, as the ship has sent a later edition"] * order.endswith("early")
    (monitored.data / "journal.sqlite").unlink()
    assert monitored.take() == ship.totals
    with View(monitored.vessel_path, monitored.data) as view:
        assert (view.is_outdated, view.recent(600), view.conditions()["hs"].max()) == (False, {}, 2.5)
        assert view.latest().channels["L1"]["max"] == DAILY[3].max()


def test_a_running_service_takes_a_revision_in(ship, tmp_path):
    with Monitored(write_vessel(tmp_path), tmp_path / "data").opened() as (folder, project):
        pipeline = Pipeline(folder, project)
        for file, samples in ((ship.early, 5400), (ship.first, 7200)):
            import_file(folder, project.vessel, tmp_path / file, None, None)
            for day in pipeline.due():
                pipeline.work(day)
            assert read_totals(folder.journal, project.vessel, None).channels["L1"].samples == samples


def test_the_shores_own_curve_applies_and_the_difference_is_told(ship, tmp_path):
    text = ONE_GAUGE.replace('sn_curve = "cubic"', 'sn_curve = "dnv-c203-2016-air-d"')
    monitored, notes = ashore(tmp_path, [ship.first, ship.last], text)
    measured = monitored.take().hotspots["deck"].sources["measured"].damage
    assert measured == pytest.approx(peer_damage_on_d(0.206 * COUNTED), rel=0.002)
    assert 'differs in hot_spots.deck.sn_curve ("cubic" on board)' in notes[0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (ONE_GAUGE.replace("small", "other"), "data of 'small', not 'other'"),
        (ONE_GAUGE + "[monitor]\nwindow_minutes = 20", "set monitor.window_minutes = 30, as on board"),
    ],
    ids=["vessel", "windows"],
)
def test_a_file_that_does_not_fit_is_refused(ship, tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        ashore(tmp_path, [ship.last], text)
    assert Monitored(tmp_path / "vessel.toml", tmp_path / "data").take().windows == 0


def test_the_ships_verdicts_hold_where_the_shore_lacks_the_sound_days(tmp_path):
    monitored, values = Monitored(write_vessel(tmp_path, THREE_GAUGES), tmp_path / "ship"), three_gauges(8)
    sound = block(values[:, :-1800], 3600, 1, ("L1", "L2", "L3"))
    monitored.take([sound, block(values[:, -1800:] * [[2], [1], [1]], 3600 + 86_400, 1, sound.channels)])
    file = tmp_path / "last.hwr"
    command("export", monitored.vessel_path, "--data", monitored.data, "--out", file, "--start", "2026-01-07")
    channels = ashore(tmp_path, [file], THREE_GAUGES)[0].take().channels
    assert [channel.rejected_windows for channel in channels.values()] == [3, 0, 0]


def test_an_old_file_does_no_harm_on_board(ship):
    assert "results of its own" in command("import", *ship.on_board, ship.early).stderr
    assert answer("status", *ship.on_board)["channels"]["L1"]["samples"] == 4 * 3600

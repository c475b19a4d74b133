"""Samples expire; results do not, and never go stale in silence."""

import shutil
import time

import numpy as np
import pytest

from analysis.errors import InputError
from monitor.keeping import retention
from monitor.quality.rulings import new_ruling
from monitor.samples.block import DAY
from monitor.service.intake import take_blocks
from monitor.service.judging import make_ruling
from monitor.service.pipeline import Pipeline
from monitor.stores.contract import SAMPLES, StoreUnavailable, days_of
from monitor.stores.influx_link import InfluxLink
from tests.support.keeping import DAILY, WHOLE, daily, expired, keeping_one_day, peer_damage_on_d, tidy
from tests.support.monitoring import (
    DAMAGE_PER_RANGE3,
    ONE_GAUGE,
    START_NS,
    Monitored,
    block,
    peer_range3,
    write_vessel,
)

RANGE3 = peer_range3(WHOLE)
WITH_GAIN = ONE_GAUGE.replace('unit = "microstrain"', 'unit = "microstrain"\ngain = 2')
SECOND_GAUGE = '[sensors.L2]\nkind = "strain"\nunit = "microstrain"\n'


@pytest.fixture(scope="module")
def template(tmp_path_factory):
    return expired(tmp_path_factory.mktemp("expired"))


@pytest.fixture
def monitored(template, tmp_path):
    shutil.copytree(template.data, tmp_path / "data")
    return Monitored(write_vessel(tmp_path), tmp_path / "data")


def measured(totals):
    share = totals.hotspots["deck"].sources["measured"]
    return share.hours, share.damage


def assert_whole(totals):
    assert totals.channels["L1"].samples == len(WHOLE)
    assert totals.channels["L1"].sum_range3 == pytest.approx(RANGE3, rel=1e-12)
    assert measured(totals) == pytest.approx((2, RANGE3 * DAMAGE_PER_RANGE3), rel=1e-9)
    assert totals.warnings == []


def test_totals_outlive_the_samples_a_late_fragment_and_the_journal(tmp_path, influx_url):
    monitored = expired(tmp_path, influx_url)
    with monitored.opened() as (folder, _):
        assert folder.store.read_blocks(START_NS, START_NS + DAY // 2) == []
    assert_whole(monitored.take([block(DAILY[0][100:200], 50)]))
    (monitored.data / "journal.sqlite").unlink()
    assert_whole(monitored.take())


def test_a_new_curve_and_factor_apply_from_the_histograms(monitored, tmp_path):
    edited = ONE_GAUGE.replace('sn_curve = "cubic"', 'sn_curve = "dnv-c203-2016-air-d"') + "scf_weld = 1.37"
    write_vessel(tmp_path, edited)
    with monitored.opened() as (folder, _):  # so that every day depends on its histograms
        for day in days_of(folder.store, SAMPLES):
            assert folder.store.drop_blocks(day, folder.store.count_blocks(day))
    assert measured(monitored.take()) == pytest.approx((2, peer_damage_on_d(1.37 * 0.206 * WHOLE)), rel=0.001)
    write_vessel(tmp_path)
    assert_whole(monitored.take())


def test_a_calibration_is_not_guessed_and_the_loggers_file_mends_it(monitored, tmp_path):
    write_vessel(tmp_path, WITH_GAIN)
    totals = monitored.take()
    rest = peer_range3(np.concatenate(DAILY[1:]))
    assert measured(totals) == pytest.approx((1.5, 8 * rest * DAMAGE_PER_RANGE3))
    assert totals.hotspots["deck"].outdated_hours == totals.channels["L1"].outdated_hours == 0.5
    assert "0.5 measured hours of L1, hot spot deck are not counted" in totals.warnings[0]
    assert measured(monitored.take(daily([0]))) == pytest.approx((2, 8 * RANGE3 * DAMAGE_PER_RANGE3))


@pytest.mark.parametrize(
    "mistake", [WITH_GAIN, ONE_GAUGE.replace("L1", "L7"), ONE_GAUGE.replace("deck", "dek")], ids=range(3)
)
def test_a_mistake_that_is_taken_back_has_destroyed_nothing(monitored, tmp_path, mistake):
    before = monitored.take([block(DAILY[0], 86_400 * 4)])  # another day is due
    write_vessel(tmp_path, mistake)
    assert monitored.take().hotspots != before.hotspots
    assert tidy(monitored) == 4
    write_vessel(tmp_path)
    assert monitored.take() == before


def test_a_later_calibration_and_a_new_hot_spot_leave_old_results_alone(monitored, tmp_path):
    dated = 'unit = "microstrain"\ncalibrations = [{ start = 2026-02-01, gain = 2 }]'
    more = '[hot_spots.new]\nsn_curve = "cubic"\nstress_from = { strain = ["L1"] }'
    write_vessel(tmp_path, ONE_GAUGE.replace('unit = "microstrain"', dated) + more)
    assert_whole(totals := monitored.take())
    assert totals.hotspots["new"].sources["measured"].hours == 1.5


def test_another_window_length_is_refused_and_what_came_meanwhile_counts(monitored, tmp_path):
    write_vessel(tmp_path, ONE_GAUGE + "[monitor]\nwindow_minutes = 20")
    with pytest.raises(InputError, match=r"2026-01-05 .* set monitor.window_minutes = 30 again"):
        monitored.take()
    with monitored.opened() as (folder, project):  # a service goes on storing
        take_blocks(folder, project.vessel, [block(DAILY[0][:600], 86_400 * 3 + 1800)])
    write_vessel(tmp_path)
    assert monitored.take().channels["L1"].samples == len(WHOLE) + 600


def test_a_ruling_that_is_taken_back_brings_the_damage_back(monitored):
    for decision, hours in (("reject", 1.5), ("automatic", 2)):
        with monitored.opened() as (folder, project):
            period = "2026-01-05", "2026-01-06"
            make_ruling(folder, new_ruling(project.vessel, ["L1"], period, decision, "why", "me"))
        totals = monitored.take()
        assert measured(totals)[0] == hours
    assert_whole(totals)


def test_the_backlog_of_another_logger_joins_an_expired_window(monitored, tmp_path):
    write_vessel(tmp_path, ONE_GAUGE + SECOND_GAUGE)
    assert_whole(totals := monitored.take([block(DAILY[3], channels=("L2",))]))
    assert totals.channels["L2"].sum_range3 == pytest.approx(peer_range3(DAILY[3]))


def test_samples_that_were_never_marked_are_counted_before_they_go(tmp_path):
    monitored = Monitored(write_vessel(tmp_path), tmp_path / "data")
    monitored.take(daily())
    with monitored.opened() as (folder, _):  # as after a crash; it reaches into the next day
        folder.store.write_blocks([block(DAILY[1][:1000], 3400)])
    assert tidy(monitored) == 3
    (monitored.data / "journal.sqlite").unlink()
    assert monitored.take().channels["L1"].samples == len(WHOLE) + 1000


def test_a_backlog_is_waited_for(monitored, monkeypatch):
    with monitored.opened() as (folder, project):
        pipeline = Pipeline(folder, keeping_one_day(project))
        take_blocks(folder, project.vessel, [block(DAILY[0][:900], -86_400)])
        monkeypatch.setattr("monitor.service.pipeline.QUIET", 0.0)
        for _ in range(3):
            pipeline.tidy()  # at first it is marked, and then its window is incomplete
            for day in pipeline.due():
                pipeline.work(day)
        assert len(days_of(folder.store, SAMPLES)) == 4
        later = time.monotonic() + retention.PATIENCE
        monkeypatch.setattr(time, "monotonic", lambda: later)
        pipeline.tidy()
        assert len(days_of(folder.store, SAMPLES)) == 3


def test_clocks_that_jump_years_ahead_cost_one_day(monitored, monkeypatch):
    monkeypatch.setattr(time, "time_ns", lambda: START_NS + 4000 * DAY)
    assert tidy(monitored) == 3
    monitored.take([block(DAILY[0], 86_400 * 3999)])
    assert tidy(monitored) == 3


def test_nothing_expires_by_default(monitored):
    monitored.take(daily([0]))
    assert tidy(monitored, lambda project: project) == 4


def test_an_influxdb_that_cannot_delete_is_reported(tmp_path, influx, monkeypatch):
    monitored = Monitored(write_vessel(tmp_path), tmp_path / "data", influx.new_database())
    monitored.take([block([1, 2, 1], 86_400 * day) for day in range(4)])
    query = InfluxLink.query
    monkeypatch.setattr(InfluxLink, "query", lambda s, text, **v: query(s, text.replace("DELETE", "NO"), **v))
    with pytest.raises(StoreUnavailable, match=r"cannot be deleted.*raw_retention_days"):
        tidy(monitored)
    assert monitored.take().channels["L1"].samples == 12

"""Verdicts that need other windows, through a data folder. Expected counts are the `rainflow` package's."""

import sqlite3
from contextlib import closing

import numpy as np
import pytest

from analysis.errors import InputError
from monitor.formats.vessel_file import read_vessel
from monitor.quality.rulings import new_ruling, read_rulings
from monitor.samples.block import DAY
from monitor.service.judging import make_ruling
from monitor.service.view import View
from tests.support.monitoring import (
    DAMAGE_PER_RANGE3,
    ONE_GAUGE,
    START_NS,
    Monitored,
    block,
    peer_range3,
    write_vessel,
)
from tests.support.quality import THREE_GAUGES, WINDOW, logged, sea, three_gauges, verdicts

GAUGES = ("L1", "L2", "L3")
SOUND = logged(sea(4 * 3600) + 200 * np.sin(np.arange(28_800) / 6000))


def one_gauge(tmp_path, keys="", more="", influx=None):
    text = ONE_GAUGE.replace('"microstrain"', f'"microstrain"\n{keys}') + more
    return Monitored(write_vessel(tmp_path, text), tmp_path / "data", influx)


def rule(monitored, start, end, decision):
    with monitored.opened() as (folder, project):
        make_ruling(
            folder, new_ruling(project.vessel, ["L1"], (start, end), decision, "seen on deck", "Kari")
        )
    return monitored.take()


@pytest.fixture(scope="module")
def faulty():
    """26 hours, and the windows that are not sound."""
    values, expected = three_gauges(26), {}

    def during(row, first, stop, *verdict):
        expected.update({(GAUGES[row], window): verdict for window in range(first, stop)})
        return row, slice(first * WINDOW, stop * WINDOW)

    values[during(0, 2, 5, "rejected", "gain")] *= 1.6
    values[during(1, 40, 46, "rejected", "noise")] += np.random.default_rng(1).normal(0, 8, 6 * WINDOW)
    values[during(2, 60, 63, "rejected", "disagreement")] *= -1
    values[during(0, 100, 110, "noted", "drift")] += np.arange(10 * WINDOW) / WINDOW * 25 + 12.5
    values[0, 110 * WINDOW :] += 250
    values[during(0, 130, 140, "rejected", "gain")] = logged(np.full(10 * WINDOW, 80.0))  # come loose
    values[0, 140 * WINDOW :] -= 400  # and zeroed when it was bonded again
    expected["L1", 140] = ("repaired", "step")
    return values, expected


def test_the_right_gauge_is_blamed_however_the_samples_arrive(tmp_path, faulty):
    values, expected = faulty
    blocks = [block(part, 7200 * i, 1, GAUGES) for i, part in enumerate(np.split(values, 13, axis=1))]
    at_once, piecemeal = (Monitored(write_vessel(tmp_path, THREE_GAUGES), tmp_path / name) for name in "ab")
    totals = at_once.take(blocks)
    found = verdicts(at_once)
    assert {k: v for k, v in found.items() if v[0] == "rejected"} == {
        k: v for k, v in expected.items() if v[0] == "rejected"
    }
    assert found["L1", 140] == expected["L1", 140]
    assert sum(found.get(("L1", window)) == ("noted", "drift") for window in range(100, 110)) >= 8
    assert set(found) - set(expected) <= {("L1", 110)}
    assert totals.hotspots["deck"].sources["design"].hours == pytest.approx(13 / 6)
    assert totals.channels["L1"].raw_sum_range3 == pytest.approx(peer_range3(values[0]))
    for delivery in np.array_split(np.random.default_rng(0).permutation(13), 4):
        last = piecemeal.take([blocks[index] for index in delivery])
    assert (last, verdicts(piecemeal)) == (totals, found)
    (tmp_path / "b" / "journal.sqlite").unlink()
    assert piecemeal.take() == totals


def test_a_fault_that_outlasts_the_sound_days_never_becomes_the_rule(tmp_path):
    monitored, values = Monitored(write_vessel(tmp_path, THREE_GAUGES), tmp_path / "data"), three_gauges(1)
    blocks = [block(values * [[1 + (day > 8)], [1], [1]], day * 86_400, 1, GAUGES) for day in range(24)]
    channels = monitored.take(blocks).channels
    assert [channels[name].rejected_windows for name in GAUGES] == [15 * 6, 0, 0]


# Within a window, between two, between two days, and in a gap
@pytest.mark.parametrize(("at", "gap"), [(5000, 0), (3600, 0), (7200, 0), (10_800, 600)])
def test_a_new_zero_leaves_no_false_cycle_in_the_residue(tmp_path, at, gap):
    sound = SOUND.copy()
    sound[at - gap : at] = np.nan
    values, monitored = sound + 2000 * (np.arange(len(sound)) >= at), one_gauge(tmp_path)
    totals = monitored.take([block(values)])
    assert peer_range3(values) > 2 * peer_range3(sound)
    assert totals.channels["L1"].sum_range3 == pytest.approx(peer_range3(sound), rel=0.01)
    assert totals.channels["L1"].raw_sum_range3 == pytest.approx(peer_range3(values))
    measured = totals.hotspots["deck"].sources["measured"].damage
    assert measured == pytest.approx(peer_range3(sound) * DAMAGE_PER_RANGE3, rel=0.01)
    with View(monitored.vessel_path, monitored.data) as view:
        assert view.damage_history("deck", totals)["measured"].iloc[-1] == pytest.approx(measured)


def test_the_steps_of_a_gauge_that_drifts_and_is_zeroed_do_not_add_up_for_ever(tmp_path):
    hour = logged(sea(3600, 10)) + np.where(np.arange(7200) < 3000, 300, 0)  # it has drifted, and is zeroed
    totals = one_gauge(tmp_path).take([block(hour, 30 * 86_400 * month) for month in range(24)])
    assert totals.channels["L1"].sum_range3 < 0.03 * (24 * 300) ** 3 / 2


def test_a_ruling_moves_the_totals_and_stays_on_record(tmp_path, influx_url):
    values = SOUND.copy()
    values[1000] += 3000
    values[7200:10_800] = np.minimum(values[7200:10_800], 200)
    monitored = one_gauge(tmp_path, more="design_damage_per_year = 0.04", influx=influx_url)
    first = monitored.take([block(values)])
    assert verdicts(monitored, 8) == {("L1", 0): ("repaired", "spike"), ("L1", 2): ("rejected", "clipped")}
    assert first.hotspots["deck"].sources["design"].damage == pytest.approx(0.04 * 0.5 / 8766)

    accepted = rule(monitored, "2026-01-05T23:00", "2026-01-06T03:00", "accept")
    assert accepted.channels["L1"].sum_range3 == pytest.approx(peer_range3(np.delete(values, 1000)))
    as_logged = rule(monitored, "2026-01-05T23:00", "2026-01-05T23:30", "as-logged")
    assert as_logged.hotspots["deck"].damage == pytest.approx(peer_range3(values) * DAMAGE_PER_RANGE3)
    marked = rule(monitored, "2026-01-06T03:10+01:00", "2026-01-07", "reject")
    assert marked.hotspots["deck"].sources["design"].hours == pytest.approx(1)
    assert marked.channels["L1"].sum_range3 == pytest.approx(peer_range3(values[:21_600]))
    assert rule(monitored, "2026-01-01", "2026-02-01", "automatic") == first

    assert [r.decision for r in read_rulings(monitored.data)] == [
        "accept",
        "as-logged",
        "reject",
        "automatic",
    ]
    with monitored.opened() as (folder, _):
        stored = folder.store.read_blocks(START_NS, START_NS + DAY)
    assert np.array_equal(np.hstack([b.values[0] for b in stored]), values)


def test_a_ruling_on_expired_samples_takes_only_its_own_windows(tmp_path):
    monitored = one_gauge(tmp_path)
    monitored.take([block(SOUND)])
    with closing(sqlite3.connect(monitored.data / "store.sqlite")) as link, link:
        link.execute("DELETE FROM blocks")
    totals = rule(monitored, "2026-01-06T02:00", "2026-01-06T03:00", "reject")
    measured = totals.hotspots["deck"].sources["measured"]
    assert (measured.hours, measured.damage) == pytest.approx(
        (3, peer_range3(SOUND[:21_600]) * DAMAGE_PER_RANGE3)
    )


def test_a_calibration_holds_from_its_time_on(tmp_path):
    values = np.concatenate([SOUND[:5000], (SOUND[5000:] - 30) / 2])
    monitored = one_gauge(
        tmp_path, "calibrations = [{ start = 2026-01-06T00:41:40+01:00, gain = 2, offset = 30 }]"
    )
    assert monitored.take([block(values)]).channels["L1"].sum_range3 == pytest.approx(peer_range3(SOUND))
    assert verdicts(monitored, 8) == {}


def test_a_new_sensor_starts_where_the_old_one_ended(tmp_path):
    blocks = [block(SOUND[:14_400]), block(SOUND[14_400:] + 1500, 3 * 86_400)]
    assert one_gauge(tmp_path).take(blocks).channels["L1"].sum_range3 > 1.5 * peer_range3(SOUND)
    replaced = one_gauge(tmp_path, "replaced = [2026-01-07]").take()
    assert replaced.channels["L1"].sum_range3 == pytest.approx(peer_range3(SOUND), rel=0.01)


def test_temperature_is_taken_out_and_its_absence_is_noted(tmp_path):
    warmth = 15 + 30 * np.sin(np.arange(len(SOUND)) / 5000)
    monitored = one_gauge(
        tmp_path,
        'temperature = { channel = "T", coefficient = 12, reference = 15 }',
        '[sensors.T]\nkind = "temperature"\nunit = "degC"',
    )
    monitored.take([block(SOUND + 12 * (warmth - 15))])
    assert set(verdicts(monitored, 8).values()) == {("noted", "temperature")}
    totals = monitored.take([block(warmth[::20], rate=0.1, channels=("T",))])
    assert totals.channels["L1"].sum_range3 == pytest.approx(peer_range3(SOUND), rel=0.003)
    assert verdicts(monitored, 8) == {}


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ('replaced = ["2026-01-07"]', "replaced.0: must be a date or a time without quotes"),
        ("replaced = [2026-01-07T10:00:00]", "replaced.0: the time has no zone"),
        ("replaced = [2026-01-07, 2025-01-07]", "list replaced in the order of time"),
        ("calibrations = [{ start = 2026-01-07, gain = 0 }]", "gain must not be 0"),
        ("calibrations = [{ start = 2026-01-07, gian = 2 }]", "did you mean 'gain'"),
        ('temperature = { channel = "L1", coefficient = 1 }', "'L1' is no sensor of the kind 'temperature'"),
    ],
)
def test_bad_sensor_keys_name_the_cause(tmp_path, keys, message):
    with pytest.raises(InputError, match=f"sensors.L1.*{message}"):
        read_vessel(one_gauge(tmp_path, keys).vessel_path)

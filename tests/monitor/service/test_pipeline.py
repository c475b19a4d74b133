"""Results depend on the samples, not on their delivery."""

import shutil
import sqlite3
from contextlib import closing
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from analysis.errors import InputError
from monitor.ledger.totals import read_totals
from monitor.samples.block import DAY, SECOND
from monitor.service import pipeline
from monitor.service.folder import DataFolder
from monitor.service.intake import take_blocks
from tests.support.monitoring import (
    DAMAGE_PER_RANGE3,
    ONE_GAUGE,
    START_NS,
    Monitored,
    block,
    peer_range3,
    strain,
    write_vessel,
)

VALUES = strain(3 * 3600 + 100)
RANGE3 = peer_range3(VALUES)


@pytest.fixture
def monitored(tmp_path, influx_url):
    return Monitored(write_vessel(tmp_path), tmp_path / "data", influx_url)


def stored(monitored, kind="channel"):
    with monitored.opened() as (folder, _):
        return [r for r in folder.store.read_records(kind, START_NS - DAY, START_NS + DAY) if r.values]


def assert_whole(totals):
    assert totals.channels["L1"].samples == len(VALUES)
    assert totals.channels["L1"].sum_range3 == pytest.approx(RANGE3, rel=1e-12)
    assert totals.hotspots["deck"].damage == pytest.approx(RANGE3 * DAMAGE_PER_RANGE3, rel=1e-9)
    assert totals.hours == pytest.approx(len(VALUES) / 7200)


def test_no_cycle_is_lost_at_the_edge_of_a_window_or_a_day(monitored):
    assert_whole(monitored.take([block(VALUES)]))
    windows = stored(monitored)
    assert len(windows) == 7
    assert sum(record.values["sum_range3"] for record in windows) < 0.9 * RANGE3  # so the edges do matter


@pytest.mark.parametrize("seed", range(3))
def test_shuffled_repeated_and_overlapping_deliveries_with_restarts(monitored, seed):
    random = np.random.default_rng(seed)
    edges = [0, *np.sort(random.choice(len(VALUES), 40, replace=False)), len(VALUES)]
    spans = [(first, stop + random.integers(50)) for first, stop in pairwise(edges)]
    blocks = [block(VALUES[first:stop], first / 2) for first, stop in spans]
    blocks += [replace(b, start=b.start + int(random.integers(-1000, 1000)) * 1000) for b in blocks[1:30:3]]
    for delivery in np.array_split(random.permutation(len(blocks)), 6):
        totals = monitored.take([blocks[index] for index in delivery])
    assert_whole(totals)
    assert totals.channels["L1"].conflicts == 0


def test_rival_values_give_one_answer_in_either_order_and_are_counted(tmp_path):
    rivals, found = [block([0, 5, 0, 9, 0]), block([0, 7, 0, 8, 0])], []
    for order in (1, -1):
        monitored = Monitored(write_vessel(tmp_path), tmp_path / str(order))
        found.append([monitored.take([rival]) for rival in rivals[::order]][-1].channels["L1"])
    assert found[0] == found[1]
    assert (found[0].samples, found[0].conflicts, found[0].sum_range3) == (5, 2, 7**3 + 9**3)


def test_a_repeated_delivery_writes_no_new_revision(monitored):
    for _ in range(2):
        monitored.take([block(VALUES)])
    assert {r.revision for kind in ("window", "channel", "hot_spot") for r in stored(monitored, kind)} == {0}


def test_an_open_window_counts_at_once_and_is_stored_when_whole_or_quiet(monitored, monkeypatch):
    with monitored.opened() as (folder, project):
        running = pipeline.Pipeline(folder, project)

        def deliver(first, stop):
            take_blocks(folder, project.vessel, [block(VALUES[first:stop], first / 2)])
            for day in running.due():
                running.work(day)
            assert running.due() == []
            totals = read_totals(folder.journal, project.vessel, None)
            assert totals.channels["L1"].sum_range3 == pytest.approx(peer_range3(VALUES[:stop]))
            return [(record.values["samples"], record.revision) for record in stored(monitored)]

        assert deliver(0, 1000) == deliver(1000, 2000) == []
        assert deliver(2000, 4000) == [(3600, 0)]
        monkeypatch.setattr(pipeline, "QUIET", 0.0)
        assert deliver(4000, 4000) == [(3600, 0), (400, 0)]


def test_a_changed_vessel_file_leaves_no_old_number(monitored, tmp_path):
    monitored.take([block(VALUES)])
    write_vessel(tmp_path, ONE_GAUGE + "scf_axial = 2\n[monitor]\nwindow_minutes = 20\n")
    assert monitored.take().hotspots["deck"].damage == pytest.approx(8 * RANGE3 * DAMAGE_PER_RANGE3)
    assert [r.start for r in stored(monitored)] == [START_NS + i * 1200 * SECOND for i in range(10)]
    write_vessel(tmp_path)
    assert_whole(monitored.take())


def test_a_channel_counts_once_the_vessel_file_has_it(monitored, tmp_path):
    monitored.take([block([VALUES, 2 * VALUES], channels=("L1", "L9"))])
    write_vessel(tmp_path, ONE_GAUGE + '[sensors.L9]\nkind = "strain"\nunit = "microstrain"')
    assert monitored.take().channels["L9"].sum_range3 == pytest.approx(8 * RANGE3)


def test_a_lost_journal_is_rebuilt_from_the_store(monitored):
    monitored.take([block(VALUES)])
    if monitored.influx:
        shutil.rmtree(monitored.data)
    else:
        (monitored.data / "journal.sqlite").unlink()
    assert_whole(monitored.take())


def test_a_folder_refuses_another_vessel_another_store_and_a_newer_format(tmp_path, influx):
    data = tmp_path / "data"
    Monitored(write_vessel(tmp_path), data).take([block([1, 2, 1])])
    with pytest.raises(InputError, match="holds the data of 'small'"):
        DataFolder(data, "other")
    with pytest.raises(InputError, match="its data is in the embedded store"):
        DataFolder(data, "small", influx.new_database())
    with closing(sqlite3.connect(data / "store.sqlite")) as link:
        link.execute("PRAGMA user_version = 99")
    with pytest.raises(InputError, match="format 99 needs a newer Hullwatch"):
        DataFolder(data, "small")

"""What both stores must do alike."""

from dataclasses import replace

import numpy as np
import pytest

from monitor.samples.block import DAY, SECOND, Block, joined
from monitor.service.folder import DataFolder
from monitor.stores.contract import SAMPLES, Record, stored_days
from tests.support.monitoring import START_NS, block, strain

EVER = (-25_000 * DAY, 80_000 * DAY)


@pytest.fixture
def store(tmp_path, influx_url):
    with DataFolder(tmp_path, "small", influx_url, create=True) as folder:
        yield folder.store


def test_samples_come_back_to_the_bit(store):
    values = np.stack([strain(1500), np.random.default_rng(0).normal(size=3000) * 1e-7])
    values[0, 5:9] = np.nan
    sent = block(values, start=0.123456789, channels=("L 1", 'é,="x'), simulated=True)
    store.write_blocks([sent])
    (back,) = joined(store.read_blocks(*EVER))
    assert (back.start, back.rate, back.channels, back.simulated) == (sent.start, 2, sent.channels, True)
    np.testing.assert_array_equal(back.values, values)


def test_a_block_far_beyond_a_servers_string_limit(store):
    values = np.random.default_rng(1).normal(size=(60, 12_000))  # 5.8 MB that do not compress
    store.write_blocks([block(values, rate=20, channels=tuple(map(str, range(60))))])
    np.testing.assert_array_equal(joined(store.read_blocks(*EVER))[0].values, values)


def test_a_repeat_changes_nothing_and_a_rival_replaces_nothing(store):
    for values in ([1, 2, 3], [1, 2, 3], [1, 2, 4], [1, 2]):
        store.write_blocks([block(values)])
    store.write_blocks([block([1, 2, 3], channels=("L2",))])
    found = sorted((b.channels[0], b.values[0].tolist()) for b in store.read_blocks(*EVER))
    assert found == [("L1", [1, 2]), ("L1", [1, 2, 3]), ("L1", [1, 2, 4]), ("L2", [1, 2, 3])]


def test_a_range_gives_the_blocks_that_reach_into_it(store):
    store.write_blocks([block(np.arange(400), start, rate=1) for start in (0, 1000, 2000)])

    def starts(first, stop):
        found = store.read_blocks(START_NS + first * SECOND, START_NS + stop * SECOND)
        return [(b.start - START_NS) // SECOND for b in found]

    assert starts(399, 1000) == [0]
    assert starts(400, 1001) == [1000]
    assert starts(400, 1000) == []
    assert starts(100, 5000) == [0, 1000, 2000]


def test_days_on_both_sides_of_1970_survive_tidying_and_late_data(store):
    days = [-365 * DAY, -DAY, 0, 20_000 * DAY]
    blocks = [Block(day + DAY - 2 * SECOND, 1.0, ("L1",), np.array([[1.0, 2, 3, 4]])) for day in days]
    store.write_blocks(blocks)
    store.tidy(EVER[1])
    store.write_blocks([blocks[0], replace(blocks[0], start=days[0])])
    assert len(store.read_blocks(*EVER)) == 5
    store.tidy(EVER[1])
    assert [b.start for b in store.read_blocks(*EVER)] == [days[0], *(b.start for b in blocks)]
    assert [b.start for b in store.read_blocks(0, SECOND)] == [-2 * SECOND]
    assert list(stored_days(store, SAMPLES)) == days


def test_the_highest_revision_of_a_record_counts_whole(store):
    arrays = {"counts": np.arange(5, dtype="<u4"), "residue": np.array([0.1, -1e300])}
    first = Record(
        "channel", "L 1/é(#)", -1800 * SECOND, {"mean": 0.1 + 0.2, "tz": 7.0, "max": 1e-300}, arrays
    )
    store.write_records([first])
    (back,) = store.read_records("channel", *EVER)
    assert back.key == first.key
    assert back.says_the_same(first)
    store.write_records([Record(*first.key, {"mean": 5.0}, revision=2)])
    store.write_records([Record(*first.key, {"mean": 9.0}, revision=1)])
    (back,) = store.read_records("channel", -1800 * SECOND, -1800 * SECOND + 1)
    assert (back.values, back.arrays, back.revision) == ({"mean": 5.0}, {}, 2)
    store.write_records([Record(*first.key, {}, revision=3)])
    assert store.read_records("channel", *EVER)[0].values == {}
    assert store.read_records("channel", -1800 * SECOND + 1, 0) == []
    assert store.read_records("hot_spot", *EVER) == []


def test_more_records_than_one_chunk_of_a_reply(store):
    records = [Record("window", f"n{i % 3}", (i // 3) * SECOND, {"value": float(i)}) for i in range(24_000)]
    store.write_records(records)
    assert [r.values["value"] for r in store.read_records("window", 0, DAY)] == list(range(24_000))


def test_an_empty_store(store):
    store.write_blocks([])
    store.write_records([])
    assert store.read_blocks(*EVER) == []
    assert list(stored_days(store, SAMPLES)) == []


def test_a_days_blocks_are_dropped_only_if_none_has_come_since_they_were_counted(store):
    day = START_NS - START_NS % DAY
    store.write_blocks([block([1, 2]), block([3, 4], 86_400)])
    store.tidy(EVER[1])
    counted = store.count_blocks(day)
    store.write_blocks([block([5, 6], 10)])
    assert not store.drop_blocks(day, counted)
    assert len(store.read_packed(day, day + DAY)) == 2
    assert store.drop_blocks(day, store.count_blocks(day))
    assert [b.values.tolist() for b in store.read_blocks(*EVER)] == [[[3, 4]]]

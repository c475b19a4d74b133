"""Whatever a message holds, it is stored or set aside, and harms no other."""

import json
import tempfile
import time
from datetime import UTC, datetime, timedelta
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from typer.testing import CliRunner

from hullwatch.cli import app
from monitor.formats.project import read_project
from monitor.messaging.binary import binary_payload
from monitor.messaging.subscriber import Message
from monitor.samples.block import DAY, SECOND
from monitor.service.folder import DataFolder
from monitor.service.receiver import Reader, set_aside, store
from monitor.stores.set_aside import SetAside
from tests.support.monitoring import (
    ONE_GAUGE,
    START,
    START_NS,
    Monitored,
    block,
    message,
    peer_range3,
    strain,
    write_vessel,
)

SAMPLES, METOCEAN = "hullwatch/v1/small/samples/deck", "hullwatch/v1/small/metocean"
GOOD = {"start": "2026-01-04T12:00:00Z", "rate": 10, "channels": {"L1": [12.1, None, 12.9]}}
ROW = {
    "time": "2026-01-04T12:00:00Z",
    "sea_hs": 2.5,
    "sea_tp": 7,
    "sea_from": 270,
    "stamp": "end",
    "duration": 1800,
}
VALUES = strain(3600)

_NUMBERS = st.floats() | st.integers() | st.sampled_from([10**400, 1e308, -1e-320, 0, -1, 2**63])
_TIMES = st.builds(
    lambda t, zone: t.isoformat() + zone, st.datetimes(), st.sampled_from(["Z", "", "+23:59", "-23:59"])
)
_JSON = st.recursive(
    st.none() | st.booleans() | _NUMBERS | _TIMES | st.text(st.characters(), max_size=8),
    lambda inner: (
        st.lists(inner, max_size=4) | st.dictionaries(st.just("L1") | st.text(max_size=3), inner, max_size=3)
    ),
    max_leaves=8,
)


@st.composite
def _damaged(draw):
    whole = [json.dumps(GOOD).encode(), json.dumps(ROW).encode(), binary_payload(block([1.5, 2], -86_400))]
    payload = draw(st.sampled_from(whole))
    for _ in range(draw(st.integers(1, 3))):
        at = draw(st.integers(0, len(payload)))
        new = draw(st.binary(max_size=8))
        payload = payload[:at] + new + payload[at + draw(st.just(len(new)) | st.integers(0, 8)) :]
    return payload


def _with_a_wrong_value(good):
    changes = st.dictionaries(st.sampled_from([*good, "simulated"]), _JSON, min_size=1, max_size=2)
    return changes.map(lambda change: json.dumps(good | change).encode())


_PAYLOADS = _damaged() | _with_a_wrong_value(GOOD) | _with_a_wrong_value(ROW) | st.binary(max_size=40)
_ANY = st.builds(Message.of, st.sampled_from([SAMPLES, METOCEAN]), _PAYLOADS)


@pytest.fixture(scope="module")
def vessel(tmp_path_factory):
    return read_project(write_vessel(tmp_path_factory.mktemp("vessel"))).vessel


def deliver(folder, vessel, messages):
    reader = Reader(vessel)
    reader.cover(folder.journal.span())
    batch = reader.read([m if isinstance(m, Message) else Message.of(SAMPLES, m.encode()) for m in messages])
    store(folder, vessel, batch)
    set_aside(folder, batch)
    return batch


@settings(max_examples=400)
@given(_ANY)
def test_the_parser_foresees_every_refusal(vessel, any_message):
    reason = Reader(vessel).read([any_message]).refused.get(any_message, "")
    assert "cannot be read" not in reason  # the words of the last resort, for an exception of another kind
    assert reason.isprintable()


@settings(max_examples=40)
@given(st.lists(_ANY, min_size=1, max_size=6), st.randoms(use_true_random=False))
def test_good_messages_around_bad_ones_are_all_stored(vessel, others, random):
    good = [Message.of(SAMPLES, message({"L1": VALUES[i : i + 10]}, i).encode()) for i in range(0, 30, 10)]
    good += [Message.of(SAMPLES, binary_payload(block(VALUES[30:40], 30)))]
    with tempfile.TemporaryDirectory() as path, DataFolder(Path(path), "small", create=True) as folder:
        batch = deliver(folder, vessel, random.sample([*good, *others], len(good) + len(others)))
        stored = {b.start: b.values[0].tolist() for b in folder.store.read_blocks(START_NS, START_NS + DAY)}
        kept = {(k.topic, k.reason) for k in folder.set_aside}
    for first in range(0, 40, 10):
        assert stored[START_NS + first * SECOND] == VALUES[first : first + 10].tolist()
    assert kept == {(m.topic, reason) for m, reason in batch.refused.items()}
    assert not batch.refused.keys() & set(good)


def test_of_a_message_that_is_too_large_the_beginning_is_kept(tmp_path, vessel):
    with DataFolder(tmp_path, "small", create=True) as folder:
        deliver(folder, vessel, [" " * 16_000_000 + json.dumps(GOOD)])
        (kept,) = folder.set_aside
    assert "the limit is 16,000,000" in kept.reason
    assert len(kept.payload) == 65_536


def test_what_is_set_aside_takes_bounded_room_and_stays_counted(tmp_path):
    aside = SetAside(tmp_path, room=10_000)
    aside.add([("topic", "reason", bytes([i]) * 2000) for i in (*range(10), 9, 9)])
    assert ([k.payload[0] for k in aside], aside.count(), aside.dropped()) == ([6, 7, 8, 9], 10, 6)


def seconds_to(when):
    return (when - START).total_seconds()


@pytest.mark.parametrize(
    ("offset", "reason"),
    [
        (lambda: seconds_to(datetime(2099, 1, 1, tzinfo=UTC)), "the time here"),
        (lambda: seconds_to(datetime.now(UTC) + timedelta(hours=1)), "time zone"),
        (lambda: seconds_to(datetime(2006, 5, 22, tzinfo=UTC)), "over a year before"),
    ],
    ids=["far future", "local time", "far past"],
)
def test_one_wrong_stamp_changes_no_total(tmp_path, offset, reason):
    monitored = Monitored(write_vessel(tmp_path), tmp_path / "data")
    pieces = [message({"L1": VALUES[i : i + 600]}, i / 2) for i in range(0, len(VALUES), 600)]
    with monitored.opened() as (folder, project):
        batch = deliver(folder, project.vessel, [*pieces[:3], message({"L1": [1, 2]}, offset()), *pieces[3:]])
    totals = monitored.take()
    assert (totals.hours, totals.windows) == (1, 2)
    assert totals.channels["L1"].sum_range3 == pytest.approx(peer_range3(VALUES), rel=1e-9)
    assert len(batch.wrong_clocks) == 1
    assert reason in batch.refused[batch.wrong_clocks.pop()]


def test_a_reset_clock_is_known_even_in_an_empty_folder(vessel):
    reset = Message.of(SAMPLES, json.dumps(GOOD | {"start": "1970-01-01T00:02:00Z"}).encode())
    simulated = Message.of(SAMPLES, json.dumps(json.loads(reset.payload) | {"simulated": True}).encode())
    assert list(Reader(vessel).read([reset, simulated]).refused) == [reset]


def test_samples_go_on_when_this_machines_clock_is_set_back(vessel, monkeypatch):
    monkeypatch.setattr(time, "time_ns", lambda: START_NS - 9000 * DAY)
    reader = Reader(vessel)
    reader.cover((START_NS - DAY, START_NS))
    onward, stray = (Message.of(SAMPLES, message({"L1": [1]}, start).encode()) for start in (60, 10**7))
    assert list(reader.read([onward, stray]).refused) == [stray]


def command(*arguments):
    done = CliRunner().invoke(app, [*map(str, arguments), "--json"], catch_exceptions=False)
    return json.loads(done.stdout)


def test_a_wrong_clock_and_a_missing_channel_are_put_right_afterwards(tmp_path):
    monitored, late = Monitored(write_vessel(tmp_path), tmp_path / "data"), 50 * 365 * 86_400
    with monitored.opened() as (folder, project):
        first = message({"L1": VALUES[:3600], "L2": VALUES[:3600]})
        deliver(folder, project.vessel, [first, message({"L1": VALUES[3600:]}, 1800 + late), "{"])
    aside = ["set-aside", monitored.vessel_path, "--data", monitored.data]
    assert command(*aside, "--retry", "--out", tmp_path / "kept")["stored"] == 0
    assert (tmp_path / "kept" / "3.message").read_text() == "{"
    done = command(*aside, "--retry", "--logger", "deck", "--first", 2, "--shift", -late)
    assert (done["stored"], done["kept"]) == (1, 1)
    write_vessel(tmp_path, ONE_GAUGE + '[sensors.L2]\nkind = "strain"\nunit = "microstrain"')
    assert command(*aside, "--retry")["stored"] == 1
    channels = monitored.take().channels
    assert channels["L1"].sum_range3 == pytest.approx(peer_range3(VALUES), rel=1e-9)
    assert channels["L2"].raw_sum_range3 == pytest.approx(peer_range3(VALUES[:3600]), rel=1e-9)
    assert np.array_equal([kind["first"] for kind in command(*aside)["kinds"]], [3])

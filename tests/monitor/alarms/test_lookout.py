"""Every kind of alarm, on a clock that the test moves."""

import json
import time
from contextlib import ExitStack
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from analysis.errors import InputError
from monitor.alarms.board import Board, Condition
from monitor.alarms.lookout import Lookout
from monitor.alarms.record import AlarmRecord
from monitor.formats.project import read_project
from monitor.messaging.binary import binary_payload
from monitor.messaging.subscriber import Message
from monitor.quality.rulings import append_ruling, new_ruling
from monitor.samples.block import SECOND
from monitor.service.folder import DataFolder
from monitor.service.receiver import Reader
from tests.support.monitoring import (
    DAMAGE_PER_RANGE3,
    ONE_GAUGE,
    START_NS,
    Monitored,
    block,
    peer_range3,
    write_vessel,
)
from tests.support.quality import logged, sea

VESSEL = """
id = "small"
[sensors]
L1 = { kind = "strain", unit = "microstrain" }
L2 = { kind = "strain", unit = "microstrain", gain = 2 }
roll = { kind = "roll", unit = "deg" }
[hot_spots.deck]
sn_curve = "dnv-c203-2016-air-d"
stress_from = { factors = { L1 = 0.1, L2 = 0.1 } }
[alarms]
channels.roll = { warning = 10, alarm = 15 }
hot_spots.deck = { alarm = 100 }
hold_seconds = 60
not_live = ["L1", "L2"]
"""
PLENTY = 10**12
WAVE = np.sin(np.arange(24) * np.pi / 12)  # 12 s at 2 Hz, with a sample on the crest


class Bridge:
    def __init__(self, folder, text=VESSEL):
        self.data, self.now, self.stack = folder / "data", 0.0, ExitStack()
        self.vessel = read_project(write_vessel(folder, text)).vessel
        self.restart()

    def restart(self):
        self.stack.close()
        folder = self.stack.enter_context(DataFolder(self.data, "small", create=True))
        self.record = self.stack.enter_context(AlarmRecord(self.data))
        self.lookout = Lookout(self.vessel, self.record, folder, lambda: self.now)

    def send(self, *blocks):
        payloads = [b if isinstance(b, bytes) else binary_payload(b) for b in blocks]
        messages = [Message.of("hullwatch/v1/small/samples/deck", payload) for payload in payloads]
        self.lookout.see(Reader(self.vessel).read(messages))

    def roll(self, *amplitudes):
        """One wave of each, in real time."""
        for amplitude in amplitudes:
            self.send(block(amplitude * WAVE, self.now, channels=("roll",)))
            self.now += 12
            self.look()
        return self.look()

    def look(self, problems=(), free=PLENTY):
        self.alarms = {alarm.name: alarm for alarm in self.lookout.alarms(problems, free)}
        return {name: alarm.present for name, alarm in self.alarms.items()}

    def history(self):
        return [(event.event, event.level) for event in reversed(self.record.history())]


def test_levels_rise_at_once_and_fall_only_after_a_calm(tmp_path):
    bridge = Bridge(tmp_path)
    assert bridge.roll(9.9, 9.9) == {}
    assert bridge.roll(10.1) == {"level/roll": "warning"}
    assert bridge.roll(-15.5) == {"level/roll": "alarm"}
    assert "roll reached -15.5 deg at 2026-01-05 23:00:39 UTC" in bridge.alarms["level/roll"].text
    assert bridge.roll(*[13.6] * 20) == {"level/roll": "alarm"}  # within a tenth of its level
    assert bridge.roll(*[13.4] * 4) == {"level/roll": "alarm"}
    assert bridge.roll(13.4, 13.4) == {"level/roll": "warning"}
    assert bridge.roll(*[8.9] * 6) == {"level/roll": None}
    assert bridge.alarms["level/roll"].level == "alarm"  # no one has seen how bad it was
    assert bridge.record.acknowledge(bridge.alarms.values(), "Kari", "a squall") == ["level/roll"]
    assert bridge.look() == {}
    assert bridge.history() == [
        ("raised", "warning"),
        ("raised", "alarm"),
        ("eased", "warning"),
        ("cleared", "warning"),
        ("acknowledged", "alarm"),
    ]


def test_an_acknowledgement_holds_until_it_gets_worse(tmp_path):
    bridge = Bridge(tmp_path)
    bridge.roll(11)
    seen = list(bridge.alarms.values())
    with pytest.raises(InputError, match="needs a name"):
        bridge.record.acknowledge(seen, " ")
    bridge.record.acknowledge(seen, "Kari")
    bridge.roll(12, 14)
    assert bridge.alarms["level/roll"].acknowledged_by == "Kari"
    bridge.roll(16)
    assert bridge.record.acknowledge(seen, "Kari") == []  # she saw only the warning
    assert bridge.alarms["level/roll"].acknowledged_by is None


def test_neither_silence_nor_a_restart_clears_a_level(tmp_path):
    bridge = Bridge(tmp_path)
    bridge.roll(16)
    bridge.restart()
    bridge.now += 10_000
    assert bridge.look()["level/roll"] == "alarm"
    assert bridge.roll(*[1] * 6)["level/roll"] is None
    assert [event for event, _ in bridge.history()].count("raised") == 1


def test_a_peak_that_is_sent_again_raises_nothing(tmp_path):
    bridge = Bridge(tmp_path)
    bridge.roll(16, *[1] * 6)
    bridge.send(block(16 * WAVE, channels=("roll",)), block(16 * WAVE[:20], channels=("roll",)))
    assert bridge.look() == {"level/roll": None}


def test_a_lone_spike_is_no_wave_even_sample_by_sample(tmp_path):
    bridge, values = Bridge(tmp_path), np.concatenate([3 * WAVE, 3 * WAVE, 10.5 * WAVE])
    values[30] = 80
    raised = []
    for index, value in enumerate(values):
        bridge.send(block([value], index / 2, channels=("roll",)))
        raised += [index] * bool(bridge.look())
    assert raised[0] == 48 + 5  # 10.5 sin(75°) is 10.14


def test_stress_comes_from_calibrated_gauges_on_two_loggers(tmp_path):
    bridge = Bridge(tmp_path)
    bridge.send(block(900 * WAVE), block(-400 * WAVE, channels=("L2",)))  # 90 - 80 MPa
    bridge.send(block(400 * WAVE, 12))
    assert bridge.look() == {}
    bridge.send(block(310 * WAVE, 12, channels=("L2",), simulated=True))  # 40 + 62 MPa
    assert bridge.look() == {"stress/deck": "alarm"}
    assert bridge.alarms["stress/deck"].text == (
        "Stress at deck reached 102 MPa at 2026-01-05 23:00:15 UTC; the alarm level is ±100 (simulated data)"
    )


def test_silent_sensors(tmp_path):
    bridge = Bridge(tmp_path, VESSEL.replace('"L1", "L2"]', '"L2"]'))
    bridge.now = 1000
    assert bridge.look() == {}  # nothing was ever live
    assert bridge.roll(*[1] * 7) == {}
    bridge.send(block([np.nan] * 24, 1084))
    assert bridge.roll(1) == {"silent": "warning"}
    assert bridge.alarms["silent"].text == "No samples from L1"
    bridge.lookout.review(None)
    bridge.restart()
    assert bridge.look() == {"silent": "warning"}
    bridge.now += 90
    assert bridge.look() == {"silent": "alarm"}
    bridge.lookout.hear(["L1"], 3600)  # a file of an hour
    assert bridge.roll(*[1] * 100) == {"silent": None}


def test_a_ruling_takes_a_broken_sensor_out_of_the_alarms(tmp_path):
    bridge = Bridge(tmp_path)
    assert bridge.roll(50) == {"level/roll": "alarm"}
    period = ("2026-01-01", str(pd.Timestamp.now("UTC") + pd.Timedelta(days=9)))
    append_ruling(bridge.data, new_ruling(bridge.vessel, ["roll"], period, "reject", "loose", "Kari"))
    bridge.lookout.review(None)
    assert bridge.roll(60) == {"level/roll": None}


def test_refusals_and_clocks(tmp_path):
    bridge = Bridge(tmp_path)
    bridge.send(b"{", replace(block([1.0]), start=time.time_ns() + 7200 * SECOND))
    assert bridge.look() == {"clock": "alarm", "refused": "warning"}
    assert "From 'deck'" in bridge.alarms["clock"].text
    bridge.now += 61
    assert bridge.look() == {"clock": None, "refused": None}


@pytest.mark.parametrize(
    ("speed", "expected"), [(1, {"clock": "warning"}), (2, {})], ids=["clock", "backlog"]
)
def test_stamps_that_stay_behind(tmp_path, monkeypatch, speed, expected):
    bridge = Bridge(tmp_path)
    monkeypatch.setattr(time, "time", lambda: START_NS / SECOND + 7200 + bridge.now)
    for bridge.now in range(0, 2000, 50):
        bridge.send(block([1.0], speed * bridge.now, channels=("roll",)))
    assert bridge.look() == expected


def test_the_disk_and_the_service(tmp_path):
    bridge = Bridge(tmp_path)
    levels = [bridge.look(free=gb * 1e9).get("disk") for gb in (5.1, 4.9, 5.4, 0.9, 1.1, 1.2, 5.7)]
    assert levels == [None, "warning", "warning", "alarm", "alarm", "warning", None]
    assert "service" not in bridge.look(["InfluxDB does not answer"])
    bridge.now += 31
    assert bridge.look(["InfluxDB does not answer"])["service"] == "alarm"
    assert bridge.look()["service"] is None


@pytest.mark.parametrize(
    ("ratio", "expected"), [(2.9, {}), (3.1, {"damage": "warning"}), (6.1, {"damage": "alarm"})]
)
def test_damage_against_the_design(tmp_path, ratio, expected):
    values = logged(sea(1800))
    per_year = DAMAGE_PER_RANGE3 * peer_range3(values) / ratio * 365.25 / 30
    bridge = Bridge(tmp_path, f"{ONE_GAUGE}design_damage_per_year = {per_year}")
    Monitored(tmp_path / "vessel.toml", bridge.data).take([block(3 * values, -31 * 86_400), block(values)])
    bridge.lookout.review(None)
    assert bridge.look() == expected
    assert all(f"deck has taken {ratio} times" in alarm.text for alarm in bridge.alarms.values())


@pytest.mark.parametrize(
    ("each_is_news", "events"), [(True, ["raised", "raised", "eased"]), (False, ["raised"])]
)
def test_another_sensor_is_news_but_not_another_hot_spot(tmp_path, each_is_news, events):
    with AlarmRecord(tmp_path) as record:
        board = Board(record)
        for subjects in (["a"], ["a", "b"], ["b"]):
            board.update({"name": Condition("warning", "text", subjects, each_is_news)})
        assert [event.event for event in reversed(record.history())] == events
        assert board.alarms[0].subjects == ["b"]


def test_a_rejected_sensor_is_faulty_until_three_windows_are_sound(tmp_path):
    bridge, values = Bridge(tmp_path, ONE_GAUGE), logged(sea(5 * 1800))
    values[3600:7200] = np.minimum(values[3600:7200], 50)
    monitored, found = Monitored(tmp_path / "vessel.toml", bridge.data), []
    for window, part in enumerate(np.split(values, 5)):
        monitored.take([block(part, 1800 * window)])
        bridge.lookout.review(None)
        found.append(bridge.look().get("faulty"))
    assert found == [None, "warning", "warning", "warning", None]
    assert json.dumps(bridge.alarms["faulty"].as_json()["subjects"]) == '["L1"]'


@pytest.mark.parametrize(
    ("line", "reason"),
    [
        ("channels.X = { alarm = 1 }", r"no table \[sensors.X\]"),
        ("channels.L1 = { warning = 2, alarm = 1 }", "must be below"),
        ("channels.L1 = { warn = 2 }", "did you mean 'warning'"),
        ("hot_spots.keel = { alarm = 1 }", r"no table \[hot_spots.keel\]"),
        ("damage_warning = 9", "below damage_alarm"),
    ],
)
def test_bad_levels_are_refused(tmp_path, line, reason):
    with pytest.raises(InputError, match=reason):
        read_project(write_vessel(tmp_path, VESSEL + line))

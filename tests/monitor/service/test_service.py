"""The service as a process, with real brokers and stores."""

import json
import sqlite3
from contextlib import closing

import numpy as np
import paho.mqtt.subscribe
import pytest

from monitor.service.folder import DataFolder
from monitor.service.health import read_health
from tests.support.command import refusal, run_json
from tests.support.monitoring import message, peer_range3, publish, strain, write_vessel
from tests.support.servers import Influx, Serve, eventually, free_port

TOPIC = "hullwatch/v1/small/samples/deck"
VALUES = strain(2 * 3600)
MESSAGES = [message({"L1": VALUES[first : first + 10]}, first / 2) for first in range(0, len(VALUES), 10)]


def health(data):
    with DataFolder(data, "small") as folder:
        return read_health(folder)


def status_once_whole(vessel, data):
    def whole():
        status = run_json("status", vessel, "--data", data)
        return status["channels"]["L1"]["samples"] >= len(VALUES) and status

    status = eventually(whole, "all samples")
    assert status["channels"]["L1"]["samples"] == len(VALUES)
    assert status["channels"]["L1"]["sum_range3"] == pytest.approx(peer_range3(VALUES), rel=1e-9)
    return status


def test_bad_messages_are_set_aside_and_block_nothing(tmp_path):
    vessel, data = write_vessel(tmp_path), tmp_path / "data"
    bad = [b"\x00\xff", message({"X9": [1, 2]}), message({"L1": [1, 2]}, rate=-1)]
    mixed = [*MESSAGES, *MESSAGES[::7], *bad, message({"L1": VALUES[:2], "X8": [1, 2]})]
    with Serve(vessel, data) as serve:
        publish(serve.mqtt_port, "hullwatch/v1/other/samples/deck", [message({"L1": [1e6, -1e6]}, -50)])
        publish(serve.mqtt_port, TOPIC, [mixed[i] for i in np.random.default_rng(0).permutation(len(mixed))])
        eventually(lambda: health(data).heartbeat.messages >= len(mixed), "all messages")
        status = status_once_whole(vessel, data)
        assert (status["set_aside"], status["service"]["running"], status["simulated"]) == (4, True, False)
        assert any("none of X9" in reason for reason in status["set_aside_reasons"])
        assert any("lacks X8; the rest is stored" in reason for reason in status["set_aside_reasons"])
        published = paho.mqtt.subscribe.simple(
            "hullwatch/v1/small/status", hostname="127.0.0.1", port=serve.mqtt_port
        )
        assert json.loads(published.payload)["online"]
        assert "already running" in refusal(
            "serve", vessel, "--data", data, "--mqtt-port", 0, "--no-dashboard"
        )
        busy = refusal(
            "serve", vessel, "--data", tmp_path / "two", "--mqtt-port", serve.mqtt_port, "--no-dashboard"
        )
        assert "choose another with --mqtt-port" in busy
    assert not health(data).running
    with closing(sqlite3.connect(data / "set_aside.sqlite")) as link:
        kept = {payload for (payload,) in link.execute("SELECT payload FROM set_aside")}
    (rest,) = kept - {bad[0], bad[1].encode(), bad[2].encode()}
    assert json.loads(rest)["channels"] == {"X8": [1, 2]}


def test_a_killed_service_and_a_restarted_broker_lose_nothing(tmp_path, mosquitto):
    vessel, data = write_vessel(tmp_path), tmp_path / "data"
    with Serve(vessel, data, mqtt=mosquitto) as serve:
        publish(mosquitto.port, TOPIC, MESSAGES[:300])
        serve.stop(kill=True)
        publish(mosquitto.port, TOPIC, MESSAGES[300:])  # more than Mosquitto's default queue holds
        mosquitto.stop()
        mosquitto.start()
        serve.start()
        status_once_whole(vessel, data)


def test_a_message_is_acknowledged_only_after_its_write(tmp_path, mosquitto):
    vessel, data = write_vessel(tmp_path), tmp_path / "data"
    with (
        Influx(tmp_path / "influx") as influx,
        Serve(vessel, data, mqtt=mosquitto, influx=influx.url) as serve,
    ):
        influx.stop(kill=True)
        publish(mosquitto.port, TOPIC, MESSAGES)
        eventually(lambda: "does not answer" in str(health(data).heartbeat.problems), "the complaint")
        serve.stop(kill=True)
        serve.start()
        influx.start()
        status_once_whole(vessel, data)
        eventually(lambda: not health(data).heartbeat.problems, "the complaint to end")


def test_an_import_beside_a_running_service_and_a_stale_vessel_file(tmp_path):
    vessel, data = write_vessel(tmp_path), tmp_path / "data"
    stamps = np.datetime64("2026-01-05T23:00") + np.arange(len(VALUES)) * np.timedelta64(500, "ms")
    (tmp_path / "log.csv").write_text("time,L1\n" + "".join(map("{}Z,{}\n".format, stamps, VALUES)))
    with Serve(vessel, data) as serve:
        publish(serve.mqtt_port, TOPIC, MESSAGES[:500])
        run_json("import", vessel, tmp_path / "log.csv", "--data", data)
        assert run_json("status", vessel, "--data", data)["channels"]["L1"]["samples"] == len(VALUES)
        vessel.write_text(vessel.read_text() + "scf_axial = 2")
        assert "restart it" in refusal("status", vessel, "--data", data)
    status_once_whole(vessel, data)


def test_a_broker_that_is_not_there_is_reported(tmp_path):
    class Absent:
        port = free_port()

    with Serve(write_vessel(tmp_path), tmp_path / "data", mqtt=Absent) as serve:
        eventually(lambda: "does not answer" in serve.log.read_text(), "the warning")
        assert not health(tmp_path / "data").heartbeat.connected

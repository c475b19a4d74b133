"""The running service when its disk takes no writes, as a crew and a monitoring system see it."""

import json
import resource
import shutil
from datetime import timedelta
from urllib.request import urlopen

import numpy as np
import psutil
import pytest
from playwright.sync_api import expect
from prometheus_client.parser import text_string_to_metric_families

import hullwatch
from monitor.service.folder import DataFolder
from monitor.service.health import read_health
from tests.support.browser import browsing, visit
from tests.support.command import run, run_json
from tests.support.monitoring import ONE_GAUGE, START, message, peer_range3, strain, write_vessel
from tests.support.mqtt import Peer
from tests.support.servers import Serve, eventually, free_port

VESSEL = ONE_GAUGE + "[alarms]\nhot_spots.deck = { warning = 200, alarm = 250 }\nsilent_seconds = 1e6\n"
VESSEL += "disk_warning_gb = 0.02\ndisk_alarm_gb = 0.01"
VALUES = strain(600)
VALUES[800:] += 1300 * np.sin(np.arange(400) * np.pi / 20)


def latest(peer, name):
    payloads = [payload for topic, payload in peer.heard if topic.endswith(name)]
    return json.loads(payloads[-1]) if payloads else {}


def test_an_alarm_gets_out_while_nothing_can_be_written_and_no_sample_is_lost(tmp_path):
    vessel, data, port = write_vessel(tmp_path, VESSEL), tmp_path / "data", free_port()
    serve = Serve(vessel, data, dashboard=True)
    serve.command += ["--metrics-port", str(port)]
    with (
        serve,
        Peer(serve.mqtt_port) as peer,
        hullwatch.BufferedPublisher(serve.mqtt, "small", "deck", tmp_path / "buffer") as logger,
    ):

        def send(first, stop):
            logger.send(START + timedelta(seconds=first / 2), 2, {"L1": VALUES[first:stop]})

        assert peer.subscribe("hullwatch/v1/small/alarms") and peer.subscribe("hullwatch/v1/small/status")
        send(0, 400)
        assert logger.drain(60)
        service = psutil.Process(serve.process.pid)
        _, hard = service.rlimit(resource.RLIMIT_FSIZE)
        service.rlimit(resource.RLIMIT_FSIZE, (0, hard))  # every write fails, as on a full disk
        send(400, 800)
        eventually(lambda: "store.sqlite" in str(latest(peer, "status").get("problems")), "the complaint")
        send(800, 1200)  # behind a message that cannot be stored
        alarm = eventually(lambda: latest(peer, "alarms").get("alarms"), "the alarm")[0]
        assert (alarm["name"], alarm["level"], alarm["active"]) == ("stress/deck", "alarm", True)
        assert logger.pending == 2

        service.rlimit(resource.RLIMIT_FSIZE, (hard, hard))
        assert logger.drain(120)
        total = run_json("status", vessel, "--data", data)["channels"]["L1"]
        assert total["raw_sum_range3"] == pytest.approx(peer_range3(VALUES), rel=1e-9)
        eventually(lambda: run("health", vessel, "--data", data).returncode == 0, "health")
        with urlopen(f"http://127.0.0.1:{port}/metrics") as reply:
            families = list(text_string_to_metric_families(reply.read().decode()))
        metrics = {(s.name, s.labels.get("name")): s.value for family in families for s in family.samples}
        assert metrics["hullwatch_alarm_level", "stress/deck"] == 2
        assert metrics["hullwatch_last_sample_timestamp_seconds", None] == START.timestamp() + 600

        with browsing(serve.url) as page:
            expect(page.get_by_role("alert").filter(has_text="Stress at deck reached")).to_be_visible()
            visit(page, "Alarms")
            page.get_by_role("button", name="Acknowledge").first.click()
            expect(page.get_by_text("The history needs a name")).to_be_visible()
            page.get_by_role("textbox", name="Your name").fill("*Kari*")
            page.keyboard.press("Enter")
            visit(page, "Alarms")
            page.get_by_role("button", name="Acknowledge").first.click()
            expect(page.get_by_text("acknowledged by *Kari*")).to_be_visible()
        eventually(lambda: "*Kari*" in str(latest(peer, "alarms")), "the acknowledgement over MQTT")
    stopped = run("health", vessel, "--data", data, "--json")
    assert (stopped.returncode, json.loads(stopped.stdout)["running"]) == (1, False)
    history = run_json("alarms", vessel, "--data", data)["history"]
    assert [e["event"] for e in history if e["name"] == "stress/deck"] == ["acknowledged", "raised"]


def test_a_reader_sees_a_full_disk_for_itself(tmp_path, monkeypatch):
    with DataFolder(tmp_path, "small", create=True) as folder:
        usage = shutil.disk_usage(tmp_path)
        monkeypatch.setattr(shutil, "disk_usage", lambda _: usage._replace(free=0))
        assert "disk is full" in read_health(folder).problems[0]


def test_lines_wait_on_disk_from_one_publisher_to_the_next(tmp_path):
    vessel, data = write_vessel(tmp_path), tmp_path / "data"
    serve = Serve(vessel, data)
    publish = [
        "publish",
        "small",
        "--logger",
        "deck",
        "--buffer",
        tmp_path / "buffer",
        "--mqtt",
        serve.mqtt,
        "--json",
    ]
    lines = [message({"L1": VALUES[i : i + 4]}, i / 2) for i in range(0, 1200, 4)]
    lines += ['{"time": "2026-01-05T23:00:00Z", "hs": 2, "tp": 9, "from": 10}', message({"X": [1]}), "{oops"]
    down = run(*publish, "--wait", 0, input="\n".join(lines))
    assert (down.returncode, json.loads(down.stdout)["pending"]) == (1, 302)
    assert "line 303" in down.stderr
    assert (tmp_path / "buffer" / "unreadable.txt").read_text() == "{oops\n"
    with serve:
        up = run(*publish, input="")
    assert json.loads(up.stdout) == {"read": 0, "unreadable": 0, "refused": 1, "pending": 0}
    assert "none of X" in up.stderr
    total = run_json("status", vessel, "--data", data)["channels"]["L1"]
    assert total["raw_sum_range3"] == pytest.approx(peer_range3(VALUES), rel=1e-9)

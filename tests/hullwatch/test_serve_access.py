"""serve as it runs on board: with TLS and passwords, and with children that die."""

import ssl
import subprocess
from contextlib import closing, suppress
from urllib.request import urlopen

import psutil
import pytest
from typer.testing import CliRunner

import hullwatch
from analysis.errors import InputError
from hullwatch.cli import app
from monitor.access.users import add_user
from monitor.service.folder import DataFolder
from tests.support.certificates import Certificates
from tests.support.monitoring import START_NS, message, write_vessel
from tests.support.mqtt import Peer
from tests.support.servers import ProductionMosquitto, Serve, eventually, listens

SAMPLES = "hullwatch/v1/small/samples/deck"


def stored(data):
    with DataFolder(data, "small") as folder:
        blocks = folder.store.read_blocks(START_NS, START_NS + 10**12)
    return sorted({value for block in blocks for value in block.values.ravel().tolist()})


def everything_shown(serve, data):
    """The output, the command lines and the data folder."""
    parent = psutil.Process(serve.process.pid)
    parts = [" ".join(process.cmdline()).encode() for process in [parent, *parent.children(recursive=True)]]
    for file in [serve.log, *data.rglob("*")]:
        with suppress(FileNotFoundError, IsADirectoryError):
            parts.append(file.read_bytes())
    return b"".join(parts)


def test_through_mosquitto_only_the_vessels_own_logger_is_stored(tmp_path, monkeypatch):
    broker, data = ProductionMosquitto(tmp_path / "mosquitto", "small"), tmp_path / "data"
    broker.prepare("add", "small", "logger", "deck")
    broker.prepare("add", "small", "logger", "bow")
    broker.prepare("add", "other", "logger", "deck")
    files = {"USER_FILE": "mqtt_user", "PASSWORD_FILE": "mqtt_password", "CA": "ca.crt"}
    environment = {f"HULLWATCH_MQTT_{name}": str(broker.secrets / file) for name, file in files.items()}
    with (
        broker,
        Serve(write_vessel(tmp_path), data, mqtt=broker, environment=environment) as serve,
        Peer(broker.port, *broker.login("other.logger.deck"), ca=broker.ca) as stranger,
        Peer(broker.port, *broker.login("small.logger.deck"), ca=broker.ca) as logger,
    ):
        logger.subscribe("hullwatch/v1/small/status")
        eventually(lambda: any(b'"online": true' in said for _, said in logger.heard), "the service")
        stranger.attempt(SAMPLES, message({"L1": [8, 9]}))
        logger.deliver(SAMPLES, message({"L1": [1, 2]}, start=1))
        assert eventually(lambda: stored(data), "the samples") == [1, 2]
        url, (user, password) = f"mqtts://127.0.0.1:{broker.port}", broker.login("small.logger.bow")
        for name, value in {"USER": user, "PASSWORD": "not the password", "CA": str(broker.ca)}.items():
            monkeypatch.setenv(f"HULLWATCH_MQTT_{name}", value)
        with closing(hullwatch.BufferedPublisher(url, "small", "bow", tmp_path / "buffer")) as refused:
            refused.send("2026-01-05T23:00:05Z", 2, {"L1": [3, 4]})
            eventually(lambda: "refuses the connection" in refused.problem, "the refusal")
        monkeypatch.setenv("HULLWATCH_MQTT_PASSWORD", password)
        with hullwatch.BufferedPublisher(url, "small", "bow", tmp_path / "buffer") as publisher:
            assert publisher.drain(60)
        assert stored(data) == [1, 2, 3, 4]
        shown = everything_shown(serve, data) + b"".join(said for _, said in logger.heard)
        assert broker.login("small.service.main")[1].encode() not in shown
    with pytest.raises(subprocess.CalledProcessError):
        broker.prepare("init", "small", "127.0.0.1")  # it would lock everyone out


def test_a_killed_broker_and_dashboard_come_back_with_tls(tmp_path):
    tls, data = Certificates(tmp_path / "tls"), tmp_path / "data"
    add_user(data, "deck", "logger", "hush-of-the-logger")
    with Serve(
        write_vessel(tmp_path), data, dashboard=True, options=["--tls-cert", tls.cert, "--tls-key", tls.key],
        environment={"HULLWATCH_INFLUX_TOKEN": "hush-token"},
    ) as serve:  # fmt: skip
        parent = psutil.Process(serve.process.pid)
        first = parent.children()
        assert len(first) == 2
        for child in first:
            child.kill()
        eventually(lambda: not any(child.is_running() for child in first), "their end")
        eventually(lambda: listens(serve.mqtt_port), "the broker")
        with Peer(serve.mqtt_port, "deck", "hush-of-the-logger", ca=tls.ca) as logger:
            logger.deliver("hullwatch/v1/other/samples/deck", message({"L1": [8, 9]}))
            logger.deliver(SAMPLES, message({"L1": [1, 2]}, start=1))
        assert eventually(lambda: stored(data), "the samples") == [1, 2]
        eventually(lambda: listens(serve.port), "the dashboard")
        context = ssl.create_default_context(cafile=tls.ca)
        with urlopen(f"https://127.0.0.1:{serve.port}/_stcore/health", context=context) as page:
            assert page.status == 200
        assert b"hush-" not in everything_shown(serve, data)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("serve --mqtt-listen 0.0.0.0", "needs a login.*--role logger"),
        ("serve --listen 0.0.0.0", "needs a login"),
        ("dashboard --listen ::", "needs a login"),
        ("serve --mqtt localhost --mqtt-listen 127.0.0.1", "only one of them"),
        ("serve --metrics-listen 127.0.0.1", "needs --metrics-port"),
        ("serve --tls-cert vessel.toml", "give both"),
        ("dashboard --tls-cert vessel.toml --tls-key vessel.toml", "must be a PEM certificate"),
    ],
)
def test_unsafe_or_senseless_options_are_refused_before_anything_starts(
    tmp_path, monkeypatch, arguments, words
):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("signal.signal", lambda *_: None)
    monkeypatch.setattr("monitor.processes._bind", lambda *_: pytest.fail("it went on to listen"))
    command, *options = arguments.split()
    with pytest.raises(InputError, match=words):
        arguments = [command, str(write_vessel(tmp_path)), "--data", "data", *options]
        CliRunner().invoke(app, arguments, catch_exceptions=False)
    assert not (tmp_path / "data").exists()

"""Real servers on free loopback ports, started and stopped by the tests."""

import getpass
import os
import re
import shutil
import socket
import subprocess
import time
import uuid

import pytest

from tests.support.command import COMMAND
from tests.support.data import ROOT


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def listens(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def eventually(condition, what, patience=180):
    """The condition's first true value."""
    deadline = time.monotonic() + patience
    while not (value := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.1)
    return value


def program(name):
    path = shutil.which(name, path=os.pathsep.join([os.environ["PATH"], "/usr/sbin"]))
    if path is None:
        pytest.skip(f"{name} is not installed")
    return path


class Server:
    """It can be stopped and started again, with its port and its files."""

    environment = None  # variables to add

    def __init__(self, folder):
        folder.mkdir(parents=True, exist_ok=True)
        self.folder, self.port, self.process = folder, free_port(), None
        self.log = folder / "output.log"

    def is_ready(self):
        return listens(self.port)

    def start(self):
        with self.log.open("wb") as output:
            self.process = subprocess.Popen(
                self.command,
                stdout=output,
                stderr=output,
                cwd=self.folder,
                env=os.environ | (self.environment or {}),
            )
        eventually(lambda: self.process.poll() is not None or self.is_ready(), self.command[0])
        assert self.process.poll() is None, self.log.read_text()

    def stop(self, *, kill=False):
        (self.process.kill if kill else self.process.terminate)()
        return self.process.wait(60)

    def __enter__(self):
        try:
            self.start()
        except BaseException:
            self.stop(kill=True)
            raise
        return self

    def __exit__(self, *_):
        self.stop()


class Influx(Server):
    def __init__(self, folder, *, login=False):
        super().__init__(folder)
        self.url = f"http://127.0.0.1:{self.port}"
        (folder / "influxdb.conf").write_text(f"""
            reporting-enabled = false
            reporting-disabled = true
            bind-address = "127.0.0.1:{free_port()}"
            [meta]
            dir = "{folder}/meta"
            [data]
            dir = "{folder}/data"
            wal-dir = "{folder}/wal"
            query-log-enabled = false
            [monitor]
            store-enabled = false
            [http]
            bind-address = "127.0.0.1:{self.port}"
            auth-enabled = {str(login).lower()}
            log-enabled = false
        """)
        self.command = [program("influxd"), "-config", folder / "influxdb.conf"]

    def new_database(self):
        return f"{self.url}/test_{uuid.uuid4().hex}"


class Mosquitto(Server):
    """With the configuration that the project ships."""

    def __init__(self, folder):
        super().__init__(folder)
        self.url = f"mqtt://127.0.0.1:{self.port}"
        shipped = (ROOT / "docker" / "mosquitto.conf").read_text()
        own = shipped.replace("listener 1883", f"listener {self.port}").replace(
            "/var/lib/mosquitto", str(folder)
        )
        (folder / "mosquitto.conf").write_text(f"{own}\nuser {getpass.getuser()}\n")
        self.command = [program("mosquitto"), "-c", folder / "mosquitto.conf"]


class ProductionMosquitto(Server):
    """With the shipped configuration for production, on loopback, and the secrets that prepare.sh makes.

    `port` is the loggers', and `url` the service's.
    """

    def __init__(self, folder, vessel_id):
        super().__init__(folder)
        self.secrets, self.service_port = folder / "secrets", free_port()
        self.url, self.ca = f"mqtts://127.0.0.1:{self.service_port}", self.secrets / "ca.crt"
        self.prepare("init", vessel_id, "127.0.0.1")
        ports = {"8883": self.port, "8884": self.service_port}
        shipped = (ROOT / "docker" / "mosquitto-production.conf").read_text()
        own = re.sub(r"(?m)^listener (.*)", lambda line: f"listener {ports[line[1]]} 127.0.0.1", shipped)
        own = own.replace("/run/secrets", str(self.secrets)).replace("/mosquitto/data", str(folder))
        (folder / "mosquitto.conf").write_text(f"user {getpass.getuser()}\n{own}")
        self.command = [program("mosquitto"), "-c", folder / "mosquitto.conf"]

    def is_ready(self):
        return listens(self.service_port)

    def prepare(self, *arguments):
        environment = os.environ | {"HULLWATCH_SECRETS": str(self.secrets)}
        script = ROOT / "docker" / "prepare.sh"
        subprocess.run([script, *arguments], env=environment, check=True, capture_output=True)

    def login(self, account):
        return account, (self.secrets / "accounts" / account).read_text().strip()


class Serve(Server):
    """hullwatch serve, with its own broker unless one is given."""

    def __init__(
        self, vessel, data, *, mqtt=None, influx=None, dashboard=False, options=(), environment=None
    ):
        super().__init__(data.parent / "serve")
        self.mqtt_port = mqtt.port if mqtt else free_port()
        self.mqtt = getattr(mqtt, "url", f"mqtt://127.0.0.1:{self.mqtt_port}")
        self.url = f"http://127.0.0.1:{self.port}"
        self.environment = environment
        options = [*options, *(["--mqtt", self.mqtt] if mqtt else ["--mqtt-port", self.mqtt_port])]
        options += ["--influx", influx] if influx else []
        options += ["--port", self.port] if dashboard else ["--no-dashboard"]
        self.command = [*COMMAND, *map(str, ["serve", vessel, "--data", data, *options])]

    def is_ready(self):
        return "Running." in self.log.read_text()

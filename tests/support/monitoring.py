"""A small vessel, its signals, and ways to get them into a data folder."""

import json
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta

import numpy as np
import paho.mqtt.client as mqtt
import rainflow

from monitor.formats.project import read_project
from monitor.ledger.design_file import ensure_design
from monitor.ledger.totals import read_totals
from monitor.samples.block import SECOND, Block
from monitor.service.catch_up import catch_up
from monitor.service.folder import DataFolder
from monitor.service.intake import take_blocks, take_sea_states

START = datetime(2026, 1, 5, 23, 0, tzinfo=UTC)  # an hour before midnight, so that records cross a day
START_NS = int(START.timestamp()) * SECOND
# N = 1e12 / range^3 on stress = 0.206 MPa per microstrain, so damage follows from the sum of range^3.
ONE_GAUGE = """
id = "small"
[sn_curves.cubic]
m1 = 3
log_a1 = 12
[sensors.L1]
kind = "strain"
unit = "microstrain"
[hot_spots.deck]
sn_curve = "cubic"
stress_from = { strain = ["L1"] }
"""
DAMAGE_PER_RANGE3 = 0.206**3 / 1e12


def write_vessel(folder, text=ONE_GAUGE):
    path = folder / "vessel.toml"
    path.write_text(text)
    return path


def strain(seconds, rate=2, seed=0):
    """Waves and noise on a slow swing that is larger than any of them."""
    random, times = np.random.default_rng(seed), np.arange(int(seconds * rate)) / rate
    waves = sum(20 * np.cos(w * times + random.uniform(0, 7)) for w in random.uniform(0.4, 1.0, 12))
    return np.round(waves + 600 * np.sin(times / 1100) + random.normal(0, 2, len(times)), 1)


def block(values, start=0.0, rate=2, channels=("L1",), simulated=False):
    """`start` is in seconds from START."""
    return Block(
        START_NS + round(start * SECOND), rate, channels, np.atleast_2d(np.array(values, float)), simulated
    )


def peer_range3(values):
    values = np.asarray(values, float)
    return sum(count * size**3 for size, count in rainflow.count_cycles(values[np.isfinite(values)]))


class Monitored:
    """A data folder that is opened anew for each step, as separate commands do."""

    def __init__(self, vessel_path, data, influx=None):
        self.vessel_path, self.data, self.influx = vessel_path, data, influx

    @contextmanager
    def opened(self):
        project = read_project(self.vessel_path)
        with DataFolder(self.data, project.vessel.id, self.influx, create=True) as folder:
            yield folder, project

    def take(self, blocks=(), sea_states=None):
        """The totals after this delivery."""
        with self.opened() as (folder, project):
            take_blocks(folder, project.vessel, blocks)
            if sea_states is not None:
                take_sea_states(folder, project.vessel, sea_states)
            design = ensure_design(self.data, folder.journal, project, lambda _: None)
            catch_up(folder, project)
            return read_totals(folder.journal, project.vessel, design)


def message(channels, start=0.0, rate=2):
    """As a logger writes it, without any of our code."""
    stamp = (START + timedelta(seconds=start)).isoformat().replace("+00:00", "Z")
    return json.dumps({"start": stamp, "rate": rate, "channels": {k: list(v) for k, v in channels.items()}})


def publish(port, topic, payloads):
    client = mqtt.Client(mqtt.CallbackAPIVersion.VERSION2)
    client.connect("127.0.0.1", port)
    client.loop_start()
    try:
        for sent in [client.publish(topic, payload, qos=1) for payload in payloads]:
            sent.wait_for_publish(60)
            assert sent.is_published()
    finally:
        client.disconnect()
        client.loop_stop()

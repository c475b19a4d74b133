"""Service, broker and database are killed while a logger streams, out of order and with duplicates.

The long runs are marked slow: pytest -m slow -s tests/monitor/service/test_faults.py
"""

import sqlite3
import threading
import time
from collections import Counter
from contextlib import ExitStack, closing
from dataclasses import asdict
from datetime import timedelta

import numpy as np
import psutil
import pytest

import hullwatch
from monitor.messaging.messages import parse_samples
from monitor.samples.block import DAY, SECOND
from monitor.service.folder import DataFolder
from tests.support.command import run_json
from tests.support.monitoring import (
    DAMAGE_PER_RANGE3,
    ONE_GAUGE,
    START,
    START_NS,
    Monitored,
    block,
    peer_range3,
    strain,
    write_vessel,
)
from tests.support.servers import Influx, Mosquitto, Serve, eventually, listens

VESSEL = ONE_GAUGE + '[sensors.L2]\nkind = "strain"\nunit = "microstrain"\n[monitor]\nwindow_minutes = 10\n'
PIECE, PIECES_A_ROUND = 20, 150  # samples at 2 Hz, and pieces between two kills


class Rig:
    def __init__(self, folder, store, broker):
        folder.mkdir()
        self.vessel, self.data, self.buffer = write_vessel(folder, VESSEL), folder / "data", folder / "buffer"
        self.stack = ExitStack()
        self.influx = Influx(folder / "influx") if store == "influx" else None
        self.mosquitto = Mosquitto(folder / "mosquitto") if broker == "mosquitto" else None
        self.serve = Serve(
            self.vessel, self.data, mqtt=self.mosquitto, influx=self.influx and self.influx.url
        )
        self.sent = []

    def __enter__(self):
        with ExitStack() as stack:
            for server in filter(None, (self.influx, self.mosquitto, self.serve)):
                stack.enter_context(server)
            self.publisher = hullwatch.BufferedPublisher(self.serve.mqtt, "small", "deck", self.buffer)
            stack.callback(self.publisher.close)
            self.stack = stack.pop_all()
        return self

    def __exit__(self, *_):
        self.stack.close()

    def send(self, values, pieces, pause=0.0):
        for first, stop in pieces:
            start = START + timedelta(seconds=first / 2)
            self.publisher.send(start, 2, {"L1": values[0, first:stop], "L2": values[1, first:stop]})
            self.sent.append((first, stop))
            time.sleep(pause)

    def acknowledged(self):
        """What has left the publisher's buffer, and so will never be sent again."""
        sent = set(self.sent)
        with closing(sqlite3.connect(self.buffer / "outbox.sqlite")) as link:
            for (payload,) in link.execute("SELECT payload FROM outbox"):
                waiting = parse_samples(payload)
                first = (waiting.start - START_NS) * 2 // SECOND
                sent.discard((first, first + len(waiting)))
        return sent

    def kill(self, victim):
        server = {"service": self.serve, "broker": self.mosquitto, "database": self.influx}[victim]
        if server is not None:
            server.stop(kill=True)
            return server
        service = psutil.Process(self.serve.process.pid)
        (nats,) = eventually(lambda: [c for c in service.children() if "nats" in c.name()], "the broker")
        nats.kill()  # the service starts it again
        return None

    def assert_stored(self, values, pieces):
        stored = np.full(values.shape, np.nan)
        with DataFolder(self.data, "small") as folder:
            for found in folder.store.read_blocks(START_NS, START_NS + 30 * DAY):
                first = (found.start - START_NS) * 2 // SECOND
                stored[:, first : first + len(found)] = found.values
        lost = [(a, b) for a, b in pieces if not np.array_equal(stored[:, a:b], values[:, a:b])]
        assert lost == []

    def totals(self):
        assert self.publisher.drain(300), self.publisher.problem
        status = run_json("status", self.vessel, "--data", self.data)
        assert (status["set_aside"], status["pending_windows"], self.publisher.refused) == (0, 0, 0)
        return status


def disordered(length, random):
    """One piece in ten comes twice, one in ten again in another cut, and all up to half an hour late."""
    pieces = [(first, first + PIECE) for first in range(0, length, PIECE)]
    pieces += [piece for piece in pieces if random.random() < 0.1]
    pieces += [(first + 7, min(stop + 7, length)) for first, stop in pieces if random.random() < 0.1]
    return sorted(pieces, key=lambda piece: piece[0] + random.uniform(0, 3600))


def disturbed(folder, store, broker, values, kills):
    random = np.random.default_rng(kills)
    kinds = ["service", "broker", "database"][: 3 if store == "influx" else 2]
    victims = random.permutation(np.resize(kinds, kills)).tolist()
    rounds = np.array_split(np.array(disordered(values.shape[1], random)), kills)
    in_flight = 0
    with Rig(folder, store, broker) as rig:
        for victim, pieces in zip(victims, rounds, strict=True):
            # Every kill must strike a system that is at work again, and now and then still catching up.
            rig.send(values, [probe := tuple(pieces[0].tolist())])
            before = len(rig.acknowledged())
            eventually(lambda: probe in (done := rig.acknowledged()) or len(done) > before, "receipts")  # noqa: B023
            logger = threading.Thread(target=rig.send, args=[values, map(tuple, pieces[1:].tolist()), 0.004])
            logger.start()
            time.sleep(random.uniform(0.05, 0.6))
            server = rig.kill(victim)
            in_flight += rig.publisher.pending > 0
            acknowledged = rig.acknowledged()
            if victim == "database":
                server.start()
            rig.assert_stored(values, acknowledged)
            if server is not None and victim != "database":
                server.start()
            logger.join()
            eventually(lambda: listens(rig.serve.mqtt_port), "the broker")
        totals = rig.totals()
        rig.assert_stored(values, rig.sent)
    print(
        f"\n{store}, {broker}: {dict(Counter(victims))}, {in_flight} in mid-message; {len(rig.sent)} messages"
    )
    return totals


def record(kills):
    seconds = kills * PIECES_A_ROUND * PIECE / 2
    return np.array([strain(seconds, seed=1), strain(seconds, seed=2)])


def assert_equal_totals(found, undisturbed, values):
    assert found["windows"] == undisturbed["windows"]
    for name, row in zip(("L1", "L2"), values, strict=True):
        assert found["channels"][name] | {"unit": 0} == pytest.approx(
            undisturbed["channels"][name] | {"unit": 0}, rel=1e-12
        )
        assert found["channels"][name]["samples"] == len(row)
        assert found["channels"][name]["sum_range3"] == pytest.approx(peer_range3(row), rel=1e-9)
    deck, expected = found["hotspots"]["deck"], undisturbed["hotspots"]["deck"]
    assert deck["damage"] == pytest.approx(expected["damage"], rel=1e-12, abs=0)
    assert deck["damage"] == pytest.approx(DAMAGE_PER_RANGE3 * peer_range3(values[0]), rel=1e-9, abs=0)


@pytest.mark.parametrize(("store", "broker", "kills"), [("embedded", "nats", 2), ("influx", "mosquitto", 3)])
def test_a_kill_of_each_part_loses_nothing(tmp_path, store, broker, kills):
    values = record(kills)
    calm = Monitored(write_vessel(tmp_path, VESSEL), tmp_path / "calm")
    undisturbed = asdict(calm.take([block(values, channels=("L1", "L2"))]))
    assert_equal_totals(disturbed(tmp_path / "rig", store, broker, values, kills), undisturbed, values)


@pytest.mark.slow
@pytest.mark.parametrize(("store", "broker"), [("embedded", "nats"), ("influx", "mosquitto")])
def test_sixty_kills_lose_nothing(tmp_path, store, broker):
    values = record(60)
    with Rig(tmp_path / "calm", store, broker) as rig:
        rig.send(values, [(first, first + PIECE) for first in range(0, values.shape[1], PIECE)])
        undisturbed = rig.totals()
    assert_equal_totals(disturbed(tmp_path / "rig", store, broker, values, 60), undisturbed, values)

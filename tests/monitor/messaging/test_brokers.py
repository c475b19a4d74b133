"""Who may do what, on Mosquitto as it is shipped for production and on the embedded broker."""

import json
import re
import socket
import stat
from contextlib import contextmanager
from types import SimpleNamespace

import bcrypt
import psutil
import pytest

from monitor.access import users
from monitor.access.users import add_user, remove_user
from monitor.messaging import broker as embedded
from monitor.messaging.broker import embedded_broker
from monitor.messaging.broker_settings import SERVICE, Listener, nats_settings
from monitor.messaging.client import Address, new_client, why_unreachable
from tests.support.certificates import Certificates
from tests.support.mqtt import Peer
from tests.support.servers import ProductionMosquitto, eventually, free_port

OWN, OTHER = "hullwatch/v1/small/", "hullwatch/v1/other/"
PASSWORD = "hush-hush-hush"


@pytest.fixture(scope="module", autouse=True)
def quick_hashes():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(users, "_COST", 4)
        yield


@pytest.fixture(scope="module")
def production(tmp_path_factory):
    server = ProductionMosquitto(tmp_path_factory.mktemp("production"), "small")
    for account in ("small logger deck", "small reader bridge", "other logger deck", "other service main"):
        server.prepare("add", *account.split())
    with server:
        yield server


@pytest.fixture(scope="module", params=["mosquitto", "embedded"])
def broker(request, tmp_path_factory):
    if request.param == "mosquitto":
        server = request.getfixturevalue("production")
        yield SimpleNamespace(
            port=server.port, service_port=server.service_port, ca=server.ca,
            service=server.login("small.service.main"), logger=server.login("small.logger.deck"),
            reader=server.login("small.reader.bridge"),
        )  # fmt: skip
        return
    data, port = tmp_path_factory.mktemp("embedded"), free_port()
    certificates = Certificates(data / "tls")
    add_user(data, "deck", "logger", PASSWORD)
    add_user(data, "bridge", "engineer", PASSWORD)
    listener = Listener(port, tls=(certificates.cert, certificates.key))
    with embedded_broker(data, listener, "small", "session") as running:
        yield SimpleNamespace(
            port=port, service_port=port, ca=certificates.ca, service=(SERVICE, running.address.password),
            logger=("deck", PASSWORD), reader=("bridge", PASSWORD),
        )  # fmt: skip


def live(peer):
    """Without the status that the service left behind."""
    return [(topic, payload) for topic, payload in peer.heard if not payload.startswith(b"{")]


def test_a_wrong_password_no_password_and_a_strange_certificate_are_refused(broker, monkeypatch):
    for port in {broker.port, broker.service_port}:
        for login in [(broker.logger[0], "wrong"), ("nobody", broker.logger[1]), ()]:
            with Peer(port, *login, ca=broker.ca) as peer:
                assert peer.refusal == "Not authorized"
    url = f"127.0.0.1:{broker.port}"
    assert "certificate of the broker" in why_unreachable(Address.parse(f"mqtts://{url}"))
    monkeypatch.setenv("HULLWATCH_MQTT_CA", str(broker.ca))
    assert "demands a password" in why_unreachable(Address.parse(f"mqtts://{url}"))
    long = "wrong" * 40  # so that the packet's length takes two bytes
    assert "password is wrong" in why_unreachable(Address.parse(f"mqtts://{broker.logger[0]}:{long}@{url}"))
    assert "was lost" in why_unreachable(Address.parse(f"mqtts://{':'.join(broker.logger)}@{url}"))


def test_a_logger_writes_only_data_and_a_reader_nothing(broker):
    forbidden = {
        broker.logger: ["status", "alarms", "receipts/deck"],
        broker.reader: ["alarms", "samples/deck", "metocean"],
    }
    with Peer(broker.service_port, *broker.service, ca=broker.ca, client_id="") as service:
        assert service.subscribe(f"{OWN}#")
        for login, topics in forbidden.items():
            for rest in topics:
                with Peer(broker.port, *login, ca=broker.ca) as peer:
                    peer.attempt(OWN + rest, b"forged")
        with Peer(broker.port, *broker.logger, ca=broker.ca) as logger:
            logger.deliver(f"{OWN}samples/deck", b"own")
            logger.deliver(f"{OWN}metocean", b"own")
        eventually(lambda: (f"{OWN}metocean", b"own") in service.heard, "the last message")
        assert live(service) == [(f"{OWN}samples/deck", b"own"), (f"{OWN}metocean", b"own")]


def test_each_reads_only_what_is_meant_for_it(broker):
    with (
        Peer(broker.service_port, *broker.service, ca=broker.ca) as service,
        Peer(broker.port, *broker.logger, ca=broker.ca) as logger,
        Peer(broker.port, *broker.reader, ca=broker.ca) as reader,
    ):
        for peer in (logger, reader):
            for rest in ("samples/#", "metocean", "receipts/#", "alarms", "status"):
                peer.subscribe(OWN + rest)  # Mosquitto grants it, and then delivers nothing
        logger.deliver(f"{OWN}samples/deck", b"news")
        for rest in ("receipts/deck", "alarms", "status"):
            service.deliver(OWN + rest, b"news")
        eventually(lambda: len(live(logger)) >= 2 and len(live(reader)) >= 2, "the news")
        assert {topic for topic, _ in live(logger)} == {f"{OWN}receipts/deck", f"{OWN}status"}
        assert {topic for topic, _ in live(reader)} == {f"{OWN}alarms", f"{OWN}status"}


def test_mosquitto_keeps_vessels_apart_and_the_session_for_the_service(production):
    def service():
        login = production.login("other.service.main")
        return Peer(production.service_port, *login, ca=production.ca, client_id="session", clean=False)

    with service() as first:
        assert first.subscribe(f"{OTHER}samples/#")
    production.stop()
    production.start()
    for account in ("small.logger.deck", "other.logger.deck"):
        # Were this client id taken as it is, its clean session would end the service's.
        with Peer(production.port, *production.login(account), ca=production.ca, client_id="session") as peer:
            peer.attempt(f"{OTHER}samples/deck", account)
    with service() as second:
        assert second.had_session
        assert eventually(lambda: second.heard, "the queue") == [
            (f"{OTHER}samples/deck", b"other.logger.deck")
        ]


@contextmanager
def draining(address):
    """The payloads in the service's queue, acknowledged as they come."""
    client, payloads = new_client(address, "session"), set()

    def take(_client, _data, message):
        payloads.add(message.payload)
        client.ack(message.mid, message.qos)

    client.on_message = take
    client.connect_async(address.host, address.port)
    client.loop_start()
    try:
        yield payloads
    finally:
        client.disconnect()
        client.loop_stop()


def wait_for_answer(port, login, words):
    eventually(lambda: words in why_unreachable(Address("127.0.0.1", port, *login)), words)


def test_the_embedded_broker_follows_the_users_and_keeps_its_queue(tmp_path, caplog):
    port = free_port()
    with embedded_broker(tmp_path, Listener(port), "small", "session") as running:
        with Peer(port) as anyone:
            anyone.deliver(f"{OWN}samples/deck", b"before")
        add_user(tmp_path, "deck", "logger", PASSWORD)
        add_user(tmp_path, "gone", "logger", PASSWORD)
        wait_for_answer(port, (), "demands a password")
        wait_for_answer(port, ("gone", PASSWORD), "was lost")  # the words for a login that is accepted
        remove_user(tmp_path, "gone")
        wait_for_answer(port, ("gone", PASSWORD), "password is wrong")

        settings = tmp_path / "broker" / "nats.conf"
        assert stat.S_IMODE(settings.stat().st_mode) == 0o600
        assert running.address.password not in settings.read_text()
        listening = psutil.Process(running.process.child.pid).net_connections()
        [native] = [c.laddr for c in listening if c.status == "LISTEN" and c.laddr.port != port]
        assert native.ip == "127.0.0.1"
        for login in ({}, {"user": "deck", "pass": PASSWORD}):
            with socket.create_connection(native, 60) as link, link.makefile() as lines:
                link.sendall(f"CONNECT {json.dumps(login)}\r\nPING\r\n".encode())
                assert "Authorization Violation" in [lines.readline(), lines.readline()][1]

        (tmp_path / "users.json").write_text("{")
        eventually(lambda: "keeps its present settings" in caplog.text, "the complaint")
        assert "demands a password" in why_unreachable(Address("127.0.0.1", port))
        with Peer(port, "deck", PASSWORD) as logger:
            logger.deliver(f"{OTHER}samples/deck", b"foreign")
            logger.deliver(f"{OWN}samples/deck", b"after")
        log = settings.with_name("nats.log")
        eventually(lambda: re.search(r"Publish Violation.*v1\.other", log.read_text()), "the refusal")
        with draining(running.address) as payloads:
            eventually(lambda: payloads == {b"before", b"after"}, "the queue")


def test_a_full_queue_shuts_loggers_out_until_it_is_drained(tmp_path, monkeypatch):
    monkeypatch.setattr(embedded, "QUEUE_BYTES", 20_000_000)
    port, large = free_port(), bytes(30_000_000)
    with embedded_broker(tmp_path, Listener(port), "small", "session") as running:
        with Peer(port) as logger:
            logger.deliver(f"{OWN}samples/deck", large)
        wait_for_answer(port, (), "refuses the connection")
        with draining(running.address) as payloads:
            wait_for_answer(port, (), "was lost")
        assert payloads == {large}


def test_beyond_loopback_passwords_stay_when_the_last_logger_is_removed(tmp_path):
    service_hash = bcrypt.hashpw(b"own", bcrypt.gensalt(4)).decode()
    settings = nats_settings(tmp_path, Listener(1883, "::"), "small", [], service_hash)
    assert (settings["mqtt"]["listen"], settings["listen"]) == ("[::]:1883", "127.0.0.1:-1")
    assert [login["user"] for login in settings["authorization"]["users"]] == [SERVICE]

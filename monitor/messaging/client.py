"""A broker's address, and an MQTT client for it."""

import os
import socket
import ssl
from contextlib import ExitStack
from dataclasses import dataclass, field
from urllib.parse import unquote, urlsplit

import paho.mqtt.client as mqtt
from paho.mqtt.enums import CallbackAPIVersion

from analysis.errors import InputError
from monitor.access.secrets import read_secret

KEEPALIVE = 30  # s
_PATIENCE = 5.0  # s, for each step of a trial connection
_CONNACK, _BAD_LOGIN = b"\x20\x02", (4, 5)
_REFUSALS = {1: "it does not speak MQTT 3.1.1", 2: "it rejects the client id", 3: "it is unavailable"}


@dataclass(frozen=True)
class Address:
    host: str
    port: int
    user: str | None = field(default=None, repr=False)
    password: str | None = field(default=None, repr=False)
    tls: ssl.SSLContext | None = field(default=None, repr=False, compare=False)

    def __str__(self) -> str:
        host = f"[{self.host}]" if ":" in self.host else self.host
        return f"{'mqtts' if self.tls else 'mqtt'}://{host}:{self.port}"

    @classmethod
    def parse(cls, url: str) -> "Address":
        """The login is the URL's, or else that of HULLWATCH_MQTT_USER and HULLWATCH_MQTT_PASSWORD."""
        try:
            parts = urlsplit(url if "://" in url else f"mqtt://{url}")
            host, port = parts.hostname, parts.port or (8883 if parts.scheme == "mqtts" else 1883)
            (host or "").encode("idna")  # as connecting will
            rest = parts.path.strip("/") or parts.query or parts.fragment
        except ValueError:
            host = None
        if not host or parts.scheme not in ("mqtt", "mqtts", "tcp") or rest:
            shown = url.rpartition("@")[2].partition("?")[0]
            raise InputError(f"--mqtt: '{shown}' is not like mqtt://localhost:1883 or mqtts://host:8883")
        tls = _verifying_context() if parts.scheme == "mqtts" else None
        if parts.username:
            return cls(host, port, unquote(parts.username), unquote(parts.password or ""), tls)
        user, password = read_secret("HULLWATCH_MQTT_USER"), read_secret("HULLWATCH_MQTT_PASSWORD")
        if password and not user:
            raise InputError("HULLWATCH_MQTT_PASSWORD is set without a name; set HULLWATCH_MQTT_USER too")
        return cls(host, port, user, password, tls)


def new_client(address: Address, session: str | None = None) -> mqtt.Client:
    """With a session the broker keeps messages while the client is away, and until it acknowledges them."""
    client = mqtt.Client(
        CallbackAPIVersion.VERSION2,
        session or "",
        clean_session=session is None,
        manual_ack=session is not None,
    )
    if address.user:
        client.username_pw_set(address.user, address.password)
    if address.tls:
        client.tls_set_context(address.tls)
    client.reconnect_delay_set(1, 5)
    return client


def why_unreachable(address: Address) -> str:
    """The cause and its cure, from a trial connection, since paho keeps its errors to itself.

    It never raises, but a silent host holds it up for some seconds.
    """
    broker, connected = f"the broker at {address}", False
    try:
        with ExitStack() as stack:
            link = stack.enter_context(socket.create_connection((address.host, address.port), _PATIENCE))
            connected = True
            if address.tls:
                link = stack.enter_context(address.tls.wrap_socket(link, server_hostname=address.host))
            link.sendall(_connect_packet(address))
            answer = stack.enter_context(link.makefile("rb")).read(4)
    except ssl.SSLCertVerificationError as error:
        return (
            f"the certificate of {broker} is not trusted: {error.verify_message.rstrip('.')}; check "
            "the host name and the clock, and set HULLWATCH_MQTT_CA to the authority that signed it"
        )
    except socket.gaierror:
        return f"{broker} does not answer: no host has that name"
    except OSError as error:
        alert = getattr(error, "reason", None) or ""
        if "ALERT" in alert and ("CERTIFICATE" in alert or "UNKNOWN_CA" in alert):
            return (
                f"{broker} demands a client certificate that it trusts; "
                "check HULLWATCH_MQTT_CERT and HULLWATCH_MQTT_KEY"
            )
        if not connected or isinstance(error, TimeoutError):
            return f"{broker} does not answer; is it running?"
        answer = b""
    if len(answer) < 4 or not answer.startswith(_CONNACK):
        cure = "does that port speak TLS, and does it want a client certificate?"
        return f"{broker} gives no MQTT answer; {cure if address.tls else 'does that port need mqtts://?'}"
    if answer[3] in _BAD_LOGIN:
        cause = "the user name or password is wrong; check" if address.user else "it demands a password; set"
        return f"{broker} refuses the connection: {cause} HULLWATCH_MQTT_USER and HULLWATCH_MQTT_PASSWORD"
    if answer[3]:
        return f"{broker} refuses the connection: {_REFUSALS.get(answer[3], f'code {answer[3]}')}"
    return f"the connection to {broker} was lost"


def _connect_packet(address: Address) -> bytes:
    """MQTT 3.1.1, section 3.1: a clean session without a client id."""
    flags, texts = 0x02, [b""]
    for flag, text in ((0x80, address.user), (0x40, address.password)):
        if address.user and text is not None:
            flags |= flag
            texts.append(text.encode()[:0xFFFF])
    body = b"\x00\x04MQTT\x04" + bytes([flags, 0, KEEPALIVE])
    body += b"".join(len(text).to_bytes(2) + text for text in texts)
    header, left = bytearray(b"\x10"), len(body)
    while left:
        left, digit = divmod(left, 128)
        header.append(digit | (0x80 if left else 0))
    return bytes(header) + body


def _verifying_context() -> ssl.SSLContext:
    authority, certificate, key = (
        os.environ.get(f"HULLWATCH_MQTT_{name}") or None for name in ("CA", "CERT", "KEY")
    )
    try:
        context = ssl.create_default_context(cafile=authority)
    except OSError:
        raise InputError(f"HULLWATCH_MQTT_CA: {authority} is not a readable PEM certificate") from None
    if key and not certificate:
        raise InputError("HULLWATCH_MQTT_KEY is set without a certificate; set HULLWATCH_MQTT_CERT too")
    if certificate:
        try:
            context.load_cert_chain(certificate, key, password="")  # or OpenSSL would wait for one
        except OSError:
            raise InputError(
                "HULLWATCH_MQTT_CERT and HULLWATCH_MQTT_KEY must name a readable PEM certificate "
                "and its key, without a passphrase"
            ) from None
    return context

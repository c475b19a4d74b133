"""A broker's address, and an MQTT client for it."""

import os
from dataclasses import dataclass, field
from urllib.parse import unquote, urlsplit

import paho.mqtt.client as mqtt
from paho.mqtt.enums import CallbackAPIVersion

from analysis.errors import InputError

KEEPALIVE = 30  # s


@dataclass(frozen=True)
class Address:
    host: str
    port: int
    user: str | None = None
    password: str | None = field(default=None, repr=False)

    def __str__(self) -> str:
        return f"mqtt://{f'[{self.host}]' if ':' in self.host else self.host}:{self.port}"

    @classmethod
    def parse(cls, url: str) -> "Address":
        """The login is the URL's, or else that of HULLWATCH_MQTT_USER and HULLWATCH_MQTT_PASSWORD."""
        try:
            parts = urlsplit(url if "://" in url else f"mqtt://{url}")
            host, port = parts.hostname, parts.port or 1883
        except ValueError:
            host = None
        if not host or parts.scheme not in ("mqtt", "tcp") or parts.path.strip("/"):
            raise InputError(f"--mqtt: '{url.rpartition('@')[2]}' is not like mqtt://localhost:1883")
        if parts.username:
            return cls(host, port, unquote(parts.username), unquote(parts.password or ""))
        return cls(
            host, port, os.environ.get("HULLWATCH_MQTT_USER"), os.environ.get("HULLWATCH_MQTT_PASSWORD")
        )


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
    client.reconnect_delay_set(1, 5)
    return client

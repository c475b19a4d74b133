"""Receiving a vessel's messages, each of which stays with the broker until it is acknowledged."""

import json
import threading
from contextlib import suppress
from dataclasses import dataclass
from queue import Empty, Full, Queue
from typing import Any

from monitor.messaging.client import KEEPALIVE, Address, new_client
from monitor.messaging.messages import topic

_QUEUE = 256  # messages
_BATCH_BYTES = 8_000_000


@dataclass(frozen=True)
class Message:
    topic: str
    payload: bytes
    mid: int
    qos: int
    connection: int  # an acknowledgement means something only on the connection that brought the message


class Subscriber:
    def __init__(self, address: Address, vessel_id: str, session: str) -> None:
        self.subscribed = threading.Event()
        self.problem: str | None = None
        self._address, self._vessel = address, vessel_id
        self._queue: Queue[Message] = Queue(_QUEUE)
        self._connection, self._closing = 0, False
        client = self._client = new_client(address, session)
        client.will_set(topic(vessel_id, "status"), json.dumps({"online": False}), 1, retain=True)
        client.on_connect, client.on_subscribe = self._connected, self._subscribed
        client.on_connect_fail = client.on_disconnect = self._lost
        client.on_message = self._received
        client.connect_async(address.host, address.port, KEEPALIVE)
        client.loop_start()

    def take(self, timeout: float) -> list[Message]:
        """What has arrived; waits only if nothing has."""
        messages: list[Message] = []
        size = 0
        with suppress(Empty):
            while size < _BATCH_BYTES and len(messages) < _QUEUE:
                messages.append(self._queue.get(not messages, timeout))
                size += len(messages[-1].payload)
        return messages

    def acknowledge(self, message: Message) -> None:
        if message.connection == self._connection:
            self._client.ack(message.mid, message.qos)

    def publish_status(self, status: dict[str, Any]) -> None:
        if self.subscribed.is_set():
            self._client.publish(topic(self._vessel, "status"), json.dumps(status), retain=True)

    def close(self) -> None:
        self._closing = True
        self.publish_status({"online": False})
        self._client.disconnect()
        self._client.loop_stop()

    def _connected(self, client: Any, _data: Any, _flags: Any, reason: Any, _properties: Any) -> None:
        if reason.is_failure:
            self.problem = f"the broker at {self._address} refuses the connection: {reason}"
        else:
            client.subscribe([(topic(self._vessel, "samples/#"), 1), (topic(self._vessel, "metocean"), 1)])

    def _subscribed(self, _client: Any, _data: Any, _mid: int, reasons: Any, _properties: Any) -> None:
        if any(reason.is_failure for reason in reasons):
            self.problem = f"the broker at {self._address} refuses the subscription"
        else:
            self.problem = None
            self.subscribed.set()

    def _lost(self, *_: Any) -> None:
        self._connection += 1
        self.subscribed.clear()
        self.problem = self.problem or f"the broker at {self._address} does not answer; is it running?"

    def _received(self, _client: Any, _data: Any, message: Any) -> None:
        item = Message(message.topic, message.payload, message.mid, message.qos, self._connection)
        while not self._closing:  # a full queue holds up the connection, and so the broker
            with suppress(Full):
                self._queue.put(item, timeout=0.2)
                return

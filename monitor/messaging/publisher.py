"""Sending a vessel's samples and sea states, as far as the broker and from memory: for the simulator."""

import threading
import time
from collections import deque
from typing import Any, Self

import pandas as pd

from analysis.errors import InputError
from monitor.messaging.client import KEEPALIVE, Address, new_client, why_unreachable
from monitor.messaging.messages import samples_payload, topic
from monitor.messaging.sea_messages import sea_states_payload
from monitor.samples.block import DAY, SECOND, Block

_IN_FLIGHT = 8
_PATIENCE = 120.0  # s without an acknowledgement
_MOST_SAMPLES = 100_000  # in a message
_MOST_ROWS = 1000


class Publisher:
    """Leaving the `with` block waits until the broker has everything."""

    def __init__(self, address: Address, vessel_id: str, logger: str) -> None:
        self._address, self._vessel, self._logger = address, vessel_id, logger
        self._unacknowledged: deque[int] = deque()
        self._acknowledged: set[int] = set()
        self._answer, self._reason = threading.Event(), None
        self._client = new_client(address)
        self._client.on_connect, self._client.on_publish = self._connected, self._published
        try:
            self._client.connect(address.host, address.port, KEEPALIVE)
        except ConnectionRefusedError:
            raise InputError(
                f"no broker answers at {address}; start 'hullwatch serve', or give --mqtt"
            ) from None
        except OSError:
            raise InputError(why_unreachable(address)) from None
        self._client.loop_start()
        if not self._answer.wait(15) or self._reason is not None:
            self._close()
            raise InputError(f"{address} does not accept the connection: {self._reason or 'no MQTT answer'}")

    def send_block(self, block: Block) -> None:
        for piece in block.pieces(min(DAY, int(SECOND * _MOST_SAMPLES / (len(block.channels) * block.rate)))):
            self._send(f"samples/{self._logger}", samples_payload(piece))

    def send_sea_states(self, states: pd.DataFrame) -> None:
        for first in range(0, len(states), _MOST_ROWS):
            self._send("metocean", sea_states_payload(states.iloc[first : first + _MOST_ROWS]))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, error: object, *_: object) -> None:
        try:
            if error is None:
                self._wait_until(0)
        finally:
            self._close()

    def _send(self, rest: str, payload: bytes) -> None:
        self._wait_until(_IN_FLIGHT - 1)
        self._unacknowledged.append(self._client.publish(topic(self._vessel, rest), payload, 1).mid)

    def _wait_until(self, left: int) -> None:
        deadline = time.monotonic() + _PATIENCE
        while len(self._unacknowledged) > left:
            self._answer.clear()
            if self._unacknowledged[0] in self._acknowledged:
                self._acknowledged.remove(self._unacknowledged.popleft())
            elif not self._answer.wait(1) and time.monotonic() > deadline:
                raise InputError(f"the broker at {self._address} has stopped taking messages")

    def _connected(self, _client: Any, _data: Any, _flags: Any, reason: Any, _properties: Any) -> None:
        self._reason = reason if reason.is_failure else None
        self._answer.set()

    def _published(self, _client: Any, _data: Any, mid: int, _reason: Any, _properties: Any) -> None:
        self._acknowledged.add(mid)
        self._answer.set()

    def _close(self) -> None:
        self._client.disconnect()
        self._client.loop_stop()

"""Carries an outbox's messages to the service, again and again until its receipt for each has come.

A broker's acknowledgement is not enough: Mosquitto gives it before the message is on disk.
"""

import json
import logging
import threading
import time
from collections import deque
from collections.abc import Iterable
from queue import SimpleQueue
from typing import Any

from analysis.errors import InputError
from monitor.messaging.client import KEEPALIVE, Address, new_client, why_unreachable
from monitor.messaging.messages import Receipt, topic
from monitor.messaging.outbox import Outbox

log = logging.getLogger("hullwatch")
_WINDOW, _WINDOW_BYTES = 64, 4_000_000  # of the backlog, sent and still without a receipt
_MOST_FRESH = 256  # new messages, which go ahead of the backlog so that alarms need not wait for it
_PATIENCE, _LONGEST_PATIENCE = 15.0, 900.0  # s without a receipt, after which the backlog is sent again


class Courier:
    """Only its own thread knows what is under way; the network thread just hands it the news."""

    def __init__(self, outbox: Outbox, address: Address, vessel_id: str, logger: str) -> None:
        self.problem: str | None = f"not yet connected to {address}"
        self.refused = 0
        self._outbox, self._address = outbox, address
        self._status = topic(vessel_id, "status")
        self._receipts = [topic(vessel_id, f"receipts/{rest}") for rest in (f"samples/{logger}", "metocean")]
        self._news: SimpleQueue[Receipt | None] = SimpleQueue()  # None: what is under way may be lost
        self._unsent: deque[str] = deque(maxlen=_MOST_FRESH)
        self._fresh: dict[str, float] = {}  # when each was sent
        self._window: dict[str, int] = {}  # the size of each
        self._service: object = None  # the name of its connection
        self._patience, self._since = _PATIENCE, time.monotonic()
        self._wake, self._closing, self._is_linked = threading.Event(), False, False
        client = self._client = new_client(address)
        client.suppress_exceptions = True
        client.max_queued_messages_set(_WINDOW + _MOST_FRESH)
        client.on_connect, client.on_subscribe = self._connected, self._subscribed
        client.on_connect_fail, client.on_disconnect = self._unreachable, self._lost
        client.on_message = self._received
        client.connect_async(address.host, address.port, KEEPALIVE)
        client.loop_start()
        self._thread = threading.Thread(target=self._run, daemon=True)
        self._thread.start()

    def hurry(self, digests: Iterable[str]) -> None:
        if self._is_linked:
            self._unsent.extend(digests)
            self._wake.set()

    def close(self) -> None:
        self._closing = True
        self._wake.set()
        self._thread.join()
        self._client.disconnect()
        self._client.loop_stop()

    def _run(self) -> None:
        while not self._closing:
            self._wake.wait(1)
            self._wake.clear()
            try:
                self._take_news()
                if self._is_linked:
                    self._send_fresh()
                    self._send_backlog()
            except InputError as error:  # of the buffer's disk; what lacks its receipt is sent again
                self._complain(str(error))

    def _take_news(self) -> None:
        receipts = []
        while not self._news.empty():
            if (receipt := self._news.get()) is None:
                self._fresh, self._window, self._patience = {}, {}, _PATIENCE
            else:
                receipts.append(receipt)
        reasons = {digest: reason for receipt in receipts for digest, reason in receipt.refused.items()}
        digests = [*reasons, *(digest for receipt in receipts for digest in receipt.stored)]
        for digest in self._outbox.remove(digests) if digests else ():
            self._fresh.pop(digest, None)
            if self._window.pop(digest, None) is not None or self._patience > _PATIENCE:
                self._patience, self._since = _PATIENCE, time.monotonic()
            if digest in reasons:
                self.refused += 1
                log.warning("The service has set a message aside: %s", reasons[digest])
            self.problem = None if self._is_linked else self.problem

    def _send_fresh(self) -> None:
        now = time.monotonic()
        self._fresh = {digest: sent for digest, sent in self._fresh.items() if now - sent < _PATIENCE}
        while self._unsent:
            digest = self._unsent.popleft()
            if len(self._fresh) < _MOST_FRESH and digest not in self._window and self._send(digest):
                self._fresh[digest] = now

    def _send_backlog(self) -> None:
        now = time.monotonic()
        if self._window and now - self._since > self._patience:
            self._complain("the service gives no receipts; is it running, and may this logger write there?")
            self._window, self._patience = {}, min(2 * self._patience, _LONGEST_PATIENCE)
        if not self._window:
            self._since = now
        for digest in self._outbox.oldest(_WINDOW + len(self._fresh)):
            if len(self._window) >= _WINDOW or sum(self._window.values()) >= _WINDOW_BYTES:
                return
            if digest not in self._window and digest not in self._fresh and (size := self._send(digest)):
                self._window[digest] = size

    def _send(self, digest: str) -> int:
        """Its size, or 0 if it did not go."""
        message = self._outbox.message(digest)
        return len(message[1]) if message and not self._client.publish(*message, qos=1).rc else 0

    def _complain(self, problem: str) -> None:
        if problem != self.problem and not self._closing:
            log.warning("%s (messages wait on disk)", problem)
        self.problem = problem

    def _connected(self, client: Any, _data: Any, _flags: Any, reason: Any, _properties: Any) -> None:
        if reason.is_failure:
            self._complain(f"the broker at {self._address} refuses the connection: {reason}")
        else:
            client.subscribe([(name, 0) for name in (*self._receipts, self._status)])

    def _subscribed(self, _client: Any, _data: Any, _mid: int, reasons: Any, _properties: Any) -> None:
        if any(reason.is_failure for reason in reasons):
            self._complain(f"the broker at {self._address} does not let this logger read {self._receipts[0]}")
        else:
            self._tell(None)
            self._is_linked, self.problem = True, None

    def _unreachable(self, *_: Any) -> None:
        self._complain(why_unreachable(self._address))

    def _lost(self, *_: Any) -> None:
        if self._is_linked:
            self._is_linked = False
            self._complain(f"the link to the broker at {self._address} is down")

    def _received(self, _client: Any, _data: Any, message: Any) -> None:
        if message.topic != self._status:
            self._tell(Receipt.model_validate_json(message.payload))
        elif (service := json.loads(message.payload).get("connection")) not in (None, self._service):
            self._service = service
            self._tell(None)

    def _tell(self, news: Receipt | None) -> None:
        self._news.put(news)
        self._wake.set()

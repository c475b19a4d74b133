"""The publisher for loggers, which keeps every message on disk until the service has stored it."""

import json
import os
import re
import time
from collections.abc import Iterable, Mapping
from datetime import datetime
from pathlib import Path
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from analysis.errors import InputError
from monitor.messaging.binary import binary_payload
from monitor.messaging.client import Address
from monitor.messaging.courier import Courier
from monitor.messaging.limits import check_shape, check_size
from monitor.messaging.messages import check_rate, common_length, start_of, topic
from monitor.messaging.outbox import Outbox
from monitor.samples.block import DAY, SECOND, Block

_MOST_VALUES = 100_000  # in a message
_TIMES = range(-(2**63), 2**63)  # that the payload can hold


class BufferedPublisher:
    """Sends a logger's data to the service, and keeps it in the folder `buffer` until that has stored it.

    It works whether or not the link is up. What one publisher leaves in the buffer, the next one sends.
    """

    def __init__(self, url: str, vessel: str, logger: str, buffer: str | os.PathLike[str]) -> None:
        for what, name in (("vessel", vessel), ("logger", logger)):
            if not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9_-]{0,63}", name):
                raise InputError(f"{what}: {name!r:.70} cannot be in a topic; use letters, digits, - and _")
        address = Address.parse(url)
        self._samples, self._metocean = topic(vessel, f"samples/{logger}"), topic(vessel, "metocean")
        self._outbox = Outbox(Path(buffer))
        try:
            self._courier = Courier(self._outbox, address, vessel, logger)
        except BaseException:
            self._outbox.close()
            raise

    def send(
        self,
        start: datetime | str,
        rate: float,
        channels: Mapping[str, ArrayLike],
        *,
        simulated: bool = False,
    ) -> None:
        """Samples at `rate` Hz from `start` on; None or NaN is a missing one. On return they are on disk."""
        check_rate(rate)
        try:
            rows = [np.asarray(values, float) for values in channels.values()]
        except (ValueError, TypeError) as error:
            raise InputError(f"channels: the samples must be numbers or None ({error})") from None
        if any(row.ndim != 1 for row in rows):
            raise InputError("channels: give each channel a flat list of samples")
        common_length({len(row) for row in rows})
        check_shape(len(rows), 0)
        block = Block(start_of(start), rate, tuple(channels), np.array(rows), simulated)
        if block.start not in _TIMES or block.last not in _TIMES:
            raise InputError("start: the time is centuries off; check the logger's clock")
        fits = int(SECOND * _MOST_VALUES / (len(block.channels) * block.rate))
        self._post(self._samples, map(binary_payload, block.pieces(min(fits, DAY))))

    def send_metocean(self, rows: Mapping[str, Any] | Iterable[Mapping[str, Any]]) -> None:
        """One row of the plain wave table, or several."""
        listed = [dict(row) for row in ([rows] if isinstance(rows, Mapping) else rows)]
        payload = json.dumps(listed, separators=(",", ":"), default=_for_json).encode()
        check_size(len(payload))
        self._post(self._metocean, [payload])

    @property
    def pending(self) -> int:
        """How many messages the service has not confirmed yet."""
        return len(self._outbox)

    @property
    def refused(self) -> int:
        """How many messages the service has set aside since this publisher started. Each is logged."""
        return self._courier.refused

    @property
    def problem(self) -> str | None:
        """Why messages are not getting through, if they are not."""
        return self._courier.problem

    def drain(self, timeout: float | None = None) -> bool:
        """Wait until the service has everything. False if `timeout` seconds pass first."""
        began = time.monotonic()
        while self._outbox.oldest(1):
            if timeout is not None and time.monotonic() - began >= timeout:
                return False
            time.sleep(0.05)
        return True

    def close(self) -> None:
        """It does not wait: what is pending stays in the buffer."""
        self._courier.close()
        self._outbox.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, error: object, *_: object) -> None:
        """Waits a few seconds for what is pending."""
        try:
            if error is None:
                self.drain(5)
        finally:
            self.close()

    def _post(self, where: str, payloads: Iterable[bytes]) -> None:
        self._courier.hurry(self._outbox.add(where, payloads))


def _for_json(value: Any) -> Any:
    if isinstance(value, datetime):
        return value.isoformat()
    if isinstance(value, np.generic):
        return value.item()
    raise InputError(f"{value!r:.60} is no number, text or time")

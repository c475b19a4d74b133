"""Topics, receipts and the payloads of samples. docs/messages.md is their description for logger makers."""

from codecs import BOM_UTF8
from datetime import UTC, datetime, timedelta
from hashlib import sha256
from typing import Annotated

import numpy as np
from pydantic import BaseModel, ConfigDict, FailFast, ValidationError

from analysis.errors import InputError
from monitor.messaging.binary import MARK, parse_binary
from monitor.messaging.limits import LONGEST_DAYS, MOST_CHANNELS, beyond, check_json, check_shape
from monitor.samples.block import Block

SLOWEST, FASTEST = 1e-5, 1e4  # Hz
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_MICROSECOND = timedelta(microseconds=1)


def topic(vessel_id: str, rest: str) -> str:
    return f"hullwatch/v1/{vessel_id}/{rest}"


def digest_of(payload: bytes) -> str:
    """The name of a message in a receipt."""
    return sha256(payload).hexdigest()[:32]


class Receipt(BaseModel):
    stored: list[str] = []
    refused: dict[str, str] = {}  # the reason for each; the service keeps these too


class _Samples(BaseModel):
    model_config = ConfigDict(strict=True)  # other keys, such as a logger's own counter, are ignored

    start: str
    rate: float
    channels: dict[str, Annotated[list[float | None], FailFast()]]
    simulated: bool = False


def parse_samples(payload: bytes) -> Block:
    block = parse_binary(payload) if payload.startswith(MARK) else _parse_json(payload.removeprefix(BOM_UTF8))
    check_rate(block.rate)
    if (days := (len(block) - 1) / block.rate / 86_400) > LONGEST_DAYS:
        raise beyond("days of samples", np.ceil(days), LONGEST_DAYS)
    return block


def check_rate(rate: float) -> None:
    if not SLOWEST <= rate <= FASTEST:
        raise InputError(f"rate: must be from {SLOWEST:g} to {FASTEST:g} Hz, not {rate:g}")


def start_of(start: datetime | str) -> int:
    """In ns since 1970."""
    try:
        time = start if isinstance(start, datetime) else datetime.fromisoformat(start)
    except (ValueError, TypeError):
        raise InputError(f"start: {start!r:.60} is not a time like 2026-01-05T12:00:00Z") from None
    if time.tzinfo is None:
        raise InputError(f"start: {str(start)!r:.60} has no time zone; end it with Z if it is UTC")
    return (time - _EPOCH) // _MICROSECOND * 1000


def common_length(lengths: set[int]) -> int:
    if len(lengths) > 1:
        raise InputError(
            f"channels: they hold from {min(lengths)} to {max(lengths)} samples; "
            "fill up with null, and send channels of another rate in a message of their own"
        )
    return max(lengths, default=0)


def samples_payload(block: Block) -> bytes:
    start = _EPOCH + round(block.start / 1000) * _MICROSECOND
    values = np.where(np.isnan(block.values), np.array(None), block.values).tolist()
    channels = dict(zip(block.channels, values, strict=True))
    message = _Samples.model_construct(
        start=start.isoformat().replace("+00:00", "Z"),
        rate=block.rate,
        channels=channels,
        simulated=block.simulated,
    )
    return message.model_dump_json(exclude_defaults=True).encode()


def _parse_json(payload: bytes) -> Block:
    check_json(payload, 5 * MOST_CHANNELS)
    try:
        message = _Samples.model_validate_json(payload)
    except ValidationError as error:
        problem = error.errors(include_input=False)[0]
        place = ".".join(str(part)[:64] for part in problem["loc"]) or "the message"
        raise InputError(f"{place}: {problem['msg']}") from None
    start = start_of(message.start)
    check_shape(len(message.channels), common_length({len(values) for values in message.channels.values()}))
    names = tuple(sorted(message.channels))
    values = np.array([message.channels[name] for name in names], float)
    return Block(start, message.rate, names, values, message.simulated)

"""Topics and JSON payloads. docs/messages.md is their description for logger makers."""

import json
from datetime import UTC, datetime, timedelta

import numpy as np
import pandas as pd
from pydantic import BaseModel, ConfigDict, ValidationError

from analysis.errors import InputError
from monitor.formats.wave_rows import rows_from_sea_states, sea_states_from_rows
from monitor.samples.block import Block

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_MICROSECOND = timedelta(microseconds=1)


def topic(vessel_id: str, rest: str) -> str:
    return f"hullwatch/v1/{vessel_id}/{rest}"


class _Samples(BaseModel):
    model_config = ConfigDict(strict=True)  # other keys, such as a logger's own counter, are ignored

    start: str
    rate: float
    channels: dict[str, list[float | None]]
    simulated: bool = False


def parse_samples(payload: bytes) -> Block:
    try:
        message = _Samples.model_validate_json(payload)
    except ValidationError as error:
        problem = error.errors(include_input=False)[0]
        place = ".".join(str(part)[:64] for part in problem["loc"]) or "the message"
        raise InputError(f"{place}: {problem['msg']}") from None
    try:
        start = datetime.fromisoformat(message.start)
    except ValueError:
        raise InputError(f"start: {message.start!r:.60} is not a time like 2026-01-05T12:00:00Z") from None
    if start.tzinfo is None:
        raise InputError(f"start: '{message.start}' has no time zone; end it with Z if it is UTC")
    lengths = sorted({len(values) for values in message.channels.values()})
    if not lengths:
        raise InputError("channels: there are none")
    if len(lengths) > 1:
        raise InputError(
            f"channels: they hold from {lengths[0]} to {lengths[-1]} samples; "
            "fill up with null, and send channels of another rate in a message of their own"
        )
    names = tuple(sorted(message.channels))
    values = np.array([message.channels[name] for name in names], float)
    return Block((start - _EPOCH) // _MICROSECOND * 1000, message.rate, names, values, message.simulated)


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


def parse_sea_states(payload: bytes) -> pd.DataFrame:
    try:
        rows = json.loads(payload, parse_constant=lambda name: None if name == "NaN" else float(name))
    except (ValueError, RecursionError) as error:
        raise InputError(f"the message is not JSON: {error}") from None
    return sea_states_from_rows(rows if isinstance(rows, list) else [rows])


def sea_states_payload(states: pd.DataFrame) -> bytes:
    return json.dumps(rows_from_sea_states(states), separators=(",", ":")).encode()

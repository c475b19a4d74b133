"""What a message may hold. The checks here cost one pass over its bytes, and come before any parsing."""

import re

import numpy as np

from analysis.errors import InputError

MOST_BYTES = 16_000_000
MOST_VALUES = 2_000_000
MOST_CHANNELS = 2_000
MOST_SEA_STATES = 20_000
LONGEST_NAME = 255  # bytes
LONGEST_DAYS = 7  # from a message's first sample to its last
DEEPEST = 16  # lists and objects within each other

_NOT_STRUCTURE = bytes(set(range(256)) - set(b'[]{}":'))
_DEPTH = np.zeros(256, np.int8)
_DEPTH[list(b"[{")], _DEPTH[list(b"]}")] = 1, -1


def beyond(what: str, found: float, limit: int) -> InputError:
    return InputError(f"the message has {found:,.0f} {what}, and the limit is {limit:,}; send it in parts")


def check_size(size: int) -> None:
    if size > MOST_BYTES:
        raise beyond("bytes", size, MOST_BYTES)


def check_json(payload: bytes, most_keys: int) -> None:
    check_size(len(payload))
    if (commas := payload.count(b",")) > MOST_VALUES + most_keys:
        raise beyond("values", commas, MOST_VALUES)
    if (texts := payload.count(b'"') // 2) > 4 * most_keys:
        raise beyond("keys and texts", texts, 4 * most_keys)
    unescaped = re.sub(rb'\\[\\"]', b"", payload) if b"\\" in payload else payload
    structure = b"".join(unescaped.translate(None, _NOT_STRUCTURE).split(b'"')[::2])
    if _DEPTH[np.frombuffer(structure, np.uint8)].cumsum(dtype=np.int32).max(initial=0) > DEEPEST:
        raise InputError(f"the message is nested more than {DEEPEST} levels deep")
    if (keys := max(map(structure.count, (b":", b"[", b"{")))) > most_keys:
        raise beyond("keys, lists or objects", keys, most_keys)


def check_shape(channels: int, samples: int) -> None:
    if not channels:
        raise InputError("channels: there are none")
    if channels > MOST_CHANNELS:
        raise beyond("channels", channels, MOST_CHANNELS)
    if channels * samples > MOST_VALUES:
        raise beyond("values", channels * samples, MOST_VALUES)

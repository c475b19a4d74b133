"""NMEA logs as a logger writes them."""

from datetime import timedelta
from functools import reduce
from operator import xor

from tests.support.monitoring import START


def sentence(body):
    return f"${body}*{reduce(xor, body.encode()):02X}"


def log(*entries):
    """Each entry is the seconds from START, and a sentence's body."""
    return "".join(
        f"{(START + timedelta(seconds=at)).isoformat()} {sentence(body)}\n" for at, body in entries
    )

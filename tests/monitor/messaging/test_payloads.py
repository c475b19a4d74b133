"""The limits and the binary payload, against bytes that are packed here by hand."""

import json
import struct

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from analysis.errors import InputError
from monitor.messaging.binary import binary_payload
from monitor.messaging.messages import parse_samples
from monitor.messaging.sea_messages import parse_sea_states
from tests.support.monitoring import START_NS, block, message, strain


def packed(
    kind=1, data=(121, -32768, -5, 1, 2, 3), form="6h", *, version=1, flags=0, second=b"L1", rate=10.0
):
    header = struct.pack("<3sBBBHIqd", b"HWS", version, kind, flags, 2, 3, START_NS, rate)
    return header + b"\x01\x02P1" + bytes([0, len(second)]) + second + struct.pack(f"<{form}", *data)


@pytest.mark.parametrize(
    "payload",
    [
        packed(),
        packed(2, (121, -(2**31), -5, 1, 2, 3), "6i"),
        packed(3, (121, np.nan, -5, 1, 2, 3), "6f"),
        packed(4, (121, np.nan, -5, 1, 2, 3), "6d"),
    ],
    ids=["int16", "int32", "float32", "float64"],
)
def test_the_documented_layout(payload):
    found = parse_samples(payload)
    assert (found.start, found.rate, found.channels, found.simulated) == (START_NS, 10, ("L1", "P1"), False)
    np.testing.assert_array_equal(found.values, [[1, 2, 3], [12.1, np.nan, -0.5]])


@pytest.mark.parametrize(
    ("payload", "reason"),
    [
        (packed()[:20], "within its header"),
        (packed()[:33], "cut short"),
        (packed()[:-1], "header says"),
        (packed() + b"\0", "header says"),
        (packed(version=2), "format 2"),
        (packed(kind=9), "sample type 9"),
        (packed(flags=2), "unknown flags"),
        (packed(second=b"P1"), "twice"),
        (packed(second=b"\xff"), "not UTF-8"),
        (packed(rate=float("nan")), "rate"),
    ],
    ids=range(10),
)
def test_a_bad_binary_message(payload, reason):
    with pytest.raises(InputError, match=reason):
        parse_samples(payload)


_SAMPLES = st.floats(allow_infinity=False) | st.floats(width=32, allow_infinity=False)
_ROUNDED = st.builds(
    lambda n, d: n / 10**d,
    st.sampled_from([-32768, 32767, -(2**31)]) | st.integers(-9999, 9999),
    st.integers(0, 4),
)


@given(st.lists(_SAMPLES, min_size=1, max_size=6) | st.lists(_ROUNDED, min_size=1, max_size=6), st.booleans())
def test_binary_loses_nothing(values, simulated):
    found = parse_samples(
        binary_payload(block([values, values[::-1]], channels=("a", "ø"), simulated=simulated))
    )
    np.testing.assert_array_equal(found.values, [values, values[::-1]])
    assert (found.channels, found.simulated) == (("a", "ø"), simulated)


def test_a_loggers_decimals_take_two_bytes():
    assert len(binary_payload(block(strain(500)))) == 28 + 4 + 2 * 1000


def with_key(text):
    return (message({"L1": [1]})[:-1] + f', "own": {text}}}').encode()


@pytest.mark.parametrize(
    ("within", "beyond", "reason"),
    [
        (lambda: with_key("[" * 15 + "]" * 15), lambda: with_key("[" * 16 + "]" * 16), "nested more than 16"),
        (
            lambda: with_key(json.dumps('\\"[' * 99 + "\\")),
            lambda: with_key('["\\\\", ' * 20 + "0" + "]" * 20),
            "nested",
        ),
        (lambda: with_key(f'"{"x" * 15_999_000}"'), lambda: with_key(f'"{"x" * 16_000_000}"'), "bytes"),
        (
            lambda: message({f"c{i}": [1] for i in range(2000)}).encode(),
            lambda: message({f"c{i}": [1] for i in range(2001)}).encode(),
            "2,001 channels",
        ),
        (
            lambda: message({"L1": [1] * 2_000_000}, rate=100).encode(),
            lambda: message({"L1": [1] * 2_000_001}, rate=100).encode(),
            "values",
        ),
        (
            lambda: message({"L1": [1]}, rate=1e4).encode(),
            lambda: message({"L1": [1]}, rate=2e4).encode(),
            "rate",
        ),
        (
            lambda: message({"L1": [1] * 61}, rate=1e-4).encode(),
            lambda: message({"L1": [1] * 62}, rate=1e-4).encode(),
            "days of samples",
        ),
    ],
    ids=["nesting", "brackets in text", "size", "channels", "values", "rate", "duration"],
)
def test_each_limit_from_both_sides(within, beyond, reason):
    assert len(parse_samples(within()))
    with pytest.raises(InputError, match=reason):
        parse_samples(beyond())


def test_too_many_sea_states():
    with pytest.raises(InputError, match="20,001 sea states"):
        parse_sea_states(json.dumps([{"time": "2026-01-05T12:00:00Z"}] * 20_001).encode())

import json

import numpy as np
import pytest

from analysis.errors import InputError
from monitor.messaging.messages import parse_samples, samples_payload
from monitor.messaging.sea_messages import parse_sea_states
from monitor.service.intake import check_block
from tests.support.monitoring import block

GOOD = {"start": "2026-01-05T12:00:00Z", "rate": 10, "channels": {"L1": [12.1, None, 12.9]}}


@pytest.mark.parametrize(
    "start", ["2026-01-05T12:00:00Z", "2026-01-05T14:00:00.000+02:00", "2026-01-05 12:00Z"]
)
def test_the_documented_message(start):
    found = parse_samples(json.dumps(GOOD | {"start": start, "counter": 7}).encode())
    assert (found.start, found.rate, found.channels, found.simulated) == (
        1_767_614_400 * 10**9,
        10,
        ("L1",),
        False,
    )
    np.testing.assert_array_equal(found.values, [[12.1, np.nan, 12.9]])


def test_pythons_own_spelling_of_a_missing_sample():
    assert np.isnan(parse_samples(json.dumps(GOOD | {"channels": {"L1": [1, np.nan]}}).encode()).values[0, 1])


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"start": "2026-01-05T12:00:00"}, "no time zone"),
        ({"start": "yesterday"}, "not a time"),
        ({"start": "9999-01-05T12:00:00Z"}, "logger's clock"),
        ({"start": 1767614400}, "start"),
        ({"rate": 0}, "rate"),
        ({"rate": float("nan")}, "rate"),
        ({"rate": "10"}, "rate"),
        ({"channels": {}}, "there are none"),
        ({"channels": {"L1": [1, "2"]}}, "channels.L1.1"),
        ({"channels": {"L1": [True]}}, "channels.L1.0"),
        ({"channels": {"L1": [1, float("inf")]}}, "no measurement"),
        ({"channels": {"L1": [1, 2], "L2": [1]}}, "from 1 to 2 samples"),
    ],
)
def test_a_bad_message_is_refused_with_its_reason(change, reason):
    with pytest.raises(InputError, match=reason):
        check_block(parse_samples(json.dumps(GOOD | change).encode()))


@pytest.mark.parametrize("parse", [parse_samples, parse_sea_states])
@pytest.mark.parametrize("payload", [b"", b"\xff\xfe", b"3", b"[" * 5000, b'{"start": '], ids=range(5))
def test_what_is_no_message_at_all(parse, payload):
    with pytest.raises(InputError):
        parse(payload)


def test_our_own_messages_are_plain_json():
    sent = json.loads(samples_payload(block([0.1, np.nan], start=0.25, simulated=True)))
    assert sent == {
        "start": "2026-01-05T23:00:00.250000Z",
        "rate": 2,
        "channels": {"L1": [0.1, None]},
        "simulated": True,
    }


def test_wave_data_is_one_row_or_a_list():
    row = {"time": "2026-01-05T12:00:00Z", "sea_hs": 2.5, "sea_tp": 7, "sea_from": 270}
    for content in (row, [row]):
        assert parse_sea_states(json.dumps(content).encode())["sea_hs"].tolist() == [2.5]

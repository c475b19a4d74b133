import json

import pandas as pd
import pytest

from analysis.errors import InputError
from models.climate.sea_states import COLUMNS
from monitor.formats.wave_rows import rows_from_sea_states, sea_states_from_rows

ROW = {"time": "2026-01-05T12:00:00Z", "hs": 2.5, "tp": 8}


def test_rows_come_back_in_order_without_what_is_unknown():
    later = {"time": "2026-01-05T15:00:00Z", "wind_speed": 1 / 3, "simulated": True}
    states = sea_states_from_rows([later, ROW | {"from": None}, ROW])
    assert json.loads(json.dumps(rows_from_sea_states(states), allow_nan=False)) == [ROW, later]


def test_offset_and_end_stamp():
    row = ROW | {"time": "2026-01-05T14:30:00+02:00", "stamp": "end", "duration": 3600}
    assert sea_states_from_rows([row])["time"][0] == pd.Timestamp(ROW["time"])


def test_no_rows():
    states = sea_states_from_rows([])
    assert list(states) == ["time", "simulated", *COLUMNS]
    assert rows_from_sea_states(states) == []


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        (ROW | {"time": "2026-01-05T13:00:00"}, "time: .*no time zone; end it in Z"),
        (ROW | {"time": 1767614400}, "time: must be ISO 8601"),
        (ROW | {"time": "noon"}, "time: 'noon' is no valid time"),
        (ROW | {"time": None}, "time: this key is required"),
        (ROW | {"hs": "2.5"}, "hs: must be a finite number"),
        (ROW | {"hs": True}, "hs: must be a finite number"),
        (ROW | {"hs": float("inf")}, "hs: must be a finite number"),
        (ROW | {"hs": -1}, "hs: -1 is outside"),
        (ROW | {"Hs": 2}, "'Hs': unknown key; did you mean 'hs'"),
        (ROW | {"sea_to": 90}, "'sea_to': unknown key"),
        (ROW | {"stamp": "last"}, "stamp: 'last' must be start, middle or end"),
        ([2.5, 8], ".*must be a JSON object"),
    ],
)
def test_refusals_name_the_row_and_the_key(row, cause):
    with pytest.raises(InputError, match=f"row 2, {cause}"):
        sea_states_from_rows([ROW, row])

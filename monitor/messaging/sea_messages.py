"""Sea states as JSON payloads."""

import json

import pandas as pd

from analysis.errors import InputError
from monitor.formats.wave_rows import rows_from_sea_states, sea_states_from_rows
from monitor.messaging.limits import MOST_SEA_STATES, beyond, check_json

_KEYS_IN_A_ROW = 25


def parse_sea_states(payload: bytes) -> pd.DataFrame:
    check_json(payload, _KEYS_IN_A_ROW * MOST_SEA_STATES)
    try:
        text = payload.decode("utf-8-sig")
        rows = json.loads(text, parse_constant=lambda name: None if name == "NaN" else float(name))
    except (ValueError, RecursionError) as error:
        raise InputError(f"the message is not JSON: {error}") from None
    if isinstance(rows, list) and len(rows) > MOST_SEA_STATES:
        raise beyond("sea states", len(rows), MOST_SEA_STATES)
    return sea_states_from_rows(rows if isinstance(rows, list) else [rows])


def sea_states_payload(states: pd.DataFrame) -> bytes:
    return json.dumps(rows_from_sea_states(states), separators=(",", ":")).encode()

"""Stamps that only a wrong clock can have made.

The accounts run from the first sample to the last, so one such stamp would add years at the design rate.
Simulated samples may have any time.
"""

import time

import pandas as pd

from analysis.errors import InputError
from monitor.ledger.entry import Span
from monitor.samples.block import DAY, SECOND, Block

AHEAD = 600 * SECOND  # by which a logger's clock may lead this machine's
_ONWARD = 3600 * SECOND
_BEFORE_THE_FIRST = 366 * DAY
_RESETS = [pd.Timestamp(year=year, month=1, day=1).value for year in (1970, 1980, 2000)]
_AFTER_A_RESET = 60 * DAY


class WrongClock(InputError):
    pass


def latest_time(reached: int | None) -> int:
    """The last time that a sample may have, if those so far have `reached` this one.

    If they lie beyond the present it is this machine's clock that was set back, and they may go on.
    """
    latest = time.time_ns() + AHEAD
    return reached + _ONWARD if reached is not None and reached > latest + 60 * SECOND else latest


def check_not_ahead(block: Block, latest: int | None) -> None:
    if not block.simulated and block.last > (latest_time(None) if latest is None else latest):
        raise WrongClock(
            f"a sample is stamped {stamp(block.last)}, but the time here is {stamp(time.time_ns())}; "
            "check both clocks, and the time zone"
        )


def check_not_behind(block: Block, span: Span | None) -> None:
    """For messages. Old records can be imported as files."""
    if block.simulated:
        return
    if span is not None and block.start < span[0] - _BEFORE_THE_FIRST:
        raise WrongClock(
            f"a sample is stamped {stamp(block.start)}, over a year before the first of the others; "
            "check the logger's clock"
        )
    is_new_ground = span is None or block.start < span[0] - DAY
    if is_new_ground and any(-DAY <= block.start - reset < _AFTER_A_RESET for reset in _RESETS):
        raise WrongClock(f"a sample is stamped {stamp(block.start)}, as by a clock that was reset; check it")


def stamp(time: int) -> str:
    return f"{pd.Timestamp(time):%Y-%m-%d %H:%M:%S} UTC"

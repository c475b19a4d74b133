"""The period that a command is asked for, and the days and windows in it."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from datetime import date

import pandas as pd

from analysis.errors import InputError
from monitor.quality.rulings import instant
from monitor.samples.block import DAY, LONGEST_BLOCK, SECOND


@dataclass(frozen=True)
class Period:
    start: int = -100_000 * DAY
    end: int = 100_000 * DAY

    @classmethod
    def of(cls, start: str | None, end: str | None) -> "Period":
        """From the options. A day without a time is included whole, at either end."""
        first = cls.start if start is None else instant(start, "start").value
        stop = cls.end if end is None else instant(end, "end").value
        with suppress(ValueError):
            date.fromisoformat((end or "").strip())
            stop += DAY
        if stop <= first:
            raise InputError("--end must be after --start")
        return cls(first, stop)

    def reached(self, starts: Iterable[int], length: int = DAY) -> list[int]:
        """The days, or the windows, that reach into it."""
        return [start for start in starts if self.start < start + length and start < self.end]


def day_name(day: int) -> str:
    return f"{pd.Timestamp(day):%Y-%m-%d}"


def windows_reached(day: int, length: int) -> range:
    """The windows that can hold samples of blocks that begin on this day."""
    return range(day, day + DAY + LONGEST_BLOCK + SECOND, length)

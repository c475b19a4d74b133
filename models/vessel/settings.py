"""The design basis and the settings of the monitor."""

from datetime import date
from typing import Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from models.vessel.base import Positive, Table


class RaoSource(Table):
    file: str


class HeadingShare(Table):
    heading: float = Field(ge=0, le=360)
    share: float = Field(gt=0, le=1)


class Design(Table):
    life_years: Positive | None = None
    in_service: date | None = None
    climate: str | None = None
    hindcast: str | None = None
    scatter: str | None = None
    start: date | None = None  # the days of the hindcast to use, both included
    end: date | None = None
    waves: Literal["from", "to"] | None = None
    timezone: str | None = None  # of stamps that have none
    read: Any = None  # how to read the hindcast or scatter file: a mapping file's name, or its keys
    relative_headings: list[HeadingShare] = Field(default_factory=list)  # 180 is head sea
    compass_headings: list[HeadingShare] = Field(default_factory=list)
    offloadings_per_year: float = Field(0.0, ge=0, le=1000)
    method: Literal["time", "spectral", "ica"] = "time"
    simulations: int = Field(2000, ge=50)  # the most cases that are run in time domain

    @model_validator(mode="after")
    def _has_one_climate(self) -> Self:
        given = [key for key in ("climate", "hindcast", "scatter") if getattr(self, key) is not None]
        if len(given) > 1:
            raise ValueError(f"give only one of {' and '.join(given)}")
        if self.hindcast is None and (self.start or self.end or self.timezone):
            raise ValueError("start, end and timezone describe a hindcast; give the key 'hindcast' too")
        if self.read is not None and not isinstance(self.read, str | dict):
            raise ValueError("read must name a mapping file, or be a table of its keys")
        if (self.read is not None or self.waves) and self.hindcast is None and self.scatter is None:
            raise ValueError("read and waves describe a file; give the key 'hindcast' or 'scatter' too")
        for key in ("relative_headings", "compass_headings"):
            total = sum(entry.share for entry in getattr(self, key))
            if getattr(self, key) and abs(total - 1) > 0.005:
                raise ValueError(f"the shares of {key} sum to {total:.3f}, not 1")
        return self


class Storage(Table):
    raw_retention_days: int | None = Field(None, ge=7)  # without it, raw samples are kept for good


class Prediction(Table):
    retrain_days: int = Field(30, ge=0, le=3660)  # 0 leaves the training of virtual sensors to the user


class Monitor(Table):
    window_minutes: int = Field(30, ge=1, le=360)
    wave_band: list[Positive] = Field([0.2, 3.0], min_length=2, max_length=2)  # rad/s
    wave_reach_hours: float = Field(3.0, gt=0, le=24)

    @field_validator("window_minutes")
    @classmethod
    def _divides_a_day(cls, minutes: int) -> int:
        if 1440 % minutes:
            raise ValueError("must divide a day evenly, as 10, 20, 30, 60 and 180 do")
        return minutes

    @field_validator("wave_band")
    @classmethod
    def _rises(cls, band: list[float]) -> list[float]:
        if band[1] < 1.5 * band[0]:
            raise ValueError("the upper edge must be at least 1.5 times the lower")
        return band

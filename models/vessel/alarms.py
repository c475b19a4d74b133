"""The levels at which the service raises warnings and alarms."""

from typing import Self

from pydantic import Field, model_validator

from models.vessel.base import Name, Positive, Table


class Levels(Table):
    """Of a signal's distance from `about`, either way, in its own unit."""

    warning: Positive | None = None
    alarm: Positive | None = None
    about: float = 0.0

    @model_validator(mode="after")
    def _rise(self) -> Self:
        if self.warning is None and self.alarm is None:
            raise ValueError("give 'warning', 'alarm' or both")
        if self.warning is not None and self.alarm is not None and self.warning >= self.alarm:
            raise ValueError("'warning' must be below 'alarm'")
        return self


class Alarms(Table):
    channels: dict[Name, Levels] = Field(default_factory=dict)
    hot_spots: dict[Name, Levels] = Field(default_factory=dict)  # MPa
    hysteresis: float = Field(0.1, ge=0, le=0.5)  # the share of a level by which a value must be back
    hold_seconds: Positive = 300.0  # for which it must stay back
    silent_seconds: Positive = 60.0
    not_live: list[str] = Field(default_factory=list)  # channels whose silence is no fault
    damage_days: int = Field(30, ge=1, le=3660)
    damage_warning: Positive = 3.0  # times the design's damage in as many days
    damage_alarm: Positive = 6.0
    disk_warning_gb: Positive = 5.0
    disk_alarm_gb: Positive = 1.0

    @model_validator(mode="after")
    def _rise(self) -> Self:
        if self.damage_warning >= self.damage_alarm:
            raise ValueError(f"damage_warning must be below damage_alarm, which is {self.damage_alarm:g}")
        if self.disk_warning_gb <= self.disk_alarm_gb:
            raise ValueError(f"disk_warning_gb must be above disk_alarm_gb, which is {self.disk_alarm_gb:g}")
        return self

"""Sensors: what they measure, where, and in which unit."""

from bisect import bisect_right
from datetime import UTC, date, datetime, timedelta
from math import pi
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from models.vessel.base import Table

_ANGLE = {"deg": pi / 180, "rad": 1.0}
# The SI value of one unit. Kinds that are not listed take any unit and feed no model.
UNITS = {
    "strain": {"microstrain": 1e-6, "strain": 1.0},
    "stress": {"MPa": 1e6, "Pa": 1.0},
    "pressure": {"bar": 1e5, "mbar": 1e2, "Pa": 1.0, "kPa": 1e3, "MPa": 1e6},
    "surge": {"m": 1.0},
    "sway": {"m": 1.0},
    "heave": {"m": 1.0},
    "roll": _ANGLE,
    "pitch": _ANGLE,
    "heading": {"deg": pi / 180},
}


def _instant(value: Any) -> datetime:
    if isinstance(value, datetime) and value.tzinfo is None:
        raise ValueError("the time has no zone; end it with Z for UTC, or with its offset")
    if not isinstance(value, date):
        raise ValueError(
            "must be a date or a time without quotes, such as 2026-03-01 or 2026-03-01T14:00:00Z"
        )
    return value if isinstance(value, datetime) else datetime.combine(value, datetime.min.time(), UTC)


def _nanoseconds(time: datetime) -> int:
    return (time - datetime(1970, 1, 1, tzinfo=UTC)) // timedelta(microseconds=1) * 1000


Instant = Annotated[datetime, BeforeValidator(_instant)]  # a day stands for its start in UTC


class Calibration(Table):
    """It takes the place of the sensor's gain and offset from `start` on."""

    start: Instant
    gain: float = 1.0
    offset: float = 0.0

    @property
    def time(self) -> int:
        return _nanoseconds(self.start)


class Thermal(Table):
    """What a gauge shows without load: coefficient * (temperature - reference), in the gauge's unit."""

    channel: str
    coefficient: float
    reference: float = 0.0


class Placed(Table):
    """Something at a place in vessel axes (m)."""

    x: float | None = None
    y: float | None = None
    z: float | None = None
    section: str | None = None

    @property
    def has_place(self) -> bool:
        return None not in (self.x, self.y, self.z)

    @property
    def place(self) -> tuple[float, float, float]:
        if self.x is None or self.y is None or self.z is None:
            raise ValueError("give its place: x, y and z")
        return self.x, self.y, self.z


class Sensor(Placed):
    """One channel. Its value in `unit` is gain * (what the logger sends) + offset."""

    kind: Literal[
        "strain", "stress", "pressure", "surge", "sway", "heave", "roll", "pitch", "heading",
        "acceleration", "temperature", "other",
    ]  # fmt: skip
    unit: str
    reference: Literal["absolute", "gauge"] | None = None
    gain: float = 1.0
    offset: float = 0.0
    calibrations: list[Calibration] = Field(default_factory=list)
    replaced: list[Instant] = Field(default_factory=list)
    temperature: Thermal | None = None

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if self.kind in UNITS and self.unit not in UNITS[self.kind]:
            raise ValueError(
                f"unit '{self.unit}' is no unit of {self.kind}; use {' or '.join(UNITS[self.kind])}"
            )
        if 0 in (self.gain, *(calibration.gain for calibration in self.calibrations)):
            raise ValueError("gain must not be 0")
        for key, times in (
            ("calibrations", [c.start for c in self.calibrations]),
            ("replaced", self.replaced),
        ):
            if times != sorted(set(times)):
                raise ValueError(f"list {key} in the order of time, and no time twice")
        if self.temperature is not None and self.kind not in ("strain", "stress"):
            raise ValueError("only strain and stress are compensated for temperature")
        if self.kind == "pressure" and self.reference is None:
            raise ValueError("a pressure sensor needs reference = 'absolute' or 'gauge'")
        if (self.kind == "pressure" or self.section is not None) and not self.has_place:
            raise ValueError("give its place: x, y and z")
        return self

    @property
    def to_si(self) -> float:
        return UNITS[self.kind][self.unit]

    @property
    def is_calibrated(self) -> bool:
        """Whether its value ever differs from what is logged."""
        return (self.gain, self.offset) != (1, 0) or any(
            (c.gain, c.offset) != (1, 0) for c in self.calibrations
        )

    @property
    def changes(self) -> list[int]:
        """When it was calibrated or replaced, in ns since 1970."""
        return sorted({*(c.time for c in self.calibrations), *map(_nanoseconds, self.replaced)})

    def changes_until(self, time: int) -> int:
        return bisect_right(self.changes, time)

    def replacements_until(self, time: int) -> int:
        return bisect_right(self.replaced, time, key=_nanoseconds)

"""Sensors: what they measure, where, and in which unit."""

from math import pi
from typing import Literal, Self

from pydantic import model_validator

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

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if self.kind in UNITS and self.unit not in UNITS[self.kind]:
            raise ValueError(
                f"unit '{self.unit}' is no unit of {self.kind}; use {' or '.join(UNITS[self.kind])}"
            )
        if self.gain == 0:
            raise ValueError("gain must not be 0")
        if self.kind == "pressure" and self.reference is None:
            raise ValueError("a pressure sensor needs reference = 'absolute' or 'gauge'")
        if (self.kind == "pressure" or self.section is not None) and not self.has_place:
            raise ValueError("give its place: x, y and z")
        return self

    @property
    def to_si(self) -> float:
        return UNITS[self.kind][self.unit]

"""Cargo and ballast tanks."""

from pydantic import Field

from models.vessel.base import Table


class Tank(Table):
    x: float  # m, of its centre
    y: float
    bottom: float = Field(0.0, ge=0)  # m above the keel
    density: float = Field(1025.0, ge=400, le=2500)  # kg/m^3
    levels: dict[str, float]  # m above the keel, by loading condition; at `bottom` it is empty

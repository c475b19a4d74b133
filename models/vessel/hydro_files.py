"""The tables of the vessel file that name a hull's geometry, or RAOs from another program."""

from typing import Literal, Self

from pydantic import Field, model_validator

from models.vessel.base import Table

Direction = Literal["forward", "aft", "port", "starboard", "up", "down"]
_LINES = ({"forward", "aft"}, {"port", "starboard"}, {"up", "down"})


class PlacedFile(Table):
    """A file with axes of its own."""

    file: str
    origin: list[float] | None = Field(None, min_length=3, max_length=3)  # in vessel axes, m
    axes: list[Direction] | None = Field(None, min_length=3, max_length=3)  # where its x, y and z point

    @model_validator(mode="after")
    def _axes_span_the_space(self) -> Self:
        if self.axes is not None and not all(line & set(self.axes) for line in _LINES):
            raise ValueError('axes must be at right angles, such as ["forward", "port", "up"]')
        return self


class Geometry(PlacedFile):
    format: str | None = None  # by default the file's extension
    unit: Literal["m", "cm", "mm", "ft", "in"] | None = None


class RaoImport(PlacedFile):
    format: Literal["wamit", "veres", "orcaflex", "aqwa", "capytaine", "table"] | None = None
    rotation_centre: list[float] | None = Field(None, min_length=3, max_length=3)  # Capytaine, in its axes
    vessel_type: str | None = None  # OrcaFlex
    draught: str | None = None
    conventions: Literal["hullwatch"] | None = None  # a table; stands for the keys below, origin and axes
    phase: Literal["lead", "lag"] | None = None
    head_sea: Literal[0, 180] | None = None
    heading_90_from: Literal["starboard", "port"] | None = None
    vertical_bending: Literal["hogging", "sagging"] | None = None  # which is positive
    horizontal_bending: Literal["port", "starboard"] | None = None  # the side that a positive one stretches

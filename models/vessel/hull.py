"""The hull, its mooring and its loading conditions. Lengths are in m."""

from itertools import pairwise
from typing import Literal, Self, TypeVar

from pydantic import Field, field_validator, model_validator

from analysis.arrays import Floats
from models.vessel.base import Positive, Table
from models.vessel.hydro_files import Geometry, RaoImport

_Depth = TypeVar("_Depth", float, Floats)


class Hull(Table):
    length: Positive  # between perpendiculars
    breadth: Positive
    depth: Positive
    geometry: Geometry | None = None  # a mesh or offsets; without it a hull is generated
    block_coefficient: float | None = Field(None, ge=0.5, le=1)  # at the deepest loading condition
    roll_damping: float | None = Field(None, ge=0, lt=1)  # viscous, as a fraction of critical
    roll_damping_curve: list[list[float]] | None = None  # pairs of significant amplitude (deg) and damping
    wind_area_front: Positive | None = None  # m^2, at the deepest loading condition
    wind_area_side: Positive | None = None

    @field_validator("roll_damping_curve")
    @classmethod
    def _rises(cls, curve: list[list[float]]) -> list[list[float]]:
        if len(curve) < 2 or any(len(pair) != 2 or pair[0] < 0 or not 0.005 <= pair[1] < 1 for pair in curve):
            raise ValueError(
                "give pairs of significant amplitude in degrees and fraction of critical (0.005 to 1), "
                "such as [[0, 0.02], [10, 0.12]]"
            )
        if any(high[0] <= low[0] or high[1] < low[1] for low, high in pairwise(curve)):
            raise ValueError("the amplitudes must rise, and the damping must not fall")
        return curve


class Mooring(Table):
    kind: Literal["turret", "spread"]
    turret_x: float | None = None
    heading: float | None = Field(None, ge=0, le=360)  # compass degrees

    @model_validator(mode="after")
    def _has_what_its_kind_needs(self) -> Self:
        needed, unused = ("turret_x", "heading") if self.kind == "turret" else ("heading", "turret_x")
        if getattr(self, needed) is None:
            raise ValueError(f"a {self.kind} mooring needs the key '{needed}'")
        if getattr(self, unused) is not None:
            raise ValueError(f"a {self.kind} mooring has no '{unused}'; remove that key")
        return self


class LoadingCondition(Table):
    draft: Positive  # at midship
    trim: float = 0.0  # draft aft minus draft forward
    occurrence: float = Field(ge=0, le=1)
    gm: Positive | None = None  # transverse, free surfaces included
    kxx: Positive | None = None  # radii of gyration in air
    kyy: Positive | None = None
    kzz: Positive | None = None
    mass_table: str | None = None  # the file with the distribution of the mass
    rao_files: list[RaoImport] | None = Field(None, min_length=1)  # imported in place of solving
    still_water_moment: float = 0.0  # MN m at midship, hogging positive


class Section(Table):
    """A cross-section of the hull girder."""

    x: float
    neutral_axis: Positive  # above the keel
    inertia_vertical: Positive  # m^4, resists vertical bending
    inertia_horizontal: Positive


class Site(Table):
    water_density: float = Field(1025.0, ge=990, le=1100)  # kg/m^3
    atmospheric_pressure_bar: float = Field(1.01325, ge=0.9, le=1.1)


def local_draft(draft: _Depth, trim: _Depth, x: float, length: float) -> _Depth:
    """The draft at x, from the draft at midship and the trim by the stern."""
    return draft + trim * (0.5 - x / length)

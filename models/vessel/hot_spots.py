"""Hot spots: the welded details whose fatigue is followed."""

from typing import Literal, Self

from pydantic import Field, model_validator

from analysis.fatigue.sn import SNCurve
from models.vessel.base import Positive, Table
from models.vessel.sensors import Placed


class Stiffener(Table):
    """A longitudinal, clamped between two web frames and loaded by the sea."""

    modulus_mm3: Positive
    span_mm: float = Field(ge=100)
    spacing_mm: float = Field(ge=100)
    fibre: Literal["flange", "plating"]

    @property
    def stress_per_pressure(self) -> float:
        """Nominal stress at the web frame per unit of sea pressure (van der Cammen 2.3).

        At a clamped end the loaded side is stretched and the far side, the flange, compressed.
        """
        ratio = self.spacing_mm * self.span_mm**2 / (12 * self.modulus_mm3)
        return ratio if self.fibre == "plating" else -ratio


class StressFrom(Table):
    """How the stress follows from channels: by gauges and beam theory, or by plain factors."""

    strain: list[str] = Field(default_factory=list)
    pressure: list[str] = Field(default_factory=list)
    motions: list[str] = Field(default_factory=list)  # heave and roll, for the pressure in a tank
    factors: dict[str, float] = Field(default_factory=dict)  # MPa of nominal stress per channel unit

    @model_validator(mode="after")
    def _takes_one_way(self) -> Self:
        if bool(self.factors) == bool(self.strain):
            raise ValueError("give either 'strain' (with 'pressure' for a stiffener) or 'factors'")
        if self.factors and (self.pressure or self.motions):
            raise ValueError("with 'factors', list pressure channels and motions among the factors")
        return self

    @property
    def channels(self) -> list[str]:
        return [*self.strain, *self.pressure, *self.motions, *self.factors]


class HotSpot(Placed):
    sn_curve: str
    thickness_mm: float = Field(25.0, ge=1)
    design_fatigue_factor: float = Field(1.0, ge=1)
    scf_axial: Positive = 1.0  # K_g for hull-girder stress
    scf_bending: Positive = 1.0  # K_g for the stiffener's own bending
    scf_weld: Positive = 1.0  # K_w
    stiffener: Stiffener | None = None
    tank: str | None = None  # whose liquid presses on the stiffener from inside
    stress_from: StressFrom | None = None
    design_damage_per_year: Positive | None = None  # from another analysis; replaces the design model

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if (self.section is not None or self.stiffener is not None) and not self.has_place:
            raise ValueError("give its place: x, y and z")
        if self.stiffener is not None and self.section is None:
            raise ValueError("a stiffener needs the key 'section'")
        source = self.stress_from
        if source is not None and source.strain and bool(source.pressure) != bool(self.stiffener):
            raise ValueError("'stiffener' and 'stress_from.pressure' go together; give both or neither")
        if self.tank is not None and self.stiffener is None:
            raise ValueError("a tank's pressure needs a 'stiffener' to act on")
        if source is not None and source.strain and bool(source.motions) != bool(self.tank):
            raise ValueError("'tank' and 'stress_from.motions' go together; give both or neither")
        return self


class OwnCurve(Table):
    """A user's S-N curve, for ranges in MPa."""

    m1: Positive
    log_a1: float = Field(gt=0, lt=50)
    m2: Positive | None = None
    log_a2: float | None = Field(None, gt=0, lt=50)
    thickness_exponent: float = Field(0.0, ge=0)
    reference_thickness_mm: Positive = 25.0

    @model_validator(mode="after")
    def _is_a_curve(self) -> Self:
        self.named("")
        return self

    def named(self, name: str) -> SNCurve:
        return SNCurve(name, **self.model_dump())

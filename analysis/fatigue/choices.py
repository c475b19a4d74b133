"""The names of the spectral methods' choices. The command line reads them, so nothing heavy is imported."""

from dataclasses import dataclass
from enum import StrEnum
from typing import TypeVar

from analysis.errors import InputError

Choice = TypeVar("Choice", bound=StrEnum)


class Formula(StrEnum):
    NARROW_BAND = "narrow-band"
    WIRSCHING_LIGHT = "wirsching-light"
    DIRLIK = "dirlik"
    TOVO_BENASCIUTTI = "tovo-benasciutti"
    JONSWAP = "jonswap"
    WALLOPS = "wallops"
    TRIANGLE = "triangle"
    POWER_TAIL = "power-tail"
    JIAO_MOAN = "jiao-moan"
    COMBINED_SPECTRUM = "combined-spectrum"


OF_COMPONENTS = (Formula.JIAO_MOAN, Formula.COMBINED_SPECTRUM)  # the others take one spectrum whole


class Variant(StrEnum):
    ICA1 = "ica1"
    ICA2 = "ica2"


class Estimate(StrEnum):
    """Of the damage with two slopes: (a) is the nearest, and (d) an upper bound."""

    A = "a"
    B = "b"
    C = "c"
    D = "d"


class Split(StrEnum):
    """What the components of a response are."""

    WAVE_SYSTEMS = "wave-systems"
    RESPONSE_SYSTEMS = "response-systems"
    BODY_AND_TAIL = "body-and-tail"


def chosen(kind: type[Choice], name: str) -> Choice:
    try:
        return kind(name)
    except ValueError:
        raise InputError(f"unknown {kind.__name__.lower()} {name!r}; choose from {', '.join(kind)}") from None


MERGE = 0.1  # components whose frequencies differ by less than this are one peak (6.1)
COMPONENT_FORMULA = Formula.DIRLIK  # for a component's own damage


def check_merge(merge: float) -> None:
    if not 0 <= merge <= 1:
        raise InputError(f"merge is a share of the frequency from 0 to 1, such as 0.1, not {merge:g}")


@dataclass(frozen=True)
class SpectralMethod:
    """One formula; or, with a variant, ICA over components that each have their damage by that formula."""

    formula: Formula = Formula.NARROW_BAND
    variant: Variant | None = None
    split: Split = Split.WAVE_SYSTEMS
    estimate: Estimate = Estimate.A
    merge: float = MERGE

    def __post_init__(self) -> None:
        check_merge(self.merge)
        if self.variant and self.formula in OF_COMPONENTS:
            raise InputError(
                f"ICA needs a formula for one component, which {self.formula} is not; take dirlik"
            )

    @property
    def has_components(self) -> bool:
        return self.variant is not None or self.formula in OF_COMPONENTS

    def settings(self) -> dict[str, str | float]:
        """Those that have a part in it, by the names of the command's options."""
        found: dict[str, str | float] = {"formula": self.formula.value}
        if self.has_components:
            found["components"] = self.split.value
        if self.variant:
            found |= {"variant": self.variant.value, "estimate": self.estimate.value, "merge": self.merge}
        return found

    def __str__(self) -> str:
        parts = f" over {self.split.replace('-', ' ')}" if self.has_components else ""
        if not self.variant:
            return f"spectral, {self.formula}{parts}"
        return f"{self.variant.upper()}{parts}, each by {self.formula}; two slopes by ({self.estimate})"


DEFAULT_METHODS = {"spectral": SpectralMethod(), "ica": SpectralMethod(COMPONENT_FORMULA, Variant.ICA1)}

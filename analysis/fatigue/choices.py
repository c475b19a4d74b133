"""The names of the spectral methods' choices. The command line reads them, so nothing heavy is imported."""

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

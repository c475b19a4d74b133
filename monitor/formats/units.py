"""The ways in which files spell units, and the conversions between those that we know."""

import re
import unicodedata
from math import pi

from analysis.arrays import Floats

_SPELLINGS = {
    "microstrain": "microstrains ustrain ustrains ustr ue ueps um/m u 1e-6 10-6",
    "millistrain": "mm/m",
    "strain": "m/m mm/mm",
    "mpa": "n/mm2",
    "pa": "n/m2",
    "kpa": "kn/m2",
    "mbar": "hpa millibar",
    "bar": "bars",
    "m": "meter meters metre metres",
    "ft": "foot feet",
    "s": "sec secs second seconds",
    "ms": "msec millisecond milliseconds",
    "min": "minute minutes",
    "h": "hr hrs hour hours",
    "d": "day days",
    "m/s": "ms-1 mps m/sec meters/second metres/second m.s-1",
    "knots": "knot kt kts",
    "km/h": "kph kmh kmh-1",
    "m/s2": "ms-2 m/s/s m.s-2",
    "deg": "degree degrees ° degt °t degn °n degreetrue degreestrue",
    "rad": "radian radians",
    "deg/s": "°/s",
    "degc": "°c c celsius",
    "degf": "°f fahrenheit",
    "k": "kelvin",
    "v": "volt volts",
    "mv": "mvolt mvolts millivolt millivolts",
    "utc": "gmt z",
    "": "- -- none n/a raw",
}
_USUAL = {other: unit for unit, others in _SPELLINGS.items() for other in (unit, *others.split())}
_PSI = 6894.757293168361
# Each in the first of its kind. "kn" is a knot or a kilonewton: the unit that is wanted tells which.
_SIZES = (
    {"strain": 1, "millistrain": 1e-3, "microstrain": 1e-6},
    {"pa": 1, "mbar": 100, "kpa": 1e3, "bar": 1e5, "mpa": 1e6, "gpa": 1e9, "psi": _PSI, "ksi": 1e3 * _PSI},
    {"m": 1, "cm": 0.01, "mm": 1e-3, "ft": 0.3048},
    {"s": 1, "ms": 1e-3, "min": 60, "h": 3600, "d": 86_400},
    {"m/s": 1, "cm/s": 0.01, "mm/s": 1e-3, "ft/s": 0.3048, "km/h": 1 / 3.6, "mph": 0.44704}
    | {"knots": 1852 / 3600, "kn": 1852 / 3600},
    {"m/s2": 1, "cm/s2": 0.01, "mm/s2": 1e-3, "g": 9.80665, "mg": 9.80665e-3},
    {"deg": 1, "rad": 180 / pi},
    {"deg/s": 1, "rad/s": 180 / pi},
    {"n": 1, "kn": 1e3, "mn": 1e6},
    {"nm": 1, "knm": 1e3, "mnm": 1e6},
    {"v": 1, "mv": 1e-3},
    {"degc": 1, "k": 1, "degf": 5 / 9},
)
_ZEROS = {"k": 273.15, "degf": 32.0}  # at 0 degC
_KNOWN = {unit for sizes in _SIZES for unit in sizes}
# Alone in a row below the names, these are likelier to be names than units.
_UNIT_CELLS = (_KNOWN | {"utc", "mv/v", "hz", "kw", "%"}) - {"d", "g", "h", "k", "n"}
_BRACKETED = re.compile(r"(.*?)\s*(?:\[([^\[\]]*)\]|\(([^()]*)\))")


def usual_spelling(unit: str) -> str:
    """One lower-case spelling for each unit; empty where the text states none."""
    folded = unicodedata.normalize("NFKC", unit.replace("º", "°")).casefold()
    folded = re.sub(r"[\s^*_]", "", folded).replace("\N{GREEK SMALL LETTER MU}", "u").replace("ε", "e")
    return _USUAL.get(folded, folded)


def is_known(unit: str) -> bool:
    return usual_spelling(unit) in _KNOWN


def contradicts(stated: str, expected: str) -> bool:
    return usual_spelling(stated) not in ("", usual_spelling(expected))


def converted(values: Floats, stated: str, wanted: str) -> Floats | None:
    """As they are if no unit is stated; None if the two units are not known to be of one kind."""
    if not contradicts(stated, wanted):
        return values
    given, goal = usual_spelling(stated), usual_spelling(wanted)
    for sizes in _SIZES:
        if given in sizes and goal in sizes:
            return (values - _ZEROS.get(given, 0.0)) * (sizes[given] / sizes[goal]) + _ZEROS.get(goal, 0.0)
    return None


def name_and_unit(label: str) -> tuple[str, str]:
    """The two parts of a label such as ``L1 [MPa]`` or ``hs (m)``."""
    match = _BRACKETED.fullmatch(label)
    return (match[1], (match[2] or match[3] or "").strip()) if match else (label, "")


def is_unit(cell: str) -> bool:
    in_brackets = bool(cell) and not name_and_unit(cell)[0]
    return in_brackets or usual_spelling(cell) in _UNIT_CELLS

"""The ways in which files spell units. Nothing is converted: a unit either agrees or it does not."""

import re
import unicodedata

_SPELLINGS = {
    "microstrain": "microstrains ustrain ue ueps um/m u 1e-6",
    "strain": "m/m mm/mm",
    "mpa": "n/mm2",
    "pa": "n/m2",
    "kpa": "kn/m2",
    "mbar": "hpa",
    "bar": "bars",
    "m": "meter meters metre metres",
    "s": "sec secs second seconds",
    "m/s": "ms-1 mps m/sec",
    "m/s2": "ms-2 m/s/s",
    "deg": "degree degrees ° degt °t degn °n",
    "rad": "radian radians",
    "degc": "°c c celsius",
    "utc": "gmt z",
    "": "- -- none n/a",
}
_USUAL = {other: unit for unit, others in _SPELLINGS.items() for other in (unit, *others.split())}
_OTHERS = {"mm", "cm", "ft", "ms", "min", "kn", "knots", "kt", "km/h", "cm/s", "knm", "nm", "psi", "ksi"}
_OTHERS |= {"v", "mv", "mv/v", "hz", "kw", "%"}
_BRACKETED = re.compile(r"(.*?)\s*(?:\[([^\[\]]*)\]|\(([^()]*)\))")


def usual_spelling(unit: str) -> str:
    """One lower-case spelling for each unit; empty where the text states none."""
    folded = unicodedata.normalize("NFKC", unit.replace("º", "°")).casefold()
    folded = re.sub(r"[\s^*_]", "", folded).replace("\N{GREEK SMALL LETTER MU}", "u").replace("ε", "e")
    return _USUAL.get(folded, folded)


def contradicts(stated: str, expected: str) -> bool:
    return usual_spelling(stated) not in ("", usual_spelling(expected))


def name_and_unit(label: str) -> tuple[str, str]:
    """The two parts of a label such as ``L1 [MPa]`` or ``hs (m)``."""
    match = _BRACKETED.fullmatch(label)
    return (match[1], (match[2] or match[3] or "").strip()) if match else (label, "")


def is_unit(cell: str) -> bool:
    in_brackets = bool(cell) and not name_and_unit(cell)[0]
    return in_brackets or usual_spelling(cell) in (_SPELLINGS.keys() | _OTHERS) - {""}

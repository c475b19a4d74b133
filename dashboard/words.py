"""Numbers and names as people read them."""

import re
from math import isinf, isnan


def plain(text: object) -> str:
    """Text that Markdown leaves as it is."""
    return re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", str(text))


def number(value: float | None, form: str = ".3g", unit: str = "") -> str:
    return "n/a" if value is None or isnan(value) else f"{value:{form}}{unit}"


def years(value: float | None) -> str:
    if value is not None and (isinf(value) or value > 1000):
        return "over 1,000 years"
    return number(value, ".1f" if value is not None and value < 10 else ",.0f", " years")


def duration(hours: float) -> str:
    if hours >= 2 * 8766:
        return f"{hours / 8766:.1f} years"
    if hours >= 1:
        return f"{hours / 24:,.1f} days" if hours >= 48 else f"{hours:.1f} hours"
    return f"{60 * hours:.0f} min" if hours >= 1 / 60 else f"{3600 * hours:.0f} s"

"""Giving a file's columns our names, and the units that the user states."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from analysis.errors import InputError
from monitor.formats.layout import plain_name
from monitor.formats.options import ReadOptions
from monitor.formats.units import contradicts, is_known


@dataclass(frozen=True)
class Heading:
    number: int  # counted from 1
    label: str  # as the header has it; empty without one
    name: str  # the label without its unit, or the name that it is mapped to
    unit: str  # as stated; empty if it is not


def named(headings: Sequence[Heading], name: str) -> list[Heading]:
    """Those of that name; failing that, those that differ only in case or spacing."""
    return [one for one in headings if name in (one.name, one.label)] or [
        one for one in headings if plain_name(name) in (plain_name(one.name), plain_name(one.label))
    ]


def mapped(path: Path, headings: Sequence[Heading], options: ReadOptions) -> list[Heading]:
    """One mapping may serve files of several kinds, so what it names need not be here."""
    result = {one.number: one for one in headings}
    sources: dict[int, str] = {}
    for ours, theirs in options.columns:
        found = _meant(headings, theirs)
        if len(found) > 1:
            raise InputError(
                f"{path}: columns {found[0].number} and {found[1].number} are both named '{theirs}'; "
                f"give the number, as in --read columns.{ours}={found[0].number}"
            )
        for one in found:
            if sources.setdefault(one.number, ours) != ours:
                raise InputError(
                    f"{path}: column '{theirs}' is mapped to both {sources[one.number]} and {ours}; keep one"
                )
            result[one.number] = replace(one, label=ours, name=ours)
    # A column that had one of those names gives way.
    dropped = [one for ours in sources.values() for one in headings if ours.casefold() == one.name.casefold()]
    dropped += [one for name in options.ignore for one in _meant(headings, name)]
    for number in {one.number for one in dropped} - sources.keys():
        del result[number]
    if not result:
        raise InputError(f"{path}: --read ignore leaves no column")
    for name, unit in options.units:
        for one in named(list(result.values()), name) or _meant(headings, name):
            if unit != "raw" and is_known(one.unit) and contradicts(one.unit, unit):
                raise InputError(
                    f"{path}: the file has {name} in '{one.unit}', but --read units.{name} says '{unit}'; "
                    "the option is for a unit that the file does not state"
                )
            if one.number in result:
                result[one.number] = replace(result[one.number], unit=unit)
    return list(result.values())


def _meant(headings: Sequence[Heading], name: str) -> list[Heading]:
    return named(headings, name) or [one for one in headings if str(one.number) == name]

"""What a file cannot say about itself: the options of --read, of a mapping file and of [design.read]."""

import codecs
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields, replace
from datetime import UTC, date, datetime, tzinfo
from difflib import get_close_matches
from pathlib import Path
from typing import Any, Literal
from zoneinfo import ZoneInfo

from analysis.errors import InputError
from monitor.formats.toml_file import read_toml

Pairs = tuple[tuple[str, str], ...]

SEPARATORS = {"comma": ",", "semicolon": ";", "tab": "\t", "bar": "|", "space": " "}
_CHOICES = {
    "dates": ("day-first", "month-first", "year-first"),
    "epoch": ("unix", "unix-ms", "excel"),
    "decimal": ("point", "comma"),
    "separator": tuple(SEPARATORS),
    "stamp": ("start", "middle", "end"),
    "spectra": ("keep", "partition"),
    "period": ("tp", "tz", "t0m1"),
}
_UNITS = {"rate": "Hz", "wind_height": "m", "duration": "s"}
_LISTS, _TABLES = ("missing", "ignore"), ("columns", "units")


@dataclass(frozen=True)
class ReadOptions:
    """Each is None or empty unless the user has settled it. A field's name is its key."""

    timezone: str | None = None  # of stamps that have none
    dates: Literal["day-first", "month-first", "year-first"] | None = None
    epoch: Literal["unix", "unix-ms", "excel"] | None = None  # of times that are plain numbers
    start: str | None = None  # the time 0, where the file has no dates
    rate: float | None = None  # Hz
    decimal: Literal["point", "comma"] | None = None
    separator: str | None = None  # a key of SEPARATORS
    encoding: str | None = None
    sheet: str | None = None  # a name, or a number from 1
    wind_height: float | None = None  # m above the sea, of the anemometer in an NMEA log or on a buoy
    stamp: Literal["start", "middle", "end"] | None = None  # which instant of a sea state its time is
    duration: float | None = None  # s, of a sea state
    site: str | None = None  # in a file of several places: a number from 1, or LATITUDE,LONGITUDE
    spectra: Literal["keep", "partition"] | None = None
    period: Literal["tp", "tz", "t0m1"] | None = None  # of a scatter diagram's columns
    missing: tuple[str, ...] = ()  # words and numbers, besides the usual words
    ignore: tuple[str, ...] = ()  # columns
    columns: Pairs = ()  # our name; the file's name, or its number from 1
    units: Pairs = ()  # a column; the unit that the file has it in

    def __bool__(self) -> bool:
        return bool(self.settings())

    def settings(self) -> dict[str, Any]:
        """Those that are set, as JSON and TOML hold them."""
        given = {field.name: value for field in fields(self) if (value := getattr(self, field.name))}
        kinds = dict.fromkeys(_LISTS, list) | dict.fromkeys(_TABLES, dict)
        return {key: kinds[key](value) if key in kinds else value for key, value in given.items()}

    def updated(self, settings: Mapping[str, Any], origin: object) -> "ReadOptions":
        """With further settings, which come from `origin`. Lists and tables add up."""
        options = self
        for key, value in settings.items():
            try:
                options = replace(options, **{key: _checked(key, value, options)})
            except InputError as error:
                raise InputError(f"{origin}: {key}: {error}") from None
        return options


NO_OPTIONS = ReadOptions()


def read_options(entries: Iterable[str], timezone: str | None = None) -> ReadOptions:
    """From the values of --read, each KEY=VALUE or a mapping file. The later holds."""
    options = NO_OPTIONS
    for entry in entries:
        key, equals, value = (part.strip() for part in entry.partition("="))
        if not equals or (entry.lower().endswith(".toml") and Path(entry).is_file()):
            cure = "--read takes KEY=VALUE, such as dates=day-first, or a TOML file of such keys"
            options = options.updated(read_toml(Path(entry), "mapping file", cure), entry)
        else:
            key, dot, name = key.partition(".")
            options = options.updated({key: {name: value} if dot else value}, "--read")
    if timezone is not None:
        time_zone(timezone)
        options = replace(options, timezone=timezone)
    return options


def time_zone(name: str) -> tzinfo:
    """An IANA zone, UTC, or a fixed offset such as +02:00."""
    try:
        if name.upper() in ("UTC", "Z"):
            return UTC
        if name.startswith(("+", "-")):
            return datetime.strptime(name, "%z").tzinfo or UTC
        return ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        raise InputError(
            f"unknown time zone '{name}'; give --timezone as UTC, a name like Europe/Oslo, or +02:00"
        ) from None


def _checked(key: str, value: Any, options: ReadOptions) -> Any:
    keys = [field.name for field in fields(options)]
    if key not in keys:
        nearest = get_close_matches(key.lower(), keys, n=1)
        cure = f"did you mean '{nearest[0]}'?" if nearest else f"the keys are {', '.join(keys)}"
        raise InputError(f"unknown key; {cure}")
    if key in _TABLES:
        if not isinstance(value, dict) or not all(value):
            example = "columns.hs=Height" if key == "columns" else "units.hs=ft"
            raise InputError(f"name the column too, as in {example}")
        merged = dict(getattr(options, key)) | {name: _text(item) for name, item in value.items()}
        return tuple(merged.items())
    if key in _LISTS:
        items = value if isinstance(value, list) else [value]
        return tuple(dict.fromkeys([*getattr(options, key), *map(_text, items)]))
    text = _text(value)
    if key in _UNITS:
        return _positive(text, _UNITS[key])
    if key == "site" and not re.fullmatch(r"\d{1,9}|[-+]?\d\d?(\.\d*)?, ?[-+]?\d{1,3}(\.\d*)?", text):
        raise InputError(f"must be a number from 1, or degrees north and east as in 56.5,-3.2, not '{text}'")
    if key == "separator":
        text = {mark: name for name, mark in SEPARATORS.items()}.get(text, text)
    if key in _CHOICES and text not in _CHOICES[key]:
        raise InputError(f"must be {' or '.join(_CHOICES[key])}, not '{text}'")
    if key == "timezone":
        time_zone(text)
    if key == "encoding":
        try:
            b"1234".decode(codecs.lookup(text).name, "replace")
        except (LookupError, ValueError):
            raise InputError(f"'{text}' is not known; use a name like utf-8, cp1251 or shift-jis") from None
    return text


def _text(value: Any) -> str:
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, bool) or not isinstance(value, str | int | float) or value == "":
        raise InputError(f"must be a text or a number, not {value!r}")
    return str(value)


def _positive(text: str, unit: str) -> float:
    try:
        if 1e-9 <= (number := float(text)) <= 1e9:
            return number
    except ValueError:
        pass
    raise InputError(f"must be a positive number of {unit}, not {text}")

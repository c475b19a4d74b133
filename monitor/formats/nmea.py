"""Heading, motions and wind from an NMEA 0183 log, in our units and axes."""

from collections import Counter
from collections.abc import Callable, Generator
from dataclasses import replace
from pathlib import Path

import numpy as np
import pyarrow as pa

from analysis.arrays import Flags, Floats
from analysis.errors import InputError
from monitor.formats.cells import matching
from monitor.formats.mapping import Heading, mapped
from monitor.formats.nmea_sentences import Sentences, field, number_field, read_sentences
from monitor.formats.options import ReadOptions
from monitor.formats.table import Column, Table

Parts = Generator[Table, None, None]
Quantities = dict[str, Floats]

UNITS = dict.fromkeys(("heading", "roll", "pitch", "wind_angle", "wind_from"), "deg")
UNITS |= {"heave": "m", "wind_speed": "m/s", "ground_speed": "m/s"}
_SPEEDS = {"M": 1.0, "N": 1852 / 3600, "K": 1 / 3.6, "S": 0.44704}
_ATTITUDE, _QUALITY = "PSXN,23", "PSXN,20"
_QUALITY_FIELDS = {"heave": 3, "heading": 4, "roll": 5, "pitch": 5}


def _says(bodies: pa.Array, number: int, pattern: str) -> Flags:
    return matching(field(bodies, number), f"^({pattern})$")


def _direction(bodies: pa.Array, valid: Flags, number: int = 1) -> Floats:
    degrees = number_field(bodies, number)
    return np.where(valid & (degrees >= 0) & (degrees <= 360), degrees, np.nan)


def _attitude(bodies: pa.Array) -> Quantities:
    """Seapath has roll port side up, as we do; but pitch bow up and heave down."""
    return {
        "roll": number_field(bodies, 2),
        "pitch": 0.0 - number_field(bodies, 3),
        "heading": _direction(bodies, np.ones(len(bodies), bool), 4),
        "heave": 0.0 - number_field(bodies, 5),
    }


def _relative_wind(bodies: pa.Array) -> Quantities:
    """R and T are both from the bow, clockwise: T only takes out the vessel's own speed."""
    valid = _says(bodies, 2, "R|T") & _says(bodies, 5, "A")
    unit = np.select([valid & _says(bodies, 4, mark) for mark in _SPEEDS], list(_SPEEDS.values()), np.nan)
    return {"wind_angle": _direction(bodies, valid), "wind_speed": number_field(bodies, 3) * unit}


def _true_wind(bodies: pa.Array) -> Quantities:
    speed, knots = number_field(bodies, 7), number_field(bodies, 5)
    speed = np.where(np.isnan(speed), knots * _SPEEDS["N"], speed)
    return {"wind_from": _direction(bodies, _says(bodies, 2, "T")), "wind_speed": speed}


_READERS: dict[str, Callable[[pa.Array], Quantities]] = {
    "HDT": lambda bodies: {"heading": _direction(bodies, _says(bodies, 2, "T"))},
    "THS": lambda bodies: {"heading": _direction(bodies, _says(bodies, 2, "A"))},
    "VTG": lambda bodies: {"ground_speed": number_field(bodies, 5) * _SPEEDS["N"]},
    "MWV": _relative_wind,
    "MWD": _true_wind,
    _ATTITUDE: _attitude,
}


def nmea_tables(path: Path, options: ReadOptions, growing: bool) -> tuple[dict[str, Parts], list[str]]:
    """A table in parts for each kind of sentence that we read, and notes on what was left out."""
    counts: Counter[str] = Counter()
    notes, spoilt, first, stamped, apparent = [], 0, 0, set(), set()
    for sentences in read_sentences(path, options, growing):
        counts.update(sentences.addresses.to_pylist())
        stamped |= set(sentences.addresses.filter(matching(sentences.stamps, ".")).unique().to_pylist())
        apparent |= set(sentences.addresses.filter(matching(sentences.bodies, "^..MWV,[^,]*,R")).to_pylist())
        first = first or int(sentences.spoilt[:1].sum())
        spoilt += len(sentences.spoilt)
    if spoilt:
        notes.append(f"left out {spoilt:,} damaged lines or wrong checksums, the first on line {first}")
    known = sorted(a for a in counts if _kind(a) in _READERS and a not in options.ignore)
    if not known:
        raise InputError(
            f"{path}: the NMEA log has no sound sentence of the kinds {', '.join(_READERS)}"
            + "".join(f"; {text}" for text in [*notes, *([f"it has {', '.join(counts)}"] if counts else [])])
        )
    if not stamped & set(known):
        raise InputError(f"{path}: the NMEA log has no times; log a stamp before each sentence, or ZDA too")
    known = [address for address in known if address in stamped]
    places = [
        (address, name) for address in known for name in _quantities(address, pa.array([], pa.string()))
    ]
    compass = any(_kind(address) in ("HDT", "THS") for address in known)
    headings = []
    for number, (address, name) in enumerate(places, 1):
        label = f"{address.split(',')[0]}/{name}"
        second = compass and (address, name) == (_ATTITUDE, "heading")
        headings.append(Heading(number, label, label if second else name, UNITS[name]))
    chosen: dict[str, list[tuple[str, Heading]]] = {}
    for heading in mapped(path, headings, options):
        address, name = places[heading.number - 1]
        chosen.setdefault(address, []).append((name, heading))
    own = replace(options, start=None, rate=None)
    tables = {a: _parts(path, a, members, own, growing, a in apparent) for a, members in chosen.items()}
    return tables, notes


def _kind(address: str) -> str:
    return address if address.startswith("P") else address[2:]


def _quantities(address: str, bodies: pa.Array) -> Quantities:
    return _READERS[_kind(address)](bodies)


def _parts(
    path: Path,
    address: str,
    members: list[tuple[str, Heading]],
    options: ReadOptions,
    growing: bool,
    apparent: bool,
) -> Parts:
    quality, done = "", 0
    for sentences in read_sentences(path, options, growing):
        rows = sentences.of(address)
        rows = rows[matching(sentences.stamps.take(rows), ".")]
        if apparent:  # an instrument may send R and T by turns
            rows = rows[~_says(sentences.bodies.take(rows), 2, "T")]
        values = _quantities(address, sentences.bodies.take(rows))
        if address == _ATTITUDE:
            quality = _drop_invalid(sentences, rows, values, quality)
        if len(rows):
            columns = [Column(0, "time", "time", "", sentences.stamps.take(rows))]
            columns += [
                Column(h.number, h.label, h.name, h.unit, pa.array(values[name])) for name, h in members
            ]
            yield Table(
                path, columns, sentences.lines[rows], options=options, first_row=done, done=sentences.done
            )
            done += len(rows)
    if not done:
        raise InputError(f"{path}: no {address} sentence has a time; give --read ignore={address}")


def _drop_invalid(sentences: Sentences, rows: np.ndarray, values: Quantities, earlier: str) -> str:
    """By the latest quality sentence, in which 2 is invalid. Returns the last, for the next piece."""
    at = sentences.of(_QUALITY)
    bodies = pa.array([earlier, *sentences.bodies.take(at).to_pylist()])
    for name, number in _QUALITY_FIELDS.items():
        values[name][_says(bodies, number, "2")[np.searchsorted(at, rows)]] = np.nan
    return bodies[-1].as_py()

"""The text files of NOAA's National Data Buoy Center, real-time and historical. All are in UTC."""

import re
from dataclasses import dataclass
from datetime import UTC
from pathlib import Path

import numpy as np
import pyarrow as pa

from analysis.arrays import Floats, Integers
from analysis.errors import InputError
from analysis.waves.spreading import maximum_entropy
from monitor.formats.cells import BadCell
from monitor.formats.nmea_wind import PROFILE_EXPONENT
from monitor.formats.options import ReadOptions
from monitor.formats.source import first_text, text_pieces
from monitor.formats.stamps import parse_times
from monitor.formats.wave_checks import Origin
from monitor.formats.waves.reading import Reading, spectra_of

_NAMES = {
    "WVHT": "hs", "DPD": "tp", "APD": "tz", "MWD": "from",
    "WSPD": "wind_speed", "WDIR": "wind_from", "WD": "wind_from",
    "WWH": "sea_hs", "WWP": "sea_tp", "WWD": "sea_from",
    "SwH": "swell_hs", "SwP": "swell_tp", "SwD": "swell_from",
}  # fmt: skip
_POINTS = "N NNE NE ENE E ESE SE SSE S SSW SW WSW W WNW NW NNW"
_WORDS = {point: 22.5 * index for index, point in enumerate(_POINTS.split())} | {"MM": np.nan, "N/A": np.nan}
# Density, the two directions, and the two coefficients: as real-time endings, and as historical letters.
_ENDINGS, _LETTERS = ("data_spec", "swdir", "swdir2", "swr1", "swr2"), "wdijk"
_SECTORS = 36


def is_ndbc(path: Path) -> bool:
    return bool(re.match(r"#?YY(YY)?\s+MM\s+DD\s+hh\s", first_text(path)))


def companions(path: Path) -> list[Path]:
    """The five files of the spectrum that this one is part of, the density first; by their names."""
    if found := re.fullmatch(rf"(.+\.)(?:{'|'.join(_ENDINGS)})((?:\.txt)?(?:\.gz)?)", path.name):
        return [path.with_name(found[1] + ending + found[2]) for ending in _ENDINGS]
    if found := re.fullmatch(rf"(\w{{5}})[{_LETTERS}](\w?\d{{4}}\.txt(?:\.gz)?)", path.name):
        return [path.with_name(found[1] + letter + found[2]) for letter in _LETTERS]
    return []


@dataclass(frozen=True, eq=False)
class _File:
    names: list[str]  # of the columns after the time
    rows: list[list[str]]
    times: Integers
    origin: Origin

    def numbers(self, column: int) -> Floats:
        values = np.empty(len(self.rows))
        for row, cells in enumerate(self.rows):
            try:
                values[row] = _WORDS[cell] if (cell := cells[column].strip("()")) in _WORDS else float(cell)
            except ValueError:
                place = f"{self.origin.source}: {self.origin.place(row)}"
                raise InputError(
                    f"{place}: '{cells[column]}' is no number; download the file again"
                ) from None
        return values

    def bands(self) -> tuple[Floats, Floats]:
        """The frequencies in Hz, and the values by (time, frequency), NaN where they are missing."""
        if self.names[-1] == ">":  # each value is followed by its frequency
            columns = range(int(self.names[0] == "Sep_Freq"), len(self.rows[0]) - 1, 2)
            hertz = np.column_stack([self.numbers(column + 1) for column in columns])
            changed = (hertz != hertz[0]).any(axis=1)
            self.origin.refuse(changed, "frequencies", lambda _: "they change here; split the file")
        else:
            columns, hertz = range(len(self.names)), np.array([self.names], float)
        values = np.column_stack([self.numbers(column) for column in columns])
        return hertz[0], np.where(values == 999, np.nan, values)


def read_ndbc(path: Path, options: ReadOptions) -> Reading:
    file = _read(path)
    if file.names[-1] == ">" or all(re.fullmatch(r"\d*\.\d+", name) for name in file.names):
        return _spectra(path)
    given = {_NAMES[name]: file.numbers(at) for at, name in enumerate(file.names) if name in _NAMES}
    if not given:
        raise InputError(
            f"{path}: this NDBC file holds no waves or wind; give its standard meteorological file"
        )
    for prefix in ("", "sea_", "swell_"):
        if (height := given.get(prefix + "hs")) is not None:
            known = [given[name] < 99 for name in (prefix + "tp", prefix + "tz") if name in given]
            # The buoy leaves the period out when the sea is too low for one.
            unknown = ~np.any(known, axis=0)
            height[unknown] = np.where(height[unknown] < 0.25, 0.0, np.nan)
    notes = []
    if "wind_speed" in given and options.wind_height:
        speed = given["wind_speed"]
        speed[speed < 99] *= (10 / options.wind_height) ** PROFILE_EXPONENT
    elif "wind_speed" in given:
        notes.append("the wind is as measured; --read wind_height=4.1, or your station's, brings it to 10 m")
    return Reading("NDBC", file.origin, file.times, given, notes=notes)


def _spectra(path: Path) -> Reading:
    if not (paths := companions(path)):
        raise InputError(
            f"{path}: only its name tells which part of an NDBC spectrum this is; "
            "keep NDBC's, such as 41010.data_spec or 41010w2019.txt"
        )
    absent = [other.name for other in paths if not other.is_file()]
    if absent and (len(absent) < 4 or path != paths[0]):
        raise InputError(f"{path}: the spectrum is in five files; put {', '.join(absent)} beside it")
    file = _read(paths[0])
    hertz, density = file.bands()
    if absent:
        note = f"the spectra have no directions, since {', '.join(absent)} are not beside it"
        spectra = spectra_of(path, hertz, np.zeros(1), density[..., None])
        return Reading("NDBC spectra", file.origin, file.times, {}, spectra=spectra, notes=[note])
    alpha1, alpha2, r1, r2 = (_at(_read(other), file.times, hertz) for other in paths[1:])
    scale = 1 if file.names[-1] == ">" else 0.01  # historical coefficients are in hundredths
    first = np.nan_to_num(scale * r1 * np.exp(1j * np.radians(alpha1)))
    second = scale * r2 * np.exp(2j * np.radians(alpha2))
    shares = maximum_entropy(first, np.where(np.isnan(second), first**2, second), _SECTORS)
    spectra = spectra_of(path, hertz, np.arange(_SECTORS) * 360 / _SECTORS, density[..., None] * shares)
    if (blind := np.abs(first).sum(axis=1) == 0).any():
        plain = spectra_of(path, hertz, np.zeros(1), density[..., None])
        spectra = [own if bare else full for full, own, bare in zip(spectra, plain, blind, strict=True)]
    return Reading("NDBC spectra", file.origin, file.times, {}, spectra=spectra)


def _at(file: _File, times: Integers, hertz: Floats) -> Floats:
    own, values = file.bands()
    if not np.array_equal(own, hertz):
        raise InputError(
            f"{file.origin.source}: its frequencies are not the density's; download all five again"
        )
    rows = {time: row for row, time in enumerate(file.times.tolist())}
    return np.vstack([values, np.full(len(hertz), np.nan)])[[rows.get(time, -1) for time in times.tolist()]]


def _read(path: Path) -> _File:
    header, *lines = (line.split() for piece in text_pieces(path) for line in piece.text.split("\n"))
    numbers = [at for at, cells in enumerate(lines, 2) if cells and not cells[0].startswith(("#", "YY"))]
    rows, parts = [lines[at - 2] for at in numbers], 5 if header[4:5] == ["mm"] else 4
    if not rows or len(header) <= parts:
        raise InputError(f"{path}: the file has no records; download it again")
    origin = Origin(str(path), lambda row: f"line {numbers[row]}")
    width = max(len(rows[0]), parts + 6) if header[-1] == ">" else len(header)
    short = np.array([len(cells) != width for cells in rows])
    origin.refuse(
        short, "columns", lambda row: f"there are {len(rows[row])}, not {width}; download the file again"
    )
    stamps = [
        f"{'19' * (len(year) == 2)}{year}-{month:0>2}-{day:0>2}T{hour:0>2}:{minute[0] if minute else 0:0>2}"
        for year, month, day, hour, *minute in (cells[:parts] for cells in rows)
    ]
    try:
        times = parse_times(pa.array(stamps), UTC)
    except BadCell as bad:
        raise InputError(f"{path}: {origin.place(bad.row)}: {bad}") from None
    return _File(header[parts:], [cells[parts:] for cells in rows], times, origin)

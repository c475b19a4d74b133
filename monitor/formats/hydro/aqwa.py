"""The listing of Aqwa-Line for one structure.

Motions and phases refer to the centre of gravity. Phases are lags, rotations are in degrees, and the
origin of the axes lies in the water surface.
"""

import re
from pathlib import Path

import numpy as np

from analysis.arrays import Complexes, Floats
from analysis.errors import InputError
from models.rao.equations import Equations, rigid_inertia
from models.rao.results import Results
from models.vessel.hydro_files import RaoImport
from models.vessel.vessel import Vessel
from monitor.formats.hydro.reading import expecting, gridded, length_unit, stated_frame, text_of

_NUMBER = r"[-+]?\d+\.\d*(?:E[-+]\d+)?"
_BY_FREQUENCY = "-VARIATION WITH WAVE PERIOD/FREQUENCY"
_TURNS = np.array([0, 0, 0, 1, 1, 1])
_DRIFT_ROWS = {"SURGE(X)": 0, "SWAY(Y)": 1, "YAW(RZ)": 5}


def read_aqwa(path: Path, entry: RaoImport, vessel: Vessel) -> Results:
    frame, text = stated_frame(path, entry, z_up=True), text_of(path)
    if re.search(r"S T R U C T U R E +2\b", text):
        raise InputError(f"{path}: it has several structures; give the run of the vessel alone")
    if (speed := re.search(rf"FORWARD +SPEED\D*({_NUMBER})", text)) and float(speed[1]):
        raise InputError(f"{path}: it is for a forward speed; give a run at rest")
    with expecting(path, "an Aqwa-Line listing with RAOs"):
        unit = length_unit(path, _after(text, "ACCELERATION +DUE +TO +GRAVITY", 1)[0])
        # Through the density, masses and forces come out in SI whatever the listing's unit of mass.
        kg = vessel.site.water_density * unit**3 / _after(text, "DENSITY +OF +WATER", 1)[0]
        centre = _after(text, "THE CENTRE OF GRAVITY +AT", 3) * unit
        frequencies, headings, motions = _table(path, text, r"R\.A\.O\.S")
        motions[3:] *= np.pi / 180 / unit
        drift = _drift(text, frequencies, headings)
        return Results(
            frame,
            frequencies,
            frame.headings(headings),
            centre,
            phase_origin=centre,
            motions=motions,
            equations=_equations(path, text, frequencies, unit, kg),
            drift=None if drift is None else drift * kg * unit ** (_TURNS - 1)[:, None, None],
            water_level=0.0,
            water_depth=_after(text, "WATER +DEPTH *\\.", 1)[0] * unit,
        )


def _numbers(text: str) -> list[float]:
    return [float(number) for number in re.findall(_NUMBER, text)]


def _after(text: str, label: str, count: int) -> Floats:
    if (found := re.search(label, text)) is None:
        raise ValueError(f"there is no '{label.replace(' +', ' ')}'")
    return np.array(_numbers(text[found.end() : found.end() + 4000])[:count]).reshape(count)


def _pages(text: str, title: str) -> list[str]:
    """What follows each such title, up to the next page, which begins with a 1 in the first column."""
    return re.findall(rf"^ +{title}(.*?)(?=^1|^ ?\*{{20}}|\Z)", text, re.M | re.S)


def _table(path: Path, text: str, title: str) -> tuple[Floats, Floats, Complexes]:
    """A direction is printed only in the first of its rows."""
    rows, heading = [], np.nan
    for line in "".join(_pages(text, title + _BY_FREQUENCY)).split("\n"):
        if len(row := _numbers(line)) in (14, 15):
            heading = row[2] if len(row) == 15 else heading
            rows.append([row[1], heading, *row[-12:]])
    if not rows:
        raise ValueError("it has no table of them by frequency")
    table = np.array(rows)
    return gridded(path, table[:, 0], table[:, 1], table[:, 2::2] * np.exp(-1j * np.radians(table[:, 3::2])))


def _drift(text: str, frequencies: Floats, headings: Floats) -> Floats | None:
    """The last table of each component. Many directions are printed in several blocks."""
    drift = np.zeros((6, len(frequencies), len(headings)))
    drift[list(_DRIFT_ROWS.values())] = np.nan
    pages = _pages(text, r"\* \* \* \* W A V E - D R I F T")
    columns, mode = np.arange(0), None
    for line in "".join(pages).split("\n"):
        row = _numbers(line)
        if "(RADIANS/SEC)" in line:
            columns = np.abs(headings - np.array(row)[:, None]).argmin(axis=1)
        elif name := re.match(r" *([A-Z]+ ?\(R?[XYZ]\))", line):
            mode = _DRIFT_ROWS.get(name[1].replace(" ", ""))
        elif mode is not None and len(row) == len(columns) + 1:
            drift[mode, np.abs(frequencies - row[0]).argmin(), columns] = row[1:]
    if pages and np.isnan(drift).any():
        raise ValueError("its table of drift loads is incomplete")
    return drift if pages else None


def _equations(path: Path, text: str, frequencies: Floats, unit: float, kg: float) -> Equations | None:
    title, blocks = r"FROUDE KRYLOV \+ DIFFRACTION FORCES", _pages(text, "WAVE PERIOD =")
    if len(blocks) != len(frequencies) or not _pages(text, title + _BY_FREQUENCY):
        return None
    blocks.sort(key=lambda block: _numbers(block)[1])
    scale = kg * unit ** (_TURNS[:, None] + _TURNS)
    added_mass, damping = (
        scale * np.array([_after(block, label, 36).reshape(6, 6) for block in blocks])
        for label in ("ADDED +MASS", "DAMPING")
    )
    own = _after(text, "INERTIA MATRIX", 9).reshape(3, 3)
    return Equations(
        frequencies,
        scale * rigid_inertia(_after(text, "T O T A L", 1)[0], np.zeros(3), own),
        scale * _after(text, r"STIFFNESS MATRIX *\n", 36).reshape(6, 6),
        added_mass,
        damping,
        kg * unit ** _TURNS[:, None] * _table(path, text, title)[2].swapaxes(0, 1),
    )

"""WAMIT's numeric files for one rigid body. They use exp(+i w t), and lengths in units of ULEN."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from analysis.arrays import Floats
from analysis.constants import GRAVITY
from analysis.errors import InputError
from models.rao.equations import Equations, rigid_inertia
from models.rao.results import Results
from models.vessel.hydro_files import RaoImport
from models.vessel.vessel import Vessel
from monitor.formats.hydro.reading import expecting, gridded, length_unit, stated_frame, text_of

BESIDE = (".out", ".4", ".8", ".9", ".1", ".2", ".3", ".hst")
_NUMBER = r"\s*([-+]?[\d.]+(?:E[-+]?\d+)?)"
_TURNS = np.array([0, 0, 0, 1, 1, 1])  # a rotation adds a power of the length
_PAIRS = _TURNS[:, None] + _TURNS


@dataclass(frozen=True)
class _Run:
    """What only the .out file tells."""

    path: Path
    listing: str
    unit: float  # m
    scale: float  # ULEN in m
    periods: Floats

    def rows(self, suffix: str, width: int) -> Floats:
        """Those of a numeric file at real periods, with the first column in rad/s."""
        path = self.path.with_suffix(suffix)
        with expecting(path, "a WAMIT numeric file"):
            lines = [line.split() for line in text_of(path).split("\n") if re.match(r"\s*[-+.\d]", line)]
            rows = np.array([line for line in lines if float(line[0]) > 0], float).reshape(-1, width)
            first = rows[:, 0]
            for periods in (first, 2 * np.pi / first):
                nearest = self.periods[np.abs(np.log(periods[:, None] / self.periods)).argmin(axis=1)]
                if np.allclose(periods, nearest, rtol=1e-4) and len(set(nearest)) == len(self.periods):
                    return np.column_stack([2 * np.pi / nearest, rows[:, 1:]])
        raise InputError(
            f"{path}: its first column does not hold the periods or frequencies of the .out file; "
            "give whole files of one run"
        )

    def by_mode(self, suffix: str, rows: Floats, modes: tuple[int, ...]) -> tuple[Floats, Floats, NDArray]:
        """From rows of frequency, heading, mode, ..., real and imaginary part."""
        path, values, grids = self.path.with_suffix(suffix), rows[:, -2] + 1j * rows[:, -1], []
        if rows[:, 2].max() > 6:
            raise InputError(f"{path}: it has more than six modes; give the run of a single rigid body")
        for mode in modes:
            if not (own := rows[:, 2] == mode).any():
                raise InputError(f"{path}: mode {mode} is missing; run WAMIT with all six modes free")
            frequencies, headings, grid = gridded(path, rows[own, 0], rows[own, 1], values[own, None])
            grids.append(grid[0])
        return frequencies, headings, np.array(grids)

    def first_of(self, *suffixes: str) -> str | None:
        return next((suffix for suffix in suffixes if self.path.with_suffix(suffix).exists()), None)

    def numbers(self, pattern: str, count: int = 1) -> Floats | None:
        found = re.search(pattern + _NUMBER * count, self.listing)
        return None if found is None else np.array(found.groups(), float)


def read_wamit(path: Path, entry: RaoImport, vessel: Vessel) -> Results:
    frame, run = stated_frame(path, entry, z_up=True), _run(path)
    with expecting(path, "WAMIT's output"):
        x, y, z, turn = (
            float(re.findall(rf"{name}BODY ={_NUMBER}", run.listing)[0]) for name in ("X", "Y", "Z", "PHI")
        )
        if x or y or turn:
            raise InputError(f"{path}: run WAMIT with the body's x, y and angle in XBODY at zero")
        frequencies, headings, motions = run.by_mode(".4", run.rows(".4", 7), (1, 2, 3, 4, 5, 6))
        depth, density = run.numbers("Water depth:"), vessel.site.water_density
        drift, notes = _drift(run, headings, density)
        return Results(
            frame,
            frequencies,
            frame.headings(headings),
            point=np.zeros(3),
            phase_origin=np.zeros(3),
            motions=motions / run.scale ** _TURNS[:, None, None],
            equations=_equations(run, density),
            drift=drift,
            water_level=-z * run.unit,
            water_depth=depth[0] * run.unit if depth is not None and depth[0] > 0 else np.inf,
            notes=notes,
        )


def _run(path: Path) -> _Run:
    out = path.with_suffix(".out")
    if not out.exists():
        raise InputError(
            f"{path}: the numeric files state neither their length scale nor their periods; "
            f"put {out.name} beside it"
        )
    listing = text_of(out)
    with expecting(out, "WAMIT's .out file"):
        gravity, scale = map(float, re.findall(rf"Gravity:{_NUMBER}\s+Length scale:{_NUMBER}", listing)[0])
        periods = np.unique(np.array(re.findall(rf"Wave period \(sec\) ={_NUMBER}", listing), float))
    unit = length_unit(out, gravity)
    return _Run(path, listing, unit, scale * unit, periods)


def _drift(run: _Run, headings: Floats, density: float) -> tuple[Floats | None, tuple[str, ...]]:
    """From momentum (.8) if there is such a file, as it converges faster than the pressure integral (.9)."""
    if (suffix := run.first_of(".8", ".9")) is None:
        return None, ()
    rows = run.rows(suffix, 8)
    frequencies, own, values = run.by_mode(suffix, np.delete(rows[rows[:, 1] == rows[:, 2]], 2, 1), (1, 2, 6))
    if not np.array_equal(own, headings):
        raise InputError(f"{run.path.with_suffix(suffix)}: its headings are not those of the .4 file")
    drift = np.zeros((6, len(frequencies), len(headings)))
    drift[[0, 1, 5]] = values.real
    note = f"drift is from {run.path.with_suffix(suffix).name}"
    return density * GRAVITY * drift * run.scale ** (1 + _TURNS[:, None, None]), (note,)


def _equations(run: _Run, density: float) -> Equations | None:
    """For a free body whose inertia is given by radii of gyration, which are about the origin."""
    volumes, buoyancy = run.numbers(r"VOLZ\):", 3), run.numbers(r"\(Xb,Yb,Zb\):", 3)
    radii, height = run.numbers("Radii of gyration:", 9), re.search(r"\(Xg,Yg,Zg\):(.*\d)", run.listing)
    forces = run.first_of(".3", ".2")
    if volumes is None or buoyancy is None or radii is None or height is None or forces is None:
        return None
    if not (run.first_of(".1") and run.first_of(".hst")):
        return None
    mass = density * float(np.median(volumes)) * run.unit**3
    inertia = rigid_inertia(
        mass, np.append(buoyancy[:2], float(height[1].split()[-1])) * run.unit, np.zeros((3, 3))
    )
    inertia[3:, 3:] = mass * (radii * np.abs(radii)).reshape(3, 3) * run.unit**2

    frequencies, _, excitation = run.by_mode(forces, run.rows(forces, 7), (1, 2, 3, 4, 5, 6))
    rows, radiation = run.rows(".1", 5), np.zeros((2, len(frequencies), 6, 6))
    load, motion = rows[:, 1:3].astype(int).T - 1
    radiation[:, np.searchsorted(frequencies, rows[:, 0]), load, motion] = rows[:, 3:].T
    added_mass, damping = density * run.scale ** (3 + _PAIRS) * radiation
    stiffness = np.zeros((6, 6))
    for i, j, value in re.findall(
        rf"^\s*(\d)\s+(\d)\s{_NUMBER}", text_of(run.path.with_suffix(".hst")), re.M
    ):
        stiffness[int(i) - 1, int(j) - 1] = float(value)
    return Equations(
        frequencies,
        inertia,
        density * GRAVITY * run.scale ** (2 + _PAIRS) * stiffness,
        added_mass,
        damping * frequencies[:, None, None],
        density * GRAVITY * run.scale ** (2 + _TURNS[:, None]) * excitation.swapaxes(0, 1),
    )

"""ShipX Veres: motions (.re1) and mean drift (.re2) at zero speed.

Its x points aft from midship, y to starboard and z up from the keel. Heading 0 is head sea, which in
those axes is the direction of travel. It uses exp(+i w t), with the crest at the point of the motions.
"""

from pathlib import Path

import numpy as np

from analysis.arrays import Floats
from analysis.constants import GRAVITY
from analysis.errors import InputError
from models.rao.frame import Frame
from models.rao.results import Results
from models.vessel.hydro_files import RaoImport
from models.vessel.vessel import Vessel
from monitor.formats.hydro.reading import expecting, text_of

BESIDE = (".re1", ".re2")


def read_veres(path: Path, entry: RaoImport, vessel: Vessel) -> Results:
    if entry.origin or entry.axes:
        raise InputError(f"{path}: the Veres format fixes origin and axes; remove those keys")
    with expecting(path, "a Veres .re1 file"):
        numbers = _numbers(path, "MOTION TRANSFER")
        (length, breadth, draft), (speeds, headings, frequencies, modes) = (
            numbers[2:5],
            numbers[7:11].astype(int),
        )
        if modes != 6:
            raise InputError(f"{path}: it has {modes} modes; run Veres with all six")
        runs = numbers[11:].reshape(speeds, 5 + headings * (1 + frequencies * 19))
        run = runs[_at_rest(path, runs[:, 0])]
        by_heading = run[5:].reshape(headings, -1)
        by_frequency = by_heading[:, 1:].reshape(headings, frequencies, 19)
        order = by_frequency[0, :, 0].argsort()
        parts = by_frequency[:, order, 1:].reshape(headings, frequencies, 6, 3).T
    if abs(length / vessel.require_hull().length - 1) > 0.005:
        raise InputError(
            f"{path}: its length is {length:g} m, but hull.length is {vessel.require_hull().length:g}"
        )
    frame, point = Frame.of([length / 2, 0, 0], ["aft", "starboard", "up"]), np.array([run[3], 0, run[4]])
    grid = (by_frequency[0, order, 0], by_heading[:, 0])
    drift = _drift(path.with_suffix(".re2"), *grid) if path.with_suffix(".re2").exists() else None
    if drift is not None:
        drift *= vessel.site.water_density * GRAVITY * breadth**2
        drift[:2] /= length
    return Results(
        frame,
        grid[0],
        frame.headings(grid[1]),
        point,
        phase_origin=point,
        motions=parts[1] + 1j * parts[2],
        drift=drift,
        drift_point=np.array([numbers[5], 0, 0]),  # the centre of gravity
        water_level=draft + run[1],
        notes=() if drift is None else (f"drift is from {path.with_suffix('.re2').name}",),
    )


def _numbers(path: Path, title: str) -> Floats:
    lines = text_of(path).split("\n")
    if title not in lines[0]:
        raise ValueError(f"its first line lacks '{title}'")
    return np.array(" ".join(lines[6:]).split(), float)


def _at_rest(path: Path, speeds: Floats) -> int:
    if np.abs(speeds).min() > 0.01:
        raise InputError(f"{path}: its lowest speed is {np.abs(speeds).min():g} m/s; run Veres at zero speed")
    return int(np.abs(speeds).argmin())


def _drift(path: Path, frequencies: Floats, headings: Floats) -> Floats:
    """Forces over rho g B^2 / L, and the moment over rho g B^2."""
    with expecting(path, "a Veres .re2 file of the same run"):
        numbers = _numbers(path, "ADDED RESISTANCE")
        runs = numbers[8:].reshape(int(numbers[5]), len(headings), 2 + 4 * len(frequencies))
        run = runs[_at_rest(path, runs[:, 0, 0])]
        rows = run[:, 2:].reshape(len(headings), -1, 4)
        rows = rows[:, rows[0, :, 0].argsort()].T
        if not (
            np.allclose(run[:, 1], headings, atol=0.01) and np.allclose(rows[0].T, frequencies, atol=1e-3)
        ):
            raise ValueError("its frequencies or headings are not those of the .re1 file")
    drift = np.zeros((6, len(frequencies), len(headings)))
    drift[[0, 1, 5]] = rows[1:]
    return drift

"""The hull's shape from a mesh, a table of offsets or a Veres geometry file."""

import io
import warnings
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path

import numpy as np

from analysis.arrays import Floats
from analysis.errors import InputError
from models.hydro.lofted import LoftedHull
from models.hydro.meshed import MeshedHull, meshed_hull
from models.hydro.shape import check_extent
from models.vessel.hull import Hull
from models.vessel.hydro_files import Geometry
from monitor.formats.hydro.reading import (
    LENGTHS,
    expecting,
    installed,
    measured,
    required_column,
    stated_frame,
    text_of,
)
from monitor.formats.source import read_bytes
from monitor.formats.table import read_table
from monitor.formats.units import contradicts

_TABLES = ("offsets", "csv", "tsv", "txt", "parquet")
_MESHIO_NAMES = {"msh": "gmsh", "bdf": "nastran", "nas": "nastran", "inp": "abaqus"}


def read_geometry(path: Path, entry: Geometry, hull: Hull) -> MeshedHull | LoftedHull:
    kind = (entry.format or path.suffix.lstrip(".")).lower()
    if kind == "mgf":
        points = _veres_points(path, entry, hull)
    else:
        frame = stated_frame(path, entry)
        if entry.unit is None:
            raise InputError(f'{path}: say what its lengths are in, such as unit = "m"')
        own = _table_points(path, entry.unit) if kind in _TABLES else _corners(path, kind)
        points = frame.points(own * LENGTHS[entry.unit])
    try:
        check_extent(points.reshape(-1, 3), hull)
        return meshed_hull(points, hull.length) if points.ndim == 3 else _lofted(points, hull.length)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _corners(path: Path, kind: str) -> Floats:
    """Of all panels, the mirror images that the file's symmetry flags call for included."""
    read_bytes(path)
    if kind in ("dat", ""):
        raise InputError(f'{path}: the extension does not tell the format; give one such as format = "nemoh"')
    capytaine = installed("capytaine", path)
    try:
        # meshio prints its complaints and then exits.
        with (
            warnings.catch_warnings(action="ignore"),
            redirect_stdout(io.StringIO()),
            redirect_stderr(io.StringIO()),
        ):
            mesh = capytaine.load_mesh(path, _MESHIO_NAMES.get(kind, kind)).merged()
        corners = np.array(mesh.vertices[mesh.faces], float)
    except (Exception, SystemExit) as error:
        raise InputError(
            f"{path}: Capytaine cannot read this as a mesh of format '{kind}' ({error!s:.100}); give a "
            "low-order GDF, Nemoh, Hydrostar, HAMS or STL file, and its format if the extension does not tell"
        ) from None
    if not corners.size or not np.isfinite(corners).all():
        raise InputError(f"{path}: the mesh has no panels, or corners that are not numbers")
    return corners


def _table_points(path: Path, unit: str) -> Floats:
    table = read_table(path)
    columns = [required_column(table, name) for name in "xyz"]
    for column in columns:
        if contradicts(column.unit, unit):
            raise InputError(
                f"{path}: column {column.title} is in {column.unit}, but the key unit says {unit}"
            )
    return np.column_stack([measured(table, column, {unit: 1}, unit) for column in columns])


def _veres_points(path: Path, entry: Geometry, hull: Hull) -> Floats:
    """Four lines of text and the length; then each station's number, x aft of midship, count, and (y, z)."""
    if entry.origin or entry.axes or entry.unit:
        raise InputError(f"{path}: the Veres format fixes origin, axes and unit; remove those keys")
    with expecting(path, "a Veres geometry file"):
        numbers = iter([float(word) for line in text_of(path).split("\n")[4:] for word in line.split()])
        length, points = next(numbers), []
        for _ in numbers:
            x, count = length / 2 - next(numbers), int(next(numbers))
            points += [(x, next(numbers), next(numbers)) for _ in range(count)]
        if not points:
            raise ValueError("no stations")
    if abs(length / hull.length - 1) > 0.005:
        raise InputError(f"{path}: its length is {length:g} m, but hull.length is {hull.length:g}")
    return np.array(points)


def _lofted(points: Floats, length: float) -> LoftedHull:
    """Each station's points follow its outline, upwards or downwards."""
    if points[:, 1].min() < -1e-3 and points[:, 1].max() > 1e-3:
        raise InputError("it has points on both sides of the centreline; give half breadths")
    stations, outlines = np.unique(points[:, 0]), []
    for x in stations:
        line = np.column_stack([np.abs(points[:, 1]), points[:, 2]])[points[:, 0] == x]
        if np.ptp(line[:, 1]) == 0:
            raise InputError(f"the station at x = {x:g} m has no height; give it points from keel to deck")
        line = line if line[-1, 1] > line[0, 1] else line[::-1]
        if np.clip(-np.diff(line[:, 1]), 0, None).sum() > 0.25 * np.ptp(line[:, 1]):
            raise InputError(f"the station at x = {x:g} m zigzags; list its points in order along the shell")
        outlines.append(line)
    if len(stations) < 2:
        raise InputError("it has only one station; give at least those at both ends")
    return LoftedHull(stations, outlines, length)

"""Capytaine's netCDF dataset of one rigid body. It uses exp(-i w t), with the crest at the origin."""

from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from analysis.arrays import Complexes, Floats
from analysis.constants import GRAVITY
from analysis.errors import InputError
from models.rao.equations import Buoyancy, Equations
from models.rao.raos import MOTIONS
from models.rao.results import Results, crest_moved, wavenumbers
from models.vessel.hydro_files import RaoImport
from models.vessel.vessel import Vessel
from monitor.formats.hydro.reading import expecting, installed, stated_frame
from monitor.formats.source import first_bytes

_MODES = [name.title() for name in MOTIONS]
_MATRIX = ("influenced_dof", "radiating_dof")
_LOADS = ("omega", "influenced_dof", "wave_direction")
_LONG_WAVE = 0.1  # rad/s


def read_capytaine(path: Path, entry: RaoImport, vessel: Vessel) -> Results:
    frame = stated_frame(path, entry, z_up=True)
    with expecting(path, "a Capytaine dataset with radiation and diffraction"):
        data = _dataset(path)
        if entry.rotation_centre is None and "rotation_center" not in data:
            raise InputError(
                f"{path}: it does not say about which point the body turns; give rotation_centre = [x, y, z] "
                "in the file's own axes"
            )
        point = np.array(entry.rotation_centre or data["rotation_center"].values, float).reshape(3)
        frequencies, travel = data["omega"].values, data["wave_direction"].values
        depth, denser = float(data["water_depth"]), vessel.site.water_density / float(data["rho"])
        incident = denser * _values(data, "Froude_Krylov_force", _LOADS).conj()
        inertia: Floats | Buoyancy
        if "inertia_matrix" in data and "hydrostatic_stiffness" in data:
            inertia, stiffness = (
                denser * _values(data, name, _MATRIX) for name in ("inertia_matrix", "hydrostatic_stiffness")
            )
        else:
            inertia, stiffness = _hydrostatics(path, frequencies[0], depth, travel, incident[0], point)
        equations = Equations(
            frequencies,
            inertia,
            stiffness,
            denser * _values(data, "added_mass", ("omega", *_MATRIX)),
            denser * _values(data, "radiation_damping", ("omega", *_MATRIX)),
            incident + denser * _values(data, "diffraction_force", _LOADS).conj(),
        )
    headings = frame.headings(np.degrees(travel))
    return Results(
        frame,
        frequencies,
        headings,
        point,
        np.zeros(3),
        equations=equations,
        water_level=0.0,
        water_depth=depth,
    )


def _dataset(path: Path) -> Any:
    first_bytes(path)
    try:
        data = installed("xarray", path).load_dataset(path)
    except OSError as error:
        raise ValueError(error) from None
    if data.attrs.get("incoming_waves_convention", "nemoh").lower() != "nemoh":
        raise InputError(
            f"{path}: it was made with another convention for waves; export it with Capytaine's own"
        )
    if np.any(data.get("forward_speed", 0) != 0) or abs(float(data["g"]) / GRAVITY - 1) > 0.01:
        raise InputError(f"{path}: give a dataset in SI units, without forward speed")
    if sorted(data["radiating_dof"].values) != sorted(_MODES):
        raise InputError(f"{path}: its modes must be {', '.join(_MODES)}; give the dataset of one rigid body")
    if (along := data["omega"].dims[0]) != "omega":
        data = data.swap_dims({along: "omega"})
    data = data.isel(omega=(np.isfinite(data["omega"]) & (data["omega"] > 0)).values).sortby("omega")
    return data.sel(radiating_dof=_MODES, influenced_dof=_MODES).squeeze()


def _values(data: Any, name: str, axes: tuple[str, ...]) -> NDArray:
    values = data[name]
    if "complex" in values.dims:
        values = values.sel(complex="re") + 1j * values.sel(complex="im")
    if not np.isfinite(values).all():
        raise ValueError(f"{name} has gaps")
    return np.asarray(values.transpose(*axes))


def _hydrostatics(
    path: Path, frequency: float, depth: float, travel: Floats, incident: Complexes, point: Floats
) -> tuple[Buoyancy, Floats]:
    """From the undisturbed pressure of a long wave, which is that of a raised and tilted water surface."""
    ahead, abeam = np.abs(np.cos(travel)).argmax(), np.abs(np.sin(travel)).argmax()
    if frequency > _LONG_WAVE:
        raise InputError(
            f"{path}: it holds no inertia_matrix and hydrostatic_stiffness, nor a frequency of "
            f"{_LONG_WAVE} rad/s or less to find the hydrostatics from; export it with them"
        )
    k = float(wavenumbers(np.array([frequency]), depth)[0])
    loads = incident * crest_moved(np.array([k]), np.degrees(travel), point)
    per_pitch = loads[:, ahead].imag / (k * np.cos(travel[ahead]))
    per_roll = -loads[:, abeam].imag / (k * np.sin(travel[abeam]))
    stiffness = np.zeros((6, 6))
    stiffness[2, 2:5] = stiffness[2:5, 2] = loads[2:5, ahead].real
    stiffness[3, 3], stiffness[4, 4] = per_roll[3], per_pitch[4]
    stiffness[3, 4] = stiffness[4, 3] = per_pitch[3]
    weight = per_pitch[0]
    return Buoyancy(weight / GRAVITY, np.array([-per_roll[5], -per_pitch[5], 0]) / weight), stiffness

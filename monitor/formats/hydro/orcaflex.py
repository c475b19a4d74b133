"""A vessel type in an OrcaFlex text data file (.yml), which states its own conventions."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from analysis.arrays import Complexes, Floats
from analysis.constants import GRAVITY
from analysis.errors import InputError
from models.rao.equations import Buoyancy, Equations, rigid_inertia
from models.rao.frame import Frame, moved
from models.rao.raos import MOTION_SYMMETRY, MOTIONS
from models.rao.results import Results, crest_moved
from models.vessel.hydro_files import RaoImport
from models.vessel.vessel import Vessel
from monitor.formats.hydro.reading import expecting, gridded, installed, stated_frame, text_of

_TONNE = 1000.0  # its SI units are t and kN
_ANGLES = {"degrees": np.pi / 180, "radians": 1.0}
_SIGNS = {
    "SurgePositive": {"forward": 1, "aft": -1},
    "SwayPositive": {"port": 1, "starboard": -1},
    "HeavePositive": {"up": 1, "down": -1},
    "RollPositiveStarboard": {"down": 1, "up": -1},
    "PitchPositiveBow": {"down": 1, "up": -1},
    "YawPositiveBow": {"port": 1, "starboard": -1},
}
# Under cos(w t) the surface falls through zero a quarter of a period after the crest.
_AFTER_THE_CREST = {"crest": 1, "zero down-crossing": -1j, "trough": -1, "zero up-crossing": 1j}
_FORE_AND_AFT = np.array([-1, 1, 1, 1, -1, -1])
_SYMMETRIES = {"None": "", "xz plane": "y", "yz plane": "x", "xz and yz planes": "xy"}


@dataclass(frozen=True)
class _VesselType:
    path: Path
    data: dict[str, Any]

    def convention(self, key: str, choices: dict[str, Any]) -> Any:
        if (stated := self.data.get(key)) not in choices:
            problem = "is not stated" if stated is None else f"is '{stated}'"
            raise InputError(f"{self.path}: {key} {problem}; it must be one of: {', '.join(choices)}")
        return choices[stated]

    @property
    def signs(self) -> Floats:
        return np.array([self.convention(key, choices) for key, choices in _SIGNS.items()], float)

    def frequencies(self, values: Floats) -> Floats:
        ways = {"period (s)": (2 * np.pi, -1), "frequency (rad/s)": (1, 1), "frequency (Hz)": (2 * np.pi, 1)}
        factor, power = self.convention("WavesReferredToBy", ways)
        with np.errstate(divide="ignore"):
            return np.round(factor * values**power, 9)

    def table(self, block: dict[str, Any], columns: list[str]) -> tuple[Floats, Floats, Floats]:
        """Its rows at real frequencies, as (column, frequency, direction)."""
        rows = np.array(
            [
                [direction["RAODirection"], row["RAOPeriodOrFrequency"], *(row[name] for name in columns)]
                for direction in block["RAOs"]
                for row in _records(direction, "RAOPeriodOrFrequency")
            ],
            float,
        )
        frequencies = self.frequencies(rows[:, 1])
        real = np.isfinite(frequencies) & (frequencies > 0)
        return gridded(self.path, frequencies[real], rows[real, 0], rows[real, 2:])

    def raos(self, block: dict[str, Any], wanted: Floats) -> tuple[Floats, Floats, Complexes]:
        """In OrcaFlex's vessel axes and with exp(+i w t), with the crest at the point `wanted`."""
        columns = [f"RAO{mode.title()}{part}" for part in ("Amp", "Phase") for mode in MOTIONS]
        frequencies, directions, values = self.table(block, columns)
        lead = self.convention("RAOPhaseConvention", {"leads": 1, "lags": -1})
        phases = lead * self.convention("RAOPhaseUnitsConvention", _ANGLES) * values[6:]
        event = self.convention("RAOPhaseRelativeToConvention", _AFTER_THE_CREST)
        origin = np.array(block["RAOOrigin"], float)
        crest = [
            own if at == "~" else float(at) for at, own in zip(block["PhaseOrigin"], origin, strict=True)
        ]
        k = (
            frequencies**2 / GRAVITY
        )  # the model's water depth need not be that for which the RAOs were solved
        raos = event * self.signs[:, None, None] * values[:6] * np.exp(1j * phases)
        directions, raos = self.unfolded(directions, raos * crest_moved(k, directions, origin - crest))
        return frequencies, directions, raos * crest_moved(k, directions, wanted - origin)

    def unfolded(self, directions: Floats, values: NDArray) -> tuple[Floats, NDArray]:
        """With the directions that the stated planes of symmetry imply; they pass through the RAO origin."""
        for axis in self.convention("Symmetry", _SYMMETRIES):
            image, signs = (
                (180 - directions, _FORE_AND_AFT) if axis == "x" else (-directions, MOTION_SYMMETRY)
            )
            directions = np.append(directions, image)
            values = np.concatenate([values, signs[:, None, None] * values], axis=2)
        directions, taken = np.unique(directions % 360, return_index=True)
        return directions, values[..., taken]


def read_orcaflex(path: Path, entry: RaoImport, vessel: Vessel) -> Results:
    """The displacement RAOs; without them, the motions that follow from the load RAOs and coefficients."""
    frame = stated_frame(path, entry, z_up=True)
    with expecting(path, "an OrcaFlex text data file with a vessel type"):
        model = _model(path)
        if model.get("General", {}).get("UnitsSystem") != "SI":
            raise InputError(
                f"{path}: it must state 'UnitsSystem: SI' under General; save the model in SI units"
            )
        environment = model.get("Environment", {})
        data = _chosen(path, model["VesselTypes"], "vessel_type", entry.vessel_type)
        kind = _VesselType(path, data)
        draught = _chosen(path, data["Draughts"], "draught", entry.draught)
        _check_length(path, data, vessel)
        return _results(kind, draught, frame, float(environment.get("Density", "nan")))


def _results(kind: _VesselType, draught: dict[str, Any], frame: Frame, density: float) -> Results:
    given, loads = (draught.get(key, {}) for key in ("DisplacementRAOs", "LoadRAOs"))
    if not given.get("RAOs") and not loads.get("RAOs"):
        raise InputError(f"{kind.path}: this draught has neither displacement RAOs nor load RAOs")
    point = np.array((given if given.get("RAOs") else loads)["RAOOrigin"], float)
    motions = equations = level = None
    if given.get("RAOs"):
        kind.convention("RAOWaveUnit", {"amplitude": None})
        frequencies, directions, motions = kind.raos(given, point)
        motions[3:] *= kind.convention("RAOResponseUnits", _ANGLES)
    crest = point
    if loads.get("RAOs") and (motions is None or draught.get("FrequencyDependentAddedMassAndDamping")):
        *grid, forces = kind.raos(loads, crest)
        found = _equations(kind, draught, density, grid[0], forces)
        if motions is None or (
            not isinstance(found.inertia, Buoyancy)
            and all(map(np.array_equal, grid, (frequencies, directions)))
        ):
            (frequencies, directions), equations, point = (
                grid,
                found,
                np.array(draught["ReferenceOrigin"], float),
            )
            motions = None if motions is None else moved(motions, point - crest)
            level = point[2] - float(draught["ReferenceOriginDatumPosition"][0])
    has_drift = draught.get("WaveDrift", {}).get("RAOs")
    return Results(
        frame,
        frequencies,
        frame.headings(directions),
        point,
        crest,
        motions,
        equations,
        water_level=level,
        notes=("its wave drift QTFs are not read; give mean drift as a table",) if has_drift else (),
    )


def _model(path: Path) -> dict[str, Any]:
    yaml = installed("yaml", path)
    try:  # as text throughout: YAML 1.1 takes neither 12e3 nor Infinity for a number
        return dict(yaml.load(text_of(path), getattr(yaml, "CBaseLoader", yaml.BaseLoader)))
    except yaml.YAMLError as error:
        raise ValueError(" ".join(str(error).split())) from None


def _chosen(path: Path, items: list[dict[str, Any]], key: str, name: str | None) -> dict[str, Any]:
    found = [item for item in items if name in (None, item["Name"])]
    if len(found) != 1:
        choices = " or ".join(f'"{item["Name"]}"' for item in items)
        raise InputError(f"{path}: choose with {key} = {choices}")
    return found[0]


def _check_length(path: Path, data: dict[str, Any], vessel: Vessel) -> None:
    stated, length = data.get("Length", "~"), vessel.require_hull().length
    if stated != "~" and abs(float(stated) / length - 1) > 0.05:
        raise InputError(
            f"{path}: the vessel type is {stated} m long, but hull.length is {length:g}; it is not scaled"
        )


def _records(owner: dict[str, Any], first: str) -> list[dict[str, Any]]:
    """A table's key lists its columns."""
    key = next(key for key in owner if key.startswith(first))
    return [dict(zip(map(str.strip, key.split(",")), row, strict=True)) for row in owner[key]]


def _matrix(owner: dict[str, Any], first: str) -> Floats:
    return np.array([list(row.values()) for row in _records(owner, first)], float)


def _equations(
    kind: _VesselType, draught: dict[str, Any], density: float, frequencies: Floats, forces: Complexes
) -> Equations:
    """About the reference origin."""
    signs, origin = np.outer(kind.signs, kind.signs), np.array(draught["ReferenceOrigin"], float)
    if any(map(float, draught["ReferenceOriginDatumPosition"][1:])):
        raise InputError(f"{kind.path}: its datum position has heel or trim; give displacement RAOs")
    entries = draught["FrequencyDependentAddedMassAndDamping"]
    known = kind.frequencies(np.array([entry["AMDPeriodOrFrequency"] for entry in entries], float))
    order = [index for index in known.argsort() if np.isfinite(known[index])]
    added_mass, damping = (
        np.apply_along_axis(
            lambda values: np.interp(frequencies, known[order], values),
            0,
            _TONNE * signs * [_matrix(entries[index], name) for index in order],
        )
        for name in ("AddedMassMatrixX", "DampingX")
    )
    stiffness = np.zeros((6, 6))
    stiffness[2:5, 2:5] = _TONNE * signs[2:5, 2:5] * _matrix(draught, "HydrostaticStiffnessz")
    mass, displaced = _TONNE * float(draught["Mass"]), _TONNE * density * float(draught["DisplacedVolume"])
    gravity = np.array(draught.get("CentreOfMass") or draught["CentreOfGravity"], float) - origin
    inertia: Floats | Buoyancy
    if abs(mass / displaced - 1) < 0.05:
        inertia = rigid_inertia(mass, gravity, _TONNE * _matrix(draught, "MomentOfInertiaTensorX"))
    else:  # a placeholder, as diffraction results come with
        buoyancy = np.array(draught["CentreOfBuoyancy"], float) - origin
        inertia = Buoyancy(displaced, np.append(buoyancy[:2], gravity[2]))
    # A moment shifts as a displacement does, with the force in the place of the rotation.
    arm = origin - np.array(draught["LoadRAOs"]["RAOOrigin"], float)
    loads = np.roll(moved(np.roll(forces, 3, axis=0), arm), 3, axis=0)
    return Equations(frequencies, inertia, stiffness, added_mass, damping, _TONNE * loads.swapaxes(0, 1))

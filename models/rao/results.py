"""What a reader makes of another program's file, and the way from there to Hullwatch's conventions."""

from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from analysis.arrays import Complexes, Floats
from analysis.constants import GRAVITY
from analysis.errors import InputError
from models.rao.equations import Equations
from models.rao.frame import Frame, moved
from models.rao.raos import DRIFT_SYMMETRY, MOTION_SYMMETRY, Raos, RollCompliance

_WIDEST_GAP = 90.5  # degrees between headings


@dataclass(frozen=True)
class Results:
    """In SI and with exp(+i w t), but in the file's own axes. Arrays end in (frequency, heading)."""

    frame: Frame
    frequencies: Floats  # rad/s, rising
    headings: Floats  # degrees, as Hullwatch has them: any order, any turn of the circle
    point: Floats  # whose motions are given
    phase_origin: Floats  # where the wave's crest is at t = 0
    motions: Complexes | None = None
    equations: Equations | None = None  # about `point`
    drift: Floats | None = None  # six loads per m^2, with the moments about `drift_point`
    drift_point: Floats | None = None  # by default `point`
    bending: dict[float, Complexes] = field(default_factory=dict)  # by x: vertical, horizontal; our signs
    water_level: float | None = None  # z of the still surface, if the file tells
    water_depth: float = np.inf
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Part:
    """The RAOs from one file, which may lack motions."""

    raos: Raos  # with zeros for motions that are lacking
    has_motions: bool


def wavenumbers(frequencies: Floats, depth: float) -> Floats:
    """From w^2 = g k tanh(k d), by Newton's method."""
    deep = frequencies**2 / GRAVITY
    if not np.isfinite(depth):
        return deep
    k = deep / np.sqrt(np.tanh(deep * depth))
    for _ in range(6):
        tanh = np.tanh(k * depth)
        k = k - (k * tanh - deep) / (tanh + k * depth * (1 - tanh**2))
    return k


def crest_moved(k: Floats, headings: Floats, shift: Floats) -> Complexes:
    """The factor (frequency, heading) on RAOs when the point that their phases refer to moves by `shift`."""
    travel = np.radians(headings)
    return np.exp(1j * np.outer(k, shift[0] * np.cos(travel) + shift[1] * np.sin(travel)))


def solved(results: Results) -> Results:
    """With motions from the equations. They are dropped if they do not give the file's own motions."""
    equations = results.equations
    if equations is None:
        return results
    if results.motions is not None and (equations := equations.fitted_to(results.motions)) is None:
        note = "its coefficients do not give its motions, as when a run has added damping or stiffness"
        return replace(results, equations=None, notes=(*results.notes, note))
    equations = equations.resolving_roll()
    drift = results.drift
    if drift is not None:
        at, known = equations.frequencies, results.frequencies
        drift = np.apply_along_axis(lambda values: np.interp(at, known, values), 1, drift)
    return replace(
        results,
        frequencies=equations.frequencies,
        motions=equations.motions(),
        equations=equations,
        drift=drift,
    )


def converted(results: Results, draft: float, trim: float, reference: tuple[float, float]) -> Part:
    """In vessel axes, with motions, moments and phases referred to the reference point."""
    frame, target = results.frame, np.array([reference[0], 0, reference[1]])
    arm, k = target - frame.points(results.point), wavenumbers(results.frequencies, results.water_depth)
    phase = crest_moved(k, results.headings, target - frame.points(results.phase_origin))
    headings, taken, mirrored = _arranged(results.headings)

    def arranged(values: NDArray, symmetry: NDArray) -> NDArray:
        return values[..., taken] * np.where(mirrored, symmetry[:, None, None], 1)

    motions = np.zeros((6, *phase.shape), complex)
    if results.motions is not None:
        motions = moved(frame.modes(results.motions), arm) * phase
    drift = None
    if results.drift is not None:
        x, y, _ = target - frame.points(results.point if results.drift_point is None else results.drift_point)
        surge, sway, *_, yaw = frame.modes(results.drift)
        drift = arranged(np.array([surge, sway, yaw - x * sway + y * surge]), DRIFT_SYMMETRY)
    bending = np.reshape(list(results.bending.values()), (-1, 2, *phase.shape)) * phase
    same = np.ones(len(bending))
    raos = Raos(
        draft,
        trim,
        reference,
        results.frequencies,
        headings,
        arranged(motions, MOTION_SYMMETRY),
        np.array(list(results.bending), float),
        arranged(bending[:, 0], same),
        arranged(bending[:, 1], -same),
        drift,
        _roll_compliance(results, arm),
    )
    return Part(raos, results.motions is not None)


def _roll_compliance(results: Results, arm: Floats) -> RollCompliance | None:
    along = results.frame.rotation[0, 0]  # a roll moment about an x axis that points aft is our negative one
    if results.equations is None or along == 0:
        return None
    unit = results.equations.roll_compliance()
    return replace(unit, motions=along * moved(results.frame.modes(unit.motions), arm))


def _arranged(degrees: Floats) -> tuple[Floats, NDArray, NDArray]:
    """Headings from 0 to 180 or round the circle, the index of each, and whether it is a mirror image."""
    turned = np.round(degrees, 3) % 360
    to_port = turned > 180
    mirrored = to_port if not ((turned > 0) & (turned < 180)).any() else np.zeros_like(to_port)
    headings, taken = np.unique(np.where(mirrored, 360 - turned, turned), return_index=True)
    closed = np.append(headings, 360 if headings[-1] > 180 else 180)
    if headings[0] != 0 or headings[-1] < 180 or np.diff(closed).max() > _WIDEST_GAP:
        raise InputError(
            f"its headings are {', '.join(f'{each:g}' for each in np.unique(turned))} (180 is head sea); "
            "they must run from following to head seas on one side, or round the circle, "
            "at most 90 degrees apart"
        )
    return headings, taken, mirrored[taken]

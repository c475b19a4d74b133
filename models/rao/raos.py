"""RAOs of one loading condition, and their interpolation.

A response is Re(RAO * a * exp(+i w t)) in a wave whose elevation is Re(a * exp(+i w t)) at the
reference point. A relative heading is the direction in which the waves travel, anticlockwise from
the bow: 180 degrees is head sea, 90 is from starboard. Axes: x forward, y to port, z up; rotations
are right-handed, so that roll lifts the port side and pitch lowers the bow.
"""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray
from scipy.interpolate import CubicSpline

from analysis.arrays import Complexes, Floats, Integers
from analysis.errors import InputError

MOTIONS = ("surge", "sway", "heave", "roll", "pitch", "yaw")
RESPONSES = ("motions", "vertical_bending", "horizontal_bending")
SAME_SECTION = 0.5  # m between a section and the bending moments that stand for it
_ROLL = MOTIONS.index("roll")
MOTION_SYMMETRY = np.array([1, -1, 1, -1, 1, -1])
DRIFT_SYMMETRY = np.array([1, -1, -1])


@dataclass(frozen=True)
class RollCompliance:
    """The response to a roll moment of 1 N m in calm water, by frequency.

    More viscous damping is just such a moment, so these give the RAOs for any damping.
    """

    damping: float  # viscous, as a fraction of critical, that these and the RAOs hold for
    critical_damping: float  # N m s
    natural_frequency: float  # rad/s
    motions: Complexes  # axes (mode, frequency)
    vertical_bending: Complexes  # axes (section, frequency)
    horizontal_bending: Complexes


@dataclass(frozen=True)
class Raos:
    """Arrays end in the axes (frequency, heading), per metre of wave amplitude."""

    draft: float  # m at midship, of the condition they hold for
    trim: float  # m by the stern
    reference: tuple[float, float]  # x and z of the point on the centreline that motions refer to
    frequencies: Floats  # rad/s, rising
    headings: Floats  # degrees, rising: 0 to 180 for a symmetric hull, or the whole circle below 360
    motions: Complexes  # one row for each of MOTIONS, in m and rad
    section_x: Floats  # m
    vertical_bending: Complexes  # one row a section, N m; positive stretches the deck (hogging)
    horizontal_bending: Complexes  # one row a section, N m; positive stretches the port side
    drift: Floats | None  # mean surge and sway force (N), and yaw moment about the reference (N m), per m^2
    roll_compliance: RollCompliance | None = None

    def __post_init__(self) -> None:
        grid = (len(self.frequencies), len(self.headings))
        rows = {"motions": 6, "drift": 3} | dict.fromkeys(
            ("vertical_bending", "horizontal_bending"), len(self.section_x)
        )
        for name, count in rows.items():
            if (values := getattr(self, name)) is None and name == "drift":
                continue
            if values.shape != (count, *grid) or not np.isfinite(values).all():
                raise InputError(f"RAOs: '{name}' must hold finite values in the shape {(count, *grid)}")
        for name in ("frequencies", "headings"):
            if len(getattr(self, name)) < 2 or not (np.diff(getattr(self, name)) > 0).all():
                raise InputError(f"RAOs: '{name}' must rise")
        if self.headings[0] != 0 or not 180 <= self.headings[-1] < 360:
            raise InputError("RAOs: headings must run from 0 to 180 degrees, or round the circle from 0")
        for name in RESPONSES if self.roll_compliance else ():
            values = getattr(self.roll_compliance, name)
            if values.shape != (rows[name], grid[0]) or not np.isfinite(values).all():
                raise InputError(f"RAOs: the roll compliance of '{name}' must be finite at every frequency")

    @property
    def roll_damping(self) -> float | None:
        """The viscous fraction of critical that these RAOs hold for; None if it cannot be changed."""
        return self.roll_compliance.damping if self.roll_compliance else None

    def with_roll_damping(self, fraction: float) -> "Raos":
        """These RAOs with another viscous damping, as a fraction of critical. Drift is left as it is.

        Exact at the stored frequencies (Sherman-Morrison), so call it before `on_grid`.
        """
        unit = self.roll_compliance
        if unit is None:
            raise InputError("these RAOs hold no coefficients with which to change their roll damping")
        if not 0 <= fraction < np.inf:
            raise InputError(f"roll damping must be a fraction of critical of 0 or more, not {fraction:g}")
        added = 1j * self.frequencies * (fraction - unit.damping) * unit.critical_damping
        moment = -added / (1 + added * unit.motions[_ROLL])  # per radian of the present roll
        responses, compliances = {}, {}
        for name in RESPONSES:
            per_roll = getattr(unit, name) * moment
            responses[name] = getattr(self, name) + per_roll[..., None] * self.motions[_ROLL]
            compliances[name] = getattr(unit, name) + per_roll * unit.motions[_ROLL]
        return replace(self, **responses, roll_compliance=replace(unit, damping=fraction, **compliances))

    def on_grid(self, frequencies: Floats, headings: Floats) -> "Raos":
        """These RAOs on another grid, whose headings too run from 0 to 180 or round the circle.

        Below the lowest frequency all values are held. Above the highest the hull neither moves nor
        bends, and the drift force is held, as it is for waves that are wholly reflected.
        The roll damping of the result is fixed.
        """
        felt = (frequencies <= self.frequencies[-1])[:, None]

        def resample(values: NDArray, symmetry: NDArray) -> NDArray:
            values = _between_headings(*_round_the_circle(self.headings, values, symmetry), headings)
            return _interpolate(self.frequencies, values, frequencies, axis=1)

        same = np.ones(len(self.section_x))
        return Raos(
            self.draft,
            self.trim,
            self.reference,
            frequencies,
            headings,
            resample(self.motions, MOTION_SYMMETRY) * felt,
            self.section_x,
            resample(self.vertical_bending, same) * felt,
            resample(self.horizontal_bending, -same) * felt,
            None if self.drift is None else resample(self.drift, DRIFT_SYMMETRY),
        )

    def require_drift(self) -> Floats:
        if self.drift is None:
            raise InputError(
                "the RAOs hold no mean drift, which the heading about a turret depends on; add a table "
                "with it to rao_files and run 'hullwatch hydro' again"
            )
        return self.drift

    def has_section(self, x: float) -> bool:
        return bool((np.abs(self.section_x - x) <= SAME_SECTION).any())

    def section_at(self, x: float) -> int:
        """The row of the bending moments at x."""
        if not self.has_section(x):
            raise InputError(
                f"the RAOs hold no bending moments at x = {x:g} m; run 'hullwatch hydro' again, "
                "with a table of them in rao_files if the RAOs are imported"
            )
        return int(np.abs(self.section_x - x).argmin())


def _round_the_circle(headings: Floats, values: NDArray, symmetry: NDArray) -> tuple[Floats, NDArray]:
    """Values from 0 to 360 degrees, both included, mirrored if only one side is given."""
    if headings[-1] > 180:
        return np.append(headings, 360.0), np.concatenate([values, values[..., :1]], axis=2)
    mirrored = symmetry[:, None, None] * values[..., -2::-1]
    return np.append(headings, 360 - headings[-2::-1]), np.concatenate([values, mirrored], axis=2)


def _between_headings(circle: Floats, values: NDArray, at: Floats) -> NDArray:
    """Responses follow a periodic cubic spline: near beam seas bending moments dip and change sign
    within 10 degrees, which straight lines miss by up to a sixth of the peak. Drift stays linear, so
    that no overshoot gives a weathervaning hull a false equilibrium."""
    if not np.iscomplexobj(values):
        return _interpolate(circle, values, at, axis=2)
    nodes = np.eye(len(circle) - 1)
    weights = CubicSpline(circle, np.vstack([nodes, nodes[0]]), bc_type="periodic")(at)
    return values[..., :-1] @ weights.T


def bracket(grid: Floats, at: Floats) -> tuple[Integers, Floats]:
    """For linear interpolation: the node below each point, and the weight of the node above."""
    below = np.clip(np.searchsorted(grid, at, side="right") - 1, 0, len(grid) - 2)
    return below, np.clip((at - grid[below]) / (grid[below + 1] - grid[below]), 0, 1)


def _interpolate(grid: Floats, values: NDArray, at: Floats, axis: int) -> NDArray:
    """Linear along one axis. Complex values keep the interpolated amplitude, so that a peak whose
    phase turns fast does not collapse, and take the phase of the chord, which never wraps."""
    below, weight = bracket(grid, at)
    weight = weight.reshape([-1 if index == axis else 1 for index in range(values.ndim)])
    low, high = values.take(below, axis), values.take(below + 1, axis)
    chord = (1 - weight) * low + weight * high
    if not np.iscomplexobj(values):
        return chord
    length = np.abs(chord)
    amplitude = (1 - weight) * np.abs(low) + weight * np.abs(high)
    return chord * np.divide(amplitude, length, out=np.zeros_like(length), where=length > 0)

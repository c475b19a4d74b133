"""Another program's equations of motion, with which its roll damping can be changed.

[-w^2 (inertia + added mass) + i w damping + stiffness] motions = excitation, in SI and with exp(+i w t).
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.interpolate import CubicSpline

from analysis.arrays import Complexes, Floats
from analysis.constants import GRAVITY
from analysis.errors import InputError
from models.rao.raos import RollCompliance
from models.rao.resonance import LIGHTEST_DAMPING, round_resonance

_ROLL = 3
_SIDEWAYS = np.ix_([1, 3, 5], [1, 3, 5])  # sway, roll and yaw
_AGREEMENT = 0.03  # of each motion's peak


@dataclass(frozen=True)
class Buoyancy:
    """For equations that come without an inertia."""

    displacement: float  # kg
    gravity_centre: Floats  # m from the point of the motions: over the buoyancy, at the stiffness's height


@dataclass(frozen=True)
class Equations:
    frequencies: Floats  # rad/s, rising
    inertia: Floats | Buoyancy
    stiffness: Floats
    added_mass: Floats  # axes (frequency, load, motion)
    damping: Floats
    excitation: Complexes  # axes (frequency, load, heading)

    @property
    def impedance(self) -> Complexes:
        assert not isinstance(self.inertia, Buoyancy)
        w = self.frequencies[:, None, None]
        reactive = self.stiffness - w**2 * (self.inertia + self.added_mass)
        return np.asarray(reactive + 1j * w * self.damping, complex)

    def motions(self) -> Complexes:
        """Axes (mode, frequency, heading)."""
        return np.asarray(np.linalg.solve(self.impedance, self.excitation), complex).swapaxes(0, 1)

    def with_mass(self, gm: float, radii: Floats) -> "Equations":
        """With the displacement as the mass, at the height that gives `gm`."""
        assert isinstance(self.inertia, Buoyancy)
        mass, held = self.inertia.displacement, self.stiffness
        lowered = gm - _roll_stiffness(held) / (mass * GRAVITY)
        inertia = rigid_inertia(mass, self.inertia.gravity_centre - [0, 0, lowered], mass * np.diag(radii**2))
        stiffness = held + mass * GRAVITY * lowered * np.diag([0, 0, 0, 1, 1, 0])
        return replace(self, inertia=inertia, stiffness=stiffness)

    def fitted_to(self, motions: Complexes) -> "Equations | None":
        """Equations that give exactly these motions; None if these give other ones.

        They do if the run had damping, stiffness or fixed modes that its files do not tell of.
        """
        errors = np.abs(self.motions() - motions).max(axis=(1, 2))
        if not (errors <= _AGREEMENT * np.abs(motions).max(axis=(1, 2)))[2:5].all():
            return None
        return replace(self, excitation=self.impedance @ motions.swapaxes(0, 1))

    def resolving_roll(self) -> "Equations":
        """With more frequencies round the roll resonance, where motions vary fast but the terms do not."""
        natural, _, wave_damping = self._roll()
        known = self.frequencies
        if not known[0] < natural < known[-1]:
            return self
        step = np.diff(known)[np.searchsorted(known, natural) - 1]
        close = round_resonance(natural, LIGHTEST_DAMPING + wave_damping, step)
        at = np.union1d(known, close[(close > known[0]) & (close < known[-1])])
        terms = ("added_mass", "damping", "excitation")
        between = {term: CubicSpline(known, getattr(self, term))(at) for term in terms}
        return replace(self, frequencies=at, **between)

    def roll_compliance(self) -> RollCompliance:
        natural, critical, _ = self._roll()
        motions = np.asarray(np.linalg.inv(self.impedance), complex)[:, :, _ROLL].T
        return RollCompliance(0.0, critical, natural, motions, motions[:0], motions[:0])

    def _roll(self) -> tuple[float, float, float]:
        """Natural frequency with sway and yaw free, critical damping, and wave damping as its fraction."""
        stiffness, known = _roll_stiffness(self.stiffness), self.frequencies
        if stiffness <= 0:
            raise InputError("its roll stiffness is not positive, so the vessel would capsize")
        total = (self.stiffness - self.impedance) / known[:, None, None] ** 2
        in_roll = np.array([1 / np.linalg.inv(matrix[_SIDEWAYS])[1, 1] for matrix in total])
        frequency = known[0]
        for _ in range(20):  # added mass varies slowly with frequency, so a few rounds settle it
            inertia = complex(np.interp(frequency, known, in_roll))
            frequency = float(np.sqrt(stiffness / inertia.real))
        return frequency, 2 * stiffness / frequency, max(-inertia.imag / (2 * inertia.real), 0)


def rigid_inertia(mass: float, centre: Floats, own: Floats) -> Floats:
    """The 6 x 6 matrix of a body with its centre of gravity at `centre`, and the tensor `own` about that."""
    arm = np.cross(centre, np.eye(3)).T
    return np.block([[mass * np.eye(3), -mass * arm], [mass * arm, own - mass * arm @ arm]])


def _roll_stiffness(stiffness: Floats) -> float:
    """With heave left free, so that it holds for a point off the centreline too."""
    return float(stiffness[_ROLL, _ROLL] - stiffness[_ROLL, 2] * stiffness[2, _ROLL] / stiffness[2, 2])

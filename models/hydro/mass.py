"""The mass of the vessel, as slices along its length, in the solver's axes."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import root
from scipy.special import softmax

from analysis.arrays import Floats
from analysis.constants import GRAVITY
from models.hydro.panels import rigid_modes


@dataclass(frozen=True)
class Mass:
    """Thin slices whose centres lie on the centreline."""

    x: Floats  # m
    masses: Floats  # kg
    z: float  # m, of the centre of gravity
    own_gyration: tuple[float, float, float]  # m^2, a slice's own inertia per kg in roll, pitch and yaw
    rise: Floats | float = 0.0  # m, of each slice above the centre of gravity

    @property
    def total(self) -> float:
        return float(self.masses.sum())

    def matrices(self, aft_of: float = np.inf) -> tuple[Floats, Floats]:
        """Inertia and weight of the part aft of an x, as 6 x 6 matrices about the origin.

        A motion loads that part with (w^2 inertia + weight) @ motion, in axes that move with the hull.
        """
        aft = self.x < aft_of
        masses, x, z = self.masses[aft], self.x[aft], (np.full_like(self.x, self.z) + self.rise)[aft]
        modes = rigid_modes(np.column_stack([x, np.zeros_like(x), z]))
        inertia = np.einsum("p,pai,paj->ij", masses, modes, modes)
        inertia[3:, 3:] += masses.sum() * np.diag(self.own_gyration)
        tilt = np.zeros((3, 6))
        tilt[0, 4], tilt[1, 3] = GRAVITY, -GRAVITY  # weight pulls to the low bow and the low side
        return inertia, np.einsum("p,pai,aj->ij", masses, modes, tilt)


def spread(x: Floats, room: Floats, centre: float, gyration: float) -> Floats:
    """Shares of the mass at `x` with a given centre and radius of gyration (m).

    They are room * exp(a x + b x^2): of all distributions with those two moments, the nearest to
    filling the hull evenly (least relative entropy), and never negative. Raises ValueError if none fits.
    """
    arm = (x - centre) / gyration
    moments = np.array([arm, arm**2 - 1])

    def shares(factors: Floats) -> Floats:
        return softmax(np.log(room) + factors @ moments)

    found = shares(root(lambda factors: moments @ shares(factors), np.zeros(2)).x)
    if not np.abs(moments @ found).max() < 1e-6:
        raise ValueError("no mass distribution within the hull has this radius of gyration")
    return found

"""Hydrostatics of a whole wetted surface, by Gauss's theorem, in the solver's axes."""

import numpy as np

from analysis.arrays import Floats
from models.hydro.panels import Panels


def volume(hull: Panels) -> float:
    """Displaced volume, m^3."""
    return float(hull.centres[:, 2] @ hull.area_vectors[:, 2])


def buoyancy_x(hull: Panels) -> float:
    """Lengthwise centre of buoyancy, m."""
    x, _, z = hull.centres.T
    return float((x * z) @ hull.area_vectors[:, 2]) / volume(hull)


def metacentre_z(hull: Panels) -> float:
    """Height of the transverse metacentre above the water, m.

    It is the moment of the pressure that a small heel adds, summed as the equations of motion sum
    it, so that they hold the given GM on any mesh.
    """
    _, y, z = hull.centres.T
    _, across, up = hull.area_vectors.T
    return float(y @ (z * across - y * up)) / volume(hull)


def still_water_heads(hull: Panels) -> Floats:
    """Pressure head (m) that each panel gains by sinking in each unit motion; axes (panel, mode)."""
    x, y, _ = hull.centres.T
    heads = np.zeros((len(hull), 6))
    heads[:, 2], heads[:, 3], heads[:, 4] = -1, -y, x
    return heads

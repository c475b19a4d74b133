"""Radiation and diffraction in deep water: the pressure on every panel. Only this module uses Capytaine.

Pressures are heads, p / (rho g), with the time factor exp(+i w t). A head h moves the water by
grad(h) / k, so on a hull that moves by s the boundary condition is dh/dn = k s . n.
"""

from collections.abc import Callable
from dataclasses import dataclass
from types import ModuleType
from typing import Any

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.linalg import solve

from analysis.arrays import Complexes, Floats
from analysis.constants import GRAVITY
from analysis.errors import InputError
from models.hydro.panels import Panels, along_modes, strips


@dataclass(frozen=True)
class Flow:
    """Heads at one frequency, on the panels of both sides."""

    frequency: float  # rad/s
    headings: Floats  # degrees
    radiated: Complexes  # per unit motion; axes (panel, mode)
    scattered: Complexes  # per metre of wave, by the hull held still; axes (panel, heading)

    @property
    def wavenumber(self) -> float:
        return self.frequency**2 / GRAVITY


def plane_waves(hull: Panels, wavenumber: float, headings: Floats) -> tuple[Complexes, Complexes]:
    """Head of undisturbed unit waves and its normal derivative; axes (panel, heading)."""
    angles = np.radians(headings)
    gradient = wavenumber * np.array([-1j * np.cos(angles), -1j * np.sin(angles), np.ones_like(angles)])
    heads = np.exp(hull.centres @ gradient)
    return heads, heads * (hull.normals @ gradient)


def require_capytaine() -> ModuleType:
    try:
        import capytaine
    except ImportError:
        raise InputError("computing RAOs needs Capytaine; install it with: pip install '.[hydro]'") from None
    return capytaine


def lid(port_side: Panels) -> Panels:
    """The water plane inside the hull. Closing it removes the irregular frequencies."""
    starts, ends = port_side.waterline()
    return strips(starts, ends, float(np.linalg.norm(ends - starts, axis=1).max()))


def flow_solver(port_side: Panels, headings: Floats) -> Callable[[float], Flow]:
    """A function that solves the flow at a frequency, by Green's theorem for the head (direct method).

    Capytaine gives the influence matrices. Solving them here takes all modes and headings at once.
    """
    capytaine = require_capytaine()
    hull, wetted = port_side.with_mirror_image(), len(port_side)
    mesh = _symmetric_mesh(capytaine, np.concatenate([port_side.corners, lid(port_side).corners]))
    engine = capytaine.DefaultMatrixEngine(green_function=capytaine.LiangWuNoblesseGF())

    def flow_at(frequency: float) -> Flow:
        wavenumber = frequency**2 / GRAVITY
        sources, dipoles = engine.build_matrices(
            mesh,
            mesh,
            free_surface=0.0,
            water_depth=np.inf,
            wavenumber=wavenumber,
            adjoint_double_layer=False,
        )
        moving = wavenumber * along_modes(hull.centres, hull.normals)
        slopes = np.hstack([moving, -plane_waves(hull, wavenumber, headings)[1]])

        def part(sign: int) -> Complexes:
            """The even or odd half of the problem. Conjugates turn Capytaine's exp(-i w t) into ours."""
            single, double = (np.conj(both.blocks[0] + sign * both.blocks[1]) for both in (sources, dipoles))
            return solve(double, single[:, :wetted] @ (slopes[:wetted] + sign * slopes[wetted:]) / 2)[:wetted]

        even, odd = part(1), part(-1)
        heads = np.vstack([even + odd, even - odd])
        return Flow(frequency, headings, heads[:, :6], heads[:, 6:])

    return flow_at


def flow_between(hull: Panels, flows: list[Flow]) -> Callable[[float], Flow]:
    """A function that interpolates solved flows in frequency.

    Forces on a long hull swing quickly with frequency, but a panel's head does not once the phase of
    the passing wave is taken out.
    """
    frequencies, headings = [flow.frequency for flow in flows], flows[0].headings

    def phase(frequency: float) -> Complexes:
        angles = np.radians(headings)
        travelled = hull.centres[:, :2] @ np.array([np.cos(angles), np.sin(angles)])
        return np.exp(-1j * frequency**2 / GRAVITY * travelled)

    radiated = CubicSpline(frequencies, [flow.radiated / flow.frequency**2 for flow in flows])
    scattered = CubicSpline(
        frequencies, [flow.scattered / phase(flow.frequency) / flow.frequency**2 for flow in flows]
    )
    return lambda at: Flow(at, headings, radiated(at) * at**2, scattered(at) * phase(at) * at**2)


def _symmetric_mesh(capytaine: ModuleType, corners: Floats) -> Any:
    # Cleaning could drop or reorder panels, and Capytaine wants a triangle's repeated corner left out.
    distinct = np.linalg.norm(corners - np.roll(corners, 1, axis=1), axis=2) > 1e-9
    faces = [(4 * index + np.flatnonzero(kept)).tolist() for index, kept in enumerate(distinct)]
    half = capytaine.Mesh(corners.reshape(-1, 3), faces, auto_clean=False, auto_check=False)
    return capytaine.ReflectionSymmetricMesh(half, plane="xOz")

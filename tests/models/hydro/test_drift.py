"""Mean drift against closed forms."""

from itertools import pairwise

import numpy as np
import pytest
from scipy.special import h1vp

from models.hydro.body import Body
from models.hydro.drift import far_field_drift, reflection_drift
from models.hydro.flow import flow_solver
from models.hydro.mass import Mass
from models.hydro.panels import Panels, strips

RHO_G = 1025 * 9.81
RADIUS, CENTRE = 10.0, 25.0  # m; off the origin, so that the force has a moment
HEADINGS = np.array([0.0, 50, 90, 180])


@pytest.fixture(scope="module")
def column():
    """An upright circular cylinder that reaches below the waves."""
    angles, levels = np.linspace(np.pi, 0, 25), -40 * np.linspace(1, 0, 25) ** 2
    outline = np.column_stack([CENTRE + RADIUS * np.cos(angles), RADIUS * np.sin(angles)])
    wall = [
        [(*aft, low), (*aft, high), (*fore, high), (*fore, low)]
        for aft, fore in pairwise(outline)
        for low, high in pairwise(levels)
    ]
    bottom = strips(outline[:-1], outline[1:], RADIUS).corners + np.array([0, 0, levels[0]])
    mass = Mass(np.zeros(1), np.ones(1), 0, (1, 1, 1))
    return Body(Panels(np.concatenate([wall, bottom])), mass, 0, 1025, 40, 0, (0, 40))


def along_the_waves(force):
    angles = np.radians(HEADINGS)
    return force * np.array([np.cos(angles), np.sin(angles), CENTRE * np.sin(angles)])


@pytest.mark.parametrize("ka", [1.0, 1.7, 2.405])
def test_drift_on_a_fixed_column_matches_havelock(column, ka):
    """The series from Havelock's diffraction solution. The last ka is the first irregular frequency."""
    n = np.arange(20)
    terms = (1 - n * (n + 1) / ka**2) ** 2 / np.abs(h1vp(n, ka) * h1vp(n + 1, ka)) ** 2
    force = 4 * RHO_G * RADIUS / (np.pi**2 * ka**3) * terms.sum()
    flow = flow_solver(column.port_side, HEADINGS)(np.sqrt(9.81 * ka / RADIUS))
    drift = far_field_drift(column, flow, np.zeros((6, len(HEADINGS)), complex), 0)
    assert drift == pytest.approx(along_the_waves(force), rel=0.03, abs=1e-3 * force)


def test_short_waves_push_a_column_with_two_thirds_rho_g_a(column):
    expected = along_the_waves(2 / 3 * RHO_G * RADIUS)
    assert reflection_drift(column, HEADINGS) == pytest.approx(expected, rel=0.01, abs=1e-3)


def test_computed_drift_approaches_total_reflection(shipped):
    """The last value is the limit itself; up to 0.8 of the highest frequency none of it is mixed in."""
    for raos in shipped.values():
        computed = raos.drift[:, raos.frequencies <= 0.8 * raos.frequencies[-1]][:, -1]
        limit = raos.drift[:, -1]
        assert computed[1, 9] == pytest.approx(limit[1, 9], rel=0.1)
        assert computed[0, -1] == pytest.approx(limit[0, -1], rel=0.25)
        assert 0.75 < limit[1, 9] / (RHO_G / 2 * 232) < 1  # a wall of the hull's length


def test_drift_never_pulls_against_the_waves(raos):
    travel = np.radians(raos.headings)
    assert (raos.drift[0] * np.cos(travel) + raos.drift[1] * np.sin(travel)).min() > -1e-6


def test_long_waves_pass_without_drift(raos):
    assert np.abs(raos.drift[:2, 0]).max() < 1e-4 * raos.drift[1].max()

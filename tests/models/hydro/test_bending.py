"""Signs, closure and size of the bending moments."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import brentq

from models.hydro.body import Body, Cut
from models.hydro.flow import Flow
from models.hydro.hull_form import port_side, tanker_form
from models.hydro.hydrostatics import volume
from models.hydro.mass import Mass
from models.hydro.motions import bending_moments, solve_motions
from tests.support.data import public_data

G, RHO = 9.81, 1025
LENGTH, BREADTH = 232, 42


def at_wavelength(raos, wavelength):
    frequency = np.sqrt(2 * np.pi * G / wavelength)
    return raos.on_grid(np.array([frequency, 9.0]), raos.headings)


def test_a_crest_amidships_hogs(raos):
    moments = at_wavelength(raos, LENGTH).vertical_bending[0, 0, [0, -1]]
    assert np.abs(np.angle(moments, deg=True)).max() < 45


@pytest.mark.parametrize("heading", [60, 120])
def test_the_side_that_midship_is_pushed_to_is_stretched(raos, heading):
    """The wave's trace along the hull is as long as the hull. A quarter period before its crest comes
    from starboard, the water amidships accelerates to port and at the ends to starboard: a phase of +90."""
    moment = at_wavelength(raos, LENGTH / 2).horizontal_bending[0, 0, list(raos.headings).index(heading)]
    assert 45 < np.angle(moment, deg=True) < 135


def test_long_waves_hardly_bend(raos):
    for moments in (raos.vertical_bending[0], raos.horizontal_bending[0]):
        assert np.abs(moments[0]).max() < 0.02 * np.abs(moments).max()


def test_moments_close_at_the_ends(solution):
    """Loads are summed from the stern, so zero at the stem means that they balance the motions.

    Close to an end the surge force on it, which acts off the neutral axis, leaves a small moment.
    """
    for moments in (solution.raos.vertical_bending, solution.raos.horizontal_bending):
        midship, _, near_stern, near_stem, stem = np.abs(moments).max(axis=(1, 2))
        assert stem < 1e-9 * midship
        assert max(near_stern, near_stem) < 0.03 * midship


@pytest.mark.parametrize("heading", [180.0, 135.0])
def test_a_plank_in_an_undisturbed_wave_matches_beam_theory(heading):
    """A narrow, shallow box of even mass under a load q cos(k x), less the mean that its inertia takes:
    M = q (1 - cos(u) - u sin(u) / 2) / k^2 at midship, with u = k L / 2 and k along the hull."""
    length, breadth, draft, wavenumber = 100.0, 1.0, 0.05, 2 * np.pi / 90
    side = port_side(tanker_form(length, breadth, draft, 1.0), draft, 0, 0.5)
    hull, x = side.with_mirror_image(), np.arange(-49.95, 50, 0.1)
    mass = Mass(x, np.full(1000, RHO * volume(hull) / 1000), -draft / 2, (0.1, 0, 0))
    plank = Body(side, mass, 0, RHO, draft, 0, (50, draft))
    calm = np.zeros((len(hull), 7), complex)
    flow = Flow(np.sqrt(G * wavenumber), np.array([heading]), calm[:, :6], calm[:, 6:])
    vertical, horizontal = bending_moments(plank, flow, solve_motions(plank, flow, 0), Cut(0, -draft / 2))

    along, across = wavenumber * np.cos(np.radians(heading)), wavenumber * np.sin(np.radians(heading))
    u = along * length / 2
    per_load = (1 - np.cos(u) - u * np.sin(u) / 2) / along**2
    assert vertical[0] == pytest.approx(RHO * G * breadth * per_load, rel=0.03)
    # The sideways load is the pressure's gradient times the section's area.
    expected = 1j * across * RHO * G * breadth * draft * per_load
    assert horizontal[0] == pytest.approx(expected, rel=0.03, abs=1e-3)


def test_the_long_term_moment_is_near_the_class_rule(shipped):
    """IACS UR S11, mean of hogging and sagging, against the linear moment exceeded by one wave in 1e8 in
    the North Atlantic. The rule allows for seamanship, so linear theory is expected somewhat above it."""
    wave = 10.75 - ((300 - LENGTH) / 100) ** 1.5
    rule = wave * LENGTH**2 * BREADTH * (190 * 0.817 + 110 * (0.817 + 0.7)) / 2

    table = pd.read_csv(public_data("tables/rec34_rev1_north_atlantic.csv"), index_col=0, comment="#")
    hs, tz = table.index.to_numpy(float)[:, None, None], table.columns.to_numpy(float)[:, None]
    w, headings = np.linspace(0.1, 2, 191), np.arange(0.0, 360, 10)
    rate = (2 * np.pi / tz) ** 4 / np.pi
    spectra = hs**2 / 4 * rate / w**5 * np.exp(-rate / w**4)
    spreading = np.clip(np.cos(np.radians(headings[:, None] - headings)), 0, None) ** 2
    squared = np.abs(shipped["LC5"].on_grid(w, headings).vertical_bending[0]) ** 2
    variances = spectra @ squared @ (spreading / spreading.sum(axis=0)) * (w[1] - w[0])
    shares = table.to_numpy()[..., None] / table.to_numpy().sum() / len(headings)

    moment = brentq(lambda m: (shares * np.exp(-(m**2) / (2 * variances))).sum() - 1e-8, 1e8, 1e11)
    assert 1.0 < moment / rule < 1.4


def test_moments_between_the_headings_match_those_solved_there(solution):
    raos = solution.raos
    fields = ("motions", "vertical_bending", "horizontal_bending", "drift")
    sparse = replace(
        raos, headings=raos.headings[::2], **{name: getattr(raos, name)[..., ::2] for name in fields}
    )
    between = sparse.on_grid(raos.frequencies, raos.headings)
    for name in fields[1:3]:
        ours, solved = (np.linalg.norm(getattr(each, name)[:2], axis=1) for each in (between, raos))
        assert (np.abs(ours - solved).max(axis=1) < 0.05 * solved.max(axis=1)).all()

"""A hull follows long waves like a particle of water, which fixes every sign and phase."""

import numpy as np
import pytest

from models.hydro.flow import flow_solver
from models.hydro.motions import solve_motions
from models.hydro.resolution import Resolution

G = 9.81


def longest_wave(raos):
    """Motions by heading, the wave's slope, and the directions of travel."""
    return raos.motions[:, 0], raos.frequencies[0] ** 2 / G, np.radians(raos.headings)


def test_the_hull_orbits_with_a_long_wave(raos):
    """Under cos(w t) a particle is displaced by sin(w t) = Re(-i exp(i w t)) along the wave's travel."""
    (surge, sway, heave, *_), _, travel = longest_wave(raos)
    assert heave == pytest.approx(np.ones_like(travel), abs=0.01)
    assert surge == pytest.approx(-1j * np.cos(travel), abs=0.02)
    assert sway == pytest.approx(-1j * np.sin(travel), abs=0.02)


def test_pitch_follows_the_slope_of_a_long_wave(raos):
    """In head seas the crest has reached the stern a quarter period after midship: bow down, pitch -i k."""
    motions, slope, travel = longest_wave(raos)
    assert motions[4] / slope == pytest.approx(1j * np.cos(travel), abs=0.03)


def test_roll_follows_the_slope_of_a_long_wave(raos):
    """From starboard the crest lies to port a quarter period later: port up, roll -i k.

    The lowest frequency is about a quarter of the natural one, which amplifies by 7 %.
    """
    motions, slope, travel = longest_wave(raos)
    assert motions[3] / slope == pytest.approx(-1j * np.sin(travel), abs=0.07)


def test_head_and_following_seas_move_nothing_sideways(raos):
    assert np.abs(raos.motions[1::2][..., [0, -1]]).max() < 1e-9


def test_roll_peaks_at_the_period_of_a_pendulum(vessel, shipped):
    """2 pi k / sqrt(g GM), with added inertia of up to half the hull's own."""
    for name, raos in shipped.items():
        condition = vessel.loading_conditions[name]
        in_air = 2 * np.pi * condition.kxx / np.sqrt(G * condition.gm)
        peak = raos.frequencies[np.abs(raos.motions[3, :, 9]).argmax()]
        assert 1 < 2 * np.pi / peak / in_air < np.sqrt(1.5)


def test_roll_has_the_damping_asked_for(body, solution):
    """An oscillator's half-power band is twice its fraction of critical damping wide."""
    frequencies = np.linspace(0.3, 0.6, 3001)
    roll = np.abs(solution.raos.on_grid(frequencies, np.array([0.0, 90, 180])).motions[3, :, 1])
    band = frequencies[roll > roll.max() / np.sqrt(2)]
    assert np.ptp(band) / (2 * frequencies[roll.argmax()]) == pytest.approx(body.roll_damping, rel=0.1)


@pytest.mark.parametrize("damping", [0.002, 0.01, 0.05, 0.2])
@pytest.mark.parametrize("peak", [0.25, 0.4137, 0.8])
def test_the_frequencies_resolve_a_resonance(peak, damping):
    """The integral of an oscillator's squared response over all frequencies is pi w / (4 zeta)."""
    nodes = Resolution(3.0, 0.03, 10).frequencies_around(peak, damping)
    amplitude = 1 / np.abs(1 - (nodes / peak) ** 2 + 2j * damping * nodes / peak)
    fine = np.linspace(0, nodes[-1], 200_001)
    area = np.trapezoid(np.interp(fine, nodes, amplitude) ** 2, fine)
    assert area == pytest.approx(np.pi * peak / (4 * damping), rel=0.03)


def test_interpolated_motions_match_a_solve_between_the_nodes(body, solution):
    natural, headings = solution.roll.frequency, solution.raos.headings
    frequencies = np.array([0.985 * natural, 1.04 * natural, 0.613, 0.855])
    between = solution.raos.on_grid(frequencies, headings).motions
    peaks = np.abs(solution.raos.motions).max(axis=(1, 2))
    solve_flow, viscous = flow_solver(body.port_side, headings), 0.05 * solution.roll.critical_damping
    for index, frequency in enumerate(frequencies):
        error = np.abs(between[:, index] - solve_motions(body, solve_flow(frequency), viscous))
        assert (error.max(axis=1) < 0.05 * peaks).all()

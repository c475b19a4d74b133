from dataclasses import replace

import numpy as np
import pytest

from analysis.errors import InputError
from models.rao.raos import Raos

HALF, CIRCLE = np.arange(0.0, 181, 30), np.arange(0.0, 360, 30)


def uniform(frequencies, values, headings=HALF):
    """RAOs in which every response has these values, whatever the heading."""
    one = np.asarray(values, complex)[None, :, None] * np.ones(len(headings))
    grid = (np.asarray(frequencies, float), headings)
    return Raos(10, 0, (100, 10), *grid, one.repeat(6, 0), np.array([100.0]), one, one, one.real.repeat(3, 0))


def heave(raos, frequencies):
    return raos.on_grid(np.asarray(frequencies, float), HALF).motions[2, :, 0]


def particle(headings):
    """A small float that follows the water, with loads that have the symmetry of their kind."""
    cos, sin = np.cos(np.radians(headings)), np.sin(np.radians(headings))

    def rows(*values):
        return np.array(values)[:, None].repeat(2, axis=1)

    return replace(
        uniform([0.5, 1], [1, 1], headings),
        motions=rows(-1j * cos, -1j * sin, cos**0, -1j * sin, 1j * cos, sin * cos),
        vertical_bending=rows(cos**2 + 0j),
        horizontal_bending=rows(1j * sin * cos**2),
        drift=rows(cos, sin, sin * cos),
    )


@pytest.mark.parametrize("field", ["motions", "vertical_bending", "horizontal_bending", "drift"])
def test_waves_from_port_mirror_those_from_starboard(field):
    mirrored = particle(HALF).on_grid(np.array([0.5, 1]), CIRCLE)
    assert getattr(mirrored, field) == pytest.approx(getattr(particle(CIRCLE), field), abs=1e-12)


def test_a_whole_circle_is_not_mirrored_and_wraps_at_360():
    raos = uniform([0.5, 1], [1, 1], CIRCLE)
    lopsided, at = 2 + np.sin(np.radians(CIRCLE - 20)), np.array([0.0, 270, 345])
    between = replace(raos, motions=raos.motions * lopsided, drift=raos.drift * lopsided).on_grid(
        raos.frequencies, at
    )
    assert between.motions[1, 0] == pytest.approx(2 + np.sin(np.radians(at - 20)), rel=1e-3)
    assert between.drift[1, 0] == pytest.approx(2 + np.sin(np.radians(at - 20)), rel=0.02)


def test_a_response_that_changes_sign_between_headings_passes_through_zero():
    """The mean of a wave along a hull 1.5 times as long: sin(u) / u, with u = 1.5 pi cos(heading)."""
    nodes, at = np.arange(0.0, 181, 10), np.arange(0.0, 360)
    raos = uniform([0.5, 1], [1j, 1j], nodes)
    raos = replace(raos, motions=raos.motions * np.sinc(1.5 * np.cos(np.radians(nodes))))
    expected = 1j * np.sinc(1.5 * np.cos(np.radians(at)))
    assert raos.on_grid(raos.frequencies, at).motions[2, 0] == pytest.approx(expected, abs=0.005)


def test_the_phase_takes_the_short_way_across_180_degrees():
    raos = uniform([0.5, 0.6], 2 * np.exp(1j * np.radians([170, -170])))
    assert heave(raos, [0.525, 0.55]) == pytest.approx(2 * np.exp(1j * np.radians([175, 180])), abs=0.01)


def test_a_peak_whose_phase_turns_fast_keeps_its_height():
    """A chord between these two values would be a quarter as high."""
    raos = uniform([0.5, 0.6], 5 * np.exp(1j * np.radians([-15, -165])))
    assert heave(raos, [0.55, 0.6])[0] == pytest.approx(-5j)


def test_a_sharp_resonance_keeps_its_variance():
    """The integral of an oscillator's squared response is pi w / (4 zeta)."""
    nodes, fine = np.arange(0.0, 2, 0.004), np.linspace(0, 1.99, 20001)
    raos = uniform(nodes, 1 / (1 - (nodes / 0.41) ** 2 + 2j * 0.02 * nodes / 0.41))
    assert np.trapezoid(np.abs(heave(raos, fine)) ** 2, fine) == pytest.approx(np.pi * 0.41 / 0.08, rel=0.01)


def test_a_response_of_zero_stays_zero():
    assert heave(uniform([0.5, 0.6], [0, 0]), [0.52, 0.55]).tolist() == [0, 0]


def test_outside_the_frequencies_only_drift_is_held_at_both_ends():
    outside = uniform([0.5, 1], [2, 3]).on_grid(np.array([0.1, 1, 2]), HALF)
    for values in (outside.motions, outside.vertical_bending, outside.horizontal_bending):
        assert values[0, :, 1] == pytest.approx([2, 3, 0])
    assert outside.drift[0, :, 1] == pytest.approx([2, 3, 3])


def test_a_section_is_found_within_half_a_metre():
    raos = uniform([0.5, 1], [1, 1])
    assert raos.section_at(100.4) == 0
    with pytest.raises(InputError, match="x = 101 m"):
        raos.section_at(101)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"frequencies": np.array([1, 0.5])}, "'frequencies' must rise"),
        ({"headings": HALF / 2}, "from 0 to 180"),
        ({"headings": HALF * 2}, "from 0 to 180"),
        ({"motions": np.ones((5, 2, 7))}, "'motions'"),
        ({"drift": np.full((3, 2, 7), np.nan)}, "'drift' must hold finite"),
    ],
)
def test_malformed_raos_are_refused(change, message):
    with pytest.raises(InputError, match=message):
        replace(uniform([0.5, 1], [1, 1]), **change)

"""The generated hull and mass hold the numbers in the vessel file, and the shipped RAOs are theirs."""

import numpy as np
import pytest

from analysis.errors import InputError
from models.hydro.floating import floating_body, section_cuts
from models.hydro.hull_form import port_side, tanker_form
from models.hydro.hydrostatics import buoyancy_x, metacentre_z, volume


@pytest.mark.parametrize("block", [0.5, 0.65, 0.817, 0.95, 1.0])
def test_the_panels_enclose_the_block_coefficient(block):
    hull = port_side(tanker_form(232, 42, 15, block), 15, 0, 3.3).with_mirror_image()
    assert volume(hull) / (232 * 42 * 15) == pytest.approx(block, rel=0.01)
    assert hull.centres[:, 0] @ hull.area_vectors[:, 0] == pytest.approx(volume(hull), rel=1e-3)  # no holes


def test_a_box_has_the_textbook_metacentre():
    hull = port_side(tanker_form(232, 42, 15, 1.0), 15, 0, 3.3).with_mirror_image()
    assert metacentre_z(hull) + 15 == pytest.approx(15 / 2 + 42**2 / (12 * 15), rel=0.01)


def test_trim_by_the_stern_moves_a_box_buoyancy_aft():
    hull = port_side(tanker_form(232, 42, 15, 1.0), 15, 3, 3.3).with_mirror_image()
    assert buoyancy_x(hull) == pytest.approx(-3 * 232 / (12 * 15), abs=0.2)


@pytest.mark.parametrize("name", ["LC1", "LC5"])
def test_the_mass_floats_the_hull_and_has_the_given_radii(vessel, name):
    body, condition = floating_body(vessel, name, 8.0), vessel.loading_conditions[name]
    inertia, x, z = body.mass.matrices()[0] / body.mass.total, buoyancy_x(body.hull), body.mass.z
    assert body.mass.total == pytest.approx(1025 * volume(body.hull))
    assert -inertia[2, 4] == pytest.approx(x, abs=1e-3)
    radii = np.sqrt(inertia.diagonal()[3:] - [z**2, x**2 + z**2, x**2])
    assert radii == pytest.approx([condition.kxx, condition.kyy, condition.kzz], rel=1e-4)


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [("gm", 30, "below the keel"), ("kyy", 130, "no mass distribution"), ("trim", -18, "would be dry")],
)
def test_an_impossible_condition_is_refused_by_key(vessel, key, value, message):
    condition = vessel.loading_conditions["LC1"].model_copy(update={key: value})
    with pytest.raises(InputError, match=f"loading_conditions.LC1.{key}: .*{message}"):
        floating_body(vessel.model_copy(update={"loading_conditions": {"LC1": condition}}), "LC1", 8.0)


def test_a_section_beyond_the_hull_is_refused(vessel, body):
    section = vessel.sections["forward"].model_copy(update={"x": 240})
    with pytest.raises(InputError, match=r"sections\.bow\.x: must lie between the perpendiculars"):
        section_cuts(vessel.model_copy(update={"sections": {"bow": section}}), body)


def test_a_coarse_mesh_gives_the_shipped_raos(shipped, solution):
    """Up to 0.8 rad/s, where the coarse mesh has twelve panels to a wave.

    At the nodes, which nearly coincide: between them interpolation bridges a response's zeros.
    """
    nodes = shipped["LC5"].frequencies
    frequencies, headings = nodes[nodes <= 0.8], shipped["LC5"].headings
    coarse, fine = (raos.on_grid(frequencies, headings) for raos in (solution.raos, shipped["LC5"]))
    for field in ("motions", "vertical_bending", "horizontal_bending", "drift"):
        for ours, expected in zip(getattr(coarse, field), getattr(fine, field), strict=False):
            assert np.abs(ours - expected).max() < 0.1 * np.abs(expected).max(), field

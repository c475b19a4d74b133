"""RAOs that no longer belong to the vessel file."""

import shutil

import numpy as np
import pytest

from analysis.errors import InputError
from monitor.formats.project import read_project
from tests.support.data import EXAMPLE


def edited(folder, old, new):
    assert old in EXAMPLE.read_text()
    shutil.copytree(EXAMPLE.parent, folder, dirs_exist_ok=True)
    (folder / "vessel.toml").write_text(EXAMPLE.read_text().replace(old, new))
    return folder / "vessel.toml"


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("length = 232.0", "length = 235", "hull.length: the RAOs are for 232, not 235"),
        ("breadth = 42.0", "breadth = 43", "hull.breadth"),
        ("block_coefficient = 0.817", "block_coefficient = 0.83", "hull.block_coefficient"),
        ("[hull]", '[hull]\ngeometry = { file = "hull.gdf" }', "hull.geometry: changed"),
        ("water_density = 1025", "water_density = 1000", "site.water_density"),
        ("gm = 4.79", "gm = 4", "loading_conditions.LC2.gm"),
        ("kyy = 56.0", "kyy = 57", "loading_conditions.LC4.kyy"),
        ("gm = 4.79", 'gm = 4.79\nmass_table = "mass.csv"', "loading_conditions.LC2.mass_table"),
        ("neutral_axis = 9.887", "neutral_axis = 10.5", "sections.midship.neutral_axis"),
        ("roll_damping = 0.05", "roll_damping = 0.01", "hull.roll_damping"),
    ],
)
def test_a_change_is_noticed(tmp_path, old, new, message):
    with pytest.raises(InputError, match=f"vessel.toml: {message}.*hullwatch hydro"):
        read_project(edited(tmp_path, old, new))


def test_another_roll_damping_is_applied(tmp_path):
    """At resonance roll is inversely proportional to the damping, of which the waves' share is small."""
    paths = (EXAMPLE, edited(tmp_path, "roll_damping = 0.05", "roll_damping = 0.025"))
    before, after = (np.abs(read_project(path).raos["LC5"].motions[3]).max() for path in paths)
    assert after / before == pytest.approx(2, rel=0.1)

import json
import os

import numpy as np
import pytest

from monitor.formats.hydro.inputs import inputs_of
from monitor.formats.rao_file import read_raos
from monitor.formats.vessel_file import read_vessel
from tests.support.command import refusal, run, run_json
from tests.support.data import EXAMPLE

COARSE = ("--panel-size", 10, "--frequency-step", 0.1, "--heading-step", 90)
BARGE = """
id = "barge"
hull = { length = 100, breadth = 20, depth = 10, block_coefficient = 1, roll_damping = 0.05 }
mooring = { kind = "spread", heading = 0 }
raos = { file = "hydro/barge.npz" }
sections.middle = { x = 50, neutral_axis = 5, inertia_vertical = 20, inertia_horizontal = 60 }
loading_conditions.full = { draft = 5, occurrence = 1, gm = 3, kxx = 7, kyy = 25, kzz = 26 }
"""


def barge(folder, old="", new=""):
    assert old in BARGE
    (folder / "barge.toml").write_text(BARGE.replace(old, new))
    return folder / "barge.toml"


def origin(path):
    with np.load(path) as archive:
        return json.loads(str(archive["header"]))["origin"]


def test_raos_are_written_where_the_vessel_file_says(tmp_path):
    result = run_json("hydro", barge(tmp_path), *COARSE)
    path, full = tmp_path / "hydro" / "barge.npz", result["conditions"]["full"]
    assert result["file"] == str(path)
    assert full["displacement_tonnes"] == pytest.approx(1.025 * 100 * 20 * 5, rel=0.05)
    assert full["lcg"] == pytest.approx(50, abs=1)
    assert origin(path)["settings"] == {"panel_size": 10, "frequency_step": 0.1, "heading_step": 90}
    raos = read_raos(path)["full"]
    assert (raos.headings.tolist(), raos.section_x.tolist()) == ([0, 90, 180], [50])
    assert raos.motions[2, 0] == pytest.approx(np.ones(3), abs=0.01)


def test_a_vessel_without_sections_gets_motions_and_a_table(tmp_path):
    done = run("hydro", barge(tmp_path, "sections.", "# "), *COARSE, "--out", "mine.npz", cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    assert "Mass (t)" in done.stdout
    assert "mine.npz" in done.stdout
    assert read_raos(tmp_path / "mine.npz")["full"].section_x.size == 0


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("gm = 3, ", "", "loading_conditions.full.gm: computing RAOs needs this key"),
        ("raos = ", "# ", "raos.file: add [raos]"),
    ],
)
def test_a_bad_vessel_file_is_refused_by_key(tmp_path, old, new, message):
    assert f"barge.toml: {message}" in refusal("hydro", barge(tmp_path, old, new), *COARSE)


def test_a_bad_option_is_refused_with_its_range(tmp_path):
    assert "--panel-size: give 0.62 to 10 m" in refusal("hydro", barge(tmp_path), "--panel-size", 0)


def test_the_vessel_file_is_never_overwritten(tmp_path):
    path = barge(tmp_path)
    assert "the vessel file itself" in refusal("hydro", path, *COARSE, "--out", path)
    assert path.read_text() == BARGE


def test_without_capytaine_the_message_says_what_to_install(tmp_path):
    (tmp_path / "sitecustomize.py").write_text("import sys\nsys.modules['capytaine'] = None\n")
    message = refusal("hydro", barge(tmp_path), *COARSE, env=os.environ | {"PYTHONPATH": str(tmp_path)})
    assert "pip install '.[hydro]'" in message
    assert not (tmp_path / "hydro" / "barge.npz").exists()


def test_the_shipped_raos_are_those_of_the_example_at_the_default_settings():
    """If this fails, run: hullwatch hydro hullwatch/example/vessel.toml"""
    path = EXAMPLE.with_name("raos.npz")
    assert origin(path)["inputs"] == inputs_of(read_vessel(EXAMPLE))
    assert origin(path)["settings"] == {"panel_size": 232 / 70, "frequency_step": 0.03, "heading_step": 10}
    assert path.stat().st_size < 1_200_000

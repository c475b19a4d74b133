"""`hullwatch hydro` on the user's own hull, on other programs' results, and into a table."""

import re

import numpy as np
import pytest

from analysis.errors import InputError
from monitor.formats.project import read_project
from monitor.formats.rao_file import read_raos
from tests.support.command import refusal, run, run_json
from tests.support.data import EXAMPLE, public_data
from tests.support.hydro import UPRIGHT, box_faces, imported, write_ship, write_stl

FPSO = {"origin": [100, 0, 12], "axes": UPRIGHT}


def test_a_meshed_box_with_a_mass_table_bends_as_a_beam_on_a_long_wave(tmp_path):
    """All the mass lies in the middle half, so in still water the hull sags by W L / 16.

    On the crest of a long beam wave gravity seems less by the fraction k a, and so is that moment.
    """
    write_stl(tmp_path / "box.stl", box_faces())
    (tmp_path / "mass.csv").write_text("x_aft,x_fore,mass [t]\n25,75,10300\n")
    geometry = {"file": "box.stl", "unit": "m", "origin": [0, 0, 0], "axes": UPRIGHT}
    path = write_ship(tmp_path, hull={"geometry": geometry}, mass_table="mass.csv", gm=3, kxx=7)
    full = run_json("hydro", path, "--panel-size", 5, "--frequency-step", 0.1)["conditions"]["full"]
    assert (full["displacement_tonnes"], full["lcg"]) == pytest.approx((10250, 50))
    assert "changed by -0.49%" in " ".join(full["notes"])
    assert full["closure"] < 0.02
    raos = read_project(path).raos["full"]
    expected = 0.1**2 * 10_250_000 * 100 / 16
    assert raos.vertical_bending[0, 0, 9] == pytest.approx(expected, rel=0.1)

    (tmp_path / "box.stl").unlink()
    read_project(path)
    (tmp_path / "mass.csv").write_text("x_aft,x_fore,mass [t]\n20,80,10300\n")
    with pytest.raises(InputError, match=r"full\.mass_table: mass\.csv has changed"):
        read_project(path)


def test_an_import_without_bending_serves_what_needs_none(tmp_path):
    gauge = {"kind": "strain", "unit": "microstrain", "section": "middle", "x": 100, "y": 0, "z": 20}
    sensors = {"roll": {"kind": "roll", "unit": "deg"}}
    files = [{"file": public_data("rao/wamit_fpso/fpso.4"), **FPSO}]

    def ship():
        return write_ship(
            tmp_path, (200, 44, 20), 12, {"roll_damping": 0.05}, {"sensors": sensors}, rao_files=files
        )

    done = run("hydro", ship())
    assert "there is no bending at section 'middle'" in done.stdout, done.stderr
    assert "heave 1.00 at 0 deg" in done.stdout
    (tmp_path / "waves.csv").write_text("time,hs,tp,from\n2020-01-01T00:00Z,3,10,270\n")
    design = ("design", ship(), "--hindcast", tmp_path / "waves.csv", "--method", "spectral")
    assert run_json(*design)["sea_states"] == 1
    sensors["L1"] = gauge
    ship()
    assert "no bending moments at x = 100 m" in refusal(*design)
    project = read_project(tmp_path / "ship.toml")
    assert (project.lacking, project.model) == (["bending at section 'middle'"], None)


def test_an_exported_table_reads_back(tmp_path):
    run_json("hydro", EXAMPLE, "--export", tmp_path / "table.csv")
    text = re.sub(r"^LC3,", "full,", (tmp_path / "table.csv").read_text(), flags=re.M)
    (tmp_path / "table.csv").write_text(text)
    sections = {name: section.model_dump() for name, section in read_project(EXAMPLE).vessel.sections.items()}
    entry = {"file": "table.csv", "conventions": "hullwatch"}
    again = imported(tmp_path, entry, (232, 42, 21.2), 11.42, tables={"sections": sections}).raos
    shipped = read_raos(EXAMPLE.with_name("raos.npz"))["LC3"]
    for name in ("frequencies", "section_x", "motions", "vertical_bending", "horizontal_bending", "drift"):
        np.testing.assert_allclose(getattr(again, name), getattr(shipped, name), rtol=1e-6)


@pytest.mark.slow
def test_the_wamit_fpso_through_the_command(tmp_path):
    """At every period and heading of WAMIT's within our frequencies. Its radii are about its origin."""
    geometry = {"file": public_data("rao/wamit_fpso/fpso_low.gdf"), "unit": "m", **FPSO}
    radii = np.sqrt(np.array([16.3, 54, 54]) ** 2 - [1, 1 + 0.789**2, 0.789**2]).tolist()
    mass = dict(zip(("kxx", "kyy", "kzz"), radii, strict=True), gm=779175 / 97961)
    result = run_json("hydro", write_ship(tmp_path, (200, 44, 20), 12, {"geometry": geometry}, **mass))
    assert result["conditions"]["full"]["closure"] < 0.02
    raos = read_raos(tmp_path / "raos.npz")["full"]
    table = np.loadtxt(public_data("rao/wamit_fpso/fpso.4")).reshape(-1, 19, 6, 7)[::-1]
    frequencies = 2 * np.pi / table[:, 0, 0, 0]
    resolved = (frequencies >= raos.frequencies[0]) & (frequencies <= raos.frequencies[-1])
    ours = raos.on_grid(frequencies[resolved], raos.headings).motions
    for mode in (2, 4):
        expected = table[resolved, :, mode, 5:] @ [1, 1j]
        assert np.abs(ours[mode] - expected).max() < 0.05 * np.abs(expected).max()

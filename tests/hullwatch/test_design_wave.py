"""hullwatch short-term, design-wave and its page."""

import json
import re
import shutil
import sys

import numpy as np
import pandas as pd
import pytest
from streamlit.testing.v1 import AppTest
from typer.testing import CliRunner

from analysis.errors import InputError
from hullwatch.cli import app
from models.design_waves.seaway import design_seaway
from models.extremes.long_term import Operation, long_term_response
from monitor.formats.project import read_project
from monitor.service.folder import DataFolder
from tests.support.convolution import convolved
from tests.support.data import EXAMPLE

SEA = ("--hs", 12, "--tp", 14, "--heading", 150)
BENDING = "vertical-bending:midship"


def output(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False).stdout


def result_of(*arguments):
    return json.loads(output(*arguments, "--json"))


@pytest.fixture(scope="module")
def vessel(tmp_path_factory):
    """With two sea states for its climate, the worse of them wind sea across swell."""
    folder = tmp_path_factory.mktemp("design_wave")
    shutil.copy(EXAMPLE.with_name("raos.npz"), folder)
    (folder / "waves.csv").write_text(
        "time,sea_hs,sea_tp,sea_from,swell_hs,swell_tp,swell_from\n"
        "2026-01-01T00:00Z,2,7,0,1,13,330\n2026-01-01T03:00Z,6,10,0,4,14,290\n"
    )
    text = EXAMPLE.read_text().replace('climate = "northern-north-sea"', 'hindcast = "waves.csv"')
    (folder / "vessel.toml").write_text(text)
    return folder / "vessel.toml"


def test_the_crest_in_one_sea_state_has_its_closed_form(vessel):
    wave = result_of("short-term", vessel, *SEA)["responses"]["wave"]
    most_probable = 3 * np.sqrt(2 * np.log(10_800 / (14 / 1.408)))  # Pierson-Moskowitz
    assert wave["rayleigh"]["most_probable"] == pytest.approx(most_probable, rel=0.003)
    assert wave["rice"] == pytest.approx(wave["rayleigh"], rel=1e-3)
    assert re.search(
        r"L38 \(MPa\).*never fell dry", output("short-term", vessel, *SEA, "--response", "L38"), re.S
    )


@pytest.mark.parametrize(
    ("kind", "response"),
    [("conditioned", BENDING), pytest.param("directional", "pitch", marks=pytest.mark.slow)],
)
def test_the_exported_wave_gives_the_target_in_the_time_domain(vessel, tmp_path, kind, response):
    options = ("--kind", kind, "--response", response, "--side", "min", "--seconds", 200, "--step", 0.5)
    [case] = result_of("design-wave", vessel, *SEA, *options, "--out", tmp_path)["cases"]
    project, stem = read_project(vessel), pd.read_csv(tmp_path / "load-cases.csv")["case"][0]
    raos = project.raos[case["condition"]].with_roll_damping(case["roll_damping"])
    found = convolved(tmp_path, stem, project.vessel, raos, response, case["condition"])
    assert found == pytest.approx(case["target"], rel=1e-3)
    assert case["responses"][response]["factor"] == pytest.approx(-1)


def test_a_place_above_the_waterline_cannot_govern(vessel):
    with pytest.raises(InputError, match=r"L46 lies .* above the waterline"):
        output("design-wave", vessel, *SEA, "--response", "L46")


def test_a_load_case_makes_physical_sense(vessel, tmp_path):
    (points := tmp_path / "points.csv").write_text(
        "id,x [mm],y [m],z [m]\nkeel,116000,0,0\ndry,116000,21,30\n"
    )
    regular = ("design-wave", vessel, *SEA, "--kind", "regular", "--out", tmp_path)
    hogging, sagging = result_of(*regular, "--rao-peak", "--points", points)["cases"]
    wave = hogging["wave"]
    assert wave["length"] * abs(np.cos(np.radians(wave["heading"]))) == pytest.approx(232, rel=0.2)
    assert abs(wave["crest_distance"]) < 0.05 * wave["length"]  # a crest amidships bends her up
    assert sagging["responses"]["wave"]["value"] < 0
    for case, sign in (("01-vertical-bending-midship-max", 1), ("02-vertical-bending-midship-min", -1)):
        keel, dry = pd.read_csv(tmp_path / f"{case}.pressures.csv", index_col="id").to_numpy()[:, 3:]
        assert keel[0] == pytest.approx(1.025 * 9.81 * 13, rel=1e-3)
        assert sign * keel[1] > 0
        assert dry.tolist() == [0, 0, 0]

    # In a very long beam wave she follows the surface, so that on board "down" stays along the mast.
    long = ("--response", "roll", "--period", 50, "--wave-heading", 90, "--target", 1, "--side", "max")
    [case] = result_of(*regular, *long)["cases"]
    assert case["inertia"]["gravity_y"] == pytest.approx(-9.81 * np.pi / 180)
    assert case["inertia"]["sway_acceleration"] == pytest.approx(case["inertia"]["gravity_y"], rel=0.2)
    assert not list(tmp_path.glob("*bending*"))


def test_the_design_sea_has_the_response_that_the_long_term_sum_gave_it(vessel):
    project = read_project(vessel)
    found = long_term_response(
        project.model, project.climate.sea_states(3), "roll", Operation(condition="LC3")
    )
    table = found.table(level := found.distribution.value(100))
    sea, best = design_seaway(project.model, found, level), table.loc[table["contribution"].idxmax()]
    assert sea.significant_height == pytest.approx(np.hypot(6, 4))
    assert sea.moments("roll").deviation == pytest.approx(best["deviation"], rel=0.01)


def page(vessel, data):
    from dashboard.views import design_waves
    from monitor.service.view import View

    with View(vessel, data) as view:
        design_waves.show(view)


def test_the_target_is_the_long_term_value_and_the_page_shows_it(vessel, monkeypatch):
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])  # AppTest replaces it
    with DataFolder(data := vessel.with_name("data"), "example", create=True):
        pass
    options = ("--years", 25, "--condition", "LC4")
    text = output("design-wave", vessel, *options, "--data", data)
    value = result_of("extremes", vessel, *options)["value"]
    assert f"-{value:,.0f} MN m, once in 25 years" in text
    shown = AppTest.from_function(page, args=(vessel, data), default_timeout=120).run()
    assert not shown.exception
    row = shown.dataframe[0].value.loc[f"{BENDING} (MN m)"]
    assert row.tolist() == pytest.approx([value, value, 1, -1])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--hs", 12], "give all three"),
        ([*SEA, "--years", 100], "leave out the climate"),
        ([*SEA, "--period", 10], "--kind regular"),
        ([*SEA, "--response", "roll", "--wave-heading", 180], "next to no roll"),
        ([*SEA, "--condition", "LC9"], "choose from LC1"),
        ([*SEA, "--target", -5], "--side gives its sign"),
        (["--target", 1e9, "--condition", "LC4"], "aim lower"),
    ],
)
def test_bad_options_are_refused(vessel, options, message):
    with pytest.raises(InputError, match=message):
        output("design-wave", vessel, *options)


@pytest.mark.parametrize(
    ("text", "message"),
    [("x,y,z\n1,2,3\n", "x has no unit"), ("x [m],y [m],z [m]\n1,2,-9\n", "line 2: z = -9 m is not on")],
)
def test_points_need_units_and_the_vessels_axes(vessel, tmp_path, text, message):
    (tmp_path / "points.csv").write_text(text)
    with pytest.raises(InputError, match=message):
        output("design-wave", vessel, *SEA, "--out", tmp_path, "--points", tmp_path / "points.csv")

import json
import shutil
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from typer.testing import CliRunner

from analysis.errors import InputError
from hullwatch.cli import app
from models.design.vessel_model import VesselModel
from models.extremes.long_term import long_term_response
from models.simulation.ship import Differences, SimulatedShip
from monitor.formats.climate_source import ClimateSource
from monitor.formats.project import read_project
from monitor.samples.block import SECOND
from monitor.service.simulator import Simulator
from tests.support.data import EXAMPLE
from tests.support.monitoring import Monitored, write_vessel
from tests.support.outlook import START, steady

VESSEL = """
id = "small"
hull = { length = 232.0, breadth = 42.0, depth = 21.2, block_coefficient = 0.817, roll_damping = 0.05 }
mooring = { kind = "spread", heading = 270 }
raos = { file = "raos.npz" }
sections.midship = { x = 115.25, neutral_axis = 9.887, inertia_vertical = 349.8, inertia_horizontal = 1102 }
sensors.L1 = { kind = "strain", unit = "microstrain", section = "midship", x = 115.25, y = 0, z = 21.2 }
[loading_conditions.LC3]
""" + EXAMPLE.read_text().split("[loading_conditions.LC3]")[1].split("[loading")[0].replace("0.312", "1.0")
HEADER = "frequency [rad/s],heading [deg],amplitude [MN m/m]\n"


def output(vessel, *options):
    arguments = ["model-error", vessel, "--hindcast", vessel.with_name("waves.csv"), *options]
    return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False).stdout


@pytest.fixture(scope="module")
def vessel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("model_error")
    shutil.copy(EXAMPLE.with_name("raos.npz"), folder)
    (folder / "waves.csv").write_text(
        "time,hs,tp,from\n2026-01-01T00:00Z,7,11,270\n2026-01-01T03:00Z,8,15,250\n"
    )
    return write_vessel(folder, VESSEL)


def extreme_with(project, vessel, raos, response):
    """By the long-term engine on RAOs that really are otherwise."""
    states = ClimateSource("hindcast", str(vessel.with_name("waves.csv"))).sea_states(3)
    found = long_term_response(VesselModel(project.vessel, {"LC3": raos}), states, response)
    return found.distribution.value(100)


@pytest.mark.parametrize("form", ["difference", "ratio"])
def test_points_of_another_rao_give_its_extreme(vessel, tmp_path, form):
    project = read_project(vessel)
    raos = project.raos["LC3"]
    true = replace(
        raos, vertical_bending=raos.vertical_bending * (1.6 - 0.9 * raos.frequencies[:, None]).clip(0.7)
    )
    frequencies = np.arange(0.25, 0.9, 0.05)
    tested = true.on_grid(frequencies, np.array([0.0, 180.0]))
    amplitudes = np.abs(tested.vertical_bending[raos.section_at(115.25), :, 1]) / 1e3
    table = {"period [s]": 2 * np.pi / frequencies, "heading [deg]": 180, "amplitude [kNm/m]": amplitudes}
    pd.DataFrame(table).to_csv(file := tmp_path / "test.csv", index=False)
    result = json.loads(output(vessel, "--measured", file, "--form", form, "--json"))
    expected = extreme_with(project, vessel, true, "vertical-bending")
    assert result["corrected_value"] == pytest.approx(expected, rel=0.01)
    assert result["ratio"] > 1.1
    assert result["covered"] > 0.95


def test_the_monitors_spectra_find_a_ship_that_bends_more(vessel):
    project, weather = read_project(vessel), steady(6, hs=5.0, tp=12.0, wave_from=270.0)
    raos = project.raos["LC3"]
    true = {"LC3": replace(raos, vertical_bending=1.2 * raos.vertical_bending)}
    simulator = Simulator(SimulatedShip(project.vessel, true, weather, Differences(0, 0, 1, 0, 0)), 1)
    blocks = list(simulator.blocks(START.value, START.value + 6 * 3600 * SECOND))
    Monitored(vessel, data := vessel.with_name("data")).take(blocks, weather)
    result = json.loads(output(vessel, "--data", data, "--channel", "L1", "--json"))
    assert result["ratio"] == pytest.approx(1.2, rel=0.03)
    assert (result["source"]["windows"], result["source"]["simulated"]) == (12, True)
    text = output(vessel, "--data", data, "--channel", "L1", "--response", "vertical-bending")
    assert "(simulated)" in text
    with pytest.raises(InputError, match="0 whole windows"):
        output(vessel, "--data", data, "--channel", "L1", "--least-hs", 6)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("frequency,heading [deg],amplitude [MN m/m]\n0.5,180,300\n", r"frequency \[Hz\]"),
        ("frequency [Hz],heading [deg],amplitude [MN m]\n0.08,180,300\n", "per m of wave"),
        (HEADER + "5,180,300\n", "line 2, column frequency: .* full scale"),
        (HEADER + "0.5,180,0.3\n", "check the units"),
    ],
)
def test_bad_points_are_refused(vessel, tmp_path, text, message):
    (tmp_path / "test.csv").write_text(text)
    with pytest.raises(InputError, match=message):
        output(vessel, "--measured", tmp_path / "test.csv")

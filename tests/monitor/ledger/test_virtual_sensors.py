"""Versions, the schedule and edits of the vessel file; and a hot spot that never had a gauge."""

import shutil
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from analysis.errors import InputError
from models.correlation.selection import Choices
from models.simulation.ship import Differences, SimulatedShip
from models.simulation.weather import simulated_weather
from monitor.formats.project import read_project
from monitor.ledger.design_file import design_identity
from monitor.ledger.totals import read_totals
from monitor.ledger.versions import versions
from monitor.messaging.client import Address
from monitor.processes import free_port
from monitor.samples.block import DAY
from monitor.service.basis import is_current
from monitor.service.catch_up import catch_up
from monitor.service.folder import DataFolder
from monitor.service.intake import take_blocks
from monitor.service.retraining import train_on_request
from monitor.service.service import Service
from monitor.service.simulator import Simulator
from tests.support.data import EXAMPLE, ROOT
from tests.support.keeping import answer, command
from tests.support.monitoring import (
    DAMAGE_PER_RANGE3,
    ONE_GAUGE,
    START,
    START_NS,
    Monitored,
    block,
    peer_range3,
    write_vessel,
)
from tests.support.servers import eventually

TWO_GAUGES = ONE_GAUGE + '[sensors.L2]\nkind = "strain"\nunit = "microstrain"\n'
DAILY = TWO_GAUGES + "[prediction]\nretrain_days = 1\n"
LOGGED = 700  # s of each window


def waves(window, height):
    random, times = np.random.default_rng(window), np.arange(LOGGED)
    return height * sum(np.cos(w * times + random.uniform(0, 7)) for w in random.uniform(0.4, 1.0, 30))


def logged(window):
    """L1 fails in the last four of 54 windows, and the very last is the worst storm by far."""
    values = waves(window, 40 if window == 53 else 8 + 4 * np.sin(window / 2))
    other = 0.5 * values + waves(window + 100, 0.5)
    both = ([values, other], ("L1", "L2")) if window < 50 else ([other], ("L2",))
    return block(both[0], 1800 * window, 1, both[1]), values


BLOCKS, TRUE = zip(*map(logged, range(54)), strict=True)
GAPS = np.array([1800 - LOGGED] * 50 + [1800] * 3 + [LOGGED])  # s without L1
MISSING = GAPS @ [peer_range3(values) / LOGGED for values in TRUE]


@pytest.fixture(scope="module")
def imported(tmp_path_factory):
    folder = tmp_path_factory.mktemp("imported")
    Monitored(write_vessel(folder, DAILY), folder / "data").take(BLOCKS)
    return folder


@pytest.fixture
def words(imported, tmp_path):
    shutil.copytree(imported, tmp_path, dirs_exist_ok=True)
    return tmp_path / "vessel.toml", "--data", tmp_path / "data"


def predicted(words):
    return answer("status", *words)["hotspots"]["deck"]["sources"]["predicted"]


def test_a_failed_gauge_is_replaced_by_itself_with_an_interval_and_a_flag(words):
    status = answer("status", *words)
    deck, gauge = status["hotspots"]["deck"]["sources"]["predicted"], status["channels"]["L1"]
    assert deck["hours"] == gauge["predicted_hours"] == pytest.approx(GAPS.sum() / 3600)
    assert gauge["predicted_low"] < MISSING < gauge["predicted_high"] < 2 * gauge["predicted_low"]
    assert deck["low"] < MISSING * DAMAGE_PER_RANGE3 < deck["high"] < 2 * deck["low"]
    assert LOGGED <= 3600 * deck["outside_hours"] == 3600 * gauge["predicted_outside_hours"] < 3 * 1800
    assert status["virtual_sensors_version"] == 1
    assert "deck (damage)" in command("status", *words).stdout


def test_the_schedule_ends_in_the_same_totals_however_the_samples_came(words, tmp_path):
    pieces = Monitored(words[0], tmp_path / "pieces")
    other, late = (words[0], "--data", pieces.data), BLOCKS[7]
    pieces.take([own for own in BLOCKS if own is not late][::-1])
    assert predicted(other) != predicted(words)
    pieces.take([late])
    assert predicted(other) == predicted(words)
    assert [version.origin.reason for version in versions(pieces.data)] == ["schedule"] * 2


def test_the_service_trains_by_itself(words):
    vessel, _, data = words
    with Service(read_project(vessel), data, Address.parse(f"mqtt://127.0.0.1:{free_port(0)}"), "test"):
        eventually(lambda: versions(data), "a version")
    assert answer("virtual-sensors", *words)["hotspots"]["deck"]


def test_going_back_holds_a_version_and_the_schedule_repeats_the_users_choices(words):
    vessel, _, data = words
    first = predicted(words)
    answer("train", *words, "--inputs", "L2", "--method", "network", "--statistics", "deviation,tz")
    second = predicted(words)
    assert first != second
    listed = answer("virtual-sensors", *words, "--use", 1)["versions"]
    assert [(v["number"], v["reason"], v["held"]) for v in listed] == [
        (1, "schedule", True),
        (2, "request", False),
    ]
    assert predicted(words) == first
    with pytest.raises(InputError, match=r"no version 9.*it has 1, 2"):
        command("virtual-sensors", *words, "--use", 9)

    command("virtual-sensors", *words, "--use", 2)
    Monitored(vessel, data).take([replace(BLOCKS[0], start=START_NS + 3 * DAY)])
    assert answer("status", *words)["virtual_sensors_version"] == 2
    command("virtual-sensors", *words, "--release")
    assert answer("status", *words)["virtual_sensors_version"] == 3
    assert answer("virtual-sensors", *words)["hotspots"]["deck"][0]["features"] == ["deviation:L2", "tz:L2"]

    command("backup", *words, "--out", data.parent / "all.hwb")
    command("restore", data.parent / "all.hwb", "--data", data.parent / "restored")
    assert versions(data.parent / "restored") == versions(data)


@pytest.mark.parametrize(("start", "retired"), [("2026-01-08", False), ("2026-01-06", True)])
def test_a_calibration_retires_only_what_was_trained_on_its_windows(words, start, retired):
    command("train", *words)
    write_vessel(words[0].parent, TWO_GAUGES + f"calibrations = [{{ start = {start}, gain = 1.1 }}]")
    listed = answer("virtual-sensors", *words)
    assert (bool(listed["retired"]), "L1" not in listed["channels"]) == (retired, retired)


def test_the_setting_outdates_nothing_and_0_turns_the_schedule_off(words):
    vessel, _, data = words
    write_vessel(vessel.parent, TWO_GAUGES + "[prediction]\nretrain_days = 0")
    with DataFolder(data, "small") as folder:
        assert is_current(folder, read_project(vessel))
    assert predicted(words)["hours"] == 0
    example = read_project(EXAMPLE)
    edited = example.vessel.model_copy(update={"prediction": read_project(vessel).vessel.prediction})
    assert design_identity(replace(example, vessel=edited)) == design_identity(example)
    with pytest.raises(InputError, match="--on design: this needs RAOs"):
        command("train", *words, "--on", "design")


def test_a_file_of_format_2_stays_in_use(words):
    """It was written by `hullwatch train --target deck --inputs L2` on these windows."""
    shutil.copy(ROOT / "tests" / "fixtures" / "virtual_sensors_2.json", words[2] / "virtual_sensors.json")
    status = answer("status", *words)
    deck, true = status["hotspots"]["deck"]["sources"]["predicted"], MISSING * DAMAGE_PER_RANGE3
    assert deck["low"] < true < deck["high"]
    assert status["channels"]["L1"]["predicted_hours"] == 0  # so nothing was trained anew


def test_a_hot_spot_without_a_gauge_against_its_twin_with_gauges(tmp_path):
    """Simulated. Her bending is 10 % above the model's and her pressures 5 % below."""
    project = read_project(EXAMPLE)
    vessel, start = project.vessel, pd.Timestamp(START)
    gauged = vessel.hot_spots["L34"].model_copy(update={"tank": None})
    source = gauged.stress_from.model_copy(update={"motions": [], "pressure": ["P2"]})
    changes = {
        "sensors": {name: vessel.sensors[name] for name in ("L1", "L2", "P2")},
        "hot_spots": {
            name: gauged.model_copy(update={"stress_from": own})
            for name, own in (("twin", source), ("L34", None))
        },
        "loading_conditions": {name: vessel.loading_conditions[name] for name in ("LC3", "LC4")},
        "design": vessel.design.model_copy(update={"simulations": 300, "offloadings_per_year": 0}),
        "hull": vessel.hull.model_copy(update={"roll_damping_curve": None}),
    }
    vessel = vessel.model_copy(update=changes)
    project = replace(project, vessel=vessel)
    weather = simulated_weather(start, start + pd.Timedelta(days=1), seed=3)
    ship = SimulatedShip(vessel, project.raos, weather, Differences(), rate=2, cycle_days=1)
    with DataFolder(tmp_path, vessel.id, create=True) as folder:
        take_blocks(folder, vessel, list(Simulator(ship, 3.0).blocks(START_NS, START_NS + DAY // 2)))
        catch_up(folder, project)
        train_on_request(folder, project, ["L34"], Choices(["L2", "P2"], method="network"), lambda _: None)
        catch_up(folder, project)
        spots = read_totals(folder.journal, vessel, None).hotspots
    found, true = spots["L34"].predicted, spots["twin"].damage
    assert found.hours == pytest.approx(12)
    assert found.damage == pytest.approx(true, rel=0.25)
    assert found.low < true < found.high

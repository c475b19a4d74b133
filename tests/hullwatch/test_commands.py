"""From init to train, as a user types it."""

import os
import subprocess
import sys

import pandas as pd
import pytest

from tests.support.command import refusal, run, run_json
from tests.support.data import EXAMPLE
from tests.support.monitoring import ONE_GAUGE, peer_range3, write_vessel
from tests.support.servers import free_port


def test_init_check_simulate_import_status_train(tmp_path):
    vessel, data = tmp_path / "ship" / "vessel.toml", tmp_path / "data"
    assert run("init", vessel.parent).returncode == 0
    described = run_json("check", vessel)
    assert (described["vessel"], len(described["hotspots"]), len(described["loading_conditions"])) == (
        "example",
        21,
        5,
    )
    assert "exists already" in refusal("init", vessel.parent)

    options = ["--start", "2026-01-05", "--rate", 2, "--outage", "L2:20:22"]
    files = run_json("simulate", vessel, "--out", tmp_path / "files", *options)["files"]
    (tmp_path / "bad.csv").write_text("time,L1\n2026-01-05 00:00:00,1\n2026-01-05 00:00:01,2\n")
    complaint = refusal("import", vessel, tmp_path / "bad.csv", *files, "--data", data)
    assert "bad.csv" in complaint
    assert "--timezone" in complaint
    assert "The other 2 of 3 files were imported" in complaint

    status = run_json("status", vessel, "--data", data)
    assert status["simulated"]
    assert status["channels"]["L1"]["sum_range3"] == pytest.approx(peer_range3(pd.read_csv(files[1])["L1"]))
    assert status["hotspots"]["deck"]["sources"]["calculated"]["hours"] == pytest.approx(2)
    designed = run_json("design", vessel)["hotspots"]["deck"]["damage_per_year"]
    assert status["hotspots"]["deck"]["design_damage"] == pytest.approx(designed / 365.25)

    trained = run_json("train", vessel, "--data", data, "--target", "deck", "--inputs", "L1,L3")["hotspots"][
        "deck"
    ]
    assert {sensor["method"] for sensor in trained} == {"linear", "network"}
    assert run_json("status", vessel, "--data", data)["hotspots"]["deck"]["sources"]["predicted"][
        "hours"
    ] == pytest.approx(2)
    assert "SIMULATED" in run("status", vessel, "--data", data).stdout


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["status", "{small}", "--data", "{folder}/typo"], "no data folder"),
        (["design", "{small}", "--climate", "ekofisk"], "needs RAOs"),
        (["simulate", EXAMPLE, "--days", "0.01", "--mqtt", "mqtt://127.0.0.1:{port}"], "no broker answers"),
        (
            ["serve", "{small}", "--data", "{folder}/data", "--mqtt", "http://127.0.0.1:{port}"],
            "is not like mqtt://",
        ),
        (["demo", "--data", "{folder}"], "must not mix"),
    ],
)
def test_mistakes_are_explained(tmp_path, arguments, message):
    places = {"small": write_vessel(tmp_path), "folder": tmp_path, "port": free_port()}
    assert message in refusal(*(str(argument).format(**places) for argument in arguments))


def python(code, folder):
    return subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, cwd=folder, check=False
    )


def test_a_users_own_modules_cannot_break_the_command_and_are_named_on_import(tmp_path):
    for name in ("analysis", "models"):
        (tmp_path / f"{name}.py").write_text("mine = True")
    assert run_json("check", EXAMPLE, cwd=tmp_path)["vessel"] == "example"
    assert "analysis.py shadows Hullwatch's own package" in python("import hullwatch", tmp_path).stderr


def test_the_command_line_loads_no_heavy_library(tmp_path):
    done = python(
        "import sys, hullwatch.cli; print({'numpy', 'pandas', 'streamlit'} & set(sys.modules))", tmp_path
    )
    assert done.stdout.strip() == "set()"


def test_a_name_that_the_terminal_cannot_show(tmp_path):
    (tmp_path / "vessel.toml").write_text('name = "Zoë"\n' + ONE_GAUGE, encoding="utf-8")
    done = run("check", tmp_path / "vessel.toml", env=os.environ | {"PYTHONIOENCODING": "ascii"})
    assert (done.returncode, "Zo?" in done.stdout) == (0, True)

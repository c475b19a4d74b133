"""hullwatch wave-systems, its Python class and its page."""

import json
from types import SimpleNamespace

import pandas as pd
import pytest
from streamlit.testing.v1 import AppTest
from typer.testing import CliRunner

from analysis.errors import InputError
from hullwatch.cli import app
from monitor.service.folder import DataFolder
from monitor.wave_systems import WaveSystemClimate, read_result
from tests.support.data import EXAMPLE, public_data
from tests.support.seaway import example, vessel_with
from tests.support.wave_systems import records


def command(*arguments):
    return CliRunner().invoke(app, ["wave-systems", *map(str, arguments)], catch_exceptions=False).stdout


@pytest.fixture
def hindcast(tmp_path):
    table = records(40).drop(columns="weight").dropna(axis=1)
    table.insert(0, "time", pd.date_range("2026-01-01", periods=40, freq="3h", tz="UTC"))
    table.to_csv(tmp_path / "waves.csv", index=False)
    return tmp_path / "waves.csv"


def page(view):
    from dashboard.views.wave_systems import show

    show(view)


def test_the_climate_alone(hindcast, tmp_path):
    found = json.loads(command("--hindcast", hindcast, "--out", tmp_path / "bins.csv", "--json"))
    assert found == WaveSystemClimate(hindcast).summary()
    shares = pd.read_csv(tmp_path / "bins.csv").groupby("role")["share"].sum().to_dict()
    assert shares == pytest.approx({role: own["assembled"] for role, own in found["roles"].items()})


def test_fatigue_reaches_the_page(hindcast, tmp_path):
    with DataFolder(tmp_path / "data", "example", create=True) as folder:
        view = SimpleNamespace(folder=SimpleNamespace(path=folder.path), project=example())
    assert (
        "hullwatch wave-systems"
        in AppTest.from_function(page, args=(view,), default_timeout=120).run().info[0].value
    )
    options = ["--hot-spots", "deck", "--components", "response-systems", "--merge", 0]
    printed = command(EXAMPLE, "--hindcast", hindcast, *options, "--data", folder.path)
    result = read_result(folder.path, example())[0]
    deck = result["hotspots"]["deck"]
    assert (result["settings"]["components"], result["settings"]["merge"]) == ("response-systems", 0)
    assert f"{(tenth := deck['damage_shares']['all']['highest_tenth']):.1%}" in printed
    assert f"{deck['wave_damage_per_year']['h2']:.2e}" in printed
    shown = AppTest.from_function(page, args=(view,), default_timeout=120).run()
    assert not shown.exception
    assert shown.dataframe[0].value["Life, H2 (years)"].tolist() == [deck["life_years"]["h2"]]
    assert shown.dataframe[1].value.loc["All", "Highest tenth (%)"] == round(100 * tenth, 1)
    changed = SimpleNamespace(vessel=vessel_with(hot_spots={}), rao_digest=example().rao_digest)
    assert read_result(folder.path, changed) is None


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--direction-bin", 25], "divide 360"),
        (["--hs-bin", 0], "bins of Hs"),
        (["--tp-bin", 1], "bins of Tp"),
        (["--combinations", "many"], "whole number"),
        (["--combinations", 5], "1,000"),
        (["--sn", "dnv-c203-2016-air-d"], "need a vessel"),
        (["--merge", 0], "need a vessel"),
        ([EXAMPLE, "--merge", 2], "from 0 to 1"),
        ([EXAMPLE, "--components", "body-and-tail"], "take wave-systems or response-systems"),
        ([EXAMPLE, "--hot-spots", "keel"], "choose from deck"),
    ],
)
def test_refusals(hindcast, arguments, message):
    with pytest.raises(InputError, match=message):
        command("--hindcast", hindcast, *arguments)


def test_it_asks_for_records_of_systems():
    with pytest.raises(InputError, match="--hindcast"):
        command(EXAMPLE)
    with pytest.raises(InputError, match="spectra=partition"):
        command("--hindcast", public_data("spectra/ndbc/41010.data_spec"))

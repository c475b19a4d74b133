"""hullwatch extremes and hullwatch contour, their Python twins, and their page."""

import json
import sys

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import brentq
from scipy.stats import weibull_min
from streamlit.testing.v1 import AppTest
from typer.testing import CliRunner

from analysis.errors import InputError
from hullwatch.cli import app
from models.climate.joint import CLIMATES
from monitor.extremes.public import environmental_contour, long_term_extreme
from tests.support.data import EXAMPLE, public_data

EXTREMES = ("extremes", EXAMPLE, "--condition", "LC4")


def run(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False).stdout


@pytest.fixture(scope="module")
def hindcast(tmp_path_factory):
    sea, u = CLIMATES["ekofisk"], np.random.default_rng(0).normal(size=(3, 2920))
    hs, path = sea.height(u[0]), tmp_path_factory.mktemp("waves") / "year.csv"
    table = {"time": pd.date_range("2001", periods=2920, freq="3h", tz="UTC"), "hs": hs}
    table |= {"tp": sea.period(hs, u[1]), "wind_speed": np.abs(6 * hs**0.6 + u[2]), "wind_from": 270}
    pd.DataFrame(table).to_csv(path, index=False)
    return path


def test_the_crest_is_that_of_an_integral_over_hs():
    hs = np.linspace(3.3, 30, 2000)
    variance = 0.005 + 0.10 * np.exp(-0.44 * hs)
    waves_a_second = 1.408 * np.exp(-1.0 - 0.90 * hs**0.25 + variance / 2)  # the mean of 1 / Tz
    waves = 100 * 365.25 * 86400 * waves_a_second * weibull_min(1.37, scale=2.08).pdf(hs)
    crest = brentq(lambda x: np.trapezoid(waves * np.exp(-8 * (x / hs) ** 2), hs) - 1, 5, 30)
    result = json.loads(
        run(*EXTREMES, "--climate", "ekofisk", "--response", "wave", "--years", 100, "--json")
    )
    assert (result["value"], result["unit"]) == (pytest.approx(crest, rel=0.002), "m")
    assert result == long_term_extreme(EXAMPLE, "wave", 100.0, climate="ekofisk", condition="LC4")


def test_a_hindcast_names_its_storms_and_its_shortness(hindcast, tmp_path):
    options = ("--response", "wave", "--years", 25, "--risk", 0.1, "--contour", "--capacity", 14)
    text = run(*EXTREMES, "--hindcast", hindcast, *options, "--out", tmp_path / "seas.csv")
    seas, given = pd.read_csv(tmp_path / "seas.csv"), pd.read_csv(hindcast)
    assert seas["contribution"].sum() == pytest.approx(1)
    assert seas["contribution"].idxmax() == given["hs"].idxmax()
    for part in ("237.3 years", seas["time"][given["hs"].idxmax()], "may be too low", "By FORM", "Factor on"):
        assert part in text


def test_a_fitted_contour_with_its_surface_and_plots(hindcast, tmp_path):
    files = ("--out", tmp_path / "points.csv", "--plots", tmp_path / "fit.html")
    text = run(
        "contour", "--hindcast", hindcast, "--years", 1, "--third", "wind_speed", "--fractiles", 0.9, *files
    )
    assert "of 2,920" in text
    points = pd.read_csv(tmp_path / "points.csv")
    assert points["hs"].max() == pytest.approx(weibull_min(1.37, scale=2.08).isf(1 / 2922), rel=0.1)
    assert points["wind_speed (m/s)"].max() == pytest.approx(6 * points["hs"].max() ** 0.6, rel=0.1)
    assert (tmp_path / "fit.html").read_text().count("plotly-graph-div") >= 5


def test_the_contour_of_a_built_in_climate():
    result = json.loads(run("contour", "--climate", "northern-north-sea", "--years", 100, "--json"))
    assert (max(result["hs"]), result["period"][0]) == pytest.approx((14.5, 15.917), abs=0.01)
    assert result == environmental_contour(100, climate="northern-north-sea")


def test_buoy_a_leaves_its_contour_about_as_often_as_the_model_expects():
    file = public_data("buoy/ndbc_A_1996_2005.txt")
    result, hs = environmental_contour(1, hindcast=file), pd.read_csv(file, sep=";").iloc[:, 1]
    count = result["exceedances"]
    assert count["above_highest"] == (hs > max(result["hs"])).sum()
    assert count["expected_above_highest"] == pytest.approx(len(hs) / 8766)
    assert count["expected_outside"] == pytest.approx(len(hs) * np.exp(-(3.686**2) / 2), rel=0.01)
    assert 0.5 < count["outside"] / count["expected_outside"] < 2


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ((*EXTREMES,), "--years 100"),
        ((*EXTREMES, "--years", 1, "--response", "sag"), "choose from wave, vertical-bending:midship"),
        ((*EXTREMES, "--years", 1, "--response", "horizontal-bending", "--risk", 2), "between 0 and 1"),
        (("extremes", EXAMPLE, "--years", 1, "--condition", "full"), "choose from LC1"),
        (("contour", "--years", 1), "give one of --climate"),
        (("contour", "--years", 0, "--climate", "ekofisk"), "has no contour"),
        (("contour", "--years", 1, "--climate", "ekofisk", "--fractiles", 90), "such as 0.9"),
        (("contour", "--years", 1, "--climate", "ekofisk", "--third", "wind_speed"), "give a hindcast"),
    ],
)
def test_bad_input_names_the_cure(arguments, words):
    with pytest.raises(InputError, match=words):
        run(*arguments)


@pytest.mark.slow
def test_a_design_takes_the_new_climates():
    result = json.loads(
        run("design", EXAMPLE, "--climate", "north-atlantic-rev2", "--method", "spectral", "--json")
    )
    assert result["sea_states"] == len(CLIMATES["north-atlantic-rev2"].sea_states())
    assert result["hotspots"]["deck"]["damage_per_year"] > 0


def page(vessel):
    from types import SimpleNamespace

    from dashboard.views.extremes import show
    from monitor.formats.project import read_project

    project = read_project(vessel)
    show(SimpleNamespace(project=project, vessel=project.vessel))


def test_the_page_shows_what_the_command_gives(monkeypatch):
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])  # AppTest replaces it
    shown = AppTest.from_function(page, args=(EXAMPLE,), default_timeout=120).run()
    assert not shown.exception
    value = long_term_extreme(EXAMPLE, "vertical-bending", 100)["value"]
    assert shown.metric[0].value.replace("\\", "") == f"{value:,.0f} MN m"


def test_the_limit_of_operability_restricts_a_transit(hindcast):
    arguments = ("operability", EXAMPLE, "--condition", "LC4", "--speed", 5, "--acceleration", 0.05)
    limits = json.loads(run(*arguments, "--json"))
    limit = limits["limit_hs"]
    assert (limits["governing"], f"Hs {limit:.2f} m" in run(*arguments)) == ("acceleration", True)
    options = ("--years", 1, "--headings", 180, "--speed", 5, "--limit-hs", limit, "--json")
    result = json.loads(run(*EXTREMES, "--hindcast", hindcast, *options))
    assert result["sea_states"] == (pd.read_csv(hindcast)["hs"] <= limit).sum() < 2920
    assert "RAOs are those at rest" in result["warnings"][0]

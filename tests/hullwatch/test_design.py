"""The commands design, heading and correlate."""

import re
import shutil
from math import gamma

import numpy as np
import pytest

from tests.support.command import refusal, run, run_json
from tests.support.data import EXAMPLE
from tests.support.seaway import YEAR, example, pierson_moskowitz


@pytest.fixture
def save(tmp_path):
    def save(name, *lines):
        (tmp_path / name).write_text("\n".join(lines) + "\n")
        return tmp_path / name

    return save


def deck_load_in_head_seas(height, period):
    """Sum of range^3 in a year, straight from the RAO file, in a long-crested sea."""
    frequencies, total = np.linspace(0.1, 1.75, 3000), 0
    for name, occurrence in zip(example().raos, (0.084, 0.22, 0.312, 0.333, 0.051), strict=True):
        raos = example().raos[name]
        moment = np.interp(frequencies, raos.frequencies, np.abs(raos.vertical_bending[0, :, -1]))
        density = (1e-6 * moment * (21.2 - 9.887) / 349.8) ** 2 * pierson_moskowitz(
            frequencies, height, period
        )
        m0, m2 = (np.trapezoid(density * frequencies**order, frequencies) for order in (0, 2))
        total += occurrence * (8 * m0) ** 1.5 * gamma(2.5) * YEAR * np.sqrt(m2 / m0) / (2 * np.pi)
    return total


def test_design_over_a_hindcast_with_one_curve(save, tmp_path):
    shutil.copy(EXAMPLE.with_name("raos.npz"), tmp_path)
    vessel = save("vessel.toml", EXAMPLE.read_text().replace("gamma = 1.0, spreading = 2", "gamma = 1.0"))
    waves = save("waves.csv", "time,hs,tp,from", "2026-01-01T00:00Z,3,9,40", "2026-01-01T03:00Z,6,10,300")
    options = ("design", vessel, "--hindcast", waves, "--sn", "dnv-c203-2016-free-corrosion-d")
    result, counted = run_json(*options, "--method", "spectral"), run_json(*options)
    offloading = 52 * (2600 * (21.2 - 9.887) / 349.8) ** 3
    damage = ((deck_load_in_head_seas(3, 9) + deck_load_in_head_seas(6, 10)) / 2 + offloading) / 10**11.687
    assert (counted["method"], counted["cached"], run_json(*options)["cached"]) == ("time", False, True)
    assert 0.88 < counted["hotspots"]["deck"]["damage_per_year"] / damage < 1.01
    assert 0 < counted["hotspots"]["deck"]["sampling_error"] < 0.02
    deck, low = result["hotspots"]["deck"], result["hotspots"]["L24"]
    assert (result["sea_states"], result["method"], len(result["hotspots"])) == (2, "spectral", 21)
    assert (deck["damage_per_year"], deck["life_years"]) == pytest.approx((damage, 1 / damage), rel=0.005)
    assert low["factored_life_years"] == pytest.approx(0.5 / low["damage_per_year"])


def test_the_side_shell_suffers_most_just_below_the_waterline():
    """Van der Cammen 3.2. The example floats between 8.71 and 14.85 m, at 11.6 m on average."""
    result = run_json("design", EXAMPLE)
    worst = max(result["hotspots"], key=lambda name: result["hotspots"][name]["damage_per_year"])
    assert 8.71 < example().vessel.hot_spots[worst].z < 11.6
    assert result["inputs"]["climate"] == {"climate": "northern-north-sea"}


def test_sensitivities_are_listed_and_explained(save):
    waves = save(
        "waves.csv",
        "time,sea_hs,sea_tp,sea_from,swell_hs,swell_tp,swell_from",
        "2026-01-01T00:00Z,3,8,0,2,13,300",
    )
    printed = run("sensitivity", EXAMPLE, "--hindcast", waves, "--hot-spots", "deck,L33").stdout
    assert re.search(r"sea pressure +0\.00 +0\.[3-9]", printed), printed
    assert re.search(r"no diffraction +1\.00 +0\.[3-9]", printed), printed
    assert all(
        variant in printed for variant in ("swell alone", "scatter diagram", "LC5", "200 s", "at 3 deg")
    )
    explained = run("design", EXAMPLE, "--hindcast", waves, "--explain", "deck").stdout
    assert re.search(r"3-4 +100\.0% +100\.0%", explained), explained


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--climate", "baltic"], "unknown climate 'baltic'.*ekofisk"),
        (["--climate", "ekofisk", "--scatter", "site.csv"], "only one of"),
        (["--simulations", "many"], "--simulations: .*'all'"),
        (["--explain", "keel"], "'keel' is not modelled.*deck"),
    ],
)
def test_design_refuses(options, message):
    assert re.search(message, refusal("design", EXAMPLE, *options), re.S)


@pytest.fixture
def weather(save):
    return save(
        "weather.csv",
        "time,sea_hs,sea_tp,sea_from,wind_speed,wind_from,current_speed,current_to",
        "2026-01-01T00:00Z,3,8,250,,,,",
        "2026-01-01T03:00Z,0,,,15,33,,",
        "2026-01-01T06:00Z,0,,,,,1,100",
        "2026-01-01T09:00Z,0,,,0,0,0,0",
    )


def test_heading_into_waves_wind_and_current_and_none_in_a_calm(weather):
    result = run_json("heading", EXAMPLE, "--hindcast", weather)
    assert result["heading"][:3] == pytest.approx([250, 33, 280], abs=0.2)
    assert (result["heading"][3], result["stable_headings"]) == (None, [1, 1, 1, 0])
    assert result["relative_wave_heading"][0] == pytest.approx(180)
    assert result["loading_condition"] == "LC4"


def test_heading_when_waves_are_going_to_and_wind_still_comes_from(weather):
    done = run("heading", EXAMPLE, "--hindcast", weather, "--waves", "to")
    assert re.search(r"00:00 +3 +70 +- +70\s.*03:00 +0 +- +33 +33\s", done.stdout, re.S), done.stdout


def test_heading_names_the_conditions_that_exist(weather):
    assert re.search("'full'.*LC5", refusal("heading", EXAMPLE, "--hindcast", weather, "--condition", "full"))


def test_correlate_by_the_ratio_of_sums_and_leave_gaps_as_gaps(save):
    table = save("known.csv", "a,c", "1,5", "2,5", "50,", "7,10")
    new = save("new.csv", "a,b", "3,1", ",1", "10,1")
    result = run_json("correlate", table, "--inputs", "a", "--target", "c", "--predict", new)
    assert (result["predicted"], result["cases"]) == ([pytest.approx(6), None, pytest.approx(20)], 3)


def test_correlate_by_a_network_finds_a_power_law(save):
    rows = np.random.default_rng(0).uniform(1, 5, (60, 2))
    table = save("known.csv", "a,b,c", *(f"{a},{b},{a**3 / b}" for a, b in rows))
    options = ("--inputs", "a,b", "--target", "c", "--method", "network")
    result = run_json("correlate", table, *options, "--predict", save("new.csv", "b,a", "2,2", "4,10"))
    assert result["predicted"] == pytest.approx([4, 250], rel=1e-3)


def test_correlate_names_a_missing_column(save):
    message = refusal("correlate", save("known.csv", "a,c", "1,5"), "--inputs", "depth", "--target", "c")
    assert re.search(r"known\.csv.*depth", message, re.S)

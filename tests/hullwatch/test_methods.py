"""hullwatch design by a spectral method, compare-methods, and its page."""

import json
import re
import shutil
import sys

import pytest
from streamlit.testing.v1 import AppTest
from typer.testing import CliRunner

from analysis.errors import InputError
from hullwatch.cli import app
from monitor.service.folder import DataFolder
from tests.support.data import EXAMPLE


def output(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False).stdout


@pytest.fixture(scope="module")
def vessel(tmp_path_factory):
    """With two hot spots, and one sea state for its climate."""
    folder = tmp_path_factory.mktemp("methods")
    shutil.copy(EXAMPLE.with_name("raos.npz"), folder)
    (folder / "waves.csv").write_text(
        "time,sea_hs,sea_tp,sea_from,swell_hs,swell_tp,swell_from\n2026-01-01T00:00Z,3,7,0,2,13,330\n"
    )
    text = EXAMPLE.read_text().replace(
        'climate = "northern-north-sea"', 'hindcast = "waves.csv"\nmethod = "ica"'
    )
    (folder / "vessel.toml").write_text(
        re.sub(r"(?m)^\[hot_spots\.L(?!38)\d+\].*\n(?:[^\[\n].*\n|\n)*", "", text)
    )
    return folder / "vessel.toml"


def page(vessel, data):
    from dashboard.views import methods
    from monitor.service.view import View

    with View(vessel, data) as view:
        methods.show(view)


def test_the_options_that_the_comparison_names_give_its_damage_and_the_page_shows_it(vessel, monkeypatch):
    # AppTest leaves its script as the main module, which forked commands of later tests would run.
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])
    with DataFolder(data := vessel.with_name("data"), "example", create=True):
        pass
    result = json.loads(output("compare-methods", vessel, "--data", data, "--json"))
    for method in ("tovo-benasciutti", "ica2-d", "ica1-response-systems"):
        design = json.loads(output("design", vessel, *result["options"][method].split(), "--json"))
        deck, expected = design["hotspots"]["deck"], result["hotspots"]["deck"]["methods"][method]
        waves = deck["damage_per_year"] - deck["offloading_damage_per_year"]
        assert waves == pytest.approx(expected["damage_per_year"], rel=0.003)
        assert design["warnings"][0].startswith("L38: wet by turns")
    assert re.search(r"Method +ICA1.*Warning: L38: wet", output("design", vessel), re.S)
    assert re.search(
        r"dirlik +[01]\.\d+\* .*At deck +sea\+swell.*all +33\.3% +10\.0%",
        output("compare-methods", vessel, "--explain", "deck"),
        re.S,
    )
    shown = AppTest.from_function(page, args=(vessel, data), default_timeout=120).run()
    assert not shown.exception
    assert "only the time domain at L38" in shown.info[0].value
    table = shown.dataframe[0].value
    assert (
        table.loc["ica1", "Over rainflow"] == result["hotspots"]["deck"]["methods"]["ica1"]["over_rainflow"]
    )


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("design --method time --formula dirlik", "--formula has no part.*--method spectral or ica"),
        ("design --method spectral --variant ica2", "--variant belongs to ICA"),
        ("design --method spectral --components body-and-tail", "takes the spectrum whole"),
        ("design --formula jiao-moan", "formula for one component"),
        ("design --merge nan", "from 0 to 1"),
        ("compare-methods --explain keel", "--explain: 'keel' is not modelled.*deck"),
    ],
)
def test_refusals(vessel, options, message):
    with pytest.raises(InputError, match=message):
        output(*options.split(), vessel)

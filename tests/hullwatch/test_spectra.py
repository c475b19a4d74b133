"""Measured spectra and the other shapes, through the design and the monitor."""

import shutil

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from monitor.formats.wave_file import read_wave_file
from tests.support.command import run_json
from tests.support.data import EXAMPLE
from tests.support.monitoring import START, Monitored, block
from tests.support.seaway import pierson_moskowitz

TIMES = pd.date_range(START.replace(tzinfo=None), periods=3, freq="3h")
SEAS = [(3.0, 9.0, 40.0), (6.0, 11.0, 300.0), (4.0, 8.0, 185.0)]  # Hs, Tp, from
WIND = (15.0, 330.0)


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    """The example with a spectral design, and the same seas as spectra and as a table."""
    folder = tmp_path_factory.mktemp("spectra")
    shutil.copy(EXAMPLE.with_name("raos.npz"), folder)
    (folder / "vessel.toml").write_text(
        EXAMPLE.read_text().replace("[design]", '[design]\nmethod = "spectral"')
    )
    hertz, directions = np.arange(0.03, 0.48, 0.005), np.arange(0.0, 360, 5)
    per_degree = [np.maximum(np.cos(np.radians(directions - side)), 0) ** 2 / 90 for *_, side in SEAS]
    per_hertz = [
        2 * np.pi * pierson_moskowitz(2 * np.pi * hertz, height, period) for height, period, _ in SEAS
    ]
    variables = {"efth": (("time", "freq", "dir"), np.einsum("tf,td->tfd", per_hertz, per_degree))}
    variables |= {name: ("time", [value] * 3) for name, value in zip(("wspd", "wdir"), WIND, strict=True)}
    xr.Dataset(variables, {"time": TIMES, "freq": hertz, "dir": directions}).to_netcdf(
        folder / "sea.nc", engine="scipy"
    )
    table = pd.DataFrame(SEAS, TIMES.rename("time (UTC)"), ["hs", "tp", "from"])
    table.assign(wind_speed=WIND[0], wind_from=WIND[1]).to_csv(folder / "sea.csv")
    return folder


@pytest.mark.parametrize("method", ["spectral", "time"])
def test_a_design_on_spectra_is_that_on_their_parameters(files, method):
    measured, modelled = (
        run_json("design", files / "vessel.toml", "--hindcast", files / name, "--method", method)["hotspots"]
        for name in ("sea.nc", "sea.csv")
    )
    for name, spot in modelled.items():
        assert measured[name]["damage_per_year"] == pytest.approx(spot["damage_per_year"], rel=0.02)
    assert list(measured["deck"]["breakdown"]["wave_system"]) == ["measured"]


def test_spectra_that_arrive_late_fill_the_hours_that_no_gauge_saw(files, tmp_path, influx_url):
    compass = [block([10.0] * 120, start, channels=("heading",)) for start in (0, 6 * 3600)]
    calculated = {}
    for name, url in (("sea.nc", influx_url), ("sea.csv", None)):
        monitored = Monitored(files / "vessel.toml", tmp_path / name, url)
        assert monitored.take(compass).hotspots["deck"].sources["calculated"].hours == 0
        calculated[name] = (
            monitored.take(sea_states=read_wave_file(files / name)).hotspots["deck"].sources["calculated"]
        )
    assert calculated["sea.nc"].hours == pytest.approx(6 + 1 / 60)
    assert calculated["sea.nc"].damage == pytest.approx(calculated["sea.csv"].damage, rel=0.01)
    with Monitored(files / "vessel.toml", tmp_path / "sea.nc").opened() as (folder, _):
        stored = folder.store.read_records("sea_state", 0, 2**62)
    assert [record.arrays["density"].size for record in stored if record.name == "waves"] == [90 * 72] * 3

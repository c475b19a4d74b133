"""Directional spectra, against the files' own summaries and sums made without our reader."""

import json
import re
import shutil

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from analysis.errors import InputError
from analysis.signals.statistics import compass_difference
from analysis.waves.measured import MeasuredSpectrum
from models.climate.sea_states import significant_height
from monitor.formats.climate_source import ClimateSource
from monitor.formats.options import ReadOptions
from monitor.formats.wave_file import is_wave_file, read_wave_file
from monitor.formats.waves.partition import partitions
from tests.support.data import public_data
from tests.support.seaway import pierson_moskowitz


def height_and_direction(hertz, directions, density):
    """Of m^2/Hz in each sector by (time, frequency, direction): Hs, and the mean direction at the peak."""
    along = density.sum(axis=2)
    peaks = density[np.arange(len(density)), along.argmax(axis=1)]
    return 4 * np.sqrt(along @ np.gradient(hertz)), np.degrees(
        np.angle(peaks @ np.exp(1j * np.radians(directions)))
    )


def assert_same(states, height, direction, within=0.01):
    assert states["hs"].to_numpy() == pytest.approx(height, rel=1e-4)
    assert np.abs(compass_difference(states["from"].to_numpy(), direction)).max() < within


def test_ifremer_in_logarithms_going_to():
    path = public_data("spectra/W001933N55743_201605.nc")
    states = read_wave_file(path)
    with xr.open_dataset(path, engine="h5netcdf") as file:
        raw = {name: file[name].to_numpy().squeeze() for name in file.variables}
    assert_same(
        states,
        *height_and_direction(raw["frequency"], raw["direction"] + 180, 10.0 ** raw["efth"] * np.radians(10)),
    )
    flows = np.column_stack([raw["wnd"], raw["wnddir"] % 360, raw["cur"], raw["curdir"] % 360])
    np.testing.assert_allclose(states[["wind_speed", "wind_from", "current_speed", "current_to"]], flows)
    assert states["time"].tolist() == pd.date_range("2016-05-01", periods=744, freq="h", tz="UTC").tolist()
    assert is_wave_file(path)


def test_wavewatch_at_the_second_of_two_stations():
    path = public_data("spectra/ww3file.nc")
    with xr.open_dataset(path, engine="scipy") as file:
        density = file["efth"][:, 1].to_numpy() * np.radians(15)
        expected = height_and_direction(
            file["frequency"].to_numpy(), file["direction"].to_numpy() + 180, density
        )
    assert_same(read_wave_file(path, ReadOptions(site="19.8,92")), *expected)


def test_era5_spectra_on_the_grid_that_ecmwf_documents():
    path = public_data("spectra/era5file.nc")
    with xr.open_dataset(path, engine="scipy") as file:
        density = np.nan_to_num(10 ** file["d2fd"].sel(latitude=36, longitude=324).to_numpy()) * np.radians(
            15
        )
    expected = height_and_direction(0.03453 * 1.1 ** np.arange(30), 187.5 + 15 * np.arange(24), density)
    assert_same(read_wave_file(path, ReadOptions(site="36,-36")), *expected)
    with pytest.raises(InputError, match="land or ice"):
        read_wave_file(path, ReadOptions(site="36,108"))


def test_swan():
    path = public_data("spectra/swanfile.spec")
    head, *blocks = re.split(r"\d{8}\.\d{6} +date and time\s+FACTOR", path.read_text())
    hertz, directions = (
        np.array(re.search(rf"number of {name}\n([\s\d.]+)", head)[1].split(), float)
        for name in ("frequencies", "directions")
    )
    numbers = np.array([block.split() for block in blocks], float)
    density = 10 * (numbers[:, :1] * numbers[:, 1:]).reshape(len(blocks), len(hertz), len(directions))
    assert_same(read_wave_file(path), *height_and_direction(hertz, directions, density))


def test_spotter_against_the_buoys_own_figures():
    path = public_data("spectra/spotter_20180214.json")
    own, states = pd.DataFrame(json.loads(path.read_text())["data"]["waves"]), read_wave_file(path)
    assert states["hs"].to_numpy() == pytest.approx(own["significantWaveHeight"], rel=0.02)
    assert states["tp"].to_numpy() == pytest.approx(own["peakPeriod"], abs=0.01)
    assert np.abs(compass_difference(states["from"].to_numpy(), own["peakDirection"].to_numpy())).max() < 0.5


def test_datawell_against_the_buoys_own_figures(tmp_path):
    path = public_data("spectra/buoy}2024-09-09T01h15Z.spt")
    state, bands = read_wave_file(path).iloc[0], np.loadtxt(path, skiprows=12, delimiter=",")
    assert [state["hs"], state["tz"]] == pytest.approx([0.85, 4.545], rel=0.005)
    assert state["from"] == pytest.approx(bands[bands[:, 1].argmax(), 2], abs=0.5)
    with pytest.raises(InputError, match="its time is in its name"):
        read_wave_file(shutil.copy(path, tmp_path / "renamed.spt"))


def ndbc_values(ending):
    lines = public_data(f"spectra/ndbc/41010.{ending}").read_text().splitlines()[:0:-1]
    return np.array([re.findall(r"(\S+) \(", line) for line in lines], float)


def test_ndbc_spectra_against_the_buoys_summary_and_moments():
    states = read_wave_file(public_data("spectra/ndbc/41010.data_spec"))
    summary = np.loadtxt(public_data("spectra/ndbc/41010.spec"), usecols=5)[::-1]
    assert states["hs"].to_numpy() == pytest.approx(summary, abs=0.12)  # which has one decimal, and a tail
    density = np.array([spectrum.density for spectrum in states["spectrum"]])
    assert 2 * np.pi * density.sum(axis=2) == pytest.approx(ndbc_values("data_spec"), abs=1e-4)
    strong = ndbc_values("data_spec") > 0.2
    first = density[strong] @ np.exp(1j * np.radians(np.arange(0, 360, 10))) / density[strong].sum(axis=1)
    expected = (ndbc_values("swr1") * np.exp(1j * np.radians(ndbc_values("swdir"))))[strong]
    assert np.quantile(np.abs(first - expected), 0.99) < 0.02


def test_historical_ndbc_coefficients_are_in_hundredths_and_all_five_files_count(tmp_path):
    for letter, value in zip("wdijk", (2.0, 270, 270, 80, 50), strict=True):
        text = f"#YY  MM DD hh mm .0900 .1000 .1100\n2019 01 01 00 40 {value} {value} {value}\n"
        (tmp_path / f"41010{letter}2019.txt").write_text(text)
    source = ClimateSource("hindcast", str(tmp_path / "41010w2019.txt"))
    state, before = source.records().iloc[0], source.identity()
    shares = state["spectrum"].density[1] / state["spectrum"].density[1].sum()
    assert state["hs"] == pytest.approx(4 * np.sqrt(2 * 0.03))
    assert shares @ np.exp(1j * np.radians(np.arange(0, 360, 10))) == pytest.approx(-0.8j, abs=0.005)
    (tmp_path / "41010k2019.txt").unlink()
    assert source.identity() != before
    with pytest.raises(InputError, match=r"put 41010k2019\.txt beside it"):
        source.records()


def test_partitions_find_a_wind_sea_and_two_swells(tmp_path):
    frequencies, directions = 0.2 * 1.04 ** np.arange(90), np.arange(0.0, 360, 10)
    seas = {"sea_": (2.0, 6.0, 200.0), "swell_": (3.0, 14.0, 320.0), "swell2_": (1.0, 12.0, 80.0)}
    density = 0
    for height, period, side in seas.values():
        shares = np.exp(-0.5 * (compass_difference(directions, side) / 15) ** 2)
        density = density + np.outer(pierson_moskowitz(frequencies, height, period), shares / shares.sum())
    found = partitions(tmp_path, MeasuredSpectrum(frequencies, directions, density.astype("f4")), 12.0, 205.0)
    for prefix, (height, period, side) in seas.items():
        own = [found[prefix + name] for name in ("hs", "t0m1", "from")]
        assert own == pytest.approx([height, 0.857 * period, side], rel=0.02)


@pytest.mark.parametrize("name", ["W001933N55743_201605.nc", "ndbc/41010.data_spec"])
def test_partitions_lose_no_energy(name):
    states = read_wave_file(public_data(f"spectra/{name}"), ReadOptions(spectra="partition"))
    assert "spectrum" not in states
    assert significant_height(states) == pytest.approx(states["hs"], rel=1e-4)

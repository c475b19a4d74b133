"""NORA3, ERA5 and NDBC's tables, and what the wind says of a file's wave directions."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from analysis.errors import InputError
from models.climate.sea_states import COLUMNS
from monitor.formats.options import ReadOptions
from monitor.formats.wave_file import is_wave_file, read_wave_data, read_wave_file
from tests.support.data import public_data

STANDARD = """#YY  MM DD hh mm WDIR WSPD GST  WVHT   DPD   APD MWD   PRES
#yr  mo dy hr mn degT m/s  m/s     m   sec   sec degT   hPa
2020 06 08 03 50  99  5.0  6.0  1.60  8.00  5.20  99 1016.5
2020 06 08 03 20 999 99.0 99.0 99.00 99.00 99.00 999 1016.0
2020 06 08 02 50 120  4.0   MM    MM    MM    MM  MM 1016.1
"""
ERA5 = {"swh": 2.5, "mwp": 8.0, "mwd": 300.0, "shww": 1.5, "mpww": 5.0, "mdww": 275.0}
ERA5 |= {"shts": 2.0, "mpts": 10.0, "mdts": 320.0, "u10": 8.0, "v10": -6.0}
AS_READ = {"hs": 2.5, "t0m1": 8, "from": 300, "sea_hs": 1.5, "sea_t0m1": 5, "sea_from": 275}
AS_READ |= {"swell_hs": 2, "swell_t0m1": 10, "swell_from": 320, "wind_speed": 10, "wind_from": 306.8699}


@pytest.fixture
def save(tmp_path):
    def save(text, name="waves.txt"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return save


def known(states, row=0):
    return states[list(COLUMNS)].iloc[row].dropna().to_dict()


def windy_day(header, row):
    return "\n".join([header, *(f"2026-01-05T{hour:02}:00Z,{row}" for hour in range(8))])


def test_nora3_asks_and_then_turns_the_waves_alone():
    path = public_data("hindcast/nora3_2000.csv")
    with pytest.raises(InputError, match=r"against the wind in 100% .*--waves to"):
        read_wave_file(path)
    raw, states = pd.read_csv(path, comment="#"), read_wave_file(path, waves="to")
    assert states["time"].tolist() == pd.to_datetime(raw["time"], utc=True).tolist()
    theirs = ["hs", "tp", "tm2", "hs_sea", "hs_swell", "wind_speed_10m"]
    np.testing.assert_allclose(states[["hs", "tp", "tz", "sea_hs", "swell_hs", "wind_speed"]], raw[theirs])
    np.testing.assert_allclose(
        states[["sea_from", "swell_from"]], (raw[["thq_sea", "thq_swell"]] + 180) % 360
    )
    np.testing.assert_allclose(states["wind_from"], raw["wind_direction_10m"] % 360)
    assert is_wave_file(path)


def test_nora3_without_wind_is_not_guessed_at(save):
    with pytest.raises(InputError, match=r"do not say .*--waves"):
        read_wave_file(save(windy_day("time,hs,tp,thq", "2,8,90")))


@pytest.mark.parametrize("prefix", ["sea_", ""])
def test_a_wind_sea_that_runs_against_the_wind_stops_the_reading(save, prefix):
    path = save(windy_day(f"time,wind_speed,wind_from,{prefix}hs,{prefix}tp,{prefix}from", "12,350,2,6,175"))
    with pytest.raises(InputError, match="--waves to"):
        read_wave_file(path)
    turned, kept = (read_wave_data(path, waves=waves) for waves in ("to", "from"))
    assert (turned.states[prefix + "from"][0], turned.notes) == (355, [])
    assert kept.states[prefix + "from"][0] == 175
    assert "against the wind" in kept.notes[0]


def test_a_swell_may_run_against_the_wind(save):
    assert len(read_wave_file(save(windy_day("time,wind_speed,wind_from,hs,tp,from", "8,350,2,13,175")))) == 8


def test_ten_years_of_a_buoy():
    path = public_data("buoy/ndbc_A_1996_2005.txt")
    raw, states = pd.read_csv(path, sep=";"), read_wave_file(path)
    np.testing.assert_allclose(states[["hs", "tz"]], raw.iloc[:, 1:])
    assert (states["time"] == pd.to_datetime(raw.iloc[:, 0], format="%Y-%m-%d-%H", utc=True)).all()


def test_ndbc_standard_data_with_both_kinds_of_missing_value(save):
    data = read_wave_data(save(STANDARD))
    assert data.states["time"].dt.strftime("%H:%M").tolist() == ["02:50", "03:50"]
    assert known(data.states) == {"wind_speed": 4, "wind_from": 120}
    assert known(data.states, 1) == {
        "hs": 1.6,
        "tp": 8,
        "tz": 5.2,
        "from": 99,
        "wind_speed": 5,
        "wind_from": 99,
    }
    assert "wind_height" in data.notes[0]


def test_a_buoys_wind_height_and_stamps_can_be_given(save):
    states = read_wave_file(save(STANDARD), ReadOptions(wind_height=4.0, stamp="end", duration=1200.0))
    assert states["time"].dt.strftime("%H:%M").tolist() == ["02:40", "03:40"]
    assert 1.07 < states["wind_speed"][1] / 5 < 1.13  # the usual profiles over the sea


def test_an_old_ndbc_file_has_two_digits_for_the_year_and_no_minutes(save):
    states = read_wave_file(save("YY MM DD hh WD WSPD WVHT DPD\n96 01 31 23 270 7.0 2.0 9.1\n"))
    assert states["time"][0] == pd.Timestamp("1996-01-31T23:00Z")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (STANDARD[:-20], "line 5, columns"),
        (STANDARD.replace("1.60", "1,6x"), "line 3: '1,6x' is no number"),
        (STANDARD.replace("06 08 03 50", "13 08 03 50"), "line 3"),
        (STANDARD.split("\n")[0], "no records"),
        ("#YY MM DD hh mm .0200 .0325 .0375\n2020 06 08 03 50 0 1 0\n", "only its name tells"),
    ],
)
def test_a_damaged_ndbc_file(save, text, cause):
    with pytest.raises(InputError, match=cause):
        read_wave_file(save(text))


def test_ndbc_summary_of_wind_sea_and_swell():
    states = read_wave_file(public_data("spectra/ndbc/41010.spec"))
    swell = {
        "swell_hs": 1.0,
        "swell_tp": 5.6,
        "swell_from": 202.5,
        "sea_hs": 0.5,
        "sea_tp": 3.6,
        "sea_from": 135,
    }
    assert (len(states), known(states, -1)) == (149, swell | {"hs": 1.1, "tz": 4.9, "from": 196})


def test_era5_as_csv(save):
    row = ",".join(map(str, ERA5.values()))
    text = f"valid_time,{','.join(ERA5)},latitude,longitude\n2026-01-05 12:00:00,{row},56,3\n"
    states = read_wave_file(save(text))
    assert (states["time"][0], known(states)) == (pd.Timestamp("2026-01-05T12:00Z"), pytest.approx(AS_READ))
    with pytest.raises(InputError, match="several places"):
        read_wave_file(save(text + text.split("\n")[1].replace(",56,", ",57,")))


def test_era5_with_wind_sea_but_no_swell_is_read_as_a_whole(save):
    states = read_wave_file(save("valid_time,swh,mwp,shww,mpww\n2026-01-05 12:00:00,2.5,8,1.5,5\n"))
    assert known(states) == {"hs": 2.5, "t0m1": 8}


@pytest.mark.parametrize(("engine", "time"), [("scipy", "time"), ("h5netcdf", "valid_time")])
def test_era5_as_netcdf(tmp_path, engine, time):
    grid = np.array([[[np.nan, 0.5], [0.9, 1.0]]])  # land, and three places at sea
    places = {
        time: pd.to_datetime(["2026-01-05T12:00"]),
        "latitude": [56.5, 56.0],
        "longitude": [356.5, 357.0],
    }
    path = tmp_path / "era5.nc"
    xr.Dataset({name: (tuple(places), grid * value) for name, value in ERA5.items()}, places).to_netcdf(
        path, engine=engine
    )
    for site in ("56.1,-2.9", "4"):
        states = read_wave_file(path, ReadOptions(site=site))
        assert (states["time"][0], known(states)) == (
            pd.Timestamp("2026-01-05T12:00Z"),
            pytest.approx(AS_READ),
        )
    for site, cause in (
        (None, "4 places; give --read site="),
        ("1", "land"),
        ("5", "no site 5"),
        ("-3,56", "km from"),
    ):
        with pytest.raises(InputError, match=cause):
            read_wave_file(path, ReadOptions(site=site))
    path.write_bytes(path.read_bytes()[:200])
    with pytest.raises(InputError, match="does not read as netCDF"):
        read_wave_file(path)


def test_a_folder_joins_waves_and_wind_and_refuses_two_answers(save, tmp_path):
    save("time,hs,tp\n2026-01-05T12:00Z,2,8\n", "a.csv")
    save("time,wind_speed,wind_from\n2026-01-05T12:00Z,9,200\n", "b.csv")
    assert known(read_wave_file(tmp_path)) == {"hs": 2, "tp": 8, "wind_speed": 9, "wind_from": 200}
    save("time,hs,tp\n2026-01-05T12:00Z,3,8\n", "c.csv")
    with pytest.raises(InputError, match=r"a\.csv at .* and c\.csv at .* hs is 2 in one and 3"):
        read_wave_file(tmp_path)


def test_units_are_converted_and_their_codes_are_not(save):
    text = "time,hs (ft),tp,wind_speed [kn],current_speed (cm/s)\n2026-01-05T12:00Z,10,8,99,99\n"
    assert known(read_wave_file(save(text))) == pytest.approx({"hs": 3.048, "tp": 8, "current_speed": 0.99})

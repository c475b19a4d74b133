import re

import numpy as np
import pytest

from tests.support.command import refusal, run, run_json
from tests.support.data import public_data

KEYS = ("records", "start", "end", "hs_max", "hs_mean")


@pytest.fixture
def local_table(tmp_path):
    path = tmp_path / "waves.csv"
    path.write_text(
        "time,sea_hs,sea_tp,sea_from,swell_hs,swell_tp\n"
        "2026-07-01 14:00,3,7,40,4,12\n2026-07-01 17:00,,,,2,11\n"
    )
    return path


def test_nora10():
    path = public_data("hindcast/nora10_1958_1969.txt")
    heights, result = np.loadtxt(path, skiprows=4, usecols=16), run_json("metocean", path)
    expected = [35064, "1958-01-01T00:00:00Z", "1969-12-31T21:00:00Z", heights.max()]
    assert [result[key] for key in KEYS] == [*expected, pytest.approx(heights.mean())]


def test_local_time_needs_its_zone(local_table):
    assert re.search(r"waves\.csv: line 2.*--timezone", refusal("metocean", local_table, "--json"))
    result = run_json("metocean", local_table, "--timezone", "Europe/Oslo")
    assert [result[key] for key in KEYS] == [2, "2026-07-01T12:00:00Z", "2026-07-01T15:00:00Z", 5, 3.5]


def test_going_to_is_shown_as_coming_from(local_table):
    done = run("metocean", local_table, "--timezone", "UTC", "--waves", "to")
    assert re.search(r"sea_from \(deg\) +1 +220 +- +220", done.stdout), done.stdout + done.stderr


def test_wind_alone_has_no_wave_height(tmp_path):
    (tmp_path / "wind.csv").write_text("time,wind_speed\n2026-07-01T12:00Z,9\n")
    result = run_json("metocean", tmp_path / "wind.csv")
    assert (result["records"], result["hs_max"], result["hs_mean"]) == (1, None, None)

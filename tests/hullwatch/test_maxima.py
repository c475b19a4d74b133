import json

import numpy as np
import pandas as pd
import pytest
from typer.testing import CliRunner

from analysis.errors import InputError
from analysis.maxima.largest import spectral_maxima
from hullwatch.cli import app
from tests.support.gaussian import RATE, gaussian_record

RECORD, *SPECTRUM = gaussian_record(1, 4)


def invoke(*arguments):
    return CliRunner().invoke(app, ["maxima", *map(str, arguments)], catch_exceptions=False)


def result_of(*arguments):
    return json.loads(invoke(*arguments, "--resamples", 0, "--json").stdout)


def written(path, **columns):
    pd.DataFrame({"time [s]": np.arange(len(RECORD)) / RATE} | columns).to_csv(path, index=False)
    return path


@pytest.fixture(scope="module")
def file(tmp_path_factory):
    columns = {"moment [MN m]": 50 + 100 * RECORD, "linear [MN m]": 100 * RECORD}
    return written(tmp_path_factory.mktemp("maxima") / "run.csv", **columns)


def test_minima_with_bvs_correction(file):
    result = result_of(file, "--column", "moment", "--minima", "--hours", 0.2, "--linear", "linear")
    assert (result["rate"], result["unit"], result["refused"]) == (RATE, "MN m", {})
    exact = 50 - 100 * spectral_maxima(*SPECTRUM).most_probable(720)
    assert result["fits"]["paired"]["most_probable"] == pytest.approx(exact, rel=0.1)
    lowest = (50 + 100 * RECORD).reshape(5, -1).min(axis=1)
    median = result["runs"]["quantiles"][0]
    assert median["corrected"] == pytest.approx(np.median(lowest) - 1.77 * lowest.std(ddof=1) / 5**0.5)


def test_people_get_intervals_and_reasons(file):
    text = invoke(file, file, "--column", "moment", "--resamples", 20).stdout
    for words in ("2 h at 4 Hz", "The maximum in 3 h, with 90% intervals", " to ", "Not empirical"):
        assert words in text


def test_filters_take_out_noise_drift_and_the_start(tmp_path):
    time = np.arange(len(RECORD)) / RATE
    dirty = RECORD + time / 600 + np.sin(9 * time) + 30 * (time < 1)
    path = written(tmp_path / "dirty.csv", x=dirty)
    assert len(result_of(path, "--fit", "rayleigh")["warnings"]) >= 1
    clean = result_of(path, "--fit", "rayleigh", "--high-pass", 0.1, "--low-pass", 3, "--skip", 2)
    assert (clean["deviation"], clean["warnings"]) == (pytest.approx(RECORD.std(), rel=0.01), [])


def test_the_rate_comes_from_stamps_and_is_never_guessed(tmp_path):
    stamps = pd.date_range("2026-01-05", periods=len(RECORD), freq="250ms").floor("s")
    pd.DataFrame({"time": stamps, "x": RECORD}).to_csv(tmp_path / "stamps.csv", index=False)
    assert result_of(tmp_path / "stamps.csv", "--fit", "rayleigh")["rate"] == RATE
    pd.DataFrame({"time": np.arange(len(RECORD)), "x": RECORD}).to_csv(tmp_path / "bare.csv", index=False)
    with pytest.raises(InputError, match=r"bare\.csv: the unit of its time .* --rate"):
        invoke(tmp_path / "bare.csv")
    assert result_of(tmp_path / "bare.csv", "--rate", 8, "--fit", "rayleigh")["record_hours"] == 0.5


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--risk", "nan"], "--risk must be"),
        (["--fit", "normal"], "choose from rayleigh"),
        (["--peaks", "linear"], "need each other"),
        (["--fit", "gev", "--block", 1800], "2 blocks"),
        (["--skip", 4000], "lasts 3600 s"),
    ],
)
def test_bad_options_are_refused(file, options, message):
    with pytest.raises(InputError, match=message):
        invoke(file, "--column", "moment", *options)

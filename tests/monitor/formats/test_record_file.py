from types import SimpleNamespace

import numpy as np
import pytest

from analysis.errors import InputError
from monitor.formats.options import NO_OPTIONS
from monitor.formats.record_file import RecordReader
from monitor.formats.streams import open_samples
from tests.support.data import public_data


def read_record(path, column=None):
    with open_samples(path, NO_OPTIONS) as file:
        record = RecordReader(file, column)
        samples = np.concatenate(list(record.chunks()))
    return SimpleNamespace(samples=samples, unit=record.unit, warnings=record.warnings)


@pytest.fixture
def read(tmp_path):
    def read(text, column=None):
        (tmp_path / "record.csv").write_text(text, encoding="utf-8")
        return read_record(tmp_path / "record.csv", column)

    return read


@pytest.mark.parametrize(
    "text",
    [
        "1.5\n-2\n3\n",
        "stress\n1,5\n-2\n3\n",
        "Deck gauge\nL1\nMPa\n1.5\n-2\n3\n",
        "0.0 1.5\n0.1 -2\n0.2 3\n",
        ",x\n0,1.5\n1,-2\n2,3\n",
        "Time (s),x,Remarks\n0,1.5,\n1,-2,slam\n2,3,\n",
        "time,x\n05/01/2026 12:00,1.5\n05/01/2026 12:01,-2\n05/01/2026 12:02,3\n",
    ],
)
def test_a_single_record_needs_no_column_name(read, text):
    record = read(text)
    assert (record.samples.tolist(), record.warnings) == ([1.5, -2, 3], [])


def test_a_choice_of_columns_is_left_to_the_user(read):
    text = "time,a,b [MPa]\n0,1,2\n1,3,4\n"
    with pytest.raises(InputError, match=r"--column.*time, a, b"):
        read(text)
    assert read(text, "B").unit == "MPa"
    assert read("time,a\ns,-\n0,1\n1,3\n").unit == ""
    assert read(text, "3").samples.tolist() == [2, 4]


@pytest.mark.parametrize("cell", ["#DIV/0!", "about 3.5", "(3.5)", "3.5-", "\uff13\uff0e\uff15"])
def test_a_spoilt_first_sample_is_not_taken_for_the_header(read, cell):
    with pytest.raises(InputError, match="line 2, column stress"):
        read(f"stress\n{cell}\n1\n2\n")


def test_a_row_of_statistics_is_no_sample(read):
    with pytest.raises(InputError, match="line 5, column time: 'Std dev'"):
        read("time,x\n0,1\n1,2\n2,1\nStd dev,0.58\n")


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("time,x\n0,1\n1,\n2,3\n", "1 of 3 samples are missing, the first on line 3"),
        ("time,x\n0,1\n1,-9999\n2,3\n", "-9999 on line 3"),
        ("time,x\n0,1\n2,2\n1,3\n", "backwards on line 4"),
    ],
)
def test_doubts_are_told(read, text, warning):
    assert warning in read(text).warnings[0]


@pytest.mark.parametrize(
    ("name", "column", "place", "skip"),
    [("sea.dat", None, 1, 0), ("strain_signal.txt", None, 0, 0), ("model_test_data.dat", "Roll", 7, 3)],
)
def test_measured_records(name, column, place, skip):
    path = public_data(f"response/{name}")
    expected = np.loadtxt(path, usecols=place, skiprows=skip)
    np.testing.assert_array_equal(read_record(path, column).samples, expected)

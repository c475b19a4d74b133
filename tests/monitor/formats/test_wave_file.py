import numpy as np
import pandas as pd
import pytest

from analysis.errors import InputError
from models.climate.sea_states import COLUMNS, significant_height
from monitor.formats.options import ReadOptions
from monitor.formats.wave_file import is_wave_file, read_wave_file, write_wave_file
from tests.support.data import public_data

NOON = "2026-01-05T12:00:00Z"
FULL = (
    "time,wind_speed,wind_from,current_speed,current_to,sea_hs,sea_tp,sea_from,swell_hs,swell_tz,swell_from\n"
    f"{NOON},12,250,0.4,30,3,7.5,260,4,11,10\n"
)
NORA10 = """ NORA10 DATA
                     TOTAL SEA          WIND SEA       SWELL
YEAR  M  D  H  W10  D10   HS   TP   TM DIRP DIRM   HS   TP DIRP   HS   TP DIRP
2001  7  1  0 14.0 200.  5.1 12.3  8.0 287. 250.  3.0  7.6 197.  4.0 12.3 287.
2001  7  1  3  1.0 360.  2.0 11.2  9.0 302. 300.  0.1  0.0 220.  2.0 11.2 302.
"""


@pytest.fixture
def save(tmp_path):
    def save(text):
        (tmp_path / "waves.csv").write_text(text, encoding="utf-8")
        return tmp_path / "waves.csv"

    return save


def known(states, row=0):
    return states[list(COLUMNS)].iloc[row].dropna().to_dict()


def test_the_plain_table(save):
    states = read_wave_file(save(FULL))
    assert list(states) == ["time", "simulated", *COLUMNS]
    assert (states["time"][0], states["simulated"][0]) == (pd.Timestamp(NOON), False)
    assert known(states) == pd.read_csv(save(FULL), index_col=0).iloc[0].to_dict()
    assert significant_height(states) == [5]


def test_going_to_turns_the_waves_but_not_wind_or_current(save):
    turned = known(read_wave_file(save(FULL), waves="to"))
    assert turned == known(read_wave_file(save(FULL))) | {"sea_from": 80, "swell_from": 190}


@pytest.mark.parametrize("name", ["sea_to", "to", "dir", "wave_direction", "wind_to", "current_from", "mwd"])
def test_a_direction_of_another_or_no_convention_is_refused(save, name):
    with pytest.raises(InputError, match=f"column {name} .*--waves to"):
        read_wave_file(save(f"time,hs,tp,{name}\n{NOON},2,8,90\n"))


@pytest.mark.parametrize("direction", ["", "NaN", "999", "-9999"])
def test_a_missing_direction_keeps_the_height(save, direction):
    states = read_wave_file(save(f"time,hs,tp,from\n{NOON},2,8,{direction}\n"), waves="to")
    assert known(states) == {"hs": 2, "tp": 8}
    assert significant_height(states) == [2]


def test_99_is_a_direction_unless_the_height_is_missing_too(save):
    states = read_wave_file(save(f"time,hs,tp,from\n{NOON},2,8,99\n2026-01-05T13:00Z,99.00,99.00,99\n"))
    assert states["from"].tolist() == [99]


def test_local_time_is_not_taken_for_utc(save):
    path = save("time,hs,tp\n2026-01-05 13:00,2,8\n2026-07-05 14:00,2,8\n")
    with pytest.raises(InputError, match=r"waves\.csv: line 2, column time: .*no time zone.*--timezone"):
        read_wave_file(path)
    assert read_wave_file(path, ReadOptions(timezone="Europe/Oslo"))["time"].dt.hour.tolist() == [12, 12]


@pytest.mark.parametrize(("stamp", "middle"), [("end", "11:45"), ("start", "12:15"), ("middle", "12:00")])
def test_a_stamp_says_which_instant_it_means(save, stamp, middle):
    states = read_wave_file(save(f"time,stamp,duration,hs,tp\n{NOON},{stamp},1800,2,8\n"))
    assert states["time"][0] == pd.Timestamp(f"2026-01-05 {middle}Z")


def test_rows_are_sorted_and_merged(save):
    rows = f"2026-01-05T15:00Z,3,9,,4\n{NOON},2,8,,4\n{NOON},,,10,4\n{NOON},2,8,,4\n"
    states = read_wave_file(save("time,hs,tp,wind_speed,sea_temp\n" + rows))
    assert [known(states, 0), known(states, 1)] == [{"hs": 2, "tp": 8, "wind_speed": 10}, {"hs": 3, "tp": 9}]


@pytest.mark.parametrize(
    ("header", "row", "cause"),
    [
        ("hs,tp", "250,8", "line 2, hs: 250 is outside 0 to 30 m"),
        ("hs,tp", "12,3", "line 2, hs: .*swapped"),
        ("hs,tp", "2,0.1", "line 2, hs: .*check the units"),
        ("hs,tp", "2,", "line 2, hs: .*no period"),
        ("hs,tp", ",", "every value is missing"),
        ("hs,tp", f"2,8\n{NOON},3,8", "line 2 and line 3 have the same time"),
        ("hs,tp (Hz)", "0.5,0.1", "column tp is in 'Hz', which cannot be converted to 's'"),
        ("hs,tp,wind_sped", "2,8,9", "column wind_sped looks like"),
        ("hs,tp,stamp", "2,8,end", "line 2, duration: "),
        ("L1,L2", "2,8", "no wave data that Hullwatch knows"),
    ],
)
def test_refusals(save, header, row, cause):
    with pytest.raises(InputError, match=rf"waves\.csv: .*{cause}"):
        read_wave_file(save(f"time,{header}\n{NOON},{row}\n"))


def test_nora10_tells_its_repeated_names_apart(save):
    states = read_wave_file(save(NORA10))
    assert known(states) == {
        "hs": 5.1, "tp": 12.3, "from": 287, "sea_hs": 3, "sea_tp": 7.6, "sea_from": 197,
        "swell_hs": 4, "swell_tp": 12.3, "swell_from": 287, "wind_speed": 14, "wind_from": 200,
    }  # fmt: skip
    assert significant_height(states).tolist() == [5, 2]  # the total is not counted on top of its parts
    calm = known(states, 1)
    assert (calm["sea_hs"], calm["wind_from"], {"sea_tp", "sea_from"} & set(calm)) == (0, 0, set())


def test_nora10_keeps_its_own_conventions(save):
    assert read_wave_file(save(NORA10), ReadOptions(timezone="Europe/Oslo"))["time"][0] == pd.Timestamp(
        "2001-07-01T00:00Z"
    )
    with pytest.raises(InputError, match="leave out --waves to"):
        read_wave_file(save(NORA10), waves="to")
    with pytest.raises(InputError, match="in this order"):
        read_wave_file(save(NORA10.replace("TP   TM", "TM   TP")))


def test_twelve_years_of_nora10():
    path = public_data("hindcast/nora10_1958_1969.txt")
    raw, states = np.loadtxt(path, skiprows=4), read_wave_file(path)
    assert states["time"].tolist() == list(
        pd.date_range("1958-01-01", "1969-12-31 21:00", freq="3h", tz="UTC")
    )
    names = ["wind_speed", "wind_from", "hs", "swell_hs", "swell_tp", "swell_from"]
    np.testing.assert_array_equal(states[names], raw[:, [8, 13, 16, 24, 25, 26]] % 360)
    has_sea = raw[:, 22] > 0
    np.testing.assert_array_equal(states.loc[has_sea, ["sea_hs", "sea_tp", "sea_from"]], raw[has_sea, 21:24])
    assert (states["sea_hs"][~has_sea] == 0).all()
    # Wind sea runs with the wind, so both columns follow one convention.
    assert np.cos(np.radians(states["sea_from"] - states["wind_from"])).mean() > 0.9


@pytest.mark.parametrize("name", ["out.csv", "out.csv.gz"])
def test_what_is_written_reads_back_exactly(save, tmp_path, name):
    states = read_wave_file(save(NORA10)).assign(simulated=[True, False], swell_hs=[1 / 3, 2])
    write_wave_file(tmp_path / name, states.assign(time=states["time"].dt.as_unit("s")))
    pd.testing.assert_frame_equal(read_wave_file(tmp_path / name), states, check_exact=True)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (FULL, True),
        (NORA10, True),
        (f"time,wind_speed,wind_from\n{NOON},5,90\n", True),
        (f"time,L1,heading,wind_speed\n{NOON},5,90,7\n", False),
        (f"time,L1\n{NOON},5\n", False),
    ],
    ids=["plain", "NORA10", "wind alone", "logger with wind", "logger"],
)
def test_wave_files_are_told_from_logger_files(save, text, expected):
    assert is_wave_file(save(text)) is expected

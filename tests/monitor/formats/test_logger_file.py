import csv
from datetime import UTC, datetime, timedelta

import numpy as np
import pandas as pd
import pytest

from analysis.errors import InputError
from monitor.formats import source, spacing
from monitor.formats.logger_file import read_logger_file, write_logger_file
from monitor.formats.options import NO_OPTIONS, ReadOptions
from monitor.samples.block import SECOND, Block
from tests.support.data import public_data

UNITS = {"L1": "microstrain", "P1": "bar"}
NOON = datetime(2026, 1, 5, 12, tzinfo=UTC)
START = int(NOON.timestamp()) * SECOND


@pytest.fixture
def read(tmp_path):
    def read(text, **options):
        given = {key: value for key, value in options.items() if value is not None}
        (tmp_path / "logger.csv").write_text(text, encoding="utf-8")
        return read_logger_file(tmp_path / "logger.csv", UNITS, NO_OPTIONS.updated(given, "test"))

    return read


def table(seconds, values=None, header="time,L1"):
    """Unless values are given, each row holds its own number."""
    rows = zip(seconds, range(len(seconds)) if values is None else values, strict=True)
    return header + "".join(f"\n{(NOON + timedelta(seconds=float(at))).isoformat()},{x}" for at, x in rows)


def runs(file):
    return [((block.start - START) / SECOND, block.rate, block.values[0].tolist()) for block in file.blocks]


def test_channels_are_found_by_name_and_others_listed(read):
    file = read("p1 [bar],Time,note,L1 (µε)\n1.5,2026-01-05T12:00:00Z,a,\n1.6,2026-01-05T12:00:00.1Z,b,7\n")
    (block,) = file.blocks
    assert (block.start, block.rate, block.channels, block.simulated) == (START, 10, ("L1", "P1"), False)
    np.testing.assert_array_equal(block.values, [[np.nan, 7], [1.5, 1.6]])
    assert file.ignored == ["note"]


@pytest.mark.parametrize(
    ("header", "stamp", "timezone"),
    [
        ("time", "2026-01-05T17:30:00+05:30", None),
        ("time", "2026-01-05 09:00:00 -0300", "Europe/Oslo"),
        ("timestamp", "2026/01/05 12:00 UTC", None),
        ("time", "20260105T120000Z", None),
        ("time", "2026-01-05 13:00:00", "Europe/Oslo"),
        ("time", "2026-01-05 9:00:00", "-03:00"),
        ("time (UTC)", "2026-01-05 12:00:00", None),
        ("time (UTC)", "2026-01-05 12:00:00", "Europe/Oslo"),
        ("date,time (UTC)", "2026-01-05,12:00:00", None),
        ("Time_UTC", "2026-1-5 12:00", None),
        ("Date/Time (UTC+1)", "2026.01.05 13.00.00", None),
        ("time", "2026-01-05 14:00:00 GMT+2", None),
        ("time", "20260105120000", "UTC"),
        ("time", "202601051200", "UTC"),
        ("time", "05-Jan-2026 12:00", "UTC"),
        ("time", '"Mon, 5 January 2026 13:00:00 +0100"', None),
        ("time", '"Jan 5, 2026 12:00 PM"', "UTC"),
        ("time", "2026-01-05 12:00:00 AM", "-12:00"),
        ("time", "2026-01-05 1:00:00 pm", "+01:00"),
        ("time", "2026-01-05 24:00:00", "+12:00"),
        ("Year,Month,Day,Hour,Minute", "2026,1,5,12,0", "UTC"),
    ],
)
def test_spellings_of_noon(read, header, stamp, timezone):
    assert runs(read(f"{header},L1\n{stamp},4\n", timezone=timezone, rate=1)) == [(0, 1, [4])]


@pytest.mark.parametrize(
    ("stamp", "timezone", "cause"),
    [
        ("2026-01-05 12:00:00", None, "no time zone.*--timezone"),
        ("05/01/2026 12:00:00", "UTC", "day or the month first"),
        ("1767614400", "UTC", "is a number"),
        ("2026-02-30T12:00:00Z", None, "no valid time"),
        ("2026-01-05", "UTC", "no time of day"),
        ("2026-10-25 02:30:00", "Europe/Oslo", "clocks change"),
        ("2026-03-29 02:30:00", "Europe/Oslo", "clocks change"),
    ],
)
def test_a_doubtful_time_is_not_guessed(read, stamp, timezone, cause):
    with pytest.raises(InputError, match=rf"logger\.csv: line 2, column time: .*{cause}"):
        read(f"time,L1\n{stamp},4\n", timezone=timezone, rate=1)


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        (
            table([0, 1], header="time,L1 [MPa]"),
            {},
            "column L1 is in 'MPa', which cannot be converted to 'microstrain'",
        ),
        (table([0, 1], header="time,L1\n,MPa"), {}, "column L1 is in 'MPa'"),
        (table([0, 1], header="time,gauge"), {}, "no column is a channel.*L1, P1"),
        (table([0, 1], header="when,L1"), {}, "no column 'time'"),
        ("L1\n1\n2\n", {"rate": 2}, "Give --start TIME, or"),
        ("L1\n1\n\n2\n", {"rate": 2, "start": NOON}, "no sample just above line 4"),
        ("L1\n1\n2\n", {"rate": 2, "start": "2026-01-05 12:00"}, "--start: .*no time zone"),
        ("time,L1\n0,1\n1,2\n", {"start": NOON}, "--read units.time=s"),
        ("time,L1\n12:00:00,1\n", {"timezone": "UTC"}, "has no date"),
        (table([0, 1]), {"start": NOON}, "has its own dates"),
        (table([0, 1], header="time,L1 [mV]"), {"units": {"L1": "strain"}}, "the file has L1 in 'mV'"),
        (table([0]), {}, "--rate"),
        (table(range(50)), {"rate": 10}, "do not fit 10 Hz"),
        (table([0, 1]), {"rate": 0}, "positive"),
        (table([0, 1]), {"timezone": "Oslo"}, "unknown time zone 'Oslo'"),
        (table(np.random.default_rng(1).uniform(0.2, 1.8, 200).cumsum()), {}, "not evenly spaced"),
    ],
    ids=lambda value: value if isinstance(value, str) and "\n" not in value else "",
)
def test_refusals(read, text, options, cause):
    with pytest.raises(InputError, match=cause):
        read(text, **options)


@pytest.mark.parametrize(
    ("header", "stamp", "options"),
    [
        ("time", "05/01/2026 12:00", {"dates": "day-first"}),
        ("time", "1/5/26 12:00 PM", {"dates": "month-first"}),
        ("time", "26-01-05 12:00", {"dates": "year-first"}),
        ("time", "2026010512", {"dates": "year-first"}),
        ("date,time", "5.1.2026,12:00:00", {"dates": "day-first"}),
        ("time", "1767614400", {"epoch": "unix"}),
        ("time", "1767614400000", {"epoch": "unix-ms"}),
        ("time", "46027.5", {"epoch": "excel"}),
        ("time [min]", "30", {"start": "2026-01-05 11:30"}),
        ("Zeit", "2026-01-05 12:00", {"columns": {"time": "zeit"}}),
    ],
)
def test_an_option_settles_the_time(read, header, stamp, options):
    assert runs(read(f"{header},L1\n{stamp},4\n", timezone="UTC", rate=1, **options)) == [(0, 1, [4])]


@pytest.mark.parametrize("days", [("12/01", "13/01"), ("01/12", "01/13")])
def test_a_day_above_12_tells_the_order(read, days):
    text = f"time (UTC),L1\n{days[0]}/2026 23:59:59,1\n{days[1]}/2026 00:00:00,2\n"
    assert runs(read(text)) == [(7.5 * 86_400 - 1, 1, [1, 2])]


def test_a_file_without_times(read):
    assert runs(read("5\nNaN\n7\n", start=NOON, rate=4, columns={"L1": 1}))[0][:2] == (0, 4)


def test_known_units_are_converted(read):
    text = "time,Gauge,P1 [psi]\n2026-01-05T12:00:00Z,0.00025,14.5037738\n"
    (block,) = read(text, rate=1, columns={"L1": "Gauge"}, units={"L1": "strain"}).blocks
    assert block.values[:, 0] == pytest.approx([250, 1])


def test_a_mapping_that_fits_no_column_is_told(read):
    assert read(table([0, 1]), columns={"P1": "Presure"}).notes == ["there is no column 'Presure' for P1"]


def test_codes_are_missing_samples(read):
    swell = np.round(1500 * np.sin(np.arange(200) / 20))
    values = np.where(np.arange(200) == 30, -999, swell)  # within the range, but no wave jumps there
    file = read(table(range(200), values))
    np.testing.assert_array_equal(file.blocks[0].values[0], np.where(values == swell, swell, np.nan))
    assert "-999 on line 32" in file.notes[0]
    assert np.isnan(read(table([0, 1], [-9999, -9999])).blocks[0].values).all()


@pytest.mark.parametrize("suffix", ["xlsx", "parquet"])
def test_binary_tables_with_their_own_dates(tmp_path, suffix):
    frame = pd.DataFrame(
        {"time": pd.date_range("2026-01-05 23:59:59", periods=20, freq="100ms"), "L1": range(20)}
    )
    path = tmp_path / f"logger.{suffix}"
    frame.to_excel(path, index=False) if suffix == "xlsx" else frame.to_parquet(path)
    file = read_logger_file(path, UNITS, ReadOptions(timezone="+12:00"))
    assert runs(file) == [(-1, 10, list(range(20)))]


@pytest.mark.parametrize(("rate", "tick"), [(128, 0.001), (12.5, 1), (20, 1), (10, 1e-6)])
def test_a_file_read_in_parts_has_the_times_of_the_whole(read, monkeypatch, rate, tick):
    monkeypatch.setattr(source, "PIECE", 20_000)
    monkeypatch.setattr(spacing, "_ENOUGH", 200)
    seconds = np.arange(3000) / rate
    blocks = read(table(np.floor(seconds / tick + 1e-6) * tick)).blocks
    assert len(blocks) > 3
    assert np.concatenate([block.values[0] for block in blocks]).tolist() == list(range(3000))
    times = np.concatenate([block.times() for block in blocks]) - START
    np.testing.assert_allclose(times / SECOND, seconds, rtol=0, atol=1e-8)


@pytest.mark.parametrize("name", ["TestLogger_Hourly_1.dat", "test_raw_SlimTableMem1.txt"])
def test_measured_toa5(name):
    path = public_data(f"loggers/{name}")
    expected = pd.read_csv(path, skiprows=[0, 2, 3], na_values="NAN", index_col=0, parse_dates=True)
    expected = expected.select_dtypes("number")
    with path.open() as file:
        _, names, units = list(csv.reader(file))[:3]
    units = {name: unit for name, unit in zip(names, units, strict=True) if name in expected}
    with pytest.raises(InputError, match="--timezone"):
        read_logger_file(path, units)
    blocks = read_logger_file(path, units, ReadOptions(timezone="-02:00", missing=("none",))).blocks
    times = np.concatenate([block.times() for block in blocks])
    np.testing.assert_array_equal(times, expected.index.as_unit("ns").asi8 + 7200 * SECOND)
    np.testing.assert_array_equal(np.hstack([block.values for block in blocks]).T, expected)


def test_toa5_words_and_units(read):
    head = '"TOA5","deck"\n"TIMESTAMP","RECORD","S(1)","S(2)"\n"TS","RN","mm/m",""\n"","","Smp","Smp"\n'
    cells = ("0.5", '"NAN"', '"-INF"', "-7999", "0.25")
    rows = "".join(f'"2026-01-05 12:00:0{i}",{i},{cell},0\n' for i, cell in enumerate(cells))
    (block,) = read(head + rows, timezone="UTC", columns={"L1": "S(1)"}).blocks
    np.testing.assert_allclose(block.values[0], [500, np.nan, np.nan, np.nan, 250])


def test_measured_records_with_elapsed_time():
    path = public_data("response/model_test_data.dat")
    (block,) = read_logger_file(path, {"roll": "rad"}, ReadOptions(start=NOON.isoformat())).blocks
    seconds, roll = np.loadtxt(path, skiprows=3, usecols=(0, 7)).T
    np.testing.assert_allclose((block.times() - START) / SECOND, seconds, atol=1e-5)
    np.testing.assert_allclose(block.values[0], np.radians(roll))


def test_a_code_among_values_of_its_size_is_a_sample(read):
    assert runs(read(table([0, 1, 2], [-950, -999, 400]))) == [(0, 1, [-950, -999, 400])]


def test_a_gap_starts_a_block(read):
    assert runs(read(table([0, 0.5, 1, 2, 2.5]))) == [(0, 2, [0, 1, 2]), (2, 2, [3, 4])]


def test_order_and_repeats_do_not_matter(read):
    seconds = np.random.default_rng(2).permutation([*range(30), *range(10, 20)])
    assert runs(read(table(seconds, seconds))) == [(0, 1, list(range(30)))]


def test_two_values_for_one_time_are_both_passed_on(read):
    assert runs(read(table([0, 1, 1, 2, 3]))) == [(0, 1, [0, 1, 3, 4]), (1, 1, [2])]


@pytest.mark.parametrize("rate", [3, 12.5, 64, 128, 1 / 60])
def test_stamps_rounded_to_milliseconds_give_the_true_rate(read, rate):
    assert runs(read(table(np.round(np.arange(600) / rate, 3)))) == [(0, rate, list(range(600)))]


def test_a_change_of_rate(read):
    blocks = read(table([*np.arange(100) / 10, *range(10, 40)])).blocks
    assert [block.rate for block in blocks] == [10, 1]
    times = np.concatenate([block.times() for block in blocks]) - START
    assert times.tolist() == [*range(0, 10 * SECOND, SECOND // 10), *range(10 * SECOND, 40 * SECOND, SECOND)]


def test_a_drifting_clock_is_followed(read):
    seconds = np.arange(5000) * 0.10003 + np.random.default_rng(3).uniform(0, 0.004, 5000)
    blocks = read(table(seconds)).blocks
    assert np.concatenate([block.values[0] for block in blocks]).tolist() == list(range(5000))
    times = np.concatenate([block.times() for block in blocks]) - START
    np.testing.assert_allclose(times / SECOND, seconds, rtol=0, atol=0.05)


def test_rows_that_share_whole_seconds_are_spread(read):
    """The logger starts at 0.7 s, and is off from 6 s to 9 s."""
    tenths = np.array([*range(7, 60), *range(90, 135)])
    expected = [(0.7, 10, list(range(7, 60))), (9, 10, list(range(90, 135)))]
    assert runs(read(table(tenths // 10, tenths))) == expected
    assert runs(read(table(tenths[::-1] // 10, tenths[::-1]))) == expected


def test_overlapping_exports_with_whole_seconds(read):
    tenths = np.array([*range(55), *range(30, 100)])
    assert runs(read(table(tenths // 10, tenths))) == [(0, 10, list(range(100)))]


@pytest.mark.parametrize(("name", "rate"), [("a.csv", 10), ("a.csv.gz", 3), ("a.csv", 0.1), ("a.csv", 1024)])
def test_what_is_written_reads_back_exactly(tmp_path, name, rate):
    values = np.random.default_rng(4).normal(size=(2, 300))
    values[:, :3] = values[1, 50] = np.nan
    written = [
        Block(START + 1234, rate, ("L1", "P1"), values),
        Block(START + 9000 * SECOND, rate, ("L1", "P1"), values * 1e-9, simulated=True),
    ]
    write_logger_file(tmp_path / name, reversed(written))
    file = read_logger_file(tmp_path / name, UNITS)
    assert file.ignored == []
    for block, original in zip(file.blocks, written, strict=True):
        assert (block.start, block.rate, block.simulated) == (original.start, rate, original.simulated)
        np.testing.assert_array_equal(block.values, original.values)
    assert list(pd.read_csv(tmp_path / name)) == ["time", "L1", "P1", "simulated"]


@pytest.mark.parametrize("minute", [30, 40])
def test_measured_bridge_strains(minute):
    path = public_data(f"response/bridge_fbg/20220901-10{minute} 02-SCB.txt.gz")
    expected = pd.read_csv(path, sep="\t").iloc[:, 4:]
    file = read_logger_file(path, dict.fromkeys(expected, "microstrain"))
    (block,) = file.blocks
    assert block.start == datetime(2022, 9, 1, 8, minute, tzinfo=UTC).timestamp() * SECOND
    assert (block.rate, len(block.channels), file.ignored) == (20, 72, ["Linenumber", "Error status"])
    np.testing.assert_array_equal(block.values.T, expected)

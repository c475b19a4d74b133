from datetime import UTC, datetime, timedelta

import numpy as np
import pandas as pd
import pytest

from analysis.errors import InputError
from monitor.formats.logger_file import read_logger_file, write_logger_file
from monitor.formats.options import NO_OPTIONS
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
        (table([0, 1], header="time,L1 [MPa]"), {}, "column L1 is in 'MPa', but .* 'microstrain'"),
        (table([0, 1], header="time,L1\n,MPa"), {}, "column L1 is in 'MPa'"),
        (table([0, 1], header="time,gauge"), {}, "no column is a channel.*L1, P1"),
        (table([0, 1], header="when,L1"), {}, "no column 'time'"),
        (table([0, 1, 2], [5, -9999, 7]), {}, "line 3, column L1: -9999 looks like a code"),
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

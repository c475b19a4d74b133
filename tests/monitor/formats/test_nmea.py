import numpy as np
import pandas as pd
import pytest

from analysis.errors import InputError
from monitor.formats.logger_file import read_logger_file
from monitor.formats.options import read_options
from tests.support.data import public_data
from tests.support.monitoring import START_NS
from tests.support.nmea import log, sentence

UNITS = {"heading": "deg", "roll": "deg", "pitch": "deg", "heave": "m"}


@pytest.fixture
def read(tmp_path):
    def read(text, *options):
        (tmp_path / "gyro.log").write_text(text)
        return read_logger_file(tmp_path / "gyro.log", UNITS, read_options(options))

    return read


def series(file, name):
    blocks = [block for block in file.blocks if name in block.channels]
    times = np.concatenate([block.times() for block in blocks])
    return times, np.concatenate([block.values[block.channels.index(name)] for block in blocks])


def test_motions_come_in_our_axes(read):
    """Port side up, bow up and 0.4 m down; we count pitch bow down and heave up."""
    (block,) = read(log(*((at, "PSXN,23,1.5,2.5,350.0,0.4") for at in range(3)))).blocks
    assert dict(zip(block.channels, block.values[:, 0], strict=True)) == {
        "heading": 350, "roll": 1.5, "pitch": -2.5, "heave": -0.4,
    }  # fmt: skip


def test_what_the_instrument_calls_invalid_is_missing(read):
    attitude = "PSXN,23,1,1,1,1"
    file = read(
        log((0, attitude), (1, "PSXN,20,0,2,0,0"), (1, attitude), (2, "PSXN,20,0,0,0,2"), (2, attitude))
    )
    assert np.isnan(series(file, "heave")[1]).tolist() == [False, True, False]
    assert np.isnan(series(file, "roll")[1]).tolist() == [False, False, True]
    file = read(log((0, "HETHS,10,A"), (1, "HETHS,10,V"), (2, "HETHS,,A"), (3, "HETHS,999,A")))
    np.testing.assert_array_equal(series(file, "heading")[1], [10, np.nan, np.nan, np.nan])


def test_spoilt_lines_are_left_out_and_told(read):
    lines = log(*((at, f"HEHDT,{100 + at},T") for at in range(12))).splitlines()
    lines[3], lines[5], lines[7] = lines[3].replace("103", "108"), lines[5][:-3], "\xe9\x07 noise"
    file = read("\n".join(lines))
    assert series(file, "heading")[1].tolist() == [100, 101, 102, 104, 106, 108, 109, 110, 111]
    assert file.notes == ["left out 3 damaged lines or wrong checksums, the first on line 4"]


@pytest.mark.parametrize(
    ("prefix", "options"),
    [
        ("gyr1 2026-01-05T23:00:0{}Z ", []),
        ("[2026-01-06 00:00:0{}+01:00] ", []),
        ("01/05/2026,23:00:0{}.000,", ["dates=month-first", "timezone=UTC"]),
        ("176765400{}\t", ["epoch=unix"]),
        (None, []),
    ],
)
def test_ways_of_stamping(read, prefix, options):
    before = [
        prefix.format(at) if prefix else sentence(f"GPZDA,23000{at}.00,05,01,2026,,") + "\n"
        for at in range(3)
    ]
    (block,) = read("".join(text + sentence("HEHDT,7,T") + "\n" for text in before), *options).blocks
    assert (block.start, block.rate, len(block)) == (START_NS, 1, 3)


def test_two_compasses_are_asked_about(read):
    text = log(*((at, body) for at in range(3) for body in ("HEHDT,10,T", "GPHDT,11,T")))
    with pytest.raises(InputError, match="GPHDT/heading and HEHDT/heading"):
        read(text)
    assert series(read(text, "columns.heading=HEHDT/heading"), "heading")[1].tolist() == [10] * 3
    assert series(read(text, "ignore=HEHDT"), "heading")[1].tolist() == [11] * 3


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (sentence("HEHDT,7,T"), "has no times"),
        (log((0, "HCHDM,7,M")), "no sound sentence.*it has HCHDM"),
        (log((0, "WIMWV,10,R,5,M,A")), "--read wind_height"),
    ],
)
def test_refusals(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def measured(name, address):
    path = public_data(f"loggers/{name}")
    rows = [line.split("*")[0].split(",") for line in path.read_text().splitlines() if address in line]
    return path, pd.to_datetime([row[0].split()[0] for row in rows]).as_unit("ns").asi8, rows


@pytest.mark.parametrize(
    ("name", "address", "channel", "place", "sign"),
    [
        ("NBP1406_gyr1-2014-08-01", "HEHDT", "heading", 1, 1),
        ("NBP1406_seap-2014-08-01", "GPHDT", "heading", 1, 1),
        ("NBP1406_seap-2014-08-01", "PSXN,23", "roll", 2, 1),
        ("NBP1406_seap-2014-08-01", "PSXN,23", "pitch", 3, -1),
        ("NBP1406_seap-2014-08-01", "PSXN,23", "heave", 5, -1),
    ],
)
def test_measured_heading_and_motions(name, address, channel, place, sign):
    path, stamps, rows = measured(name, address)
    file = read_logger_file(path, UNITS)
    times, values = series(file, channel)
    assert (values.tolist(), file.notes) == ([sign * float(row[place]) for row in rows], [])
    assert np.abs(times - stamps).max() < np.median(np.diff(stamps)) / 2


def test_measured_wind():
    path, stamps, rows = measured("SKQ201822S_wind_mast_port-2018-12-06", "WIMWV")
    file = read_logger_file(path, UNITS, read_options(["wind_height=10"]))
    (times, ahead), (_, starboard) = series(file, "nmea_wind_ahead"), series(file, "nmea_wind_starboard")
    expected = [float(row[3]) * 0.514444 * np.exp(1j * np.radians(float(row[1]))) for row in rows]
    np.testing.assert_allclose(ahead + 1j * starboard, expected, atol=2e-4)
    assert np.abs(times - stamps).max() < 0.13e9

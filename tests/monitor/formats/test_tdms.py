import numpy as np
import pytest
from nptdms import ChannelObject, TdmsFile, TdmsWriter

from analysis.errors import InputError
from monitor.formats.logger_file import read_logger_file
from monitor.formats.options import ReadOptions, read_options
from tests.support.data import public_data

NOON = np.datetime64("2026-01-05T12:00:00", "us")
UNITS = {"L1": "microstrain", "P1": "bar"}


def saved(tmp_path, *channels):
    with TdmsWriter(tmp_path / "deck.tdms") as writer:
        writer.write_segment([ChannelObject(*channel) for channel in channels])
    return tmp_path / "deck.tdms"


def series(file, name):
    blocks = [block for block in file.blocks if name in block.channels]
    times = np.concatenate([block.times() for block in blocks])
    return times, np.concatenate([block.values[block.channels.index(name)] for block in blocks])


def seconds(times):
    return (times.view("M8[ns]") - NOON) / np.timedelta64(1, "s")


def test_waveforms_keep_their_own_start_rate_and_unit(tmp_path):
    fast = {"wf_start_time": NOON, "wf_increment": 0.05, "unit_string": "strain"}
    slow = {"wf_start_time": NOON, "wf_start_offset": 3.0, "wf_increment": 2.0, "unit_string": "kPa"}
    path = saved(tmp_path, ("a", "L1", np.arange(2500) * 1e-6, fast), ("a", "P1", np.array([100, 150]), slow))
    file = read_logger_file(path, UNITS, ReadOptions(timezone="Europe/Oslo"))
    (times, strain), (instants, pressure) = series(file, "L1"), series(file, "P1")
    np.testing.assert_allclose([seconds(times) * 20, strain], [np.arange(2500)] * 2)
    np.testing.assert_allclose([seconds(instants), pressure], [[3, 5], [1, 1.5]])


def test_a_start_in_1904_is_no_date(tmp_path):
    facts = {"wf_start_time": np.datetime64("1904-01-01", "us"), "wf_increment": 0.5, "wf_start_offset": 2.0}
    path = saved(tmp_path, ("a", "L1", np.arange(3.0), facts))
    with pytest.raises(InputError, match="--start"):
        read_logger_file(path, UNITS)
    times, _ = series(read_logger_file(path, UNITS, ReadOptions(start=f"{NOON}Z")), "L1")
    assert seconds(times).tolist() == [2, 2.5, 3]


def test_one_name_in_two_groups_is_asked_about(tmp_path):
    facts = {"wf_start_time": NOON, "wf_increment": 1.0}
    path = saved(tmp_path, ("raw", "L1", np.zeros(2), facts), ("scaled", "L1", np.ones(2), facts))
    with pytest.raises(InputError, match=r"raw/L1 and scaled/L1.*--read columns\.L1=raw/L1"):
        read_logger_file(path, UNITS)
    file = read_logger_file(path, UNITS, read_options(["columns.L1=scaled/L1"]))
    assert series(file, "L1")[1].tolist() == [1, 1]


def test_a_file_cut_anywhere_gives_its_samples_or_a_message(tmp_path):
    path = saved(tmp_path, ("a", "L1", np.arange(20.0), {"wf_start_time": NOON, "wf_increment": 1.0}))
    whole = path.read_bytes()
    for size in range(4, len(whole), 9):
        path.write_bytes(whole[:size])
        try:
            file = read_logger_file(path, UNITS)
        except InputError:
            continue
        values = series(file, "L1")[1].tolist()
        assert (values, "cut short" in file.notes[0]) == (list(range(len(values))), True)


def test_measured_file_with_a_time_channel():
    path = public_data("loggers/data.tdms")
    clock, *channels = TdmsFile.read(path)["Wagon 55"].channels()
    file = read_logger_file(path, {channel.name: "V" for channel in channels})
    for channel in channels:
        times, values = series(file, channel.name)
        np.testing.assert_array_equal(values, channel[:])
        assert np.abs(times - clock[:].astype("M8[ns]").view(np.int64)).max() < 5e6  # half a sample


def test_measured_file_with_mixed_rates():
    path = public_data("loggers/good_tdms_2.tdms")
    channels = [channel for group in TdmsFile.read(path).groups() for channel in group.channels()]
    units = {channel.name: channel.properties["unit_string"] for channel in channels}
    with pytest.raises(InputError, match=r"--start.*2022-06-04T00:02:00"):
        read_logger_file(path, units)
    file = read_logger_file(path, units, ReadOptions(start=f"{NOON}Z"))
    for channel in channels:
        times, values = series(file, channel.name)
        np.testing.assert_array_equal(values, channel[:])
        np.testing.assert_allclose(
            seconds(times), np.arange(len(channel)) * channel.properties["wf_increment"]
        )

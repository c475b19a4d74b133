import sqlite3
from itertools import permutations

import numpy as np
import pandas as pd
import pytest

from monitor.formats import source, spacing
from monitor.formats.options import read_options
from monitor.samples.block import DAY
from monitor.samples.sea_records import read_sea_states
from monitor.service.catch_up import catch_up
from monitor.service.importer import Refused, import_file
from tests.support.monitoring import ONE_GAUGE, START, START_NS, Monitored, peer_range3, strain, write_vessel
from tests.support.nmea import log

GYRO = ONE_GAUGE + '[sensors.heading]\nkind = "heading"\nunit = "deg"\n'


def logger_text(values, header="time,L1"):
    times = pd.date_range(START, periods=len(values), freq="500ms")
    return header + "".join(f"\n{time.isoformat()},{x}" for time, x in zip(times, values, strict=True))


def bring(monitored, text, *options):
    path = monitored.vessel_path.with_name("logger.txt")
    path.write_text(text)
    with monitored.opened() as (folder, project):
        imported = import_file(folder, project.vessel, path, read_options(options), None)
        catch_up(folder, project)
    return imported


def stored(monitored):
    with monitored.opened() as (folder, _):
        return folder.store.read_blocks(START_NS - DAY, START_NS + DAY)


def winds(monitored):
    with monitored.opened() as (folder, _):
        states = read_sea_states(folder.store, START_NS - DAY, START_NS + DAY)
    minutes = [(time - START).total_seconds() / 60 for time in states["time"]]
    return np.column_stack([minutes, states["wind_speed"], states["wind_from"]])


@pytest.fixture
def in_parts(monkeypatch):
    monkeypatch.setattr(source, "PIECE", 20_000)
    monkeypatch.setattr(spacing, "_ENOUGH", 200)


def test_a_file_in_parts_counts_as_a_whole_and_only_once(tmp_path, in_parts):
    monitored, values = Monitored(write_vessel(tmp_path), tmp_path / "data"), strain(2400)
    dumps = []
    for _ in range(2):
        assert bring(monitored, logger_text(values)).records == len(values)
        total = monitored.take().channels["L1"]
        assert (total.samples, total.sum_range3) == (len(values), pytest.approx(peer_range3(values)))
        link = sqlite3.connect(tmp_path / "data" / "store.sqlite")
        dumps.append((list(link.iterdump()), sorted((tmp_path / "data").rglob("*.parquet"))))
        link.close()
    assert dumps[0] == dumps[1]


@pytest.mark.parametrize("cell", ["oops", "1e30"])
def test_a_fault_at_the_end_leaves_nothing_behind(tmp_path, in_parts, cell):
    monitored = Monitored(write_vessel(tmp_path), tmp_path / "data")
    with pytest.raises(Refused, match=r"logger\.txt: .*L1"):
        bring(monitored, logger_text([*strain(1500), cell]))
    assert stored(monitored) == []


def test_a_unit_is_not_converted_on_top_of_a_gain(tmp_path):
    vessel = ONE_GAUGE.replace('unit = "microstrain"', 'unit = "microstrain"\ngain = 1e6')
    monitored = Monitored(write_vessel(tmp_path, vessel), tmp_path / "data")
    text = logger_text([0, 1e-4, 0], "time,L1 [strain]")
    with pytest.raises(Refused, match=r"units\.L1=raw"):
        bring(monitored, text)
    bring(monitored, text, "units.L1=raw")
    assert monitored.take().channels["L1"].sum_range3 == pytest.approx(100**3)


def test_true_wind_whichever_file_comes_first(tmp_path):
    """She swings across north, from 340 to 20, in a steady 20 knots from 30 degrees at 40 m."""
    headings = {at: 340 + at / 30 for at in range(0, 1200, 2)}
    gyro = log(*((at, f"HEHDT,{heading % 360:.2f},T") for at, heading in headings.items()))
    wind = [(at, f"WIMWV,{(30 - heading) % 360:.2f},R,20,N,A") for at, heading in headings.items()]
    speed = 20 * 0.514444 * 0.25**0.12
    for number, texts in enumerate(list(permutations([gyro, log(*wind[:400]), log(*wind[400:])]))[::2]):
        monitored = Monitored(write_vessel(tmp_path, GYRO), tmp_path / f"data{number}")
        notes = [note for text in texts for note in bring(monitored, text, "wind_height=40").notes]
        np.testing.assert_allclose(winds(monitored), [[5, speed, 30], [15, speed, 30]], atol=0.01)
        assert any("wait for the heading" in note for note in notes) == (texts[0] != gyro)


@pytest.mark.parametrize(
    ("bodies", "expected"),
    [
        (["WIMWD,250,T,255,M,,N,8,M", "WIMWV,10,R,3,M,A"], [[5, 8, 250]]),
        (["WIMWV,270,T,36,K,A", "HEHDT,100,T"], [[5, 10, 10]]),
        (["WIMWV,270,R,36,K,V", "HEHDT,100,T"], []),
        (["WIMWV,270,R,36,K,A", "HEHDT,100,T", "GPVTG,100,T,,M,6.0,N,,K,A"], []),
    ],
)
def test_kinds_of_wind(tmp_path, bodies, expected):
    monitored = Monitored(write_vessel(tmp_path, GYRO), tmp_path / "data")
    bring(monitored, log(*((at, body) for at in range(0, 600, 5) for body in bodies)), "wind_height=10")
    assert winds(monitored).tolist() == expected

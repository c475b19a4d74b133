"""What earlier versions stored still opens, and what later ones store is refused."""

import gzip
import json
import shutil
import sqlite3
import zipfile
from contextlib import closing
from urllib.request import urlopen

import numpy as np
import pyarrow.parquet as pq
import pytest

from analysis.errors import InputError
from monitor.access.users import read_users
from monitor.alarms.record import AlarmRecord
from monitor.formats.vessel_file import read_vessel
from monitor.ledger.design_file import read_design, read_sensitivities
from monitor.ledger.virtual_sensors import read_virtual_sensors
from monitor.quality.rulings import read_rulings
from monitor.samples.block import DAY
from monitor.service.folder import DataFolder
from monitor.stores.influx import InfluxStore
from monitor.stores.influx_link import InfluxLink
from monitor.stores.packing import pack, unpack
from tests.support.data import ROOT
from tests.support.keeping import altered, answer, command
from tests.support.monitoring import DAMAGE_PER_RANGE3, START_NS, block, peer_range3

FIXTURES = sorted((ROOT / "tests" / "fixtures").glob("format*"))
LATEST = FIXTURES[-1]


def assert_totals(fixture, data, *options):
    values, status = (
        np.loadtxt(fixture / "L1.txt"),
        answer("status", fixture / "vessel.toml", "--data", data, *options),
    )
    assert status["channels"]["L1"]["samples"] == len(values)
    assert status["channels"]["L1"]["sum_range3"] == pytest.approx(peer_range3(values))
    deck, side = (status["hotspots"][name]["sources"]["measured"] for name in ("deck", "side"))
    assert deck["damage"] == pytest.approx(peer_range3(values) * DAMAGE_PER_RANGE3)
    assert side["hours"] == pytest.approx(
        120 / 3600
    )  # its samples have expired, so its recipe must still fit
    return status


def assert_files(fixture, data, *, ashore=False):
    assert [ruling.by for ruling in read_rulings(data)] == ["fixture"]
    assert read_virtual_sensors(data, read_vessel(fixture / "vessel.toml")).of("hot_spot", "deck")
    if not ashore:
        assert [(user.name, user.role) for user in read_users(data)] == [("kari", "engineer")]
        with AlarmRecord(data) as alarms, DataFolder(data, "fixture") as folder:
            assert alarms.open()
            assert [kept.payload for kept in folder.set_aside] == [b"not JSON"]


@pytest.fixture
def data(tmp_path):
    shutil.unpack_archive(LATEST / "folder.zip", tmp_path)
    return tmp_path


@pytest.mark.parametrize("fixture", FIXTURES, ids=lambda path: path.name)
class TestEarlierVersions:
    def test_a_data_folder(self, fixture, tmp_path):
        shutil.unpack_archive(fixture / "folder.zip", tmp_path)
        assert_totals(fixture, tmp_path)
        assert_files(fixture, tmp_path)
        (tmp_path / "journal.sqlite").unlink()
        assert_totals(fixture, tmp_path)

    def test_influxdb(self, fixture, tmp_path, influx):
        url = influx.new_database()
        database = url.rpartition("/")[2]
        urlopen(f"{influx.url}/query", f"q=CREATE DATABASE {database}".encode()).close()
        urlopen(
            f"{influx.url}/write?db={database}", gzip.decompress((fixture / "influx.txt.gz").read_bytes())
        ).close()
        with zipfile.ZipFile(fixture / "folder.zip") as folder:
            folder.extract("rulings.json", tmp_path)
        assert_totals(fixture, tmp_path, "--influx", url)

    def test_a_backup(self, fixture, tmp_path):
        command("restore", fixture / "backup.hwb", "--data", tmp_path)
        assert_totals(fixture, tmp_path)
        assert_files(fixture, tmp_path)

    def test_results_for_the_shore(self, fixture, tmp_path):
        assert not command(
            "import", fixture / "vessel.toml", fixture / "results.hwr", "--data", tmp_path
        ).stderr.count("Warning")
        assert_totals(fixture, tmp_path)
        assert_files(fixture, tmp_path, ashore=True)


def refused():
    return pytest.raises(InputError, match="format 99 needs a newer Hullwatch")


@pytest.mark.parametrize(
    "name",
    [
        *(
            f"{name}.json"
            for name in ("folder", "rulings", "users", "virtual_sensors", "design", "sensitivity")
        ),
        *(f"{name}.sqlite" for name in ("store", "journal", "set_aside", "alarms")),
    ],
)
def test_a_newer_file_in_the_folder(data, name):
    if name.endswith(".json"):
        (data / name).write_text(json.dumps({"format": 99}))
    else:
        with closing(sqlite3.connect(data / name)) as link:
            link.execute("PRAGMA user_version = 99")
    with refused() as refusal:
        assert_files(LATEST, data)
        read_design(data, "any")
        read_sensitivities(data, "any")
    assert name in str(refusal.value)


def test_a_newer_archive(data):
    file = min(data.rglob("*.parquet"))
    pq.write_table(pq.ParquetFile(file).read().replace_schema_metadata({"hullwatch.format": "99"}), file)
    with refused(), DataFolder(data, "fixture") as folder:
        folder.store.read_blocks(START_NS, START_NS + 3 * DAY)


def test_newer_packed_data():
    with refused():
        unpack(b"HW" + bytes([99]) + pack({}, {})[3:])


def test_nothing_is_written_into_a_newer_influxdb(influx):
    link = InfluxLink(url := influx.new_database())
    link.ensure_database()
    link.write(["samples,vessel=one format=1i 0", "samples,vessel=one format=99i 1"])
    with refused():
        InfluxStore(url, "one").write_blocks([block([1, 2])])


def test_a_newer_backup_and_newer_results(tmp_path):
    for name, words in (("backup.hwb", ["restore"]), ("results.hwr", ["import", LATEST / "vessel.toml"])):
        newer = altered(LATEST / name, tmp_path / name, lambda header, _: header.update(format=99))
        with refused():
            command(*words, newer, "--data", tmp_path / words[0])

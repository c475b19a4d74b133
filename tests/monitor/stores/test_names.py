"""Names stay text in line protocol, InfluxQL, SQL and file paths."""

from monitor.service.folder import DataFolder
from monitor.stores.contract import Record
from tests.support.monitoring import SECOND, START_NS, block

NAMES = ("x/../../y #+(1)", "a,b=c d", "' OR '1'='1", '"; DROP TABLE records; --', "$vessel", "Åse %s {0}")


def test_names_come_back_as_they_went_in(tmp_path, influx_url):
    with DataFolder(tmp_path / "a" / "data", "small", influx_url, create=True) as folder:
        store, end = folder.store, START_NS + 10 * SECOND
        store.write_blocks([block([[1.0, 2.0]] * len(NAMES), channels=NAMES)])
        store.write_records([Record("channel", name, START_NS, {name: 1.0}) for name in NAMES])
        store.tidy(START_NS + 10 * 86_400 * SECOND)
        assert {name for stored in store.read_blocks(START_NS, end) for name in stored.channels} == set(NAMES)
        records = store.read_records("channel", START_NS, end)
        assert {record.name: record.values for record in records} == {name: {name: 1.0} for name in NAMES}
    assert all(path.is_relative_to(tmp_path / "a" / "data") for path in (tmp_path / "a").rglob("*"))

import json
from urllib.parse import urlencode
from urllib.request import urlopen

import pytest

from analysis.errors import InputError
from monitor.samples.block import DAY
from monitor.service.folder import DataFolder
from monitor.stores.contract import Record, StoreRefusal, StoreUnavailable
from monitor.stores.influx import InfluxStore
from monitor.stores.influx_link import InfluxLink
from tests.support.monitoring import START_NS, Monitored, block, write_vessel
from tests.support.servers import Influx, free_port


def ask(url, query):
    server, database = url.rsplit("/", 1)
    with urlopen(f"{server}/query", urlencode({"db": database, "q": query}).encode()) as reply:
        return json.load(reply)["results"][0]


def test_results_are_plain_numbers_that_other_tools_can_query(influx, tmp_path):
    url = influx.new_database()
    Monitored(write_vessel(tmp_path), tmp_path / "data", url).take([block([10, 30, 10, 30])])
    answer = ask(url, """SELECT last("mean"), last("max") FROM "channel" WHERE "name" = 'L1'""")
    assert answer["series"][0]["values"][0][1:] == [20, 30]


def test_vessels_share_a_database_without_mixing(influx):
    url = influx.new_database()
    InfluxStore(url, "one").write_blocks([block([1, 2])])
    assert len(InfluxStore(url, "one").read_blocks(START_NS, START_NS + DAY)) == 1
    assert InfluxStore(url, "two").read_blocks(START_NS, START_NS + DAY) == []


def test_data_older_than_the_retention_is_refused_for_good(influx):
    url = influx.new_database()
    ask(url, f"CREATE DATABASE {url.rsplit('/', 1)[1]} WITH DURATION 1d")
    with pytest.raises(StoreRefusal, match="retention"):
        InfluxStore(url, "one").write_records([Record("window", "vessel", 0, {"draft": 9.0})])


def test_an_error_inside_a_successful_reply_is_raised(influx):
    with pytest.raises(StoreUnavailable, match="database not found"):
        list(InfluxLink(influx.new_database()).query("SELECT * FROM samples"))


def test_a_newer_format_is_refused(influx):
    url = influx.new_database()
    link = InfluxLink(url)
    link.ensure_database()
    link.write(["window,vessel=one,name=vessel format=2i 0"])
    with pytest.raises(InputError, match="newer Hullwatch"):
        InfluxStore(url, "one").read_records("window", 0, DAY)


def test_the_login_comes_from_the_environment(tmp_path, monkeypatch):
    with Influx(tmp_path, login=True) as server:
        url = server.new_database()
        ask(url, "CREATE USER crew WITH PASSWORD 'sea:1' WITH ALL PRIVILEGES")
        with pytest.raises(StoreUnavailable, match="HULLWATCH_INFLUX_USER"):
            InfluxStore(url, "one").write_blocks([block([1, 2])])
        monkeypatch.setenv("HULLWATCH_INFLUX_USER", "crew")
        monkeypatch.setenv("HULLWATCH_INFLUX_PASSWORD", "sea:1")
        store = InfluxStore(url, "one")
        store.write_blocks([block([1, 2])])
        assert store.read_blocks(START_NS, START_NS + DAY)[0].values.tolist() == [[1, 2]]


@pytest.mark.parametrize(
    ("url", "message"),
    [
        ("127.0.0.1:{port}", "is not like http"),
        ("http://127.0.0.1:{port}/a'b", "is not like http"),
        ("http://crew:secret@127.0.0.1:{port}", "no password"),
        ("http://127.0.0.1:{port}", "does not answer"),
    ],
)
def test_a_bad_url_is_explained_and_not_saved(tmp_path, url, message):
    with pytest.raises(InputError, match=message) as refusal:
        DataFolder(tmp_path, "one", url.format(port=free_port()), create=True)
    assert "secret" not in str(refusal.value)
    assert not list(tmp_path.iterdir())

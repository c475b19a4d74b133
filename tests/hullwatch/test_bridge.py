"""Measured strain from a bridge (OWI-Lab), against an independent count of the whole record."""

import json

import pandas as pd
import pytest

from tests.support.command import run_json
from tests.support.data import public_data
from tests.support.monitoring import peer_range3, publish
from tests.support.servers import Serve, eventually


@pytest.fixture(scope="module")
def bridge(tmp_path_factory):
    files = sorted(public_data("response/bridge_fbg").iterdir())
    tables = [pd.read_csv(file, sep="\t") for file in files]
    channels = list(tables[0].columns[4:])
    vessel = tmp_path_factory.mktemp("bridge") / "bridge.toml"
    sensors = "".join(f'"{name}" = {{ kind = "strain", unit = "microstrain" }}\n' for name in channels)
    vessel.write_text(f'id = "bridge"\n[monitor]\nwindow_minutes = 3\n[sensors]\n{sensors}')
    whole = pd.concat(tables)
    return files, tables, vessel, {name: (whole[name].count(), peer_range3(whole[name])) for name in channels}


def assert_as_counted_whole(status, expected):
    assert len(expected) == 72
    for name, (samples, range3) in expected.items():
        assert status["channels"][name]["samples"] == samples
        assert status["channels"][name]["sum_range3"] == pytest.approx(range3, rel=1e-9)


def test_imported(bridge, tmp_path, influx_url):
    files, _, vessel, expected = bridge
    run_json(
        "import", vessel, *files[::-1], "--data", tmp_path, *(["--influx", influx_url] if influx_url else [])
    )
    status = run_json("status", vessel, "--data", tmp_path)
    assert status["start"] == "2022-09-01T08:30:00Z"
    assert_as_counted_whole(status, expected)
    if not influx_url:  # passing wheels are abrupt, and no faults; the first file is a sample short
        flagged = run_json("quality", vessel, "--data", tmp_path)["windows"]
        assert [f["reason"] for w in flagged for f in w["findings"]] == ["1 missing sample bridged"] * 72


@pytest.mark.parametrize(
    "influx_url", [pytest.param("embedded", marks=pytest.mark.slow), "influx"], indirect=True
)
def test_replayed_over_mqtt(bridge, tmp_path, influx_url, request):
    _, tables, vessel, expected = bridge
    payloads = [
        json.dumps(
            {
                "start": (pd.Timestamp(table["Date"][0]) + pd.Timedelta(seconds=first / 20)).isoformat(),
                "rate": 20,
                "channels": table[list(expected)][first : first + 137].to_dict("list"),
            }
        )
        for table in tables
        for first in range(0, len(table), 137)
    ]
    broker, data = request.getfixturevalue("mosquitto") if influx_url else None, tmp_path / "data"

    def whole():
        status = run_json("status", vessel, "--data", data)
        return status["channels"]["W-N-01"]["samples"] == expected["W-N-01"][0] and status

    with Serve(vessel, data, mqtt=broker, influx=influx_url) as serve:
        publish(serve.mqtt_port, "hullwatch/v1/bridge/samples/fbg", payloads)
        assert_as_counted_whole(eventually(whole, "all samples"), expected)

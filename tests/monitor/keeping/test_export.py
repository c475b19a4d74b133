"""hullwatch export to tables, and hullwatch reprocess."""

import csv
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from analysis.errors import InputError
from models.climate.sea_states import complete
from monitor.samples.block import DAY
from tests.support.keeping import DAILY, answer, command, daily, reject_third_day
from tests.support.monitoring import (
    DAMAGE_PER_RANGE3,
    ONE_GAUGE,
    START,
    START_NS,
    Monitored,
    block,
    peer_range3,
    write_vessel,
)

FORMULA = "=HYPERLINK(1)"


@pytest.fixture(scope="module")
def vessel(tmp_path_factory):
    """Three windows a day apart: the second is simulated, and the third rejected."""
    folder = tmp_path_factory.mktemp("export")
    text = ONE_GAUGE.replace("deck]", '"a/../../deck"]') + "design_damage_per_year = 0.04"
    monitored = Monitored(write_vessel(folder, text), folder / "data")
    states = pd.DataFrame({"time": [START], "hs": 2.5, "tp": 9.0, "wind_speed": 11.0, "simulated": False})
    unknown = block([[-1.5, np.nan, 3], [4, 5, 6]], 0.25, rate=1, channels=(FORMULA, "time"))
    monitored.take([*daily([0, 2]), *daily([1], simulated=True), *daily([0]), unknown], complete(states))
    arguments = [monitored.vessel_path, "--data", monitored.data]
    reject_third_day(arguments, "x,\n=1")
    return arguments


@pytest.mark.parametrize("form", ["csv", "parquet"])
def test_the_tables_add_up_and_say_where_damage_comes_from(vessel, tmp_path, form):
    written = answer("export", *vessel, "--out", tmp_path / "out", "--format", form)["tables"]
    tables = {name: getattr(pd, f"read_{form}")(one["file"]) for name, one in written.items()}
    assert len(list(tmp_path.rglob("*"))) == 1 + 5
    spots, channels = tables["hot_spots"], tables["channels"]
    assert spots["source"].value_counts().to_dict() == {"design": 95, "measured": 2}
    expected = peer_range3([*DAILY[0], *DAILY[1]]) * DAMAGE_PER_RANGE3 + 0.04 * 47.5 / 8766
    assert spots["damage"].sum() == pytest.approx(expected)
    assert spots["simulated"].to_numpy().nonzero()[0].tolist() == [48]
    assert channels["sum_range3"].tolist() == pytest.approx([peer_range3(values) for values in DAILY[:3]])
    assert channels["verdict"].tolist() == ["sound", "sound", "rejected"]
    assert pd.Timestamp(channels["time"][0]) == START
    assert tables["verdicts"]["reason"].tolist() == ["rejected by me: x,\n=1"]
    assert tables["sea_states"][["hs", "wind_speed"]].to_numpy().tolist() == [[2.5, 11]]
    assert tables["windows"]["hs"][0] == 2.5


def test_samples_come_out_once_as_logged_and_formulas_stay_text(vessel, tmp_path):
    out = tmp_path / "raw.csv"
    command("export", *vessel, "--out", out, "--table", "samples", "--end", "2026-01-06T23:10")
    with out.open(newline="") as file:
        header, _, second, *_ = csv.reader(file)
    assert (header[:3], header[-1], len(set(header))) == (["time", "L1", f"'{FORMULA}"], "simulated", 5)
    assert second == ["2026-01-05T23:00:00.250Z", "", "-1.5", "4", "0"]
    table = pd.read_csv(out).dropna(subset="L1")
    assert table["L1"].tolist() == [*DAILY[0], *DAILY[1][:1200]]
    assert table["simulated"].tolist() == [0] * 3600 + [1] * 1200


def test_exported_samples_and_sea_states_import_again(vessel, tmp_path):
    period = ["--start", "2026-01-05T23:00:03", "--end", "2026-01-05"]
    command("export", *vessel, "--out", tmp_path / "s.parquet", "--table", "raw", *period)
    command("export", *vessel, "--out", tmp_path / "w.csv", "--table", "sea-states")
    again = [vessel[0], "--data", tmp_path / "data"]
    command("import", *again, tmp_path / "s.parquet", tmp_path / "w.csv")
    assert answer("status", *again)["channels"]["L1"]["sum_range3"] == pytest.approx(
        peer_range3(DAILY[0][6:])
    )


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("a.xlsx", "end the name with .csv"),
        ("a.csv --format parquet", "no name for --format parquet"),
        ("a.csv --table windows,channels", "a file holds one table"),
        ("a --table stress", "choose from windows"),
        ("a.hwr --table samples", "leave out --table"),
        ("a.hwr --start 2030-01-01", "no results of that period"),
        ("a --start 2026-02-01 --end 2026-01-01", "--end must be after --start"),
        ("a --start yesterday", "is no time"),
    ],
)
def test_bad_options_name_the_cure(vessel, tmp_path, options, message):
    name, *rest = options.split()
    with pytest.raises(InputError, match=message):
        command("export", *vessel, "--out", tmp_path / name, *rest)
    assert not list(tmp_path.iterdir())


def test_a_command_does_not_wait_for_ever_for_a_service_that_is_stuck(tmp_path, monkeypatch):
    monitored = Monitored(write_vessel(tmp_path), tmp_path / "data")
    monitored.take(daily([0]))
    monkeypatch.setattr("monitor.service.catch_up._STALLED", 0.0)
    with (
        monitored.opened() as (folder, _),
        folder.lock("work"),
        pytest.raises(InputError, match="works nothing out"),
    ):
        command("reprocess", monitored.vessel_path, "--data", monitored.data)


def test_reprocess_mends_the_results_of_its_period_only(tmp_path, influx_url):
    monitored = Monitored(write_vessel(tmp_path), tmp_path / "data", influx_url)
    monitored.take(daily(range(2)))

    def maxima():
        with monitored.opened() as (folder, _):
            return [
                r.values["max"] for r in folder.store.read_records("channel", START_NS, START_NS + 2 * DAY)
            ]

    with monitored.opened() as (folder, _):
        records = folder.store.read_records("channel", START_NS, START_NS + 2 * DAY)
        folder.store.write_records([replace(r, values=r.values | {"max": 0.0}, revision=1) for r in records])
    done = answer("reprocess", monitored.vessel_path, "--data", monitored.data, "--start", "2026-01-06")
    assert (done["days_from_samples"], maxima()) == (1, [0, DAILY[1].max()])

"""hullwatch waves and hullwatch forecast, on an hour and a half of the simulated ship."""

import json

import numpy as np
import pandas as pd
import pytest
from typer.testing import CliRunner

from analysis.errors import InputError
from hullwatch.cli import app
from monitor.buoy.estimates import ESTIMATE, estimated_damage_rates
from monitor.formats.options import NO_OPTIONS
from monitor.formats.wave_file import read_wave_file, write_wave_file
from monitor.samples.block import DAY
from monitor.samples.sea_records import SEA_STATE
from monitor.service.importer import import_file
from monitor.stores.contract import read_day
from monitor.windows.results import KINDS
from tests.support.monitoring import Monitored
from tests.support.outlook import START, blocks, steady, write_moored

SEA = {"sea_hs": 4.0, "sea_tp": 10.0, "sea_from": 310}


def command(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False).stdout


@pytest.fixture(scope="module")
def ship(tmp_path_factory):
    """Without wave data. Pitch is stuck in the second window, and only the compass works in the third."""
    folder, simulated = tmp_path_factory.mktemp("ship"), blocks(steady(2, **SEA), 3)
    simulated[1].values[simulated[1].channels.index("pitch")] = 0.3
    monitored = Monitored(write_moored(folder), folder / "data")
    monitored.take([*simulated[:2], simulated[2].only(["heading"])])
    return monitored


def test_waves_are_estimated_from_sound_channels_and_stored_apart_from_wave_data(ship, tmp_path):
    table = tmp_path / "waves.csv"
    found = json.loads(
        command("waves", ship.vessel_path, "--data", ship.data, "--store", "--out", table, "--json")
    )
    assert (found["estimated"], found["simulated"], found["flag"]) == (
        True,
        True,
        [None, None, "no_channels"],
    )
    assert found["hs"][:2] == pytest.approx([4, 4], rel=0.15)
    assert found["wave_from"][:2] == pytest.approx([310, 310], abs=15)
    assert found["relative_heading"][:2] == pytest.approx([230, 230], abs=15)
    assert ["pitch" in channels for channels in found["channels"]] == [True, False, False]
    assert "P1" not in found["channels"][0]  # it falls dry
    written = read_wave_file(table)
    assert written["time"].tolist() == [START + pd.Timedelta(minutes=m) for m in (15, 45)]
    assert written["sea_from"].tolist() == pytest.approx([310, 310], abs=15)
    with ship.opened() as (folder, project):
        day, starts = (
            START.value // DAY * DAY,
            pd.date_range(START, periods=3, freq="30min").as_unit("ns").asi8,
        )
        records = read_day(folder.store, (*KINDS, ESTIMATE), day)
        assert read_day(folder.store, [SEA_STATE], day) == []
    assert not any("hs" in record.values for record in records if record.kind == "window")
    assert np.isfinite(estimated_damage_rates(project, records, starts, None)["L34"]).tolist() == [
        True,
        True,
        False,
    ]
    next(r for r in records if r.key == ("channel", "heave", starts[0])).values["rejected"] = 1.0
    assert np.isfinite(estimated_damage_rates(project, records, starts, None)["L34"]).tolist() == [
        False,
        True,
        False,
    ]


def test_a_forecast_starts_from_her_measured_state_and_leaves_no_trace(ship, tmp_path):
    storm = pd.concat(
        [
            steady(5, hs=2.0, tp=9.0, wave_from=0),
            steady(6, START + pd.Timedelta(hours=6), hs=12.0, tp=14.0, wave_from=0),
        ]
    )
    write_wave_file(tmp_path / "storm.csv", storm)
    arguments = ["forecast", ship.vessel_path, tmp_path / "storm.csv", "--data", ship.data]
    found = json.loads(command(*arguments, "--other-heading", 90, "--json"))
    assert (found["forecast"], found["simulated"], found["draft_from"]) == (True, True, "measured")
    assert found["plan"]["draft"] == pytest.approx(11.42, abs=0.1)
    levels = {(level["name"], level["level"]): level for level in found["levels"]}
    assert levels["pitch", "warning"]["first"] == "2026-01-05T18:00:00Z"
    # 400 MN m over the deck's modulus, and the daily 25 microstrain near their highest
    assert levels["deck", "alarm"]["still"] == pytest.approx(400 / 30.92 + 0.206 * 25 * 0.95, abs=0.5)
    (beam,) = found["alternatives"]
    assert beam["channels"]["roll"]["maximum"] > 1.3 * found["channels"]["roll"]["maximum"]
    with pytest.raises(InputError, match="holds no waves beyond"):
        command("forecast", ship.vessel_path, "--data", ship.data)


def test_bad_input_names_the_cure(ship, tmp_path):
    write_wave_file(file := tmp_path / "calm.csv", steady(3, hs=1.0, tp=8.0))
    for arguments, message in [
        (["forecast", ship.vessel_path], "give its FILE, or --data"),
        (["forecast", ship.vessel_path, file, "--draft", 20], r"give one from 8\.21 to 15\.35 m"),
        (
            ["waves", ship.vessel_path, "--data", ship.data, "--channels", "heading"],
            "choose from motions, L1",
        ),
        (["waves", ship.vessel_path, "--data", ship.data, "--start", "2030-01-01"], "no closed window"),
    ]:
        with pytest.raises(InputError, match=message):
            command(*arguments)


def test_estimates_fill_gaps_until_wave_data_comes_and_cannot_be_imported_as_such(tmp_path):
    ship, table = Monitored(write_moored(tmp_path), tmp_path / "data"), tmp_path / "waves.csv"
    (block,) = blocks(steady(2, **SEA), 1)
    totals = ship.take([block.only(set(block.channels) - {"L2"})])
    filled = totals.hotspots["deck"]
    assert (filled.sources["calculated"].hours, filled.estimated_hours) == pytest.approx((0.5, 0.5))
    assert "rest on estimated waves" in totals.warnings[0]
    command("waves", ship.vessel_path, "--data", ship.data, "--out", table)
    with ship.opened() as (folder, project), pytest.raises(InputError, match="must not pass for wave data"):
        import_file(folder, project.vessel, table, NO_OPTIONS, None)
    known = ship.take(sea_states=steady(2, **SEA)).hotspots["deck"]
    assert (known.sources["calculated"].hours, known.estimated_hours) == pytest.approx((0.5, 0))
    assert 0.5 < filled.damage / known.damage < 2.5  # her strains are 10 % high, and the curve's slope is 5
    assert filled.damage != known.damage

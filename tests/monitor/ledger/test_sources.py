"""Every hour is accounted for, and says how. The example's signals here are simulated."""

import shutil
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from models.simulation.ship import Differences, SimulatedShip
from models.simulation.weather import simulated_weather
from monitor.formats.project import read_project
from monitor.formats.wave_rows import sea_states_from_rows
from monitor.ledger.training import train_vessel
from monitor.ledger.virtual_sensors import read_virtual_sensors, write_virtual_sensors
from monitor.samples.block import SECOND
from monitor.service.simulator import Outage, Simulator
from monitor.service.view import View
from tests.support.data import EXAMPLE
from tests.support.monitoring import (
    DAMAGE_PER_RANGE3,
    ONE_GAUGE,
    START,
    START_NS,
    Monitored,
    block,
    peer_range3,
    strain,
    write_vessel,
)

HOUR = 3600 * SECOND
YEAR_HOURS = 8766
VALUES = strain(2 * 3600)
WITH_A_GAP = [block(VALUES[:7200]), block(VALUES[7200:], start=50 * 3600)]  # 2 h measured, 49 h missing
MEASURED = peer_range3(VALUES) * DAMAGE_PER_RANGE3


def deck(tmp_path, more=""):
    return (
        Monitored(write_vessel(tmp_path, ONE_GAUGE + more), tmp_path / "data")
        .take(WITH_A_GAP)
        .hotspots["deck"]
    )


def test_a_gap_counts_at_the_stated_design_rate(tmp_path):
    spot = deck(tmp_path, "design_damage_per_year = 0.04\ndesign_fatigue_factor = 2")
    assert [share.hours for share in spot.sources.values()] == pytest.approx([2, 0, 0, 49])
    assert spot.damage == pytest.approx(MEASURED + 0.04 * 49 / YEAR_HOURS)
    assert spot.design_damage == pytest.approx(0.04 * 51 / YEAR_HOURS)
    first_year = spot.damage + 0.04 * (1 - 51 / YEAR_HOURS)
    assert spot.remaining_life_years == pytest.approx((1 - spot.damage) / first_year)
    assert spot.factored_remaining_life_years == pytest.approx((0.5 - spot.damage) / first_year)


def test_with_a_design_life_alone_a_gap_counts_at_what_that_allows(tmp_path):
    spot = deck(tmp_path, "design_fatigue_factor = 2\n[design]\nlife_years = 25")
    assert (spot.design_basis, spot.design_damage_per_year) == ("allowance", 0.02)


def test_with_no_design_at_all_a_gap_is_still_not_zero(tmp_path):
    spot = deck(tmp_path)
    assert spot.design_damage is None
    assert spot.damage == pytest.approx(MEASURED * 51 / 2)
    assert spot.remaining_life_years == pytest.approx((1 - spot.damage) / (MEASURED / 2 * YEAR_HOURS))


def test_years_in_service_before_the_first_sample_count(tmp_path):
    spot = deck(tmp_path, "design_damage_per_year = 0.04\n[design]\nin_service = 2016-01-05")
    assert spot.damage == pytest.approx(0.04 * (3653 * 24 + 23 + 49) / YEAR_HOURS + MEASURED)
    assert spot.remaining_life_years == pytest.approx(15, rel=0.002)


@pytest.fixture(scope="module")
def simulator():
    project, start = read_project(EXAMPLE), pd.Timestamp(START)
    weather = simulated_weather(start - pd.Timedelta(days=1), start + pd.Timedelta(days=4), seed=3)
    return Simulator(SimulatedShip(project.vessel, project.raos, weather, Differences(), rate=2), 3.0)


def test_each_source_takes_over_from_the_next_as_data_and_training_arrive(tmp_path, simulator):
    end = START_NS + 48 * HOUR
    outages = [
        Outage(["L2"], START_NS + 20 * HOUR, START_NS + 26 * HOUR),
        Outage(simulator.ship.channels, START_NS + 30 * HOUR, START_NS + 34 * HOUR),
    ]
    monitored = Monitored(EXAMPLE, tmp_path)

    def hours(totals):
        return [share.hours for share in totals.hotspots["deck"].sources.values()]

    totals = monitored.take(list(replace(simulator, outages=outages).blocks(START_NS, end)))
    assert totals.simulated
    assert hours(totals) == pytest.approx([38, 0, 6, 4])  # while other sensors work, she is her own wave buoy
    assert totals.hotspots["deck"].estimated_hours == pytest.approx(6)
    assert hours(monitored.take(sea_states=simulator.sea_states(START_NS, end))) == pytest.approx(
        [38, 0, 10, 0]
    )
    with monitored.opened() as (folder, project):
        write_virtual_sensors(
            tmp_path, project.vessel, train_vessel(folder.journal, project.vessel, ["deck", "L2"])
        )
    filled = monitored.take()
    assert hours(filled) == pytest.approx([38, 6, 4, 0])

    with View(EXAMPLE, tmp_path) as view:
        history, conditions = view.damage_history("deck", filled), view.conditions()
        hourly = view.comparison("channel", "L2", view.virtual_sensors().of("channel", "L2")[0])
    in_the_gap = hourly["predicted"][hourly["measured"].isna()].dropna()
    assert len(in_the_gap) == 12
    assert filled.channels["L2"].predicted_sum_range3 == pytest.approx(in_the_gap.sum() / 2)
    for source, share in filled.hotspots["deck"].sources.items():
        assert history[source].iloc[-1] == pytest.approx(share.damage, abs=1e-15)
        assert (np.diff(history[source]) >= 0).all()
    assert conditions["heading"].isna().sum() == 8
    assert conditions["relative_waves"].notna().all()  # the estimate stands in for the compass

    # The missing samples arrive after all, and show how good the stand-ins were.
    before = filled.hotspots["deck"].sources
    gauge = monitored.take(list(simulator.blocks(outages[0].start, outages[0].end)))
    late = gauge.hotspots["deck"].sources["measured"].damage
    assert before["predicted"].damage == pytest.approx(late - before["measured"].damage, rel=0.2)
    whole = monitored.take(list(simulator.blocks(outages[1].start, outages[1].end)))
    assert hours(whole) == pytest.approx([48, 0, 0, 0])
    # The simulated ship bends 10 % more than its model, which is 33 to 61 % more damage.
    assert 0.4 < before["calculated"].damage / (whole.hotspots["deck"].damage - late) < 1.1

    recalibrated = project.vessel.sensors | {
        "L2": project.vessel.sensors["L2"].model_copy(update={"gain": 2.0})
    }
    assert (
        read_virtual_sensors(tmp_path, project.vessel.model_copy(update={"sensors": recalibrated})).by_target
        == {}
    )


def test_days_before_the_sensors_take_the_designs_offloading_too(tmp_path):
    vessel = shutil.copytree(EXAMPLE.parent, tmp_path / "ship") / "vessel.toml"
    vessel.write_text(vessel.read_text().replace("[design]", "[design]\nin_service = 2026-01-03"))
    times = pd.date_range("2026-01-03", periods=24, freq="3h", tz="UTC")
    calm = sea_states_from_rows([{"time": t.isoformat(), "hs": 0.01, "tp": 9, "from": 0} for t in times])
    monitored = Monitored(vessel, tmp_path / "data")
    spot = monitored.take([block(VALUES[:100])], calm).hotspots["deck"]
    with View(vessel, monitored.data) as view:
        per_year = view.design.offloading_damage_per_year["deck"]
    assert per_year > 0
    calculated = spot.sources["calculated"]
    assert calculated.hours == pytest.approx(71, abs=0.1)
    assert calculated.damage == pytest.approx(per_year * calculated.hours / YEAR_HOURS, rel=1e-3)


def test_a_corrected_sea_state_replaces_its_own_group_only(tmp_path, influx_url):
    monitored = Monitored(write_vessel(tmp_path), tmp_path / "data", influx_url)
    rows = [{"hs": 2.0, "tp": 9.0, "from": 200, "wind_speed": 8.0, "wind_from": 210}, {"hs": 3.0, "tp": 10.0}]
    for row in rows:
        monitored.take([block(VALUES[:100])], sea_states_from_rows([{"time": "2026-01-06T00:00:00Z", **row}]))
    with monitored.opened() as (folder, _):
        (window,) = folder.store.read_records("window", START_NS, START_NS + HOUR)
    assert (window.values["hs"], window.values["tp"], window.values["wind_speed"]) == (3, 10, 8)
    assert "wave_from" not in window.values

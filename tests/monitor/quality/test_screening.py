"""One window: faults are found and repaired to what the sound record gives, and real loads are left alone."""

import numpy as np
import pytest

from monitor.formats.vessel_file import read_vessel
from monitor.quality.findings import read_findings
from monitor.windows.results import WindowAnalysis
from tests.support.data import EXAMPLE
from tests.support.monitoring import START_NS, block, peer_range3
from tests.support.quality import logged, sea

ANALYSIS = WindowAnalysis(read_vessel(EXAMPLE))
RATE = 4
TIMES = np.arange(1800 * RATE) / RATE
SOUND = logged(sea(1800, rate=RATE))
BAR_PER_METRE = 1025 * 9.81 / 1e5


def analyse(channels, *more, rate=RATE):
    records = ANALYSIS.records(
        [block(list(channels.values()), rate=rate, channels=tuple(channels)), *more], START_NS
    )
    return {
        r.name: (r.values, [(f.check, f.verdict.word) for f in read_findings(r.arrays)], r) for r in records
    }


def added(first, stop, size):
    values = SOUND.copy()
    values[first:stop] += size
    return values


@pytest.mark.parametrize(
    ("values", "check"),
    [
        (added(3000, 3001, 5000), "spike"),
        (added(3000, 3003, -300), "spike"),
        (added(0, 1, 900), "spike"),
        (added(0, 2, 900), "spike"),
        (added(7198, None, 900), "spike"),
        (added(3000, 3020, -800), "spike"),
        (added(3000, 3030, np.random.default_rng(1).uniform(-2000, 2000, 30)), "spike"),
        (added(3000, None, 700), "step"),
        (added(7150, None, -700), "step"),
    ],
)
def test_a_repair_gives_the_count_of_the_sound_record(values, check):
    found, findings, _ = analyse({"L1": values})["L1"]
    assert findings == [(check, "repaired")]
    assert found["sum_range3"] == pytest.approx(peer_range3(SOUND), rel=0.03)


def test_the_reason_says_what_and_when():
    (finding,) = read_findings(analyse({"L1": added(3000, 3001, 5000)})["L1"][2].arrays)
    assert (
        finding.reason.startswith("1 spike, the largest of 5,0")
        and "microstrain at 23:12:30" in finding.reason
    )


@pytest.mark.parametrize(
    ("values", "check"),
    [
        (np.minimum(SOUND, 60), "clipped"),
        (np.maximum(SOUND, -60), "clipped"),
        (0 * SOUND + 12.5, "frozen"),
        (np.where(TIMES < 300, SOUND, 3.0), "frozen"),
        (np.where(TIMES < 2, SOUND, SOUND[7]), "frozen"),
        (SOUND + 900 * (np.arange(7200) % 50 == 7), "spike"),
        (1000 * SOUND, "gain"),
        (np.where(TIMES % 10 < 6, SOUND, np.nan), "gap"),
    ],
)
def test_what_cannot_be_repaired_is_rejected_and_gives_no_stress(values, check):
    found = analyse({"L1": values, "L2": SOUND})
    assert (check, "rejected") in found["L1"][1]
    assert "deck" not in found and found["L2"][1] == []


def test_a_frozen_stretch_is_left_out():
    values = np.where((TIMES >= 600) & (TIMES < 900), -9999.0, SOUND)
    found, findings, _ = analyse({"L1": values})["L1"]
    assert findings == [("frozen", "repaired")]
    assert (found["samples"], found["seconds"]) == (7200, pytest.approx(1500))
    assert found["sum_range3"] == pytest.approx(peer_range3(values[values > -9999]))


def test_a_zero_that_moves_during_a_gap_is_taken_out():
    values = added(3000, None, 900)
    values[2900:3000] = np.nan
    found, findings, _ = analyse({"L1": values})["L1"]
    assert findings == [("gap", "noted"), ("step", "repaired")]
    assert found["step"] == pytest.approx(900, abs=15)


@pytest.mark.parametrize("back", [120, 120.1])
def test_a_clock_that_is_set_back_loses_the_time_that_it_covers_twice(back):
    later = block(SOUND[3600:], start=900 - back, rate=RATE)
    found, findings, _ = analyse({"L1": SOUND[:3600]}, later)["L1"]
    assert findings == [("clock", "repaired")]
    assert found["seconds"] == pytest.approx(1800 - 240, abs=15)


@pytest.mark.parametrize("late", [0, 0.1])
def test_the_same_record_sent_twice_is_no_clock_jump(late):
    assert analyse({"L1": SOUND}, block(SOUND.round(), start=late, rate=RATE))["L1"][1] == []


@pytest.mark.parametrize("rate", [1, 2, 4, 10, 20, 50])
@pytest.mark.parametrize("deviation", [5, 150])
def test_whipping_in_any_sea_and_at_any_rate_is_no_fault(rate, deviation):
    times = np.arange(1800 * rate) / rate
    after = np.maximum(times[:, None] - [200.1, 700.3, 731, 1793.2], 0)  # the window cuts the last short
    whipping = (600 * np.exp(-0.02 * 4.6 * after) * np.sin(4.6 * after)).sum(axis=1)
    values = logged(sea(1800, deviation, rate) + whipping + 0.1 * times)  # while she is offloaded
    found, findings, _ = analyse({"L1": values}, rate=rate)["L1"]
    assert findings == []
    assert rate == 1 or found["noise"] < max(1.5, 0.04 * deviation)


@pytest.mark.parametrize("deviation", [0.2, 0.6, 2, 5])
def test_a_coarse_logger_in_a_calm_is_neither_frozen_nor_clipped(deviation):
    assert analyse({"L1": sea(1800, deviation, RATE).round()})["L1"][1] == []


def pressures(draft, deviation):
    waves = sea(1800, deviation, RATE)
    heights = {"P1": 9.86, "P2": 5.66, "P3": 3.177}
    return {n: (1 + BAR_PER_METRE * np.maximum(draft - z + waves, 0)).round(3) for n, z in heights.items()}


@pytest.mark.parametrize("draft", [6, 8, 9.5, 9.86, 10.5, 14])
@pytest.mark.parametrize("deviation", [0.3, 2])
def test_a_gauge_that_is_dry_or_wet_by_turns_and_is_struck_is_no_fault(draft, deviation):
    channels = pressures(draft, deviation)
    entries = np.flatnonzero((channels["P1"][:-1] == 1) & (channels["P1"][1:] > 1)) + 1
    channels["P1"][entries[::5]] += 8 * deviation * BAR_PER_METRE
    assert [found[1] for found in analyse(channels).values()] == [[]] * 4


@pytest.mark.parametrize(
    "spoilt", [lambda p: p + 0.2, lambda p: 0.8 * p, lambda p: 0 * p + 1, lambda p: p - 1 - 0.1 * (TIMES > 0)]
)
def test_a_pressure_gauge_that_misplaces_the_water_does_not_set_the_draft(spoilt):
    channels = pressures(13, 0.5)
    found = analyse(channels | {"P2": spoilt(channels["P2"])})
    assert [found[name][0]["rejected"] for name in channels] == [0, 1, 0]
    assert found["vessel"][0]["draft"] == pytest.approx(13, abs=0.01)


def test_a_gauge_that_stays_dry_under_the_crests_is_frozen():
    assert analyse(pressures(9.5, 2) | {"P1": 0 * TIMES + 1})["P1"][1] == [("frozen", "rejected")]

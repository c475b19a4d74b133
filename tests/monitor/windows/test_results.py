"""One window of the example vessel, from signals whose answers follow by hand."""

import numpy as np
import pytest

from monitor.formats.vessel_file import read_vessel
from monitor.windows.results import WindowAnalysis
from tests.support.data import EXAMPLE
from tests.support.monitoring import ONE_GAUGE, START_NS, block, write_vessel

RATE = 10
TIMES = np.arange(1800 * RATE) / RATE
OMEGA = 2 * np.pi / 10
WAVE = np.cos(OMEGA * (TIMES + 0.5 / RATE))
BAR_PER_METRE = 1025 * 9.81 / 1e5
GAUGES = {
    "P1": (112.85, 9.86),
    "P2": (114.05, 5.66),
    "P3": (114.05, 3.177),
    "P20": (186.05, 5.66),
    "P21": (186.05, 3.177),
}
STILL = {"L1": 1e-4 * WAVE, "L2": 1e-4 * WAVE}  # a constant would be a frozen gauge


def analyse(channels, *more, vessel=EXAMPLE):
    blocks = [block(list(channels.values()), rate=RATE, channels=tuple(channels)), *more]
    records = WindowAnalysis(read_vessel(vessel)).records(blocks, START_NS)
    return {record.name: record.values for record in records}


def pressures(draft, amplitude=0.0, trim=0.0):
    """Airy's wave on a fixed hull."""
    readings = {}
    for name, (x, z) in GAUGES.items():
        depth = draft + trim * (116 - x) / 232 - z
        head = depth + amplitude * WAVE * np.exp(-(OMEGA**2) / 9.81 * max(depth, 0))
        readings[name] = 1.0 + BAR_PER_METRE * np.maximum(head, 0)
    return readings


def test_statistics_and_bands_of_a_channel():
    found = analyse({"L1": 50 + 100 * WAVE + 4 * np.sin(5 * TIMES)})["L1"]
    assert (found["samples"], found["seconds"]) == (18_000, pytest.approx(1800))
    assert found["mean"] == pytest.approx(50, abs=0.01)
    assert found["wave_std"] == pytest.approx(100 / 2**0.5, rel=1e-3)
    assert found["wave_tz"] == pytest.approx(10)
    assert found["wave_kurtosis"] == pytest.approx(1.5, rel=1e-3)
    assert found["wave_sum_range3"] == pytest.approx(180 * 200**3, rel=0.003)
    assert found["vibration_std"] == pytest.approx(4 / 2**0.5, rel=0.01)
    assert found["low_std"] < 0.1


@pytest.mark.parametrize(("draft", "trim"), [(14.0, 0.4), (8.7, 2.4), (10.2, -0.5)])
def test_draft_and_trim_ignore_a_gauge_that_is_dry_or_wet_by_turns(draft, trim):
    found = analyse(pressures(draft, amplitude=1.5, trim=trim))["vessel"]
    assert (found["draft"], found["trim"]) == pytest.approx((draft, trim), abs=0.005)


def test_the_heading_is_averaged_through_north():
    found = analyse({"heading": (358 + 6 * WAVE) % 360})
    assert found["vessel"]["heading"] == pytest.approx(358)
    assert found["heading"]["sum_range3"] == pytest.approx(180 * 12**3, rel=0.003)


def test_vertical_bending_scales_with_height_and_horizontal_with_breadth():
    vertical, horizontal = (
        analyse({"L1": 100 * WAVE, "L2": 100 * WAVE}),
        analyse({"L1": 100 * WAVE, "L2": -100 * WAVE}),
    )
    assert vertical["deck"]["max"] == pytest.approx(20.6 * (21.2 - 9.887) / (21.294 - 9.887), rel=1e-3)
    assert horizontal["deck"]["max"] == pytest.approx(20.6 * 21 / 18.3, rel=1e-3)


@pytest.mark.parametrize(
    ("name", "z", "modulus", "span"),
    [
        ("L24", 1.92, 615_493, 2400),
        ("L33", 9.44, 1_544_299, 4800),
        ("L36", 11.96, 1_230_610, 4800),
        ("L38", 13.64, 1_230_610, 4800),
    ],
)
def test_a_longitudinal_feels_the_pressure_at_its_own_height(name, z, modulus, span):
    depth = 12.5 - z
    head = np.maximum(0, depth + 2 * WAVE * np.exp(-(OMEGA**2) / 9.81 * max(depth, 0)))
    level = np.interp(12.5, [11.42, 13], [8, 4])  # of the ballast behind it
    heave, roll = 1.5 * WAVE, 4 * WAVE
    upwards = -(OMEGA**2) / 9.81 * (heave + 19.5 * np.radians(roll))
    inside = (level - z) * (1 + upwards) - 1.5 * np.radians(roll) if level > z else 0
    flange = -0.1 * BAR_PER_METRE * (head - inside) * 840 * span**2 / (12 * modulus)
    found = analyse(STILL | pressures(12.5, amplitude=2) | {"heave": heave, "roll": roll})[name]
    assert (found["min"], found["max"]) == pytest.approx(
        (flange.min(), flange.max()), abs=0.01 * np.ptp(flange)
    )


def test_a_hot_spot_is_measured_only_while_all_its_gauges_are():
    late = block(100 * WAVE[6000::2], start=600, rate=RATE / 2, channels=("L2",))
    found = analyse({"L1": 100 * WAVE}, late)
    assert found["deck"]["seconds"] == pytest.approx(1200, abs=0.2)
    assert found["deck"]["cycles"] == pytest.approx(120, abs=1)
    assert "L33" not in found
    assert "deck" not in analyse({"L1": 100 * WAVE})


def test_short_gaps_count_as_measured_and_keep_the_period():
    values = 100 * WAVE
    values[1::3] = np.nan
    values[9000:12000] = np.nan
    found = analyse({"L1": values})["L1"]
    assert found["samples"] == 10_000
    assert found["seconds"] == pytest.approx(1500)
    assert found["wave_tz"] == pytest.approx(10, rel=0.01)


def test_calibration_factors_and_thickness(tmp_path):
    text = ONE_GAUGE.replace('"microstrain"', '"microstrain"\ngain = -2\noffset = 7').replace(
        'sn_curve = "cubic"',
        'sn_curve = "dnv-c203-2016-air-d"\nthickness_mm = 50\nscf_axial = 1.5\nscf_weld = 1.2',
    )
    found = analyse({"L1": 100 * np.cos(OMEGA * TIMES)}, vessel=write_vessel(tmp_path, text))
    assert found["L1"]["mean"] == pytest.approx(7)
    effective_range = 400 * 0.206 * 1.5 * 1.2 * 2**0.2
    assert found["deck"]["damage"] == pytest.approx(180 * effective_range**3 / 10**12.164, rel=1e-4)

"""A hot spot's damage without its bands, against a peer's count of the parts that made its signal."""

import numpy as np
import pytest
import rainflow
from scipy.fft import irfft, rfftfreq

from monitor.formats.vessel_file import read_vessel
from monitor.windows.bands import DAMAGES
from monitor.windows.kept import KeptResults
from monitor.windows.results import WindowAnalysis
from tests.monitor.windows.test_results import RATE, STILL, TIMES, WAVE, analyse, pressures
from tests.support.data import EXAMPLE
from tests.support.keeping import peer_damage_on_d
from tests.support.monitoring import START_NS, block, write_vessel

VESSEL = """
id = "bands"
[sensors]
A = {{ kind = "strain", unit = "microstrain" }}
B = {{ kind = "strain", unit = "microstrain" }}
[sn_curves]
cubic = {{ m1 = 3, log_a1 = 12 }}
steep = {{ m1 = 5, log_a1 = 15 }}
[hot_spots.deck]
sn_curve = "{curve}"
scf_weld = {factor}
stress_from = {{ factors = {{ A = 0.3, B = -0.1 }} }}
"""
D = "dnv-c203-2016-air-d"


def gaussian(frequency, width, deviation, seed):
    frequencies = 2 * np.pi * rfftfreq(len(TIMES), 1 / RATE)
    phases = np.exp(2j * np.pi * np.random.default_rng(seed).random(len(frequencies)))
    signal = irfft(np.exp(-(((frequencies - frequency) / width) ** 2)) * phases)
    return deviation * signal / signal.std()


WAVES, OTHER_WAVES = gaussian(0.65, 0.15, 30, 0), gaussian(0.8, 0.2, 40, 1)
RINGING, SLOW = gaussian(4.6, 0.2, 9, 2), gaussian(0.03, 0.01, 30, 3)
# MPa, in the order of DAMAGES
PARTS = 0.3 * (WAVES + SLOW) - 0.1 * OTHER_WAVES, 0.3 * WAVES - 0.1 * OTHER_WAVES


def vessel(folder, curve=D, factor=1.0):
    return read_vessel(write_vessel(folder, VESSEL.format(curve=curve, factor=factor)))


def records(folder, *more):
    signals = [WAVES + SLOW + RINGING, OTHER_WAVES + RINGING][: 2 - len(more)]
    blocks = [block(signals, rate=RATE, channels=("A", "B")[: len(signals)]), *more]
    return WindowAnalysis(vessel(folder)).records(blocks, START_NS)


def test_the_counts_are_those_of_the_stress_made_without_the_bands(tmp_path):
    found = records(tmp_path)[-1].values
    assert [found[key] for key in DAMAGES] == pytest.approx(list(map(peer_damage_on_d, PARTS)), rel=0.005)
    assert found["damage"] > 1.2 * found["no_vibration_damage"] > 1.5 * found["wave_damage"]


def test_with_a_gauge_at_another_rate_that_ends_early(tmp_path):
    found = records(tmp_path, block([(OTHER_WAVES + RINGING)[:12_000:2]], rate=RATE / 2, channels=("B",)))
    expected = [peer_damage_on_d(part[:12_000]) for part in PARTS]
    assert [found[-1].values[key] for key in DAMAGES] == pytest.approx(expected, rel=0.01)


def test_the_harmonics_of_a_gauge_that_falls_dry_are_waves():
    found = analyse({**STILL, "heave": 1e-4 * WAVE, "roll": 1e-4 * WAVE, **pressures(9.86, 2.0)})
    assert found["P1"]["vibration_std"] > 0.01 * found["P1"]["wave_std"]
    assert found["L36"]["wave_damage"] == pytest.approx(found["L36"]["damage"], rel=1e-4, abs=0)


def test_nor_are_they_taken_out_of_a_pressure_that_enters_by_a_factor(tmp_path):
    text = EXAMPLE.read_text().replace('{ strain = ["L1", "L2"] }', "{ factors = { P1 = 200 } }", 1)
    found = analyse(pressures(9.86, 2.0), vessel=write_vessel(tmp_path, text))["deck"]
    assert found["wave_damage"] == pytest.approx(found["damage"], rel=1e-9, abs=0)


@pytest.mark.parametrize(
    ("curve", "factor", "slope", "log_a"), [("cubic", 1.5, 3, 12), ("steep", 1, 5, 15), (D, 2, None, None)]
)
def test_a_later_curve_or_stress_factor_without_the_samples(tmp_path, curve, factor, slope, log_a):
    def peer(stress):
        if slope is None:
            return peer_damage_on_d(stress)
        return sum(count * size**slope for size, count in rainflow.count_cycles(stress)) / 10**log_a

    stored = records(tmp_path)
    kept = KeptResults(vessel(tmp_path, curve, factor))
    found, expected = kept.counted(stored, {})[-1].values, [peer(factor * part) for part in PARTS]
    assert [found[key] for key in DAMAGES] == pytest.approx(expected, rel=0.01)

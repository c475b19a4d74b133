"""Three girder gauges in a sea of long waves, and the verdicts that a data folder holds."""

import numpy as np
from scipy.fft import irfft, rfftfreq

from monitor.ledger.verdicts import flagged_windows
from monitor.quality.findings import Verdict
from monitor.samples.block import SECOND
from tests.support.monitoring import START_NS

WINDOW = 600  # s
THREE_GAUGES = """
id = "small"
[monitor]
window_minutes = 10
[sections.mid]
x = 100
neutral_axis = 10
inertia_vertical = 350
inertia_horizontal = 1100
[sn_curves.cubic]
m1 = 3
log_a1 = 12
[sensors]
L1 = { kind = "strain", unit = "microstrain", section = "mid", x = 100, y = 18, z = 21 }
L2 = { kind = "strain", unit = "microstrain", section = "mid", x = 100, y = -18, z = 21 }
L3 = { kind = "strain", unit = "microstrain", section = "mid", x = 100, y = 0, z = 0 }
[hot_spots.deck]
sn_curve = "cubic"
stress_from = { strain = ["L1"] }
design_damage_per_year = 0.04
"""


def sea(seconds, deviation=40.0, rate=2, seed=0):
    """Gaussian, about 0.5 rad/s."""
    random, size = np.random.default_rng(seed), int(seconds * rate)
    shape = np.exp(-(((2 * np.pi * rfftfreq(size, 1 / rate) - 0.5) / 0.15) ** 2))
    waves = irfft(
        shape * (random.standard_normal(len(shape)) + 1j * random.standard_normal(len(shape))), size
    )
    return deviation / waves.std() * waves


def logged(values, seed=0, noise=0.3):
    return np.round(values + np.random.default_rng(seed).normal(0, noise, np.shape(values)), 1)


def three_gauges(hours, seed=0):
    """At 1 Hz, on a loading cycle of ten hours."""
    bending = sea(3600 * hours, rate=1, seed=seed) + 150 * np.sin(
        2 * np.pi * np.arange(3600 * hours) / 36_000
    )
    return logged(np.outer([1, 1, -0.9], bending), seed)


def verdicts(monitored, windows=1000):
    """By channel and the window's number from START: the verdict and its checks."""
    with monitored.opened() as (folder, project):
        length = project.vessel.monitor.window_minutes * 60 * SECOND
        starts = range(START_NS, START_NS + windows * length, length)
        flagged = flagged_windows(folder.store, starts, project.vessel.sensors, Verdict.NOTED)
    return {
        (w.channel, starts.index(w.start.value)): (w.verdict.word, *(f.check for f in w.findings))
        for w in flagged
    }

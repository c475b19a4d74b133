from itertools import pairwise

import numpy as np
import pytest

from models.simulation.faults import KINDS, Fault, draw_faults, inject
from models.vessel.sensors import Sensor

TIMES = np.arange(1800.0)
VALUES = 10 + np.sin(TIMES / 2)


def injected(kind, size, **more):
    return inject([Fault(kind, "L1", 600, 900, size, **more)], TIMES, VALUES, lambda _: 7.0, seed=0)


@pytest.mark.parametrize(
    ("kind", "size", "expected"),
    [
        ("gap", 1, np.nan * VALUES),
        ("frozen", 1, 7 + 0 * VALUES),
        ("step", -5, VALUES - 5),
        ("drift", 36, VALUES + (TIMES - 600) / 100),
        ("gain", -2, VALUES / 2),
    ],
)
def test_a_fault_changes_its_own_period_only(kind, size, expected):
    values, _, kinds = injected(kind, size)
    assert values == pytest.approx(np.where((TIMES >= 600) & (TIMES < 900), expected, VALUES), nan_ok=True)
    assert kinds == [kind]


def test_a_clock_moves_samples_and_a_fault_that_changes_none_is_not_counted():
    _, ((start, moved),), _ = injected("clock", 1)
    assert (start, moved.tolist()) == (300, VALUES[600:900].tolist())
    assert injected("clipped", 5)[2] == []


def test_faults_are_drawn_by_the_seed_and_do_not_overlap():
    sensors = {"L1": Sensor(kind="strain", unit="microstrain")}
    faults = draw_faults(sensors, 0, 3e7, 5, seed=3)
    assert faults == draw_faults(sensors, 0, 3e7, 5, seed=3) != draw_faults(sensors, 0, 3e7, 5, seed=4)
    assert len(faults) == 5 * len(KINDS)
    assert all(a.end < b.start for a, b in pairwise(sorted(faults, key=lambda fault: fault.start)))

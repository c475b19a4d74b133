"""Roll damping changed afterwards, against the equations of motion solved with that damping."""

from dataclasses import replace

import numpy as np
import pytest

from analysis.errors import InputError
from models.hydro.body import Cut
from models.hydro.floating import floating_body
from models.hydro.resolution import Resolution
from models.hydro.solver import solve_raos
from models.rao.raos import RESPONSES
from monitor.formats.rao_file import read_raos, write_raos


@pytest.fixture(scope="module")
def solve(vessel):
    body, cuts = floating_body(vessel, "LC1", 20.0), [Cut(0, 1), Cut(70, 2)]
    return lambda damping: solve_raos(replace(body, roll_damping=damping), cuts, Resolution(20, 0.1, 45)).raos


@pytest.fixture(scope="module")
def nominal(solve, tmp_path_factory):
    path = tmp_path_factory.mktemp("roll") / "raos.npz"
    write_raos(path, {"LC1": solve(0.05)}, {})
    return read_raos(path)["LC1"]


@pytest.mark.parametrize("damping", [0.02, 0.25])
def test_changed_damping_equals_a_fresh_solve(solve, nominal, damping):
    fresh = solve(damping)
    for changed in (
        nominal.with_roll_damping(damping),
        nominal.with_roll_damping(0.1).with_roll_damping(damping),
    ):
        assert changed.roll_damping == damping
        assert changed.drift is nominal.drift
        for name in RESPONSES:
            for ours, expected in zip(getattr(changed, name), getattr(fresh, name), strict=True):
                assert np.abs(ours - expected).max() < 1e-5 * np.abs(expected).max()
    assert np.abs(fresh.motions[3]).max() != pytest.approx(np.abs(nominal.motions[3]).max(), rel=0.3)


def test_resampled_raos_refuse_a_change(nominal):
    resampled = nominal.on_grid(nominal.frequencies[::2], nominal.headings)
    assert resampled.roll_damping is None
    with pytest.raises(InputError, match="roll damping"):
        resampled.with_roll_damping(0.1)


@pytest.mark.parametrize("fraction", [-0.01, np.nan])
def test_impossible_damping_is_refused(nominal, fraction):
    with pytest.raises(InputError, match="fraction of critical"):
        nominal.with_roll_damping(fraction)

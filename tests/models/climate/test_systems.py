"""Every shape and measured spectra, against sums over fine grids."""

import numpy as np
import pandas as pd
import pytest
from pydantic import ValidationError

from analysis.waves.measured import MeasuredSpectrum
from analysis.waves.sea_table import FREQUENCIES, HEADINGS
from models.climate.integrals import SeaIntegrals
from models.climate.sea_states import complete, wave_systems
from models.vessel.waves import Waves, WaveShape
from tests.support.seaway import pierson_moskowitz

SHAPES = [
    {"spectrum": "pierson-moskowitz"},
    {"gamma": 3.3, "spreading": 4.0},
    {"spectrum": "ochi-hubble", "lambda": 2.5, "spreading": 12.0, "spreading_function": "cos-2s"},
    {"spectrum": "wallops", "spreading": 20.0, "spreading_function": "wrapped-normal"},
    {"spectrum": "triangle", "mu": 6.0},
    {"spectrum": "torsethaugen", "spreading": 2.0},
]
FINE = np.geomspace(0.05, 20_000, 100_000)


def gain(frequency, heading):
    """Different to port and starboard, and ahead and astern."""
    angle = np.radians(heading)
    return np.exp(-(((frequency - 0.6) / 0.25) ** 2)) * (3 + np.sin(angle) + 1.5 * np.cos(angle + frequency))


GAINS = gain(FREQUENCIES[:, None], HEADINGS)


def system_of(shape, **row):
    (system,) = wave_systems(complete(pd.DataFrame([row])), Waves(single=WaveShape.model_validate(shape)))
    return system


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize(("height", "period"), [(3.0, 7.3), (0.5, 12.0)])
@pytest.mark.parametrize("name", ["tp", "tz", "t0m1"])
def test_the_spectrum_has_the_height_and_the_period_that_were_given(shape, height, period, name):
    system = system_of(shape, hs=height, **{name: period})
    stretch = system.stretch[0]
    density = stretch * system.shape.density(FINE * stretch, height, system.peak_period[0] / stretch)
    m = {order: np.trapezoid(density * FINE**order, FINE) for order in (-1, 0, 2)}
    found = {"tp": 1 / FINE[density.argmax()], "tz": np.sqrt(m[0] / m[2]), "t0m1": m[-1] / m[0]}
    assert 4 * np.sqrt(m[0]) == pytest.approx(height, rel=1e-3)
    # The flank of Torsethaugen's second peak moves the top of the first a little.
    assert 2 * np.pi * found[name] == pytest.approx(period, rel=5e-3 if name == "tp" else 1e-3)
    assert system.zero_crossing_period[0] == pytest.approx(2 * np.pi * found["tz"], rel=1e-3)
    assert system.density(0) == pytest.approx(np.interp(FREQUENCIES, FINE, density), abs=1e-3 * density.max())


def test_t0m1_as_iacs_recommendation_34_converts_it():
    ratio = 0.7757 + 0.0965 * np.sqrt(1.5) - 0.0144 * 1.5
    assert system_of({"gamma": 1.5}, hs=3.0, t0m1=9.0).peak_period[0] == pytest.approx(9 / ratio, rel=1e-3)


@pytest.mark.parametrize("shape", SHAPES)
def test_integrals_and_energy_are_those_of_the_spectrum(shape):
    system, fine = system_of(shape, hs=3.0, tp=12.3), np.linspace(0.1, 3, 3000)
    headings = np.array([33.0, 181.0, 357.0])
    offsets = np.arange(-180.0, 180.0)
    spread = [gain(fine[:, None], heading + offsets) @ system.shape.shares(offsets) for heading in headings]
    expected = np.trapezoid(system.shape.density(fine, 3, 12.3) * spread, fine)
    assert SeaIntegrals(GAINS[None]).over(system, np.array([0]), headings)[:, 0] == pytest.approx(
        expected, rel=0.005
    )
    assert [0.01 * np.vdot(system.energy(0, one), GAINS) for one in headings] == pytest.approx(
        expected, rel=0.005
    )


@pytest.mark.parametrize("bow", [0.0, 72.0, 243.0])
def test_a_measured_sea_from_two_sides_meets_the_vessel_from_the_right_ones(bow):
    frequencies, directions = 0.2 * 1.05 ** np.arange(56), np.arange(7.5, 360, 15)
    seas = ((3.0, 8.0, 277.5), (2.0, 14.0, 22.5))
    density = sum(np.outer(pierson_moskowitz(frequencies, *sea), directions == side) for *sea, side in seas)
    spectrum = MeasuredSpectrum(frequencies, directions, density.astype(np.float32))
    system = system_of(SHAPES[0], spectrum=spectrum, **spectrum.parameters())
    fine = np.linspace(0.2, 3, 3000)
    expected = sum(
        np.trapezoid(pierson_moskowitz(fine, *sea) * gain(fine, 180 - (side - bow)), fine)
        for *sea, side in seas
    )
    relative = 180 - (system.coming_from - bow)
    assert SeaIntegrals(GAINS[None]).over(system, np.array([0]), relative)[0, 0] == pytest.approx(
        expected, rel=0.005
    )
    assert 0.01 * np.vdot(system.energy(0, relative[0]), GAINS) == pytest.approx(expected, rel=0.005)


def test_a_spectrum_without_directions_takes_the_spreading_of_a_whole_sea():
    frequencies = np.arange(0.2, 3, 0.02)
    spectrum = MeasuredSpectrum(
        frequencies, np.zeros(1), pierson_moskowitz(frequencies, 3, 9)[:, None].astype("f4")
    )
    shape = {"gamma": 1.0, "spreading": 2.0}
    measured, model = (
        system_of(shape, spectrum=spectrum, **spectrum.parameters()),
        system_of(shape, hs=3.0, tp=9.0),
    )
    assert np.isnan(measured.coming_from[0])
    assert np.vdot(measured.energy(0, 63.0), GAINS) == pytest.approx(
        np.vdot(model.energy(0, 63.0), GAINS), rel=0.002
    )


@pytest.mark.parametrize(
    ("waves", "cause"),
    [
        ({"sea": {}}, "jonswap spectrum needs the key 'gamma'"),
        ({"sea": {"mu": 5.0, "gamma": 2.0}}, "has no mu"),
        ({"swell": {"spectrum": "ochi-hubble"}}, "needs the key 'lambda'"),
        ({"sea": {"gamma": 2.0, "spreading_function": "cos-2s"}}, "cos-2s needs its parameter"),
        ({"sea": {"spectrum": "torsethaugen"}}, "suits only 'single'"),
    ],
)
def test_a_shape_has_just_its_own_parameters(waves, cause):
    with pytest.raises(ValidationError, match=cause):
        Waves.model_validate(waves)

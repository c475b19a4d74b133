import numpy as np
import pytest

from analysis.waves.sea_table import FREQUENCIES, HEADINGS, PEAK_PERIODS, SeaTable
from analysis.waves.spreading import spreading_weights
from tests.support.seaway import moment, pierson_moskowitz

COSINE = np.cos(np.radians(HEADINGS))
EVEN = np.ones((len(FREQUENCIES), len(HEADINGS)))


def table_of(densities, spreading):
    spectra = pierson_moskowitz(FREQUENCIES, 1, PEAK_PERIODS[:, None])
    return SeaTable.of(densities, spectra, spreading_weights(HEADINGS - HEADINGS[:, None], spreading))


@pytest.mark.parametrize("period", [3.1, 7.7, 12.3, 25.0])
def test_spectral_moments_between_the_tabulated_periods(period):
    table = table_of(np.array([EVEN, EVEN * FREQUENCIES[:, None] ** 2]), 2)
    expected = [moment(0, 1, period), moment(2, 1, period)]
    assert table.at(np.array(period), np.array(33.0)) == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize(("spreading", "first_harmonic"), [(None, 1), (2, 8 / (3 * np.pi))])
def test_headings_wrap_and_spread(spreading, first_harmonic):
    headings = np.array([0, 62.0, 180, 271, 358, 360])
    densities = np.array([EVEN * COSINE, EVEN * np.sin(np.radians(HEADINGS))])
    cosine, sine = table_of(densities, spreading).at(np.array(10.0), headings).T / moment(0, 1, 10)
    assert cosine + 1j * sine == pytest.approx(first_harmonic * np.exp(1j * np.radians(headings)), abs=1e-3)


@pytest.mark.parametrize("period", [9.0, 14.0, 19.0])
def test_a_roll_resonance_is_resolved(period):
    def gain(frequency):
        return 1 / np.abs(1 - (frequency / 0.413) ** 2 + 0.1j * frequency / 0.413) ** 2

    fine = np.linspace(0.1, 3, 50_000)
    table = table_of((EVEN * gain(FREQUENCIES)[:, None])[None], None)
    expected = np.trapezoid(gain(fine) * pierson_moskowitz(fine, 1, period), fine)
    assert table.at(np.array(period), np.array(90.0)) == pytest.approx([expected], rel=0.005)

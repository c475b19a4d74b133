"""The spectral formulas, the shapes, and the partition of a spectrum."""

import numpy as np
import pytest
from scipy.integrate import quad

from analysis.errors import InputError
from analysis.fatigue.choices import Formula
from analysis.fatigue.curves import sn_curve
from analysis.fatigue.moments import Moments
from analysis.fatigue.partition import body_and_tail, response_systems, system_moments
from analysis.fatigue.segmented import SegmentedCurve
from analysis.fatigue.shapes import SHAPES
from analysis.fatigue.spectral import ica_damage, spectral_damage
from analysis.waves.sea_table import FREQUENCIES
from analysis.waves.spectra import jonswap, triangle
from benchmarks.spectral import counted_ranges, two_peaks

D = sn_curve("dnv-c203-2016-air-d")
# What FLife 2.3 gave for two_peaks(2), with the slopes 3 and 5, through benchmarks.spectral.flife_damage.
FLIFE = {
    "narrow-band": [[11249.2, 1989.21], [63921600.0, 3149710.0]],
    "wirsching-light": [[9307.73, 1646.01], [48644300.0, 2396930.0]],
    "dirlik": [[10409.5, 1665.99], [57219500.0, 2568210.0]],
    "tovo-benasciutti": [[9952.39, 1628.33], [55363500.0, 2481240.0]],
    "jiao-moan": [[12458.5, 2128.64], [77497500.0, 3693770.0]],
}


def moments(density):
    return [np.trapezoid(density * FREQUENCIES**order, FREQUENCIES) for order in (0, 1, 2, 4)]


@pytest.mark.parametrize("formula", FLIFE)
def test_agrees_with_flife(formula):
    for slope, expected in zip((3, 5), FLIFE[formula], strict=True):
        curve = SegmentedCurve(0, [slope])
        found = spectral_damage(FREQUENCIES, two_peaks(2), curve, formula, components="wave-systems")
        assert found == pytest.approx(expected, rel=1e-4)


def test_narrow_band_on_three_slopes_with_a_cut_off():
    density = jonswap(FREQUENCIES, 60, 9, 3.3)
    m0, _, m2, _ = moments(density)

    def per_cycle(s):
        shape = (s / 70) ** 3 if s > 70 else (s / 70) ** 5 if s > 35 else (s / 35) ** 9 / 32
        return 70**3 / 1e12 * shape * s / (4 * m0) * np.exp(-(s**2) / (8 * m0))

    expected = np.sqrt(m2 / m0) / (2 * np.pi) * quad(per_cycle, 25, 400, points=[35, 70], epsabs=0)[0]
    curve = SegmentedCurve(12, [3, 5, 9], [70, 35], cut_off=25)
    assert spectral_damage(FREQUENCIES, density, curve) == pytest.approx(expected, rel=1e-6, abs=0)


def test_dirlik_on_two_slopes_is_the_integral_of_his_density():
    density = two_peaks(1).sum(axis=0)[0]
    m0, m1, m2, m4 = moments(density)
    g, x = m2 / np.sqrt(m0 * m4), m1 / m0 * np.sqrt(m2 / m4)
    d1 = 2 * (x - g**2) / (1 + g**2)
    r = (g - x - d1**2) / (1 - g - d1 + d1**2)
    d2 = (1 - g - d1 + d1**2) / (1 - r)
    d3, z = 1 - d1 - d2, np.linspace(0, 12, 20_000)
    q = 1.25 * (g - d3 - d2 * r) / d1
    pdf = (
        d1 / q * np.exp(-z / q) + d2 * z / r**2 * np.exp(-(z**2) / (2 * r**2)) + d3 * z * np.exp(-(z**2) / 2)
    )
    expected = np.sqrt(m4 / m2) / (2 * np.pi) * np.trapezoid(pdf * D.damage_per_cycle(2 * m0**0.5 * z), z)
    assert spectral_damage(FREQUENCIES, density, D, "dirlik") == pytest.approx(expected, rel=1e-4, abs=0)


def test_the_combined_spectrum_is_equation_12():
    parts, curve = two_peaks(1)[:, 0], SegmentedCurve(0, [3])
    rates = [np.sqrt(m[2] / m[0]) / (2 * np.pi) for m in map(moments, [*parts, parts.sum(axis=0)])]
    own = spectral_damage(FREQUENCIES, parts, curve, "dirlik")
    expected = rates[2] * ((own / rates[:2]) ** (2 / 3)).sum() ** 1.5
    found = spectral_damage(FREQUENCIES, parts, curve, "combined-spectrum", components="wave-systems")
    assert found == pytest.approx(expected)


@pytest.mark.parametrize(
    ("name", "parameter"), [("jonswap", 2), ("wallops", 1.5), ("triangle", 2), ("power-tail", 6)]
)
def test_a_shape_formula_is_near_rainflow_and_nearer_than_narrow_band(name, parameter):
    frequencies, curve = np.linspace(0.1, 8, 2000), SegmentedCurve(0, [3])
    density = SHAPES[name].density(frequencies, 4.0, 2 * np.pi, parameter)
    ranges, counts = counted_ranges(frequencies, density, 2**19, 0)
    counted = counts @ ranges**3
    own, narrow = (
        spectral_damage(frequencies, density, curve, f) / counted - 1 for f in (name, "narrow-band")
    )
    assert abs(own) < min(0.025, narrow / 2)


@pytest.mark.parametrize("formula", Formula)
def test_any_axes_a_calm_and_a_single_frequency(formula):
    densities = np.zeros((2, 3, len(FREQUENCIES)))
    densities[0], densities[1, 1, 50] = two_peaks(3).sum(axis=0), 1e4
    found = spectral_damage(FREQUENCIES, densities, D, formula)
    one_by_one = [[spectral_damage(FREQUENCIES, own, D, formula) for own in row] for row in densities]
    np.testing.assert_allclose(found, one_by_one, rtol=1e-5)
    assert found[1, 0] == 0
    sine = spectral_damage(FREQUENCIES, densities[1, 1], D)
    assert found[1, 1] / sine == pytest.approx(1, abs=0.04 if formula in SHAPES else 0.005)


def test_three_overlapping_peaks_are_found_and_fitted():
    truth = [(8, 0.35, 6), (5, 0.5, 4), (3, 1.2, 3)]
    density = sum(triangle(FREQUENCIES, 4 * sigma, 2 * np.pi / peak, mu) for sigma, peak, mu in truth)
    found = [(s.deviation, s.peak_frequency, s.parameter) for s in response_systems(FREQUENCIES, density)]
    np.testing.assert_allclose(found, truth, rtol=0.01)
    (one,) = response_systems(FREQUENCIES, jonswap(FREQUENCIES, 20, 10, 3.3), "jonswap")
    assert (one.deviation, one.peak_frequency, one.parameter) == pytest.approx((5, 0.628, 3.3), rel=0.01)
    assert response_systems(FREQUENCIES, 0 * density) == []


def test_noise_is_not_a_system_and_no_energy_is_lost():
    noise = np.random.default_rng(0).uniform(0.93, 1.07, len(FREQUENCIES))
    peaks = [triangle(FREQUENCIES, h, t, 8) for h, t in [(40, 18), (4, 12), (30, 6), (20, 3)]]
    found = system_moments(FREQUENCIES, np.array([sum(peaks) * noise, peaks[2] * noise]))
    np.testing.assert_allclose(found.m0.T, [[101, 56.25, 25], [56.25, 0, 0]], rtol=0.03)
    np.testing.assert_allclose(found.values.sum(axis=0)[0], moments(sum(peaks) * noise))


def test_body_and_tail_of_appendix_f():
    frequencies, cut = np.linspace(0.3, 12, 3000), 2 * np.pi / 2.5
    body = jonswap(frequencies, 4, 7, 2.0)
    density = np.where(frequencies < cut, body, jonswap(cut, 4, 7, 2.0) * (frequencies / cut) ** -6)
    parts = body_and_tail(frequencies, density)
    assert parts.m0[1] == pytest.approx(jonswap(cut, 4, 7, 2.0) * cut / 5, rel=0.02)
    np.testing.assert_allclose(parts.values.sum(axis=0), Moments.of(frequencies, density).values)
    ranges, counts = counted_ranges(frequencies, density, 2**19, 0)
    counted = counts @ ranges**3
    options = {"curve": SegmentedCurve(0, [3]), "components": "body-and-tail", "tail_from": cut}
    first, second = (
        ica_damage(frequencies, density, variant=v, **options) / counted for v in ("ica1", "ica2")
    )
    assert 0.95 < first < 1 < second < 1.05


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: spectral_damage([1, 2, 3], [1, np.nan, 1], D), r"at \(1,\) is nan"),
        (lambda: spectral_damage([1, 2, 3], [1, -1, 1], D), "not negative"),
        (lambda: spectral_damage([1, 2, 3], [1, 1j, 1], D), "complex"),
        (lambda: spectral_damage([3, 2, 1], [1, 1, 1], D), "rising"),
        (lambda: spectral_damage([1, 2, 3], np.ones((3, 2)), D), "last axis"),
        (lambda: spectral_damage([1, 2, 3], [1, 1, 1], D, "rice"), "unknown formula 'rice'.*dirlik"),
        (lambda: spectral_damage([1, 2, 3], [1, 1, 1], SegmentedCurve(12, [7]), "triangle"), "from 1 to 5"),
        (lambda: SegmentedCurve(12, [3, 5, 7], [30, 50]), "must fall"),
        (lambda: ica_damage([1, 2, 3], [1, 1, 1], SegmentedCurve(12, [3], cut_off=9)), "without a cut-off"),
        (lambda: ica_damage([1, 2, 3], [[1, 1, 1]], D, combinations=[[0, 1]]), "from 0 to 0"),
        (lambda: ica_damage([1, 2, 3], [1, 1, 1], D, merge=10), "such as 0.1"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(InputError, match=message):
        call()

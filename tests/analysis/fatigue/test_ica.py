"""ICA beside a twin that integrates the report's densities as printed, and beside rainflow."""

from math import gamma, pi, sqrt

import numpy as np
import pytest
from scipy.special import erfc, gammainc, gammaincc

from analysis.fatigue.curves import sn_curve
from analysis.fatigue.segmented import SegmentedCurve
from analysis.fatigue.spectral import ica_damage, spectral_damage
from analysis.waves.spectra import triangle
from benchmarks.spectral import counted_ranges

W, S = np.linspace(0.1, 4, 1000), np.linspace(1e-6, 10, 20_000)
D = sn_curve("dnv-c203-2016-air-d")
SEAS = [((40, 14), (40, 7)), ((40, 15), (8, 3)), ((5, 20), (40, 5)), ((40, 16), (30, 10), (20, 5))]


def peaks(sea):
    return np.array([triangle(W, height, period, 4) for height, period in sea])


def added(parts, curve, variant="ica1", **options):
    return ica_damage(W, parts, curve, variant, components="wave-systems", **options)


def described(density):
    """Deviation, irregularity, and the rates of crossings and of maxima."""
    m0, m2, m4 = (np.trapezoid(density * W**order, W) for order in (0, 2, 4))
    return sqrt(m0), m2 / sqrt(m0 * m4), sqrt(m2 / m0) / (2 * pi), sqrt(m4 / m2) / (2 * pi)


def largest(kind, m, beta, eta):
    width = sqrt(2 * (1 - eta**2))
    cdf = (erfc(-S / width) - eta * np.exp(-(S**2) / 2) * erfc(-eta * S / width)) / 2
    own = {
        "any": cdf ** (1 / beta),
        "ica1": ((2 * cdf + eta - 1) / (eta + 1)) ** ((eta + 1) / (2 * beta)),
        "ica2": np.maximum(1 - (1 - cdf) / beta, 0),
    }[kind]
    return np.diff(own) @ ((S[1:] + S[:-1]) / 2) ** m


def twin(parts, m, variant):
    """The parts rise in frequency."""
    own = spectral_damage(W, parts, SegmentedCurve(0, [m]), "dirlik")
    high, damage = parts[-1], own[-1]
    for low, low_damage in zip(parts[-2::-1], own[-2::-1], strict=True):
        (sigma, eta, _, maxima), (sigma_h, eta_h, _, maxima_h) = described(high + low), described(high)
        beta, alpha = described(low)[2] / maxima, sigma_h / sigma
        means = [largest("any", 1, beta, eta), largest("ica1", 1, beta, eta_h), largest("ica1", 1, beta, 0)]
        mean, mean_h = sqrt(2 * pi) * sigma * eta, sqrt(2 * pi) * sigma_h * eta_h
        tried = [(mean - beta * 2 * sigma * large) / ((1 - beta) * mean_h) for large in means]
        k = next((k for k in tried if 0 <= k <= 1), 1)
        damage *= (1 - beta) / (maxima_h / maxima) * k**m
        damage += (
            largest(variant, m, beta, eta) / (2 * (1 - alpha**2)) ** (m / 2) / gamma(1 + m / 2) * low_damage
        )
        high = high + low
    return damage


@pytest.mark.parametrize("sea", SEAS)
@pytest.mark.parametrize("variant", ["ica1", "ica2"])
def test_the_tables_and_the_kernel_give_appendix_a(sea, variant):
    for slope in (3, 4.5):
        found = added(peaks(sea)[::-1], SegmentedCurve(0, [slope]), variant)
        assert found == pytest.approx(twin(peaks(sea), slope, variant), rel=0.002)


@pytest.mark.parametrize("sea", SEAS[:2])
def test_near_rainflow(sea):
    """Within the bounds of an independent check on pairs of triangles."""
    ranges, counts = counted_ranges(W, peaks(sea).sum(axis=0), 2**20, 0)
    first, second = (
        added(peaks(sea), SegmentedCurve(0, [3]), v) / (counts @ ranges**3) for v in ("ica1", "ica2")
    )
    assert 0.97 < first < 1.11
    assert 1.04 < second < 1.26


@pytest.mark.parametrize("sea", [SEAS[0], ((60, 10),)])
def test_the_four_estimates_are_equation_56(sea):
    parts = peaks(sea)
    sigma, _, crossings, _ = described(total := parts.sum(axis=0))
    r = max(np.trapezoid(total * np.cos(W / (2 * crossings)), W) / sigma**2, -0.8)
    rho, phi = sqrt((1 - r) / 2), sqrt((2 - 2 * r) / (3 - r))
    t = (10 ** ((15.606 - 12.164) / 2) / (2 * sigma * sqrt(2))) ** 2
    d3, d5 = added(parts, SegmentedCurve(12.164, [3])), added(parts, SegmentedCurve(15.606, [5]))
    for estimate, small, large in [("a", phi, phi), ("b", rho, phi), ("c", phi, 1), ("d", rho, 1)]:
        expected = pytest.approx(
            d5 * gammainc(3.5, t / small**2) + d3 * gammaincc(2.5, t / large**2), rel=0.002, abs=0
        )
        assert added(parts, D, estimate=estimate) == expected
        assert ica_damage(W, parts, D, combinations=[range(len(parts))], estimate=estimate)[0] == expected


def test_close_peaks_merge_by_the_combined_spectrum():
    parts, curve = peaks([(40, 12), (30, 11.3)]), SegmentedCurve(0, [3])
    combined = spectral_damage(W, parts, curve, "combined-spectrum", components="wave-systems")
    assert added(parts, curve, "ica2") == pytest.approx(combined)
    assert added(parts, curve, "ica2", merge=0) == pytest.approx(twin(parts, 3, "ica2"), rel=0.002)


def test_combinations_over_hot_spots_with_absent_and_calm_components():
    stock = np.stack([own := peaks([*SEAS[3], (0, 9)]), 4 * own], axis=1)
    rows = [[2, 0, 1], [-1, 1, -1], [3, 0, 2], [-1, -1, 3]]
    found = ica_damage(W, stock, D, combinations=rows)
    expected = [added(stock[chosen], D) for chosen in ([0, 1, 2], [1], [0, 2])]
    np.testing.assert_allclose(found, [*expected, [0, 0]], rtol=1e-3)


def test_a_spectrum_is_cut_into_the_peaks_it_was_made_of():
    parts = peaks(SEAS[0])
    assert ica_damage(W, parts.sum(axis=0), D) / added(parts, D) == pytest.approx(1, abs=1e-3)


@pytest.mark.parametrize("faint", [1e-9, 1e-150, 1e-300])
def test_a_faint_component_changes_nothing(faint):
    slow, fast = peaks(SEAS[0])
    assert added([faint * slow, fast], D, "ica2") / added([fast], D) == pytest.approx(1)
    assert added([slow, faint * fast], D, "ica2") / added([slow], D) == pytest.approx(1)


def test_it_warns_where_a_weak_fast_peak_makes_it_far_too_high():
    parts, curve = peaks([(40, 30), (7, 3), (7, 7)]), SegmentedCurve(0, [3])
    ranges, counts = counted_ranges(W, parts[0] + parts[1], 2**18, 0)
    with pytest.warns(UserWarning, match="1 of 1 spectra") as caught:
        assert ica_damage(W, parts[0] + parts[1], curve) > 1.25 * counts @ ranges**3
    assert caught[0].filename == __file__
    with pytest.warns(UserWarning, match="1 of 4 spectra"):
        ica_damage(W, parts, curve, combinations=[[1, 0], [0, 2], [0, -1], [-1, -1]])


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("sea", [((40, 15), (8, 3)), ((7, 30), (40, 3)), ((40, 30), (0.1, 3)), ((0, 9),)])
def test_it_does_not_warn_of_near_peaks_nor_of_a_strong_or_faint_fast_one(sea):
    added(peaks(sea), D)

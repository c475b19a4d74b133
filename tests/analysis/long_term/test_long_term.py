import numpy as np
import pytest
from scipy.stats import norm

from analysis.errors import InputError
from analysis.long_term.distribution import LongTerm
from analysis.long_term.form import form, inverse_form, reliability_index
from analysis.long_term.maximum import Maximum

YEAR = 365.25 * 86400
MIXED = LongTerm([0.9, 0.0999, 1e-4], [1.0, 2.0, 2.6], [5.0, 8.0, 11.0])


def test_one_sea_state_has_the_closed_forms():
    one, cycles = LongTerm([1.0], [2.0], [8.0]), 25 * YEAR / 8
    assert one.value(25) == pytest.approx(2 * np.sqrt(2 * np.log(cycles)))
    assert one.value(25, risk=0.01) == pytest.approx(2 * np.sqrt(2 * np.log(cycles / -np.log(0.99))))
    assert one.value_at_probability(1e-8) == pytest.approx(2 * np.sqrt(2 * np.log(1e8)))
    assert one.probability(one.value(25)) == pytest.approx(1 / cycles)


def test_counting_a_sea_state_once_is_bvs_distribution_of_the_maximum():
    once = LongTerm(MIXED.weight, MIXED.deviation, MIXED.period, 10_800)
    for years, risk in ((100, None), (1, None), (25, 0.01)):
        level = once.value(years, risk)
        peak = 1 - np.exp(-0.5 * (level / MIXED.deviation) ** 2)
        below = (MIXED.weight @ peak ** (10_800 / MIXED.period)) ** (years * YEAR / 10_800)
        assert below == pytest.approx(1 - risk if risk else 1 / np.e, rel=1e-4)
        assert level < MIXED.value(years, risk)
    assert once.return_period(once.value(7)) == pytest.approx(7)


def test_contributions_are_the_expected_exceedances_of_each_case():
    level = MIXED.value(100)
    counts = 100 * YEAR * MIXED.weight / MIXED.period * np.exp(-0.5 * (level / MIXED.deviation) ** 2)
    assert counts.sum() == pytest.approx(1)
    assert MIXED.contributions(level) == pytest.approx(counts)


def test_a_calm_takes_time_and_gives_nothing():
    half = LongTerm([0.5, 0.5], [2.0, 0.0], [8.0, np.inf])
    assert half.value(50) == pytest.approx(LongTerm([1.0], [2.0], [8.0]).value(25))
    assert LongTerm([1.0], [0.0], [0.0]).value(100) == 0


@pytest.mark.parametrize(
    "call",
    [
        lambda: LongTerm([1.0], [np.nan], [8.0]),
        lambda: LongTerm([1.0, 1.0], [1.0, 1.0], [8.0, 8.0]),
        lambda: LongTerm([1.0], [1.0], [0.0]),
        lambda: MIXED.value(-1),
        lambda: MIXED.value(1, risk=1),
        lambda: MIXED.value_at_probability(0),
        lambda: reliability_index(1e-4, 10_800),
    ],
)
def test_nonsense_is_refused(call):
    with pytest.raises(InputError):
        call()


def test_bvs_reliability_index_of_a_century():
    assert reliability_index(100, 10_800) == pytest.approx(4.50, abs=0.005)


def test_the_maximum_in_one_sea_state():
    maximum, root = (
        Maximum(np.ones((1, 1)), np.full((1, 1), 3.0), np.full((1, 1), 1e3)),
        np.sqrt(2 * np.log(1e3)),
    )
    assert maximum.most_probable() == pytest.approx([3 * root])
    assert maximum.expected() == pytest.approx([3 * (root + np.euler_gamma / root)], rel=0.005)
    assert maximum.exceeded_with(0.1) == pytest.approx([3 * np.sqrt(2 * np.log(1e3 / -np.log(0.9)))])


def test_form_and_its_inverse_find_the_point_of_a_search_over_the_sphere():
    def deviation(u1, u2):  # with two peaks in u2
        return np.exp(0.25 * u1) * (1 + 0.5 * np.exp(-((u2 - 1.5) ** 2)) + 0.6 * np.exp(-4 * (u2 + 1) ** 2))

    def maximum_at(u1, u2):
        return Maximum(np.ones((len(u1), 1)), deviation(u1, u2)[:, None], np.full((len(u1), 1), 1e3))

    u = np.random.default_rng(0).normal(size=(3, 400_000))
    u *= 4.5 / np.linalg.norm(u, axis=0)
    levels = deviation(*u[:2]) * np.sqrt(2 * np.log(1e3 / -norm.logcdf(u[2])))
    found = inverse_form(maximum_at, 4.5)
    assert found.level == pytest.approx(levels.max(), rel=1e-3)
    assert found.u == pytest.approx(u[:, levels.argmax()], abs=0.1)
    assert form(maximum_at, levels.max()).reliability_index == pytest.approx(4.5, abs=0.003)
    assert form(maximum_at, 0.1) is None
    assert form(maximum_at, 1e4) is None

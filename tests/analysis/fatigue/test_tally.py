import numpy as np
import pytest
import rainflow
from hypothesis import given
from hypothesis import strategies as st

from analysis.fatigue.curves import CURVES
from analysis.fatigue.tally import Tally
from monitor.windows.counts import read_tally, stored_tally
from tests.support.monitoring import peer_range3, strain


@given(st.lists(st.lists(st.integers(-5, 5), max_size=12), min_size=1, max_size=8), st.integers(0, 8))
def test_stretches_joined_in_any_grouping_count_as_the_whole(stretches, cut):
    parts = [Tally.of(np.array([-9, 9, -9], float))] + [Tally.of(np.array(s, float)) for s in stretches]
    joined = Tally.join([Tally.join(parts[:cut]), Tally.join(parts[cut:])])
    assert joined.sum_range3 == peer_range3([-9, 9, -9, *(x for s in stretches for x in s)])


def test_a_compass_continues_through_north():
    joined = Tally.join([Tally.of(np.array([350.0, 358])), Tally.of(np.array([2.0, 10]))], circular=True)
    assert joined.sum_range3 == 0.5 * 20**3


@pytest.mark.parametrize("factor", [0.05, 0.2, 1.0])
def test_a_stored_histogram_takes_any_curve_and_factor_within_half_a_percent(factor):
    values = strain(3600)
    ranges, counts = np.array(rainflow.count_cycles(values)).T
    histogram = read_tally(*stored_tally(Tally.of(values))).histogram()
    for curve in CURVES.values():
        assert histogram.damage(curve, factor) == pytest.approx(
            curve.damage(factor * ranges, counts), rel=0.005
        )


def test_exceedance_counts_the_cycles_at_or_above_each_edge():
    values = strain(600)
    ranges, counts = np.array(rainflow.count_cycles(values)).T
    edges, exceeding = Tally.of(values).histogram().exceedance()
    assert exceeding.tolist() == [counts[ranges >= edge].sum() for edge in edges]

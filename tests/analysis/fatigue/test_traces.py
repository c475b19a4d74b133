"""The design model's own counting kernel, against the rainflow package."""

import numpy as np
import pytest
import rainflow
from hypothesis import given
from hypothesis import strategies as st

from analysis.fatigue import _traces


def sum_range3(load, head=None):
    """Of load + max(0, head), with peaks as sampled."""
    loads, heads = (np.array([trace], np.float32) for trace in (load, load if head is None else head))
    rows, results = np.array([[0, -1 if head is None else 0]]), np.zeros((1, _traces.SHARES + 2))
    curves, bins = np.array([[3.0, 1, 3, 1]]), np.zeros((1, _traces.BINS))
    _traces.count_responses(
        loads, heads, rows, np.ones((1, 2)), np.zeros(1), curves, False, results, bins, 1.0
    )
    return results[0, _traces.RANGE3]


def peer(values):
    return sum(count * size**3 for size, count in rainflow.count_cycles(np.asarray(values, float)))


@given(st.lists(st.integers(-4, 4), min_size=3, max_size=200))
def test_ties_and_plateaus(values):
    assert sum_range3(values) == peer(values)


@pytest.mark.parametrize("size", [4001, 4007])
def test_noise_that_is_clipped_in_part(size):
    load, head = np.random.default_rng(size).normal(size=(2, size))
    assert sum_range3(load, head) == pytest.approx(peer(load + np.maximum(head, 0)), rel=1e-5)

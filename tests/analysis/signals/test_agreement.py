import numpy as np
import pytest

from analysis.signals.agreement import Misfit, blame, centre_and_spread
from analysis.signals.noise import floor_by_frequency, floor_in_time


def blamed(errors, pairs):
    misfits = [Misfit(a, b, errors.get(a, 0) - errors.get(b, 0), 0.3) for a, b in pairs.split()]
    return {name: found.is_shared for name, found in blame(misfits).items()}


def test_the_odd_one_out_is_blamed_and_two_alone_share_it():
    assert blamed({"a": 0.2}, "ab ac bc") == {}
    assert blamed({"b": -1}, "ab ac bc") == {"b": False}
    assert blamed({"a": 1}, "ab bc") == {"a": False}
    assert blamed({"a": 1}, "ab") == {"a": True, "b": True}


def test_two_groups_that_each_agree_differ_for_real():
    assert blamed({"a": 1, "b": 1}, "ab cd ac") == {}


def test_the_spread_is_the_deviation_of_what_is_not_an_outlier():
    values = np.random.default_rng(0).normal(3, 2, 10_000)
    values[:100] = 1e9
    assert centre_and_spread(values) == pytest.approx((3, 2), rel=0.03)


def test_the_noise_floor_under_waves_and_a_hum():
    times = np.arange(18_000) / 10
    values = 100 * np.sin(0.6 * times) + np.random.default_rng(0).normal(0, 2, len(times))
    assert floor_in_time(values) == pytest.approx(2, rel=0.05)
    assert floor_by_frequency(values + 30 * np.sin(25 * times), 10) == pytest.approx(2, rel=0.1)

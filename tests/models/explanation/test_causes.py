from itertools import permutations

import numpy as np
import pytest

from models.explanation.causes import DesignSeas, shapley, wave_causes
from models.explanation.scores import score
from models.explanation.sentence import sentence
from models.explanation.waterfall import Designed, Windows, measured_parts

DAY = 86_400.0
# Half the time at Hs 2 to 3 m with a rate of 1, and half at 5 to 6 m with a rate of 9.
SEAS = DesignSeas(5.0, {2: (0.5, 0.5), 5: (4.5, 0.5)})
HEIGHTS = np.array([2.5, 5.5])


def rates(as_designed, loading=1.0, heading=1.0):
    return np.array([[1, heading], [loading, loading * heading]])[:, :, None] * np.array(as_designed, float)


def test_factors_that_multiply_share_their_interactions_equally():
    """For (1 + a)(1 + b)(1 + c), a gets a (1 + b / 2 + c / 2 + b c / 3)."""
    a, b, c = 0.5, -0.2, 1.0
    found = wave_causes(rates([1.5, 13.5], 1 + b, 1 + c), np.array([DAY, DAY]), HEIGHTS, SEAS)
    expected = [x * (1 + y / 2 + z / 2 + y * z / 3) for x, y, z in ((a, b, c), (b, a, c), (c, a, b))]
    assert list(found.values()) == pytest.approx(10 * DAY * np.array(expected))


def test_steps_sum_to_the_whole_in_whatever_order_the_factors_are_listed():
    values = np.random.default_rng(0).random((2, 2, 2))
    assert shapley(values).sum() == pytest.approx(values[1, 1, 1] - values[0, 0, 0])
    for order in permutations(range(3)):
        assert shapley(values.transpose(order)) == pytest.approx(shapley(values)[list(order)])


def test_headings_in_a_calm_week_do_not_speak_for_the_storms_that_it_lacked():
    found = wave_causes(rates([1, 9], heading=3), np.array([7 * DAY, 0]), HEIGHTS, SEAS)
    # The heading adds 2 in the real calm, and 2 * 0.5 in the design's.
    assert found == pytest.approx({"climate": -3.5 * 7 * DAY, "loading": 0, "heading": 1.5 * 7 * DAY})
    half_an_hour = wave_causes(rates([1, 9], heading=3), np.array([7 * DAY, 1800]), HEIGHTS, SEAS)
    assert half_an_hour["heading"] == pytest.approx(found["heading"], rel=0.1)


def three_windows():
    """The last has no wave data."""
    shares = np.full(3, 0.05), np.full(3, 0.15)
    height, calculated = np.append(HEIGHTS, np.nan), rates([1, 9, np.nan], loading=2)
    return Windows(
        np.full(3, 10.0), np.array([25.0, 250, 100]), *shares, height, calculated, np.zeros(3, bool)
    )


def test_a_waterfall_by_hand_from_a_stated_figure():
    parts = measured_parts(three_windows(), Designed(rate=4, offloading=1, seas=SEAS), measured_damage=400)
    assert parts == pytest.approx(
        {
            "design_figure": (6 - 4) * 30,
            "climate": 0,
            "loading": 100,
            "heading": 0,
            "model_error": 0.8 * 275 - 200,
            "vibration": 0.15 * 375,
            "low_frequency": 0.05 * 375 + 25 - 30,
            "not_calculated": 80 - 50,
            "unmeasured": None,
        }
    )


def test_without_a_design_climate_the_first_step_holds_it():
    parts = measured_parts(three_windows(), Designed(rate=4, offloading=1, seas=None), measured_damage=400)
    assert (parts["climate"], parts["loading"], parts["design_figure"]) == pytest.approx(
        (None, 100, 100 - 60)
    )
    assert sum(filter(None, parts.values())) == pytest.approx(400 - 120)


def test_the_sentence_names_the_largest_steps_either_way():
    parts = {"climate": 1.0, "loading": -0.4, "heading": 0.01, "vibration": 0.3, "model_error": None}
    assert sentence("deck", 2.91, 2.0, parts, {}) == (
        "deck has had 1.46 times the fatigue damage that its design expects of this period. "
        "That comes mainly from more damaging seas than designed for (+50 % of the design damage) "
        "and hull vibration (+15 %). "
        "It is offset by more time at drafts that spare it (-20 %)."
    )
    assert "No cause" in sentence("deck", 2.02, 2.0, {"climate": 0.02}, {})


def test_bias_and_scatter_by_hand():
    found = score(np.array([2.0, 6, 4, 12, np.nan]), np.array([2.0, 2, 3, 5, 1]))
    assert (found.windows, found.bias, found.scatter) == pytest.approx((4, 2, 1 / 3))
    assert score(np.ones(2), np.full(2, np.nan)) is None

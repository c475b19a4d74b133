import numpy as np
import pytest

from models.heading.equilibrium import HeadingModel
from models.heading.statistics import error_by_height, heading_error, load_shares
from tests.support.seaway import example, states


def test_errors_are_taken_round_the_compass_and_by_wave_height():
    predicted, measured = np.array([5.0, 350, 100, 0, np.nan]), np.array([355.0, 10, 60, np.nan, 0])
    found = heading_error(predicted, measured)
    assert (found.windows, found.within_15, found.within_30) == pytest.approx((3, 1 / 3, 2 / 3))
    assert (found.bias, found.mean_absolute) == pytest.approx((10, 70 / 3))
    by_height = error_by_height(predicted, measured, np.array([2.0, 2.9, 7, 1, 1]))
    assert {label: own.bias for label, own in by_height.items()} == pytest.approx({"2-3": -5, "6+": 40})
    assert heading_error(predicted[3:], measured[3:]) is None


def test_a_load_s_share_grows_with_the_square_of_its_speed():
    model = HeadingModel(example().vessel, example().raos["LC5"])

    def shares(wind):
        table = states(wind_speed=[wind, 0], wind_from=0, current_speed=[0.5, 0], current_to=240)
        return load_shares([(model, table)])  # the calm has no heading, and does not count

    light, strong = shares(10), shares(20)
    assert list(light) == ["wind", "current"]
    assert light["wind"].share + light["current"].share == pytest.approx(1)
    odds = [found["wind"].share / found["current"].share for found in (light, strong)]
    assert odds[1] == pytest.approx(4 * odds[0])
    # Each alone would turn her into itself, and they are 60 degrees apart.
    assert light["wind"].turn_without + light["current"].turn_without == pytest.approx(60, abs=1)

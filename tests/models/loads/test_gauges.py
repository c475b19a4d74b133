import numpy as np
import pytest

from analysis.errors import InputError
from models.loads.gauges import draft_and_trim, gain_between, water_head
from models.loads.girder import gauge_weights
from tests.support.seaway import example, vessel_with

VESSEL = example().vessel
BAR_PER_METRE = 1025 * 9.81 / 1e5


def with_sensor(name, **keys):
    return vessel_with(sensors=VESSEL.sensors | {name: VESSEL.sensors[name].model_copy(update=keys)})


def test_only_an_absolute_gauge_feels_the_atmosphere():
    assert water_head(VESSEL, "P3", 1 + 5 * BAR_PER_METRE) == pytest.approx(5)
    assert water_head(with_sensor("P3", reference="gauge", unit="kPa"), "P3", 50.27625) == pytest.approx(5)


def test_trim_is_positive_by_the_stern_and_needs_gauges_far_apart():
    aft, forward = (1 + BAR_PER_METRE * (12 - 2 * (x - 116) / 232 - 3.177) for x in (114.05, 186.05))
    assert draft_and_trim(VESSEL, {"P3": (aft, 0.05), "P21": (forward, 0.05)}) == pytest.approx((12, 2))
    alone = draft_and_trim(VESSEL, {"P3": (aft, 0.05), "P19": (1.0, 0.0)})
    assert alone == pytest.approx((12 + 2 * 1.95 / 232, np.nan), nan_ok=True)


def test_pressure_between_heights_follows_airy_with_a_bounded_gain():
    frequencies = np.array([0.3, 0.6, 0.9])
    k = frequencies**2 / 9.81
    assert gain_between(frequencies, 2, 7) == pytest.approx(np.exp(-5 * k))
    assert gain_between(frequencies, 7, 2) == pytest.approx(np.exp(5 * k), rel=0.002)
    assert gain_between(frequencies, 5, -3) == pytest.approx(np.exp(5 * k), rel=0.002)
    assert gain_between(np.linspace(0, 30, 3000), 10, 0).max() < 17


@pytest.mark.parametrize(("name", "z"), [("deck", 21.2), ("L33", 9.44), ("L24", 1.92)])
def test_two_deck_gauges_give_the_stress_anywhere_in_the_section(name, z):
    def stress(y, z):
        return 900 * (z - 9.887) / 349.8 - 400 * y / 1102

    weights = gauge_weights(VESSEL, name)
    found = (weights["L1"] * stress(18.3, 21.294) + weights["L2"] * stress(-18.3, 21.294)) / 0.206
    assert found == pytest.approx(stress(21, z))


def test_gauges_side_by_side_cannot_tell_the_moments_apart():
    with pytest.raises(InputError, match=r"hot_spots\.deck.*both sides"):
        gauge_weights(with_sensor("L2", y=18.0), "deck")

import numpy as np
import pytest

from models.loads.transfer import diffraction_factor, hot_spot_transfer, relative_elevation, sensor_transfer
from tests.support.seaway import DECK_MODULUS, example, flat_raos, vessel_with

HEADINGS = np.array([0.0, 90, 180, 270])
FOLLOWING, FROM_STARBOARD, HEAD, FROM_PORT = range(4)
VESSEL = example().vessel


def at(frequency, raos):
    return raos.on_grid(np.array([frequency, 3.0]), HEADINGS)


def test_the_diffraction_factor_of_van_der_cammen_2_30():
    frequencies, headings = np.array([0.5, 0.75, 1, 2]), np.array([180.0, 195, 210, 270, 150, 90])
    short = np.array([1.2, 1.6, 2, 2, 0.4, 0.4])
    expected = np.array([np.ones(6), (1 + short) / 2, short, short])
    assert diffraction_factor(frequencies, headings, 21) == pytest.approx(expected)
    assert diffraction_factor(frequencies, 360 - headings, -21) == pytest.approx(expected)


def test_a_crest_reaches_the_upstream_point_first():
    k = 0.4**2 / 9.81
    found = relative_elevation(at(0.4, flat_raos()), (166, 21, 5))[0]
    assert found == pytest.approx(np.exp(1j * k * np.array([-50, -21, 50, 21])))


def test_motions_enter_as_in_van_der_cammen_2_27():
    heave, roll, pitch, place = 0.5, 0.01j, 0.003 - 0.002j, (166, 21, 5)
    moving = relative_elevation(at(0.4, flat_raos(motions=(1, 1, heave, roll, pitch, 0.1))), place)
    fixed = relative_elevation(at(0.4, flat_raos()), place)
    assert (moving - fixed)[0] == pytest.approx(-heave + 50 * pitch - 21 * roll)


def test_she_rides_a_long_wave_so_that_the_gauges_feel_nothing():
    assert np.abs(sensor_transfer(VESSEL, at(0.1, example().raos["LC3"]), "P21").head[0]).max() < 0.01


def test_pressure_decays_below_the_waterline_only_and_comes_in_bar():
    raos = at(0.5, flat_raos(draft=8.0))
    deep, dry = sensor_transfer(VESSEL, raos, "P3"), sensor_transfer(VESSEL, raos, "P1")
    assert (deep.depth, dry.depth) == pytest.approx((8 - 3.177, 8 - 9.86))
    assert np.abs(deep.head[0]) == pytest.approx(np.exp(-0.25 / 9.81 * (8 - 3.177)))
    assert np.abs(dry.head[0]) == pytest.approx(1)
    assert deep.per_head == pytest.approx(0.1005525)


def test_channels_come_in_their_own_units():
    raos = at(0.5, flat_raos(motions=(0, 0, 0.7, 0.01, 0, 0), vertical=1e9, horizontal=2e8))
    vertical, horizontal = 1e9 * (21.294 - 9.887) / 349.8, 2e8 * 18.3 / 1102  # Pa
    expected = {
        "L1": (vertical + horizontal) / 206e3,
        "L2": (vertical - horizontal) / 206e3,
        "roll": 0.5729578,
        "heave": 0.7,
    }
    found = {name: sensor_transfer(VESSEL, raos, name).linear[0, HEAD] for name in expected}
    assert found == pytest.approx(expected)


def test_each_concentration_factor_acts_on_its_own_stress():
    factors = {"scf_axial": 1.3, "scf_bending": 1.7, "scf_weld": 1.5}
    vessel = vessel_with(hot_spots={"L30": VESSEL.hot_spots["L30"].model_copy(update=factors)})
    found = hot_spot_transfer(vessel, at(0.5, flat_raos(vertical=1e9)), "L30")
    assert found.linear[0] == pytest.approx(1.3 * 1.5 * 1e3 * (6.92 - 9.887) / 349.8)
    # The sea compresses the flange at the web frame.
    assert found.per_head == pytest.approx(-1.7 * 1.5 * 0.01005525 * 840 * 2400**2 / (12 * 615_493))
    deck = hot_spot_transfer(VESSEL, at(0.5, flat_raos(vertical=1e9)), "deck")
    assert (deck.linear[0, HEAD], deck.per_head) == pytest.approx((1e3 / DECK_MODULUS, 0))


@pytest.mark.parametrize("condition", ["LC1", "LC3", "LC5"])
def test_a_crest_amidships_stretches_the_deck_and_presses_on_the_side(condition):
    raos = at(0.45, example().raos[condition])
    strain, pressure = sensor_transfer(VESSEL, raos, "L1").linear, sensor_transfer(VESSEL, raos, "P3").head
    for response in (strain, pressure):
        assert np.abs(np.angle(response[0, [HEAD, FOLLOWING]], deg=True)).max() < 30

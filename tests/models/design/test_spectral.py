from math import gamma, inf, nan

import numpy as np
import pytest

from analysis.errors import InputError
from analysis.fatigue.sn import SNCurve
from models.design.life import future_rate, remaining_life
from models.design.long_term import long_term
from models.design.short_term import SpectralModel
from models.design.vessel_model import VesselModel
from models.vessel.hull import Mooring
from models.vessel.settings import Design, HeadingShare
from models.vessel.waves import Waves, WaveShape
from tests.support.seaway import (
    DECK_MODULUS,
    YEAR,
    example,
    flat_raos,
    in_one_condition,
    moment,
    pierson_moskowitz,
    states,
    vessel_with,
)

PLAIN = WaveShape(gamma=1.0)
NORTHWARDS = Mooring(kind="spread", heading=0.0)
FEW = {
    "waves": Waves(sea=PLAIN, swell=PLAIN, single=PLAIN),
    "sensors": {name: example().vessel.sensors[name] for name in ("L1", "P1")},
    "hot_spots": {name: example().vessel.hot_spots[name] for name in ("deck", "L24")},
}
L1, P1, DECK, L24 = range(4)
CUBIC = SNCurve("cubic", 3, 12.0)


def cycles_and_load(height, period, gain):
    """In a year, of a response that is `gain` times the wave."""
    m0, m2 = moment(0, height, period), moment(2, height, period)
    cycles = YEAR * np.sqrt(m2 / m0) / (2 * np.pi)
    return np.array([cycles, cycles * (8 * gain**2 * m0) ** 1.5 * gamma(2.5)])


@pytest.fixture(scope="module")
def two_drafts():
    """The deck feels 10 MPa per metre of wave in ballast, for 70 % of the time, and 20 when loaded."""
    conditions = example().vessel.loading_conditions
    shares = {"LC5": 0.3, "LC1": 0.7}
    used = {name: conditions[name].model_copy(update={"occurrence": share}) for name, share in shares.items()}
    raos = {"LC1": flat_raos(8.71, vertical=1e7 * DECK_MODULUS)}
    raos["LC5"] = flat_raos(14.85, vertical=2e7 * DECK_MODULUS)
    return VesselModel(vessel_with(loading_conditions=used, mooring=NORTHWARDS, **FEW), raos)


def test_wind_sea_and_swell_add_by_variance(two_drafts):
    table = states(sea_hs=3, sea_tp=7, sea_from=0, swell_hs=2, swell_tp=14, swell_from=70)
    found = two_drafts.conditions["LC1"].statistics(table, np.zeros(1))
    m0, m2 = (moment(order, 3, 7) + moment(order, 2, 14) for order in (0, 2))
    assert found.deviation[0, DECK] == pytest.approx(10 * m0**0.5, rel=1e-3)
    assert found.period[0, DECK] == pytest.approx(2 * np.pi * (m0 / m2) ** 0.5, rel=1e-3)


@pytest.mark.parametrize(("wave_from", "side", "short_wave_factor"), [(90, -1, 0.4), (270, 1, 2.0)])
def test_pressure_and_bending_add_with_their_phases(two_drafts, wave_from, side, short_wave_factor):
    frequency = np.linspace(0.1, 3, 5000)
    k, diffraction = frequency**2 / 9.81, np.interp(frequency, [0.5, 1], [1, short_wave_factor])
    head = diffraction * np.exp(1j * k * 21 * side - k * (14.85 - 1.92))
    stress = 20 * (1.92 - 9.887) / (21.2 - 9.887) - 0.01005525 * 840 * 2400**2 / (12 * 615_493) * head
    variance = np.trapezoid(np.abs(stress) ** 2 * pierson_moskowitz(frequency, 2, 11), frequency)
    found = two_drafts.conditions["LC5"].statistics(states(hs=2, tp=11, wave_from=wave_from), np.zeros(1))
    assert found.deviation[0, L24] == pytest.approx(variance**0.5, rel=1e-3)


def test_a_gauge_at_the_waterline_feels_half_of_each_wave_of_the_whole_sea():
    model = SpectralModel(in_one_condition(**FEW), flat_raos(draft=9.86))
    table = states(sea_hs=3, sea_tp=9, sea_from=0, swell_hs=4, swell_tp=9, swell_from=0)
    frequency = np.linspace(0.1, 3, 5000)
    density = np.interp(frequency, [0.5, 1], [1, 1.2]) ** 2 * pierson_moskowitz(frequency, 5, 9)
    unclipped, found = (
        0.1005525 * np.trapezoid(density, frequency) ** 0.5,
        model.statistics(table, np.zeros(1)),
    )
    assert found.fatigue_deviation[0, P1] == pytest.approx(unclipped / 2, rel=1e-3)
    assert found.deviation[0, P1] == pytest.approx(unclipped * (0.5 - 0.5 / np.pi) ** 0.5, rel=1e-3)


@pytest.mark.parametrize(
    ("tables", "mean_square_cosine"),
    [
        ({}, 0.6 + 0.3 * np.cos(np.pi / 12) ** 2 + 0.1 * 0.75),
        ({"mooring": NORTHWARDS}, 0.5),
        ({"design": Design(relative_headings=[HeadingShare(heading=120.0, share=1.0)])}, 0.25),
    ],
)
def test_a_sea_without_a_direction_is_shared_among_the_assumed_headings(tables, mean_square_cosine):
    raos = flat_raos(vertical=lambda heading: 1e6 * DECK_MODULUS * np.cos(heading))
    found = SpectralModel(in_one_condition(**FEW, **tables), raos).statistics(
        states(hs=4, tp=10), np.zeros(1)
    )
    variance = found.share @ found.deviation[:, DECK] ** 2
    assert variance == pytest.approx(mean_square_cosine * moment(0, 4, 10), rel=1e-3)


def test_a_year_is_the_weighted_sum_of_sea_states_and_conditions(two_drafts):
    """A calm counts as time without damage, and a row without waves does not count."""
    rows = {
        "hs": [2, 6, 0, nan],
        "tp": [8, 12, nan, nan],
        "wave_from": [10, nan, nan, nan],
        "weight": [6, 1, 3, 5],
    }
    climate = states(**{name: np.repeat(values, 300) for name, values in rows.items()})
    cycles, load = sum(
        occurrence * weight * cycles_and_load(height, period, gain)
        for occurrence, gain in ((0.7, 10), (0.3, 20))
        for weight, height, period in ((0.6, 2, 8), (0.1, 6, 12))
    )
    found = long_term(two_drafts, climate, CUBIC)
    assert found.sea_states == 900
    assert found.hot_spots["deck"].sum_range3_per_year == pytest.approx(load, rel=1e-3)
    assert found.hot_spots["deck"].cycles_per_year[0] == pytest.approx(cycles, rel=1e-3)
    assert found.damage_per_year["deck"] == pytest.approx(load / 1e12, rel=1e-3)
    per_microstrain = 0.206 * (21.2 - 9.887) / (21.294 - 9.887)
    assert found.channels["L1"].sum_range3_per_year == pytest.approx(load / per_microstrain**3, rel=1e-3)


def test_damage_at_a_draft_between_two_conditions_and_where_data_are_missing(two_drafts):
    vessel = two_drafts.vessel.model_copy(update={"hot_spots": {"deck": FEW["hot_spots"]["deck"]}})
    raos = {name: flat_raos(vertical=gain * 1e5 * DECK_MODULUS) for name, gain in (("LC1", 1), ("LC5", 2))}
    table, drafts = states(hs=[4, 4, 4, 4, 0, nan], tp=10, wave_from=0), np.array([8, 11.78, 16, nan, 9, 9])
    found = VesselModel(vessel, raos).damage_rates(table, np.zeros(6), drafts)["deck"]
    # Ranges this small lie on the slope of 5.
    per_year = cycles_and_load(4, 10, 0.1)[0] * (0.08 * moment(0, 4, 10)) ** 2.5 * gamma(3.5) / 10**15.606
    expected = [1, 16.5, 32, 0.7 + 0.3 * 32, 0, nan]
    assert found * YEAR / per_year == pytest.approx(expected, rel=1e-3, nan_ok=True)


def test_a_climate_without_waves_is_refused(two_drafts):
    with pytest.raises(InputError, match="no wave heights"):
        long_term(two_drafts, states(wind_speed=10, weight=1.0))


def test_the_design_rate_fills_the_first_year_only():
    assert future_rate(0.03, 0.25, 0.04) == pytest.approx(0.06)
    assert future_rate(0.3, 5, 0.04) == pytest.approx(0.06)
    assert future_rate(0.03, 0.25, None) == pytest.approx(0.12)


def test_life_ends_at_the_inverse_of_the_design_fatigue_factor():
    assert remaining_life(0.2, 0.01, 2) == pytest.approx(30)
    assert (remaining_life(0.6, 0.01, 2), remaining_life(0.2, 0)) == (0, inf)

from dataclasses import asdict, replace
from math import gamma

import numpy as np
import pytest
import rainflow
from scipy.optimize import brentq

from analysis.fatigue.sn import SNCurve
from analysis.waves.sea_table import FREQUENCIES, HEADINGS
from analysis.waves.spectra import jonswap
from models.climate.sea_states import wave_systems
from models.design.long_term import long_term
from models.design.offloading import offloading_damage
from models.design.roll import RollDamping
from models.design.time_domain import time_domain
from models.design.traces import Simulation
from models.design.vessel_model import VesselModel
from models.vessel.hull import Mooring
from models.vessel.settings import Design, HeadingShare
from models.vessel.vessel import Vessel
from monitor.formats.climate_source import ClimateSource
from tests.support.data import public_data
from tests.support.seaway import (
    DECK_MODULUS,
    YEAR,
    example,
    flat_raos,
    in_one_condition,
    pierson_moskowitz,
    states,
    vessel_with,
)

CUBIC = SNCurve("cubic", 3, 12.0)
PER_HEAD = -0.01005525 * 840 * 2400**2 / (12 * 615_493)  # MPa per m of sea at L24 to L31, by 2.3


def shapes(**shape):
    waves = dict.fromkeys(("sea", "swell", "single"), shape)
    return Vessel.model_validate(
        {"id": "a", "sensors": {"a": {"kind": "other", "unit": ""}}, "waves": waves}
    ).waves


def plain_model(raos, *names, condition="LC3", shape=None, **tables):
    """Moored to the north, with one roll damping and no offloading."""
    own = example().vessel
    tables = {
        "hull": own.hull.model_copy(update={"roll_damping_curve": None}),
        "mooring": Mooring(kind="spread", heading=0.0),
        "design": Design(),
        "waves": shapes(**shape or {"gamma": 1.0}),
        "sensors": {name: own.sensors[name] for name in names if name in own.sensors},
        "hot_spots": {name: own.hot_spots[name] for name in names if name in own.hot_spots},
    } | tables
    return VesselModel(in_one_condition(condition, **tables), {condition: raos})


def few_of_the_example(*names):
    spots = {name: example().vessel.hot_spots[name] for name in names}
    return VesselModel(vessel_with(sensors={}, hot_spots=spots), example().raos)


def damages(result):
    return np.array(list(result.damage_per_year.values()))


@pytest.fixture(scope="module")
def year():
    return ClimateSource("hindcast", str(public_data("hindcast/nora10_1958_1969.txt"))).sea_states(3.0)[:2920]


def wave_load_in_three_hours(count, **simulation):
    """Table 3.2: the deck's stress is the wave itself. Hs and Tz are those of the spectrum as it is cut."""
    frequency = np.linspace(0.1, 2.7, 3000)

    def cut(period):
        m0, m2 = np.trapezoid(
            jonswap(frequency, 1, period, 3.3) * frequency ** np.array([[0], [2]]), frequency
        )
        return 4 * m0**0.5, 2 * np.pi * (m0 / m2) ** 0.5

    period = brentq(lambda period: cut(period)[1] - 7.2, 7, 11)
    raos = replace(flat_raos(vertical=1e6 * DECK_MODULUS), frequencies=np.array([0.05, 2.7001]))
    climate = states(hs=np.full(count, 3.0 / cut(period)[0]), tp=period, wave_from=0, weight=1.0)
    result = time_domain(
        plain_model(raos, "deck", shape={"gamma": 3.3}), climate, simulation=Simulation(**simulation)
    )
    return result.hot_spots["deck"].sum_range3_per_year * 10800 / YEAR


def test_table_3_2_converged_and_as_the_thesis_sampled_it():
    assert wave_load_in_three_hours(100) == pytest.approx(18_350, rel=0.01)
    at_1_hz = wave_load_in_three_hours(100, rate=1, between_samples=False)
    assert at_1_hz == pytest.approx(16_400, rel=0.01)
    assert at_1_hz == pytest.approx(16_988, rel=0.05)  # as published


def test_traces_of_200_s_give_up_to_5_percent_less():
    short, long = (wave_load_in_three_hours(n, duration=s) for n, s in ((1500, 200), (100, 10800)))
    assert 0.95 < short / long < 0.99


@pytest.mark.parametrize(
    ("swell_hs", "factor", "gain"), [(0.0, 1.1, (1.32, 1.34)), (0.3, 1.0, (1.005, 1.02))]
)
def test_table_3_4_a_tenth_adds_a_third_if_correlated_and_next_to_nothing_if_not(swell_hs, factor, gain):
    def load(swell_hs, factor):
        raos = flat_raos(vertical=1e6 * DECK_MODULUS, horizontal=(factor - 1) * 1e6 * 1102 / 21)
        climate = states(
            sea_hs=3, sea_tp=14, sea_from=0, swell_hs=swell_hs, swell_tp=14, swell_from=0, weight=1
        )
        return time_domain(plain_model(raos, "deck"), climate).hot_spots["deck"].sum_range3_per_year

    assert gain[0] < load(swell_hs, factor) / load(0.0, 1.0) < gain[1]


@pytest.mark.parametrize(("side", "short_wave_factor"), [(21.0, 2.0), (-21.0, 0.4)])
@pytest.mark.parametrize("draft", [7.0, 8.3])
def test_a_longitudinal_that_is_wet_by_turns_against_a_sum_of_cosines(side, short_wave_factor, draft):
    """Beam seas from port on a fixed hull: 2.37 to 2.39 as printed, and another counter."""
    spot = example().vessel.hot_spots["L31"].model_copy(update={"y": side, "tank": None})
    model = plain_model(flat_raos(draft, horizontal=2e7), hot_spots={"L31": spot})
    climate = states(sea_hs=3, sea_tp=7, sea_from=270, swell_hs=2, swell_tp=13, swell_from=270, weight=1)
    found = time_domain(model, climate, CUBIC)

    random, depth, times = np.random.default_rng(1), draft - 7.76, np.arange(0, 1800, 0.2)
    frequency = np.arange(29, 859) * 2 * np.pi / 1800
    k, turning = frequency**2 / 9.81, np.exp(1j * np.outer(times, frequency))
    size = np.sqrt(
        2 * (pierson_moskowitz(frequency, 3, 7) + pierson_moskowitz(frequency, 2, 13)) * 2 * np.pi / 1800
    )
    waves = size[:, None] * np.exp(2j * np.pi * random.random((len(size), 60)))
    head = np.interp(frequency, [0.5, 1], [1, short_wave_factor]) * np.exp(1j * k * side - k * max(depth, 0))
    wetted = np.maximum(depth + (turning @ (head[:, None] * waves)).real, 0)
    stresses = 20 * side / 1102 * (turning @ waves).real + PER_HEAD * wetted
    loads = [sum(n * size**3 for size, n in rainflow.count_cycles(one.tolist())) for one in stresses.T]
    expected, error = np.array([np.mean(loads), np.std(loads) / 60**0.5]) * YEAR / 1800 / 1e12
    assert error < 0.03 * expected
    assert found.damage_per_year["L31"] == pytest.approx(expected, abs=3 * error + 0.02 * expected)


@pytest.mark.parametrize(("height", "period", "wave_from"), [(2, 6, 300), (4, 9, 0)])
def test_steep_pulses_of_pressure_are_converged_in_a_single_sea_state(height, period, wave_from):
    model = plain_model(example().raos["LC3"], "L38", "L37", "L36", "L35", "L34")
    climate = states(hs=height, tp=period, wave_from=wave_from, weight=1)
    coarse, fine = (
        time_domain(model, climate, simulation=Simulation(3600, f * Simulation().rate)) for f in (1, 4)
    )
    assert damages(coarse) == pytest.approx(damages(fine), rel=0.02)


def test_a_tank_feels_heave_and_roll_and_its_pressure_opposes_the_seas():
    """2.26, for a hull that heaves with the wave and rolls 0.01 rad per metre, about the waterline."""
    spot = example().vessel.hot_spots["L24"]
    raos, frequency = flat_raos(8.71, motions=(0, 0, 1, 0.01, 0, 0)), np.linspace(0.1, 3, 5000)
    model, climate = plain_model(raos, "L24", condition="LC1"), states(hs=2, tp=12, wave_from=0, weight=1)
    k = frequency**2 / 9.81
    in_tank = (20 - spot.z) * -k * (1 + 0.01 * 19.5) + (19.5 - 21) * (0.01 - k * -0.01 * (10 - 8.71))
    incident = np.exp(1j * k * (115.25 - 116))
    sea = (incident - 1.21) * np.interp(frequency, [0.5, 1], [1, 1.2]) * np.exp(-k * (8.71 - spot.z))
    density = PER_HEAD**2 * pierson_moskowitz(frequency, 2, 12)
    variance = np.trapezoid(np.abs(sea - in_tank) ** 2 * density, frequency)
    tank_share = np.trapezoid((-in_tank * (sea - in_tank)).real * density, frequency) / variance
    found = time_domain(model, climate)
    assert found.hot_spots["L24"].deviation[40] == pytest.approx(variance**0.5, rel=0.01)
    assert long_term(model, climate).hot_spots["L24"].deviation[40] == pytest.approx(variance**0.5, rel=0.01)
    loads = found.breakdown["L24"]["load"]
    assert loads["tank_pressure"] / found.damage_per_year["L24"] == pytest.approx(tank_share, abs=0.01)


def test_the_statistics_of_a_sensor_follow_rice_and_rayleigh():
    raos = flat_raos(motions=(0, 0, 1, 0, 0, 0))
    model = plain_model(raos, "heave", shape={"gamma": 20.0})
    climate = states(hs=4, tp=10, wave_from=0, weight=1)
    found, spectral = (method(model, climate).channels["heave"] for method in (time_domain, long_term))
    assert found.deviation[40] == pytest.approx(1, rel=0.01)
    assert found.period[40] == pytest.approx(spectral.period[40], rel=0.02)
    over_5_m = np.exp(np.interp(5, found.ranges, np.log(found.cycles_per_year)))
    assert over_5_m == pytest.approx(YEAR / 10 * np.exp(-(5**2) / 8), rel=0.15)
    narrow_band = YEAR / found.period[40] * 8**1.5 * gamma(2.5)
    assert 0.9 < found.sum_range3_per_year / narrow_band < 1


@pytest.mark.parametrize("height", [0.1, 2.0, 9.0])
def test_roll_damping_is_that_of_the_roll_that_it_gives(height):
    raos, vessel = example().raos["LC3"], example().vessel
    energy = wave_systems(states(swell_hs=height, swell_tp=15, swell_from=0), vessel.waves)[0].energy(0, 90.0)

    def amplitude(roll):
        return 2 * np.degrees(np.sqrt((np.abs(roll) ** 2 * energy).sum() * 0.01))

    def at(damping):
        return amplitude(raos.with_roll_damping(damping).on_grid(FREQUENCIES, HEADINGS).motions[3])

    exact = brentq(lambda damping: min(0.02 + 0.01 * at(damping), 0.2199) - damping, 0.02, 0.22)
    damping = RollDamping(raos, vessel.hull.roll_damping_curve)
    level, share = damping.linearised(energy)
    between = (1 - share) * damping.raos_at(level).motions[3] + share * damping.raos_at(level + 1).motions[3]
    assert amplitude(between) == pytest.approx(at(exact), rel=0.02)


def test_offloading_is_one_cycle_of_still_water_stress():
    vessel = example().vessel
    deck = 2600 * (21.2 - 9.887) / 349.8
    assert offloading_damage(vessel, "deck", CUBIC) == pytest.approx(52 * deck**3 / 1e12, rel=1e-3)
    # L24 in ballast and fully loaded: the girder, the sea outside, and the ballast inside
    stresses = [
        moment * (1.92 - 9.887) / 349.8 + PER_HEAD * (draft - 1.92 - inside)
        for moment, draft, inside in ((1500, 8.71 + 0.0077, 20 - 1.92), (-1100, 14.85 + 0.0013, 0))
    ]
    two = {name: vessel.loading_conditions[name] for name in ("LC1", "LC5")}
    found = offloading_damage(vessel_with(loading_conditions=two), "L24", CUBIC)
    assert found == pytest.approx(52 * np.ptp(stresses) ** 3 / 1e12, rel=1e-3)


def test_heading_probabilities_with_a_directional_scatter_diagram():
    raos = flat_raos(vertical=lambda heading: 1e6 * DECK_MODULUS * np.abs(np.cos(heading)))
    climate, turret = states(hs=4, tp=10, wave_from=60, weight=1), example().vessel.mooring

    def load(**shares):
        design = Design(
            **{key: [HeadingShare(heading=h, share=s) for h, s in v] for key, v in shares.items()}
        )
        result = long_term(plain_model(raos, "deck", design=design, mooring=turret), climate)
        return result.hot_spots["deck"].sum_range3_per_year

    head_seas = load(relative_headings=[(180.0, 1.0)])
    assert load(compass_headings=[(60.0, 0.25), (0.0, 0.75)]) == pytest.approx(head_seas * (0.25 + 0.75 / 8))
    assert load(relative_headings=[(180.0, 0.5), (120.0, 0.5)]) == pytest.approx(head_seas * (0.5 + 0.5 / 8))


def test_a_calm_has_no_damage_and_no_error():
    result = time_domain(plain_model(example().raos["LC3"], "L34", "P1"), states(hs=0, weight=1))
    assert (result.damage_per_year, result.sampling_error) == ({"L34": 0}, {"L34": 0})


def test_a_year_at_the_default_rate_is_converged_and_near_the_spectral_deck(year):
    model = few_of_the_example("deck", "L40", "L37", "L36", "L34", "L31", "L24")
    found = time_domain(model, year, simulations=150)
    finer = time_domain(model, year, simulations=150, simulation=Simulation(rate=4 * Simulation().rate))
    assert damages(found) == pytest.approx(damages(finer), rel=0.02)
    assert 0.88 < found.damage_per_year["deck"] / long_term(model, year).damage_per_year["deck"] < 1.01
    for name, breakdown in found.breakdown.items():
        waves = found.damage_per_year[name] - found.offloading_damage_per_year[name]
        assert [sum(parts.values()) for parts in breakdown.values()] == pytest.approx([waves] * 6, rel=1e-4)


@pytest.mark.parametrize(("rows", "simulations"), [(slice(0, 600), 60), (slice(0, 2), None)])
def test_the_stated_sampling_error_is_the_scatter_between_seeds(year, rows, simulations):
    model = plain_model(example().raos["LC3"], "deck", "L36", mooring=example().vessel.mooring)
    short = Simulation(duration=1800)
    runs = [
        time_domain(model, year[rows], simulation=short, simulations=simulations, seed=s) for s in range(16)
    ]
    found, stated = (
        np.array([damages(run) for run in runs]),
        [list(run.sampling_error.values()) for run in runs],
    )
    over_stated = found.std(axis=0, ddof=1) / np.sqrt(np.mean(np.square(stated), axis=0))
    assert ((over_stated > 0.5) & (over_stated < 1.5)).all(), over_stated
    of_all = time_domain(model, year[rows], simulation=short, seed=99)
    allowed = 3 * np.hypot(found.std(axis=0) / 4, list(of_all.sampling_error.values()))
    assert (np.abs(found.mean(axis=0) - damages(of_all)) < allowed).all()


def test_any_number_of_workers_gives_the_same_numbers(year):
    model = few_of_the_example("L34")
    one, three = (asdict(time_domain(model, year[:40], simulations=80, workers=n)) for n in (1, 3))
    assert one == three


def test_corrections_bring_the_spectral_model_to_the_counted_damage_above_the_waterline():
    model = plain_model(example().raos["LC3"], "L37")
    climate = states(hs=np.repeat([2.0, 6.0], 40), tp=8, wave_from=0, weight=1)
    design, arguments = time_domain(model, climate), (climate, np.zeros(80), np.full(80, 11.42))
    plain, corrected = (
        YEAR * model.damage_rates(*arguments, c)["L37"].mean() for c in (None, design.corrections)
    )
    assert abs(plain / design.damage_per_year["L37"] - 1) > 0.1
    assert corrected == pytest.approx(design.damage_per_year["L37"], rel=0.01)

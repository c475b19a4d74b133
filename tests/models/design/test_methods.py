"""The spectral methods and ICA over a climate, and their comparison with rainflow."""

from dataclasses import asdict
from functools import cache

import numpy as np
import pytest

from analysis.fatigue.choices import DEFAULT_METHODS, Formula, SpectralMethod
from analysis.fatigue.curves import sn_curve
from analysis.fatigue.spectral import ica_damage
from analysis.waves.measured import MeasuredSpectrum
from analysis.waves.sea_table import FREQUENCIES
from analysis.waves.spectra import jonswap
from models.design.cases import all_cases
from models.design.comparison import Comparison, compare_methods
from models.design.long_term import long_term
from models.design.stress_spectra import StressSpectra
from models.design.study import Study
from models.design.time_domain import time_domain
from models.design.vessel_model import VesselModel
from models.design.wetted import wetted
from tests.support.seaway import DECK_MODULUS, YEAR, example, flat_raos, in_one_condition, states

SEAS = states(
    sea_hs=[3.0, 0, 0], sea_tp=6, sea_from=0, swell_hs=[3.0, 2, 0], swell_tp=13, swell_from=330
).assign(weight=[0.5, 0.25, 0.25])


@cache
def model(names=("deck", "L38", "L24")):
    vessel = example().vessel
    design = vessel.design.model_copy(update={"offloadings_per_year": 0.0})
    spots = {name: vessel.hot_spots[name] for name in names}
    return VesselModel(in_one_condition(hot_spots=spots, sensors={}, design=design), example().raos)


def test_ica_over_the_wave_systems_of_a_hull_that_follows_the_waves():
    flat = VesselModel(model(("deck",)).vessel, {"LC3": flat_raos(vertical=10e6 * DECK_MODULUS)})
    parts = [
        jonswap(FREQUENCIES, 30, 6, 1.5),
        jonswap(FREQUENCIES, 30, 13, 4.0),
        jonswap(FREQUENCIES, 20, 13, 4.0),
    ]
    rates = ica_damage(FREQUENCIES, parts, "dnv-c203-2016-air-d", combinations=[[0, 1], [2, -1]])
    design = long_term(flat, SEAS, method=DEFAULT_METHODS["ica"])
    assert design.method == "ica"
    assert design.damage_per_year["deck"] == pytest.approx(YEAR * rates @ [0.5, 0.25], rel=0.002)


def test_the_spectra_hold_what_the_tabulated_moments_do_wetting_and_measured_seas_included():
    frequencies, directions = np.linspace(0.3, 2, 40), np.arange(0.0, 360, 30)
    density = np.outer(jonswap(frequencies, 3, 9, 2.0), (directions < 90) / 3)
    measured = states(hs=3.0, tz=7.0, wave_from=30.0).assign(
        spectrum=[MeasuredSpectrum(frequencies, directions, density)]
    )
    for climate in (SEAS, measured.assign(weight=1.0)):
        study = Study(model(), climate)
        ((_, expected, short),) = study.spectral(cases := all_cases(model(), climate))
        (found,) = StressSpectra(study).damage_rates([SpectralMethod(Formula.NARROW_BAND)], cases, short)
        assert expected.damage_rate[0].min() > 0
        np.testing.assert_allclose(found, expected.damage_rate, rtol=0.01)


def test_the_comparison_is_that_of_the_separate_designs_and_distrusts_a_wetted_hot_spot():
    result = compare_methods(model(), SEAS)
    counted, by_ica = time_domain(model(), SEAS), long_term(model(), SEAS, method=DEFAULT_METHODS["ica"])
    for name, spot in result.hot_spots.items():
        assert spot.damage_per_year == pytest.approx(counted.damage_per_year[name], rel=0.01)
        assert spot.methods["ica1"].damage_per_year == pytest.approx(by_ica.damage_per_year[name], rel=0.01)
    deck, wet = result.hot_spots["deck"], result.hot_spots["L38"]
    assert wetted(by_ica.wetting) == ["L38"]
    assert (wet.trust, wet.methods["dirlik"].over_rainflow < 0.9) == ("time", True)
    assert deck.methods["dirlik"].trusted and not deck.methods["wirsching-light"].trusted
    assert deck.methods["merged-sea"].by_systems["swell"] == 1 != deck.methods["merged-sea"].over_rainflow
    assert result.time_shares == {"calm": 0.25, "sea+swell": 0.5, "swell": 0.25}
    # The highest sea takes half of the time, so the highest third and tenth hold 2/3 and 1/5 of its damage.
    highest = deck.by_systems["sea+swell"] / deck.damage_per_year
    assert list(deck.damage_shares["all"].values()) == pytest.approx([highest * 2 / 3, highest / 5])
    assert list(deck.damage_shares["swell"].values()) == pytest.approx([1 / 3, 1 / 10])
    assert result.options["ica2-d"] == "--method ica --variant ica2 --estimate d"
    assert "only the time domain at L38" in result.verdict()[-1]
    assert Comparison.from_json(asdict(result)) == result


def test_a_calm_compares_nothing():
    calm = states(hs=0.0, tp=8.0).assign(weight=1.0)
    result = compare_methods(model(), calm, sn_curve("dnv-c203-2016-free-corrosion-d"))
    assert (result.trust, result.hot_spots["deck"].damage_per_year) == ("time", 0)
    assert "ica1-b" not in result.methods


def test_a_small_sample_gives_no_share_of_the_highest_seas():
    seas = states(hs=np.linspace(1, 5, 12), tp=9.0, wave_from=0.0).assign(weight=1 / 12)
    deck = compare_methods(model(("deck",)), seas, simulations=6).hot_spots["deck"]
    assert deck.damage_shares["all"] == {"highest_third": None, "highest_tenth": None}

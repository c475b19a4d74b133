"""Fatigue over the climate of wave systems, against the design's own sum over a list of sea states."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from analysis.fatigue.choices import DEFAULT_METHODS, Split, Variant
from analysis.fatigue.curves import sn_curve
from models.design.long_term import long_term
from models.design.vessel_model import VesselModel
from models.vessel.settings import Design, HeadingShare
from models.wave_systems.bins import WaveBins
from models.wave_systems.climate import SiteClimate
from models.wave_systems.fatigue import fatigue
from models.wave_systems.joint import Sampling
from models.wave_systems.responses import Addition
from monitor.formats.climate_source import ClimateSource
from monitor.formats.options import read_options
from tests.support.data import public_data
from tests.support.seaway import example, in_one_condition, states
from tests.support.wave_systems import records

SPREAD = {"mooring": example().vessel.mooring.model_copy(update={"kind": "spread", "heading": 225.0})}
SHARES = [HeadingShare(heading=150, share=0.3), HeadingShare(heading=200, share=0.7)]


def vessel(*spots, **tables):
    chosen = {name: example().vessel.hot_spots[name] for name in spots}
    return VesselModel(in_one_condition(hot_spots=chosen, sensors={}, **tables), example().raos)


def over(model, table, most=None, seed=0, **ica):
    site = SiteClimate(table, model.vessel.waves, WaveBins())
    return fatigue(model, site, model.hot_spots, None, Addition(**ica), Sampling(most, seed))


def designed(model, table, **ica):
    design = long_term(model, table, method=replace(DEFAULT_METHODS["ica"], **ica))
    return {
        name: total - design.offloading_damage_per_year[name]
        for name, total in design.damage_per_year.items()
    }


@pytest.mark.parametrize(
    ("spot", "tables", "wind"),
    [
        ("L38", {}, 1.0),
        ("L30", SPREAD, 1.0),
        ("deck", {"design": Design(compass_headings=SHARES)}, 1.0),
        ("deck", {"design": Design(relative_headings=SHARES)}, np.nan),
    ],
)
def test_the_records_give_the_designs_damage_and_so_do_their_bins(spot, tables, wind):
    model, table = vessel(spot, **tables), records(120)
    table["wind_speed"] *= wind
    found = over(model, table, 1000)[spot]
    assert found["wave_damage_per_year"]["records"] == pytest.approx(designed(model, table)[spot], rel=0.005)
    assert found["effects"]["binning"] == pytest.approx(1, abs=0.03)


@pytest.mark.parametrize(("spot", "merge"), [("L30", 0.1), ("L38", 0.3)])
def test_response_systems_give_the_designs_damage(spot, merge):
    """By ICA2, which the cutting and the merging each change by far more than the tolerance."""
    model, table = vessel(spot, **SPREAD), records(30)
    ica = {"variant": Variant.ICA2, "split": Split.RESPONSE_SYSTEMS, "merge": merge}
    found, expected = over(model, table, 1000, **ica)[spot], designed(model, table, **ica)[spot]
    assert found["wave_damage_per_year"]["records"] == pytest.approx(expected, rel=0.002)
    assert found["effects"]["binning"] == pytest.approx(1, abs=0.03)
    other = {"split": Split.WAVE_SYSTEMS} if merge == 0.1 else {"merge": 0.1}
    assert designed(model, table, **ica | other)[spot] != pytest.approx(expected, rel=0.006)


def test_the_highest_seas_share_of_the_damage():
    """On one slope of 3, one sea's damage goes with Hs^3. The limits fall within the records."""
    table = states(swell_hs=[1.0, 2, 2, 4, 0], swell_tp=12.0, swell_from=200.0)
    model = vessel("deck", **SPREAD)
    site = SiteClimate(table.assign(weight=[0.35, 0.2, 0.2, 0.05, 0.2]), model.vessel.waves, WaveBins())
    curve = sn_curve("dnv-c203-2016-free-corrosion-d")
    found = fatigue(model, site, ["deck"], curve, Addition(), Sampling(None, 0))["deck"]["damage_shares"]
    for kind, time in (("all", 1.0), ("main_swell", 0.8)):
        expected = [(0.05 * 64 + (time / n - 0.05) * 8) / (0.35 + 0.4 * 8 + 0.05 * 64) for n in (3, 10)]
        assert [found[kind]["highest_third"], found[kind]["highest_tenth"]] == pytest.approx(expected)
    assert found["two_swells"] == {"highest_third": None, "highest_tenth": None}


@pytest.mark.parametrize("ica", [{}, {"variant": Variant.ICA2, "split": Split.RESPONSE_SYSTEMS}])
def test_the_damage_under_h1_is_that_of_a_list_of_all_combinations(ica):
    """A swell and a wind sea that rise together, each in a bin of its own."""
    swell = {"swell_hs": [1.2, 4.1], "swell_tp": [11.0, 14.0], "swell_from": [200.0, 250.0]}
    sea = {"sea_hs": [0.7, 3.2], "sea_tp": [4.0, 7.0], "sea_from": [120.0, 170.0]}
    every = {key: np.repeat(own, 2) for key, own in swell.items()} | {k: own * 2 for k, own in sea.items()}
    model = vessel("L38", **SPREAD)
    found = over(model, states(**swell, **sea).assign(weight=[0.8, 0.2]), **ica)["L38"]
    expected = designed(model, states(**every).assign(weight=[0.64, 0.16, 0.16, 0.04]), **ica)["L38"]
    assert found["wave_damage_per_year"]["h1"] == pytest.approx(expected, rel=0.01)
    assert found["effects"]["h1"] < 0.9


def test_a_vessel_that_weathervanes_meets_the_same_sea_from_any_side():
    """Combined by compass directions, the swell of one record would lie abeam in the wind of another."""
    towards = np.array([10.0, 100.0, 190.0, 280.0])
    table = states(
        wind_speed=12.0, wind_from=towards, sea_hs=2.2, sea_tp=6.0, sea_from=towards,
        swell_hs=3.1, swell_tp=12.0, swell_from=towards + 30,
    )  # fmt: skip
    damage = over(vessel("L36"), table.assign(weight=0.25))["L36"]["wave_damage_per_year"]
    assert damage["h1"] == pytest.approx(damage["records"], rel=1e-4)


def test_the_stated_sampling_error_covers_the_real_one():
    model, table = vessel("deck", **SPREAD), records(80)
    exact = over(model, table)["deck"]
    assert exact["sampling_error"] == {"h1": 0, "h2": 0}
    drawn = [over(model, table, 1000, seed)["deck"] for seed in range(8)]
    scores = [
        (own["wave_damage_per_year"][key] / exact["wave_damage_per_year"][key] - 1)
        / own["sampling_error"][key]
        for own in drawn
        for key in ("h1", "h2")
    ]
    assert 0.5 < np.sqrt(np.mean(np.square(scores))) < 1.6


@pytest.mark.slow
@pytest.mark.parametrize("tables", [{}, SPREAD])
@pytest.mark.parametrize(
    "name",
    ["hindcast/nora10_1958_1969.txt", "spectra/W001933N55743_201605.nc", "spectra/ndbc/41010.data_spec"],
)
def test_binning_changes_damage_by_under_three_per_cent(name, tables):
    options = read_options(["spectra=partition"] if name.startswith("spectra") else [], None)
    table = ClimateSource("hindcast", str(public_data(name)), options=options).sea_states(3.0)
    found = over(vessel(*example().model.hot_spots, **tables), table, 1000)
    assert (
        pd.Series({key: spot["effects"]["binning"] for key, spot in found.items()}).between(0.97, 1.03).all()
    )

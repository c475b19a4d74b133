"""The built-in climates, and the fit of a joint model."""

from dataclasses import astuple

import numpy as np
import pandas as pd
import pytest
from scipy.stats import weibull_min

from analysis.errors import InputError
from models.climate.companions import FlowGivenHeight
from models.climate.fitting import fit_joint_model, sample_of
from models.climate.heights import LognormalWeibull
from models.climate.joint import CLIMATES
from tests.support.data import public_data

SAGLI = [name for name, model in CLIMATES.items() if model.periods.kind == "tp"]


def drawn(model, count):
    u = np.random.default_rng(0).normal(size=(2, count))
    height = model.height(u[0])
    return model.states(height, model.period(height, u[1]))


def test_saglis_tail_follows_from_her_body():
    smooth = LognormalWeibull.smooth(3.27, 0.836, 0.376**0.5)
    assert (smooth.shape, smooth.scale) == pytest.approx((1.547, 2.822), abs=0.003)


@pytest.mark.parametrize("name", SAGLI)
def test_each_of_saglis_ten_areas_is_continuous(name):
    own = CLIMATES[name].heights
    assert len(SAGLI) == 10
    assert np.ptp(own.normal(own.shift_height + np.array([-1e-9, 1e-9]))) < 0.02


@pytest.mark.parametrize(
    ("name", "file"),
    [("north-atlantic", "rec34_rev1_north_atlantic.csv"), ("north-atlantic-rev2", "rec34_rev2.csv")],
)
def test_the_iacs_tables(name, file):
    table = pd.read_csv(public_data(f"tables/{file}"), index_col=0).rename(columns=float).stack()
    table, own = table[table > 0], CLIMATES[name].sea_states()
    assert list(zip(own["hs"], own["t0m1" if "rev2" in name else "tz"], strict=True)) == list(table.index)
    assert own["weight"].to_numpy() == pytest.approx(table.to_numpy() / table.sum())


def test_the_fit_finds_bvs_formula_in_the_iacs_table():
    model = fit_joint_model(sample_of(CLIMATES["north-atlantic"].sea_states(), False)[0], "weibull").model
    assert astuple(model.heights) == pytest.approx((1.484, 3.041, 0.66), abs=0.07)
    assert model.periods.a == pytest.approx((0.7, 1.27, 0.131), abs=0.01)


def test_the_model_of_revision_2_is_the_fit_to_its_table():
    own, u = CLIMATES["north-atlantic-rev2"], np.linspace(-3, 5, 9)
    fit = fit_joint_model(sample_of(own.sea_states(), False)[0]).model
    assert own.height(u) == pytest.approx(fit.height(u), rel=1e-3)
    assert own.period(own.height(u), u) == pytest.approx(fit.period(own.height(u), u), rel=1e-3)


def test_a_fit_recovers_the_climate_that_the_records_were_drawn_from():
    true, u = CLIMATES["ekofisk"], np.array([-1.0, 0.0, 2.0, 4.0])
    fit = fit_joint_model(sample_of(drawn(true, 60_000), True)[0]).model
    assert fit.height(u) == pytest.approx(true.height(u), rel=0.03)
    assert fit.period(true.height(u), -2.0) == pytest.approx(true.period(true.height(u), -2.0), rel=0.03)


def test_too_few_records_are_refused():
    with pytest.raises(InputError, match="100 records"):
        fit_joint_model(sample_of(drawn(CLIMATES["ekofisk"], 100), True)[0])


def test_the_wind_given_hs_is_recovered():
    sample = sample_of(drawn(CLIMATES["ekofisk"], 30_000), True)[0]
    wind = weibull_min(4, scale=2 + 5 * sample.height**0.6).rvs(random_state=1)
    found = FlowGivenHeight.fitted(sample, wind, "wind_speed")(np.array(6.0), np.array(2.0))
    assert found == pytest.approx(weibull_min(4, scale=2 + 5 * 6**0.6).isf(0.02275), rel=0.03)


def test_the_fine_classes_keep_the_tail():
    classes = CLIMATES["world-wide"].classes()
    for height in (2.0, 10.0, 20.0):
        share = classes["weight"][classes["hs"] > height].sum()
        assert share == pytest.approx(weibull_min(1.217, 0.83, 1.807).sf(height), rel=1e-3)

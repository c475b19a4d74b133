"""What each cause means when another is exchanged."""

from functools import cache

import numpy as np
import pytest

from models.climate.joint import named_climate
from models.design.long_term import long_term
from models.design.vessel_model import VesselModel
from models.explanation.exchange import DesignKnew, exchanged
from tests.support.seaway import YEAR, example, states, vessel_with

KNEW_ALL = DesignKnew(directions=True, wind=True, current=True)
SEAS = states(hs=[3, 5], tp=[9, 11], wave_from=270, wind_speed=12, wind_from=[300, 210], weight=0.5)
DRAFTS, UNKNOWN = np.array([8.71, 14.85]), np.full(2, np.nan)


@cache
def model(light=0.25):
    vessel = example().vessel
    conditions = {
        name: vessel.loading_conditions[name].model_copy(update={"occurrence": share})
        for name, share in (("LC1", light), ("LC5", 1 - light))
    }
    spots = {"L36": vessel.hot_spots["L36"].model_copy(update={"tank": None})}
    return VesselModel(
        vessel_with(loading_conditions=conditions, hot_spots=spots, sensors={}, tanks={}), example().raos
    )


def rates(knew, compass, draft=DRAFTS, own=None):
    return exchanged(own or model(), knew, SEAS, compass, draft, None)[0][..., 0]


def designed(climate):
    design = long_term(model(), climate)
    return (design.damage_per_year["L36"] - design.offloading_damage_per_year["L36"]) / YEAR


def test_a_ship_that_follows_the_weather_has_no_heading_part_at_any_loading():
    found = rates(KNEW_ALL, model().estimated_heading(SEAS, DRAFTS))
    assert found[:, 1] == pytest.approx(found[:, 0], rel=1e-9, abs=0)
    assert found[0, 0].mean() == pytest.approx(designed(SEAS), rel=1e-9, abs=0)
    assert not np.allclose(found[1], found[0], rtol=0.1, atol=0)


@pytest.mark.parametrize("lacking", [["wind_speed", "wind_from"], ["from", "wind_speed", "wind_from"]])
def test_what_the_design_did_not_know_of_the_weather_counts_as_heading(lacking):
    climate = SEAS.assign(**dict.fromkeys(lacking, np.nan))
    found = rates(DesignKnew.of(model().vessel, climate), UNKNOWN)
    assert found[0, 0].mean() == pytest.approx(designed(climate), rel=1e-9, abs=0)
    assert found[0, 1].mean() == pytest.approx(designed(SEAS), rel=1e-9, abs=0)


def test_a_built_in_climate_knows_no_direction():
    assert DesignKnew.of(model().vessel, named_climate("ekofisk").sea_states()) == DesignKnew(
        False, False, False
    )


def test_an_unknown_draft_gives_no_loading_part():
    found = rates(KNEW_ALL, np.array([200.0, 300.0]), UNKNOWN)
    assert found[1] == pytest.approx(found[0], rel=1e-9, abs=0)


def test_a_condition_that_the_design_leaves_out_can_occur():
    found = rates(KNEW_ALL, UNKNOWN, own=model(light=0.0))
    assert found[1] == pytest.approx(rates(KNEW_ALL, UNKNOWN)[1], rel=1e-9, abs=0)

"""Made-up windows in which the relations are known."""

import json
from dataclasses import replace

import numpy as np
import pytest

from analysis.fatigue.curves import sn_curve
from analysis.fatigue.narrow_band import damage_rate
from models.correlation.selection import Choices, select
from models.correlation.teaching import Table, Teacher
from models.correlation.virtual_sensor import VirtualSensor, predict

CASES = 400


def table(seed, value, **loads):
    """Loads and the value are functions of the sea's load and of a scatter that is drawn anew each time."""
    random = np.random.default_rng(seed)
    sea = random.lognormal(0, 1.5, CASES)

    def scatter(deviation):
        return random.lognormal(-np.square(deviation) / 2, deviation, CASES)

    features = {f"load:{name}": load(sea, scatter) for name, load in loads.items()}
    features |= {"draft": np.full(CASES, 10.0), "trim": np.zeros(CASES)}
    return Table(features, value(sea, scatter), np.full(CASES, 8.0), np.arange(CASES))


def times(factor, deviation=0.05):
    return lambda sea, scatter: factor * sea * scatter(deviation)


def test_in_a_calm_the_motions_give_way_to_a_gauge_that_is_surer_there():
    def motion(sea, scatter):
        """She hardly feels the short waves of a calm."""
        return sea * np.where(sea < 0.5, 0.02 * scatter(1.5), scatter(0.02))

    windows, new = (table(seed, times(1, 0.01), roll=motion, P2=times(1, 0.2)) for seed in (0, 1))
    sensors = [
        Teacher(windows, None, None, []).sensor([c], ["load"], "network", "measured") for c in ("roll", "P2")
    ]
    calm, errors = new.value < 0.3, {}
    for label, own in (("roll", sensors[:1]), ("both", sensors)):
        errors[label] = np.abs(np.log(predict(own, new.features, None).value / new.value))
    assert np.quantile(errors["roll"][calm], 0.9) > np.log(2) > np.quantile(errors["both"][calm], 0.9)
    assert (errors["both"] == errors["roll"])[new.value > 10].all()  # in storms it is still the motions


def test_a_stand_in_is_kept_for_when_the_best_channel_fails():
    windows = table(0, times(1), noise=times(1, 3), P2=times(1, 0.2), L2=times(1, 0.1), L1=times(1, 0.01))
    kinds = {"noise": "other", "P2": "pressure", "L2": "strain", "L1": "strain"}
    choices = Choices(statistics=["load"])
    sensors, ranking = select(Teacher(windows, None, None, []), kinds, ["L1", "L2"], choices, "measured")
    assert list(ranking) == ["L1", "L2", "P2", "noise"]
    for failed in (["L1"], ["L2"], ["L1", "L2"]):
        features = windows.features | {f"load:{name}": np.full(CASES, np.nan) for name in failed}
        assert predict(sensors, features, None).value.sum() == pytest.approx(windows.value.sum(), rel=0.05)


def test_a_gauge_that_feels_nothing_predicts_nothing_rather_than_no_load():
    sensor = Teacher(table(0, times(2), P1=times(1)), None, None, []).sensor(
        ["P1"], ["load"], "linear", "measured"
    )
    found = predict([sensor], {"load:P1": np.array([0.0, 1.0]), "draft": np.zeros(2)}, None)
    assert found.value == pytest.approx([np.nan, 2], rel=0.02, nan_ok=True)


def test_damage_on_two_slopes_in_a_storm_far_beyond_the_training():
    curve = sn_curve("dnv-c203-2016-air-d")
    windows = table(0, lambda sea, _: damage_rate(curve, np.cbrt(sea), 8.0), L1=times(1, 1e-3))
    sensor = Teacher(windows, None, curve, []).sensor(["L1"], ["load"], "network", "measured")
    sensor = VirtualSensor.from_json(json.loads(json.dumps(sensor.as_json())))
    storm = sensor.estimate({"load:L1": np.array([40.0**3]), "draft": np.array([10.0])}, curve)
    assert storm.value == pytest.approx(damage_rate(curve, 40.0, 8.0), rel=0.02)


@pytest.mark.parametrize(
    ("source", "has_gauge", "expected", "by"),
    [("design", True, 2, []), ("corrected", True, 1.2, []), ("corrected", False, 1.2, ["P2"])],
)
def test_the_model_is_corrected_by_the_targets_gauge_or_else_by_one_like_it(source, has_gauge, expected, by):
    calculated = replace(table(0, times(2), L1=times(1, 0.2), P2=times(3), P9=times(1, 1)), starts=None)
    measured = table(1, times(1.2), L1=times(1, 0.2), P2=times(0.6 * 3), P9=times(5, 1))
    measured = measured if has_gauge else replace(measured, value=np.full(CASES, np.nan))
    teacher = Teacher(measured, calculated, None, [], relatives=["P2", "P9"])
    sensor = teacher.sensor(["L1"], ["load"], "linear", source)
    assert sensor.estimate(measured.features).value / measured.features["load:L1"] == pytest.approx(
        expected, rel=0.1
    )
    assert (sensor.source, sensor.corrected_by) == (source, by)
    assert sensor.is_tested_on_board == (source == "corrected" and has_gauge)

import numpy as np
import pytest

from analysis.errors import InputError
from models.correlation.learning import Examples, Plan, fit, learn, learn_best, rank_inputs
from models.correlation.marquardt import Loss
from models.correlation.predictors import Linear, Network
from models.correlation.validation import Scatter, Skill


def examples(inputs, target):
    return Examples(inputs, target, np.ones(len(target)))


def held_out_skill(method, inputs, target):
    return learn(Plan(method), examples(inputs, target)).skill


def loads(cases=400, columns=1, seed=0):
    return np.random.default_rng(seed).lognormal(0, 1.5, (cases, columns))


def scatter(deviation, cases=400):
    """Factors whose mean is 1."""
    return np.random.default_rng(99).lognormal(-(deviation**2) / 2, deviation, cases)


def test_one_input_takes_the_ratio_of_sums_of_van_der_cammen_4_8():
    found = Linear.fit(np.array([[1.0], [2], [7]]), np.array([5.0, 5, 10]))
    assert found.predict(np.array([[3.0]])) == pytest.approx([6])


def test_several_inputs_against_lagranges_equations():
    inputs = loads(columns=3) * [1, 10, 0.1]
    target, sums = inputs @ [2, 0.3, 5] * scatter(0.3), inputs.sum(axis=0)
    system = np.block([[inputs.T @ inputs, sums[:, None]], [sums, 0]])
    expected = np.linalg.solve(system, [*inputs.T @ target, target.sum()])[:3]
    assert Linear.fit(inputs, target).coefficients == pytest.approx(expected)


def test_a_dead_input_gets_no_weight():
    inputs = loads(columns=2) * [1, 0]
    assert Linear.fit(inputs, 3 * inputs[:, 0]).coefficients == pytest.approx([3, 0])


def test_the_network_learns_a_dependence_on_the_period_that_no_line_can():
    period = np.random.default_rng(1).uniform(5, 13, 400)
    inputs = np.column_stack([loads(), period])
    target = inputs[:, 0] * (1 + 4 * np.exp(-(((period - 8) / 2) ** 2)))
    assert held_out_skill("network", inputs, target).relative_error < 0.05
    assert held_out_skill("linear", inputs, target).relative_error > 0.2


def test_the_network_predicts_the_mean_not_the_median():
    inputs = loads(2000)
    target = inputs[:, 0] * scatter(0.7, 2000)
    assert Network.fit(inputs, target).predict(inputs).sum() == pytest.approx(target.sum())


@pytest.mark.parametrize("zero_in", ["neither", "input", "target", "both"])
def test_a_storm_beyond_the_training_range_with_one_zero_in_the_table(zero_in):
    inputs = loads()
    target, least = 3 * inputs[:, 0] * scatter(0.02), inputs.argmin()
    inputs[least] *= zero_in not in ("input", "both")
    target[least] *= zero_in not in ("target", "both")
    storm = 2 * inputs.max()
    assert Network.fit(inputs, target).predict(np.array([[storm]])) == pytest.approx([3 * storm], rel=0.1)


@pytest.mark.parametrize("method", [Linear, Network])
def test_only_a_target_that_was_negative_is_predicted_so(method):
    inputs = loads(columns=2)
    difference, beyond = inputs[:, 0] - inputs[:, 1], np.array([[0.01, 500.0]])
    assert method.fit(inputs, difference).predict(beyond) == pytest.approx([-499.99], rel=0.01)
    assert method.fit(inputs, np.maximum(difference, 0)).predict(np.vstack([inputs, beyond])).min() == 0


def test_each_later_block_is_predicted_from_what_came_before_it():
    target = np.array([2.0, 2, 2, 6, 8, 1])  # the means so far are 2, 3 and 4
    expected = Skill(3, pytest.approx(9 / 15), pytest.approx(12 / 15), pytest.approx([2 / 6, 3 / 8, 4]))
    assert held_out_skill("linear", np.ones((6, 1)), target) == expected
    assert held_out_skill("network", loads(20), loads(20)[:, 0]) is None


def test_cases_that_cannot_be_learnt_from_are_refused():
    with pytest.raises(InputError, match="at least 20 cases, not 19"):
        Network.fit(loads(19), loads(19)[:, 0])
    with pytest.raises(InputError, match="sum to zero"):
        Linear.fit(np.array([[-1.0], [1]]), np.array([1.0, 2]))


@pytest.mark.parametrize("logarithmic", [False, True])
def test_the_derivatives_of_the_loss_against_differences(logarithmic):
    loss, at, step = Loss(np.array([0.5, 3.0]), logarithmic), np.array([0.2, -1.0]), 1e-5
    slopes = (np.array(loss.terms(at + step)) - loss.terms(at - step)) / (2 * step)
    assert slopes[:2] == pytest.approx(np.array(loss.terms(at)[1:]), rel=1e-6)


def test_no_storm_is_underestimated_where_the_scatter_grows_with_the_load():
    inputs = loads(6000)  # so many that they are thinned
    deviation = np.where(inputs[:, 0] > 3, 0.8, 0.1)  # the median of the storms is 27 % below their mean
    target = inputs[:, 0] * np.random.default_rng(5).lognormal(-(deviation**2) / 2, deviation)
    probes = np.array([[0.3], [1.0], [10.0], [30.0]])
    assert Network.fit(inputs, target).predict(probes) == pytest.approx(probes[:, 0], rel=0.1)


def test_early_stopping_keeps_a_network_from_learning_noise():
    inputs, new = loads(40, 4), loads(400, 4, seed=1)
    network = Network.fit(inputs, inputs[:, 0] * scatter(0.3, 40))  # 40 cases for 31 weights
    assert np.log(network.predict(new) / new[:, 0]).std() < 0.15


def test_between_conditions_the_deviation_is_interpolated_by_draft():
    inputs = np.column_stack([loads(), np.tile([9.0, 13.0], 200)])
    target = inputs[:, 0] * np.where(inputs[:, 1] == 9, 1, 27)
    model = fit(Plan("per-condition", drafts=[9, 11, 13], reads_draft=False), examples(inputs, target))
    assert model.predict(np.array([[1.0, 8], [1, 11], [1, 12]])) == pytest.approx([1, 2**3, 2.5**3], rel=0.01)


def test_beyond_its_range_a_steep_relation_grows_as_the_load_and_is_flagged():
    inputs = np.linspace(1, 10, 200)[np.random.default_rng(0).permutation(200), None]
    model = learn(Plan("network", [1.0]), examples(inputs, inputs[:, 0] ** 4 * scatter(0.05, 200)))
    found = model.estimate(np.array([[5.0], [10], [100], [0.1], [np.nan]]))
    assert found.value == pytest.approx([625, 1e4, 1e5, 0.1, np.nan], rel=0.05, nan_ok=True)
    assert found.outside.tolist() == [False, False, True, True, False]
    assert found.high[2] / found.value[2] > 1.2 * found.high[1] / found.value[1]


def test_intervals_hold_nine_in_ten_where_the_scatter_is_small_and_where_it_is_large():
    random = np.random.default_rng(2)
    inputs = np.column_stack([loads(5000), random.uniform(5, 13, 5000)])
    target = inputs[:, 0] * random.lognormal(0, 0.01 * (inputs[:, 1] - 3) ** 1.7)
    found = learn(Plan("network", [1.0, 0.0]), examples(inputs[:1000], target[:1000])).estimate(inputs[1000:])
    inside, is_swell = (found.low < target[1000:]) & (target[1000:] < found.high), inputs[1000:, 1] > 9
    assert [inside[is_swell].mean(), inside[~is_swell].mean()] == pytest.approx([0.9, 0.9], abs=0.04)


def test_an_interval_stays_a_number_however_large_its_unit():
    low, high = Scatter(0.0, -5000.0, 5000.0).bounds(np.ones((1, 1)), np.array([2.0]), np.zeros(1))
    assert (low[0], high[0]) == pytest.approx((0, 2000))


def test_a_gain_is_found_on_the_input_of_a_steep_relation():
    inputs = loads()
    model = fit(Plan("network", [1.0]), examples(inputs, inputs[:, 0] ** 2))
    assert model.matched(examples(inputs, (0.6 * inputs[:, 0]) ** 2)).gain == pytest.approx(0.6, rel=0.01)


def test_validation_picks_the_method_and_ranks_the_inputs():
    truth = loads(120)[:, 0]
    inputs = np.column_stack([loads(120, seed=3), truth * scatter(0.4, 120), truth])
    assert list(rank_inputs(["other", "noisy", "exact"], examples(inputs, truth**2))) == [
        "exact",
        "noisy",
        "other",
    ]
    assert learn_best(["linear", "network"], examples(inputs, truth**2)).method == "network"
    assert learn_best(["linear", "network"], examples(inputs[:10], truth[:10])).method == "linear"

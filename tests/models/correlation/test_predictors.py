import numpy as np
import pytest

from analysis.errors import InputError
from models.correlation.predictors import Linear, Network, Skill, held_out_skill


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


def test_skill_is_measured_on_the_last_quarter():
    target = np.array([2.0, 2, 2, 2, 2, 2, 1, 4])
    assert held_out_skill("linear", np.ones((8, 1)), target) == Skill(2, 4 / 5, 3 / 5)
    assert held_out_skill("network", np.ones((8, 1)), target) is None


def test_cases_that_cannot_be_learnt_from_are_refused():
    with pytest.raises(InputError, match="at least 20 cases, not 19"):
        Network.fit(loads(19), loads(19)[:, 0])
    with pytest.raises(InputError, match="sum to zero"):
        Linear.fit(np.array([[-1.0], [1]]), np.array([1.0, 2]))

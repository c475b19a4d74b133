"""Sigmoid networks trained by Levenberg-Marquardt with early stopping (van der Cammen 4.6.3).

Several are trained side by side, so arrays have the member as their first axis.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import expit

from analysis.arrays import Floats

NEURONS = 5  # 5.4.2
_BLOCKS = 20  # of neighbouring cases; each member is stopped by every fifth, starting from its own
_PATIENCE = 6  # steps without a gain on those
_MOST_STEPS = 60
_DECAY = 0.1  # the penalty on weights, against a scatter of 1 in each case
_POWER = 5 / 3  # the variance of a load is taken to grow as its mean to this power


@dataclass(frozen=True, eq=False)
class Loss:
    """Squared error (4.12); or, for the logarithm of a positive target, its like by quasi-likelihood.

    Squared errors of logarithms would find the median and leave storms short. This loss is least at the
    mean, and a case counts by the cube root of its load, as a deviation does.
    """

    target: Floats
    logarithmic: bool

    def terms(self, output: Floats) -> tuple[Floats, Floats, Floats]:
        """Of each case: the loss, which is 0 at the target, and its first two derivatives."""
        if not self.logarithmic:
            return (output - self.target) ** 2 / 2, output - self.target, np.ones_like(output)
        output, low, high = np.clip(output, -100, 100), _POWER - 1, 2 - _POWER
        falling, rising = self.target * np.exp(-low * output), np.exp(high * output)
        loss = falling / low + rising / high - self.target**high / (low * high)
        return loss, rising - falling, low * falling + high * rising


def best_line(design: Floats, loss: Loss, weights: Floats) -> Floats:
    """The coefficients of least loss, by Newton's method from least squares."""
    size = np.cbrt(loss.target) if loss.logarithmic else np.ones(len(design))
    root, wanted = np.sqrt(weights * size), np.log(loss.target) if loss.logarithmic else loss.target
    line = np.linalg.lstsq(design * root[:, None], wanted * root, rcond=1e-8)[0]
    for _ in range(20 * loss.logarithmic):
        value, slope, curvature = loss.terms(design @ line)
        root = np.sqrt(weights * curvature)
        step = np.linalg.lstsq(design * root[:, None], -slope / curvature * root, rcond=1e-8)[0]
        while np.abs(step).max() > 1e-4 and weights @ loss.terms(design @ (line + step))[0] > weights @ value:
            step /= 2
        line += step
        if np.abs(step).max() <= 1e-4:
            break
    return line


def train_ensemble(
    design: Floats, offset: Floats, loss: Loss, weights: Floats, members: int
) -> tuple[Floats, Floats, float]:
    """What must be added to `offset`. The first column of `design` is 1, for the biases of 4.9.

    The mean of the members is one wider network: its hidden weights by (column, neuron), its output weights
    and its output bias.
    """
    (cases, columns), each = design.shape, np.arange(members)
    value, _, curvature = loss.terms(offset)
    weights = weights * cases / (weights @ curvature)
    spread = float(np.sqrt(max(2 * weights @ value / cases, 1e-20)))  # about the offset
    stopping = np.arange(cases) * _BLOCKS // cases % 5 == each[:, None] % 5
    for_steps, for_stopping = weights * ~stopping / spread**2, weights * stopping
    inner = columns * NEURONS
    now = np.random.default_rng(0).normal(0, 1, (members, inner + NEURONS + 1))
    now[:, inner:] *= 0.01  # so that a member which learns nothing adds nothing

    def run(parameters: Floats) -> tuple[Floats, Floats, Floats]:
        hidden = expit(parameters[:, :inner].reshape(members, NEURONS, columns) @ design.T)
        output = (parameters[:, None, inner:-1] @ hidden)[:, 0] + parameters[:, -1:]
        terms = np.array(loss.terms(offset + spread * output))
        return hidden, terms, (for_steps * terms[0]).sum(axis=1) + _DECAY / 2 * (parameters**2).sum(axis=1)

    hidden, terms, cost = run(now)
    best, least = now.copy(), (for_stopping * terms[0]).sum(axis=1)
    damping, failures, unit = np.full(members, 10.0), np.zeros(members), np.eye(now.shape[1])
    jacobian = np.ones((members, now.shape[1], cases))
    for _ in range(_MOST_STEPS):
        through = now[:, inner:-1, None] * hidden * (1 - hidden)
        jacobian[:, :inner] = (through[:, :, None] * design.T).reshape(members, inner, cases)
        jacobian[:, inner:-1] = hidden
        slope = jacobian @ (spread * for_steps * terms[1])[..., None] + _DECAY * now[..., None]
        scaled = jacobian * (spread * np.sqrt(for_steps * terms[2]))[:, None]
        normal = scaled @ scaled.transpose(0, 2, 1) + (_DECAY + damping[:, None, None]) * unit
        tried = now - np.linalg.solve(normal, slope)[..., 0]
        new_hidden, new_terms, new_cost = run(tried)
        taken = (new_cost < cost) & (failures < _PATIENCE)
        now[taken], hidden[taken], cost[taken] = tried[taken], new_hidden[taken], new_cost[taken]
        terms[:, taken] = new_terms[:, taken]
        damping *= np.where(taken, 1 / 3, 4)
        error = (for_stopping * terms[0]).sum(axis=1)
        failures = np.where(error < 0.998 * least, 0, failures + (taken | (damping > 1e6)))
        best[error < least], least = now[error < least], np.minimum(error, least)
        if (failures >= _PATIENCE).all():
            break
    outer = spread * best[:, inner:] / members
    return best[:, :inner].reshape(-1, columns).T, outer[:, :-1].ravel(), float(outer[:, -1].sum())

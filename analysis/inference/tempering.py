"""Samples of a posterior that may have several peaks, by sequential Monte Carlo.

The prior is uniform on the unit cube. The likelihood is switched on in steps, and after each step the
particles are resampled and moved by Metropolis's rule.
"""

from collections.abc import Callable, Sequence

import numpy as np

from analysis.arrays import Floats

Jump = Callable[[Floats, np.random.Generator], Floats]  # as likely to lead back as forth
_KEPT = 0.4  # the effective share of the particles that a step leaves
_MOST_STEPS = 40
_TRIED = np.geomspace(1e-6, 1, 61)[:, None]  # of the way that is left


def sample_posterior(
    log_likelihood: Callable[[Floats], Floats],
    shape: tuple[int, int],
    random: np.random.Generator,
    jumps: Sequence[Jump] = (),
    walks: int = 3,
) -> tuple[Floats, Floats]:
    """Points by (particle, unknown), and their log likelihoods. `jumps` lead from one peak to another."""
    points = random.random(shape)
    fit, power, size = log_likelihood(points), 0.0, shape[0]
    for left in reversed(range(_MOST_STEPS)):
        step = _step(fit, 1 - power) if left else 1 - power
        power += step
        weights = np.cumsum(np.exp(step * (fit - fit.max())))
        chosen = np.searchsorted(weights, (np.arange(size) + random.random()) / size * weights[-1])
        points, fit = points[chosen], fit[chosen]
        is_last = power > 1 - 1e-9
        for move in [*jumps, *[_walk] * walks] * (2 if is_last else 1):
            tried = move(points, random)
            new = log_likelihood(tried)
            taken = -random.exponential(size=size) < power * (new - fit)
            points[taken], fit[taken] = tried[taken], new[taken]
        if is_last:
            break
    return points, fit


def _step(fit: Floats, left: float) -> float:
    weights = np.exp(left * _TRIED * (fit - fit.max()))
    is_gentle = weights.sum(axis=1) ** 2 >= _KEPT * len(fit) * np.square(weights).sum(axis=1)
    return left * float(_TRIED[max(int(is_gentle.sum()) - 1, 0), 0])


def _walk(points: Floats, random: np.random.Generator) -> Floats:
    """Along the difference of two other particles, which has the scale and the slant of the posterior."""
    size = len(points)
    stride = points[random.permutation(size)] - points[random.permutation(size)]
    stride *= 10 ** random.uniform(-1.2, 0, (size, 1)) * (random.random(points.shape) < 0.6)
    return (points + stride + 1e-4 * random.standard_normal(points.shape)) % 1

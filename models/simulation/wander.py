"""Random functions of time that give the same value whenever and in whatever order they are asked."""

import numpy as np

from analysis.arrays import Floats

_TERMS = 96


def wander(seconds: Floats, memory: float, seed: int, stream: int) -> Floats:
    """A nearly Gaussian process of unit variance, correlated over `memory` seconds.

    Frequencies come from a Cauchy distribution, which gives a correlation of exp(-lag / memory).
    """
    random = np.random.default_rng([seed, stream])
    strata = (np.arange(_TERMS) + random.random(_TERMS)) / _TERMS
    frequencies = np.tan(0.95 * np.pi / 2 * strata) / memory
    phases = random.uniform(0, 2 * np.pi, _TERMS)
    return np.sqrt(2 / _TERMS) * np.cos(seconds[:, None] * frequencies + phases).sum(axis=1)

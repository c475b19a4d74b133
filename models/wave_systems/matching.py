"""The value of a bin at one hot spot. No one height, period and direction leaves all of them unbiased."""

import numpy as np

from analysis.arrays import Floats
from analysis.fatigue.moments import Moments
from analysis.fatigue.narrow_band import damage_rate
from analysis.fatigue.sn import SNCurve
from models.wave_systems._wetted import MOMENTS
from models.wave_systems.bins import Binned
from models.wave_systems.responses import Stresses, moments_at

_ITERATIONS = 5  # of Newton's method, each of which may double or halve a factor


def matched(climate: Binned, members: Floats, bins: Stresses, curve: SNCurve) -> Stresses:
    """Each bin's stress, scaled so that it can take its members' place without changing their records'
    narrow-band sum of range^m. The other systems of those records stay as they were.

    `members` holds the terms of the moments, by (record, role).
    """
    terms, size = members.sum(axis=1), len(climate.role)
    whole = moments_at(terms, bins.gains(terms[:, 0, 2]))
    power = (_slope_that_counts(curve, whole, climate.weight) - 1) / 2
    rows, roles = np.nonzero((climate.members != climate.absent) & (whole.m2 > 0)[:, None])
    which, weight, whole = climate.members[rows, roles], climate.weight[rows], whole[rows]
    rest = terms[rows] - members[rows, roles]
    gain = bins.gains(np.maximum(rest[:, 0, 2], 0.0) + bins.head[which])
    others, of_bin = moments_at(rest, gain), moments_at(bins.terms[:, :MOMENTS][which], gain)

    def by_bin(values: Floats) -> Floats:
        return np.bincount(which, weight * values, size).astype(float)

    wanted, factors = by_bin(np.sqrt(whole.m2) * whole.m0**power), np.ones(size)
    for _ in range(_ITERATIONS):
        m0 = np.maximum(others.m0 + factors[which] * of_bin.m0, 1e-60)
        m2 = np.maximum(others.m2 + factors[which] * of_bin.m2, 1e-60)
        found = np.sqrt(m2) * m0**power
        growth = by_bin(found * (of_bin.m2 / (2 * m2) + power * of_bin.m0 / m0))
        step = np.divide(wanted - by_bin(found), growth, out=np.zeros(size), where=growth > 1e-9 * wanted)
        factors = np.clip(factors + step, factors / 2, 2 * factors)
    return bins.scaled(factors)


def _slope_that_counts(curve: SNCurve, seas: Moments, weight: Floats) -> float:
    """The power of the stress with which the long-term damage grows."""
    cycles = weight * seas.crossing_rate
    lower, higher = (cycles @ damage_rate(curve, factor * seas.deviation, 1.0) for factor in (1.0, 1.01))
    return float(np.log(higher / lower) / np.log(1.01)) if lower > 0 else curve.m1

"""The compiled step from components to one combination's stress, where pressure is wet by turns."""

from math import log, pi, sqrt

import numpy as np
from numba import njit

from analysis.arrays import Floats, Integers

MOMENTS = 4  # m0, m1, m2 and m4 come first in a term; the autocovariance at each lag follows


@njit(cache=True, nogil=True, error_model="numpy")
def wetted(
    terms: Floats, ratios: Floats, lags: Floats, combinations: Integers, gains: Floats, levels: Floats
) -> tuple[Floats, Floats]:
    """ICA's columns by (combination, role, column), and each combination's r(T02 / 2).

    `terms` is by (component, quantity, power of the gain), and `ratios` by (component, level, slope): the
    equivalent variance over the variance. `levels` are the gains' places in it. Lags rise by one factor.
    """
    columns = np.empty((len(combinations), 3, 3 + ratios.shape[2]))
    correlation, per_step = np.zeros(len(combinations)), 1 / log(lags[1] / lags[0])
    for row in range(len(combinations)):
        gain, total0, total2 = gains[row], 0.0, 0.0
        below, on = int(levels[row]), levels[row] - int(levels[row])
        above = min(below + 1, ratios.shape[1] - 1)
        for role in range(3):
            own = combinations[row, role]
            m0, m2, m4 = _at(terms, own, 0, gain), _at(terms, own, 2, gain), _at(terms, own, 3, gain)
            columns[row, role, 0], columns[row, role, 1], columns[row, role, 2] = m0, m2, m4
            for slope in range(ratios.shape[2]):
                lower, upper = ratios[own, below, slope], ratios[own, above, slope]
                columns[row, role, 3 + slope] = m0 * (lower + on * (upper - lower))
            total0, total2 = total0 + m0, total2 + m2
        if ratios.shape[2] > 1 and total0 > 0 and total2 > 0:
            place = min(max(log(pi / lags[0] * sqrt(total0 / total2)) * per_step, 0.0), len(lags) - 1.001)
            lag, before, after = int(place), 0.0, 0.0
            for role in range(3):
                before += _at(terms, combinations[row, role], MOMENTS + lag, gain)
                after += _at(terms, combinations[row, role], MOMENTS + lag + 1, gain)
            correlation[row] = (before + (place - lag) * (after - before)) / total0
    return columns, correlation


@njit(cache=True)
def _at(terms: Floats, component: int, quantity: int, gain: float) -> float:
    return terms[component, quantity, 0] + gain * (
        terms[component, quantity, 1] + gain * terms[component, quantity, 2]
    )

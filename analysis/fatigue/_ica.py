"""The compiled heart of ICA. Equation numbers are those of Guédé, Olagnon and Pineau (2009)."""

from math import gamma, log, pi, sqrt

import numpy as np
from numba import njit

from analysis.arrays import Floats, Integers

M0, M2, M4, VARIANCES = range(4)  # the columns of a component; an equivalent variance for each slope
_FAINT = 1e-6  # of the whole; however faint, a slow component would regroup the cycles and change the damage
_CALM = 1e-200  # below this a moment may have underflowed
_MEAN_RANGE = sqrt(2 * pi)  # of rainflow cycles, over deviation times irregularity; exact


@njit(cache=True, nogil=True, error_model="numpy")
def add_components(
    components: Floats,
    combinations: Integers,
    slopes: Floats,
    tables: Floats,
    steps: tuple[float, float],
    merge: float,
) -> Floats:
    """By (combination, response): m0, m2 and each slope's sum of range^slope a second.

    `components` is by (component, response, column). `tables` is by (beta, eta, quantity), and holds Y1*
    and Y1 for the slope 1, then the variant's Y for each slope.
    """
    responses, width, count = components.shape[1], components.shape[2], len(slopes)
    found = np.zeros((len(combinations), responses, 2 + count))
    places = combinations.shape[1]
    order, squares, peaks = np.empty(places, np.int64), np.empty(places), np.empty((places, width))
    gammas = np.array([gamma(1 + slope / 2) for slope in slopes])
    closest = (1 + merge) ** 2
    for row in range(len(combinations)):
        for response in range(responses):
            size, faint_m0, faint_m2 = 0, 0.0, 0.0
            for place in range(places):
                index = combinations[row, place]
                if index >= 0:
                    faint_m0 += _FAINT * components[index, response, M0]
                    faint_m2 += _FAINT * components[index, response, M2]
            for place in range(places):  # by falling frequency (A.2)
                index = combinations[row, place]
                if index < 0 or not components[index, response, M4] > _CALM:
                    continue
                if (
                    components[index, response, M0] <= faint_m0
                    and components[index, response, M2] <= faint_m2
                ):
                    continue
                square, at = components[index, response, M2] / components[index, response, M0], size
                while at > 0 and squares[at - 1] < square:
                    order[at], squares[at] = order[at - 1], squares[at - 1]
                    at -= 1
                order[at], squares[at] = index, square
                size += 1
            kept = 0
            for at in range(size):  # in equivalent variances the combined-spectrum formula, 12, is a sum
                if kept and peaks[kept - 1, M2] < closest * squares[at] * peaks[kept - 1, M0]:
                    for column in range(width):
                        peaks[kept - 1, column] += components[order[at], response, column]
                else:
                    for column in range(width):
                        peaks[kept, column] = components[order[at], response, column]
                    kept += 1
            if not kept:
                continue
            m0, m2, m4 = peaks[0, M0], peaks[0, M2], peaks[0, M4]
            for k in range(count):
                narrow = _power(sqrt(8 * peaks[0, VARIANCES + k]), slopes[k]) * gammas[k]
                found[row, response, 2 + k] = sqrt(m2 / m0) / (2 * pi) * narrow
            sigma, maxima = sqrt(m0), sqrt(m4 / m2)
            eta = sqrt(m2 / m0) / maxima
            for at in range(1, kept):
                sigma_high, maxima_high, eta_high = sigma, maxima, eta
                m0, m2, m4 = m0 + peaks[at, M0], m2 + peaks[at, M2], m4 + peaks[at, M4]
                sigma, maxima, slow = sqrt(m0), sqrt(m4 / m2), sqrt(peaks[at, M2] / peaks[at, M0])
                eta, beta = sqrt(m2 / m0) / maxima, min(slow / maxima, 1.0)
                down, across = -log(beta) / steps[0], eta / steps[1]
                # Equation 15, derived anew: the mean range that subset B leaves to subset A.
                mean, mean_high = _MEAN_RANGE * sigma * eta, _MEAN_RANGE * sigma_high * eta_high
                shrink = 1.0
                for attempt in range(3):
                    place_of_eta = across if attempt == 0 else eta_high / steps[1] if attempt == 1 else 0.0
                    mean_large = 2 * sigma * _at(tables, down, place_of_eta, min(attempt, 1))
                    tried = (mean - beta * mean_large) / ((1 - beta) * mean_high)
                    if 0 <= tried <= 1:
                        shrink = tried
                        break
                for k in range(count):
                    small = (1 - beta) * maxima / maxima_high * _power(shrink, slopes[k])  # 16
                    # 18: twice the deviation, times the slow component's rainflow over narrow-band ranges.
                    scale = 2 * sqrt(m0 * (peaks[at, VARIANCES + k] / peaks[at, M0]))
                    large = slow / (2 * pi) * _power(scale, slopes[k]) * _at(tables, down, across, 2 + k)
                    found[row, response, 2 + k] = small * found[row, response, 2 + k] + large
            found[row, response, 0], found[row, response, 1] = m0, m2
    return found


@njit(inline="always")
def _at(tables: Floats, down: float, across: float, quantity: int) -> float:
    """Bilinear, and carried on beyond the smallest beta."""
    i, j = int(min(down, tables.shape[0] - 2)), int(min(across, tables.shape[1] - 2))
    u, v = down - i, across - j
    upper = (1 - v) * tables[i, j, quantity] + v * tables[i, j + 1, quantity]
    return (1 - u) * upper + u * ((1 - v) * tables[i + 1, j, quantity] + v * tables[i + 1, j + 1, quantity])


@njit(inline="always")
def _power(base: float, slope: float) -> float:
    square = base * base
    return square * base if slope == 3 else square * square * base if slope == 5 else base**slope


@njit(cache=True, nogil=True, error_model="numpy")
def half_period_correlation(
    covariances: Floats, lags: Floats, combinations: Integers, sums: Floats
) -> Floats:
    """r(T02 / 2) of each combination (6.2.2). Lags rise by one factor; `sums` is from `add_components`."""
    found, step = np.zeros(sums.shape[:2]), log(lags[1] / lags[0])
    for row in range(len(combinations)):
        for response in range(sums.shape[1]):
            m0, m2 = sums[row, response, 0], sums[row, response, 1]
            if m0 > 0:
                position = min(max(log(pi * sqrt(m0 / m2) / lags[0]) / step, 0.0), len(lags) - 1.001)
                at = int(position)
                total = 0.0
                for place in range(combinations.shape[1]):
                    index = combinations[row, place]
                    if index >= 0:
                        before = covariances[index, response, at]
                        total += before + (position - at) * (covariances[index, response, at + 1] - before)
                found[row, response] = total / m0
    return found

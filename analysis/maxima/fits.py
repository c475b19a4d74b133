"""Fitting distributions to peaks (Sagli 5.4.2; BV NI 638, section 5, 3.2 to 3.4)."""

from math import exp, gamma, log, sqrt

import numpy as np
from scipy.optimize import brentq, root
from scipy.special import gammaln

from analysis.arrays import Floats
from analysis.errors import InputError
from analysis.maxima.distributions import ExtremeValue, GeneralisedGamma, Paired, Weibull

UNCONVERGED = 20  # the highest peaks of a record: BV 5, 3.2.5 trusts return periods to a twentieth of it
_WEIBULL_SHAPES = (0.2, 50.0)


def weibull(peaks: Floats) -> Weibull:
    """With the peaks' mean, deviation and skewness (Sagli 3.36, 3.37, 5.19 and 5.20)."""
    mean, deviation, count = float(peaks.mean()), _spread(peaks), len(peaks)
    skewness = count / ((count - 1) * (count - 2)) * float((((peaks - mean) / deviation) ** 3).sum())

    def moments(shape: float) -> tuple[float, float, float]:
        first, second, third = (gamma(1 + order / shape) for order in (1, 2, 3))
        spread = sqrt(second - first**2)
        return first, spread, (third - 3 * first * second + 2 * first**3) / spread**3

    if not moments(_WEIBULL_SHAPES[1])[2] < skewness < moments(_WEIBULL_SHAPES[0])[2]:
        raise InputError(f"no Weibull distribution has the peaks' skewness of {skewness:.2f}; is it clipped?")
    shape = brentq(lambda shape: moments(shape)[2] - skewness, *_WEIBULL_SHAPES)
    first, spread, _ = moments(shape)
    return Weibull(mean - deviation / spread * first, deviation / spread, shape)


def weibull_tail(peaks: Floats, block_maxima: Floats, peaks_per_block: float) -> Weibull:
    """The Weibull distribution whose largest peak in a block follows the blocks' Gumbel distribution.

    Sagli 5.21 and 5.22, which have the symbols of scale and shape swapped; they follow from 3.59 and 3.60.
    """
    location, largest, rarity = weibull(peaks).location, gumbel(block_maxima), log(peaks_per_block)
    if largest.location <= location or rarity <= 0:
        raise InputError("the blocks are too short to show the tail; give a longer record")
    shape = (largest.location - location) / (largest.scale * rarity)
    return Weibull(location, (largest.location - location) / rarity ** (1 / shape), shape)


def generalised_gamma(peaks: Floats) -> GeneralisedGamma:
    """With the peaks' second, third and fourth moments (Sagli 3.40).

    The logarithmic moments of 5.23 to 5.28 are ruled by the smallest peaks, which is why Sagli goes on
    to weigh the tail by trial and error. High moments weigh it without anyone's judgement.
    """
    _spread(peaks)
    above = np.maximum(peaks, 0)
    orders, size = np.array([2, 3, 4]), sqrt(np.mean(above**2))
    wanted = np.log([np.mean((above / size) ** order) for order in orders[1:]])

    def logarithms(point: Floats) -> Floats:
        shape, order = np.exp(np.clip(point, -6, 9))
        return gammaln(order + orders / shape) - gammaln(order)

    def misfit(point: Floats) -> Floats:
        found = logarithms(point)
        return found[1:] - orders[1:] / 2 * found[0] - wanted

    solution = root(misfit, [log(2), 0])
    second = logarithms(solution.x)[0]
    if not (np.abs(misfit(solution.x)).max() < 1e-7 and np.abs(solution.x).max() < 6 and abs(second) < 400):
        raise InputError("no generalised gamma distribution has the peaks' moments; choose another fit")
    return GeneralisedGamma(size * exp(-second / 2), *np.exp(solution.x).tolist())


def gumbel(block_maxima: Floats) -> ExtremeValue:
    """By L-moments, which have little bias in small samples."""
    first, second, _ = _l_moments(block_maxima)
    return ExtremeValue(first - np.euler_gamma * second / log(2), second / log(2))


def extreme_value(block_maxima: Floats) -> ExtremeValue:
    """By L-moments."""
    first, second, third = _l_moments(block_maxima)

    def misfit(shape: float) -> float:
        ratio = np.expm1(shape * log(3)) / np.expm1(shape * log(2)) if shape else log(3) / log(2)
        return float(2 * ratio - 3 - third / second)

    if not misfit(-5) < 0 < misfit(0.8):  # towards a shape of 1 the mean grows without limit
        raise InputError("the blocks' maxima are too skewed for a GEV distribution; look for a spike")
    shape = brentq(misfit, -5, 0.8)
    if abs(shape) < 1e-6:
        return gumbel(block_maxima)
    scale = second * shape / (gamma(1 - shape) * (2**shape - 1))
    return ExtremeValue(first - scale * (gamma(1 - shape) - 1) / shape, scale, shape)


def paired(peaks: Floats, linear_peaks: Floats, linear_deviation: float) -> Paired:
    """By least squares on the peaks of equal rank, without the tail that has not converged."""
    _spread(linear_peaks)
    left_out = min(UNCONVERGED, len(peaks) // 10)
    own, linear = (np.sort(values)[:-left_out] / linear_deviation for values in (peaks, linear_peaks))
    offset, slope, bend = np.polynomial.polynomial.polyfit(linear, own, 2).tolist()
    if slope > 0 and bend >= 0:
        return Paired(linear_deviation, slope, bend / slope**2 / linear_deviation, offset * linear_deviation)
    own = own - offset
    slope, bend = np.linalg.lstsq(np.column_stack([own, own**2]), linear)[0].tolist()
    if slope <= 0:
        raise InputError("the peaks do not grow with the linear ones; are both responses to the same waves?")
    curvature = -max(bend, 0) / slope / linear_deviation
    return Paired(linear_deviation, 1 / slope, curvature, offset * linear_deviation)


def _spread(values: Floats) -> float:
    deviation = float(values.std(ddof=1))
    if not deviation > 1e-9 * np.abs(values).max():
        raise InputError("the maxima are all the same, as in regular waves or from a sensor that saturates")
    return deviation


def _l_moments(values: Floats) -> tuple[float, float, float]:
    _spread(values)
    rising, rank, last = np.sort(values), np.arange(len(values)), len(values) - 1
    b0, b1 = rising.mean(), (rising * rank / last).mean()
    b2 = (rising * rank * (rank - 1) / (last * (last - 1))).mean()
    return float(b0), float(2 * b1 - b0), float(6 * b2 - 6 * b1 + b0)

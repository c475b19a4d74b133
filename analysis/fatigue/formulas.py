"""Rainflow damage of a Gaussian stress from its spectral moments, on any number of slopes.

Equation numbers are those of Guédé, Olagnon and Pineau (2009). Rates are per second.
"""

from functools import partial
from math import gamma, sqrt

import numpy as np

from analysis.arrays import Floats, ratio
from analysis.errors import InputError
from analysis.fatigue.choices import Formula
from analysis.fatigue.moments import Moments
from analysis.fatigue.segmented import Curve, SegmentedCurve, cycle_damage
from analysis.fatigue.shapes import SHAPES

_NARROWEST = 1 - 1e-6  # beyond this irregularity the formulas are 0 / 0, and their limit is narrow-band
_ANGLES, _ANGLE_WEIGHTS = np.polynomial.legendre.leggauss(10)


def formula_damage_rate(curve: Curve, moments: Moments, formula: Formula) -> Floats:
    """By a formula that takes the spectrum whole."""
    scale = sqrt(8) * moments.deviation
    if formula == Formula.NARROW_BAND:
        per_crossing = cycle_damage(curve, scale)
    elif formula == Formula.WIRSCHING_LIGHT:
        per_crossing = cycle_damage(curve, scale, factor=partial(_wirsching_light, moments.irregularity))
    elif formula == Formula.DIRLIK:
        per_crossing = _dirlik(curve, scale, moments)
    elif formula == Formula.TOVO_BENASCIUTTI:
        per_crossing = _tovo_benasciutti(curve, scale, moments)
    elif formula in SHAPES:
        shape = SHAPES[formula]
        per_crossing = cycle_damage(curve, scale, factor=partial(shape.factor, shape.parameter(moments)))
    else:
        raise InputError(f"{formula} adds components up, and cannot give the damage of one; choose dirlik")
    return moments.crossing_rate * per_crossing


def equivalent_variance(moments: Moments, slope: float, formula: Formula) -> Floats:
    """Of the narrow-band response with the same crossings and the same sum of range^slope."""
    # At a variance of 1, because a power of a faint component would underflow.
    unit = Moments(moments.values / np.where(moments.m0 > 0, moments.m0, np.inf)[..., None])
    power_sum = formula_damage_rate(SegmentedCurve(0.0, [slope]), unit, formula)
    per_crossing = power_sum / np.where(unit.crossing_rate > 0, unit.crossing_rate, np.inf)
    return moments.m0 * (per_crossing / gamma(1 + slope / 2)) ** (2 / slope) / 8


def _wirsching_light(irregularity: Floats, slope: float) -> Floats:
    """22 to 26."""
    a, b = 0.926 - 0.033 * slope, 1.587 * slope - 2.323
    return a + (1 - a) * (1 - np.sqrt(1 - irregularity**2)) ** b


def _bandwidths(moments: Moments) -> tuple[Floats, Floats]:
    """No spectrum has alpha1 below alpha2, but rounding can."""
    eta = np.clip(moments.irregularity, 1e-12, _NARROWEST)
    return np.maximum(moments.alpha1, eta), eta


def _dirlik(curve: Curve, scale: Floats, moments: Moments) -> Floats:
    """27 to 37, as the mixture behind them: one exponential distribution and two of Rayleigh's."""
    alpha1, eta = _bandwidths(moments)
    mean_frequency = alpha1 * eta
    d1 = 2 * (mean_frequency - eta**2) / (1 + eta**2)
    rest = 1 - eta - d1 + d1**2
    r = np.divide(eta - mean_frequency - d1**2, rest, out=np.zeros_like(rest), where=rest != 0)
    d2 = np.divide(rest, 1 - r, out=np.zeros_like(rest), where=r != 1)
    exponential = cycle_damage(curve, 1.25 * d1 * scale / sqrt(2), power=1.0)
    rayleigh = d2 * cycle_damage(curve, np.abs(r) * scale) + (1 - d1 - d2) * cycle_damage(curve, scale)
    return (d1 * exponential + rayleigh) / eta


def _tovo_benasciutti(curve: Curve, scale: Floats, moments: Moments) -> Floats:
    """Between level crossing and range counting, with their weight of 2005."""
    alpha1, eta = _bandwidths(moments)
    gap = alpha1 - eta
    weight = gap * (1.112 * (1 - alpha1) * (1 - eta) * np.exp(2.11 * eta) + gap) / (1 - eta) ** 2
    return weight * cycle_damage(curve, scale) + (1 - weight) * cycle_damage(curve, eta * scale) / eta


def combined_spectrum(curve: Curve, components: Moments, formula: Formula) -> Floats:
    """Equation 12, with each component's own damage by `formula`. Components are the first axis.

    The slopes share the damage as they do for the narrow-band sum.
    """
    whole = Moments(components.values.sum(axis=0))

    def factor(slope: float) -> Floats:
        variances = equivalent_variance(components, slope, formula)
        return ratio(np.asarray(variances.sum(axis=0)), whole.m0) ** (slope / 2)

    return whole.crossing_rate * cycle_damage(curve, sqrt(8) * whole.deviation, factor=factor)


def jiao_moan(curve: Curve, components: Moments) -> Floats:
    """Jiao and Moan (1990): the fast cycles, and the slow ones with the fast ones' envelope on top.

    Components are the first axis. More than two are gathered on either side of their widest gap. It is
    meant for peaks far apart: two bands of one noisy peak give about 1.4 times Dirlik's damage.
    """
    low, high = _two_bands(components)
    variance = low.m0 + high.m0
    # The envelope crosses its mean at the fast band's rate times Vanmarcke's bandwidth.
    rates = low.m0 * low.crossing_rate**2 + high.m0 * high.crossing_rate**2 * (1 - high.alpha1**2)
    envelope_rate = np.sqrt(low.m0) * np.sqrt(rates) / np.where(variance > 0, variance, np.inf)
    # In polar form the sum of two Rayleigh amplitudes is a radius, in closed form, times this of the angle.
    slow = np.zeros_like(variance)
    for angle, weight in zip((_ANGLES + 1) * np.pi / 4, _ANGLE_WEIGHTS * np.pi / 4, strict=True):
        scale = sqrt(8) * (low.deviation * np.cos(angle) + high.deviation * np.sin(angle))
        slow = slow + weight * np.sin(2 * angle) * cycle_damage(curve, scale, order=2.0)
    return envelope_rate * slow + formula_damage_rate(curve, high, Formula.NARROW_BAND)


def _two_bands(components: Moments) -> tuple[Moments, Moments]:
    """Split where that explains most of the spread in frequency, so faint components decide nothing."""
    order = np.argsort(components.crossing_rate, axis=0)[..., None]
    ranked = np.take_along_axis(components.values, order, axis=0)
    nothing = np.zeros_like(ranked[:1])
    low = Moments(np.concatenate([nothing, ranked[:-1].cumsum(axis=0)]))
    high = Moments(ranked[::-1].cumsum(axis=0)[::-1])
    between = low.m0 * high.m0 * (high.crossing_rate - low.crossing_rate) ** 2
    best = between.argmax(axis=0)[None, ..., None]
    return Moments(np.take_along_axis(low.values, best, 0)[0]), Moments(
        np.take_along_axis(high.values, best, 0)[0]
    )

"""Factors on an RAO's amplitude, from measured points (Sagli 4.3 and 4.4.2)."""

from dataclasses import dataclass

import numpy as np
from scipy.interpolate import CubicSpline

from analysis.arrays import Flags, Floats
from analysis.errors import InputError
from analysis.waves.sea_table import FREQUENCIES, HEADINGS

FORMS = ("difference", "ratio", "constant")
_NEAR = 0.02  # points within this fraction of a frequency are one, lest a spline swing between them (4.10)
_FEEBLE = 0.02  # of the RAO's peak; a ratio to less says nothing of the model
_PLAUSIBLE = 4.0  # Sagli's ships lie within a factor of 2


@dataclass(frozen=True, eq=False)
class Correction:
    factors: Floats  # by (FREQUENCIES, HEADINGS); phases are kept
    measured: Flags  # by FREQUENCIES: those that the measurements span
    constant: float  # the one factor that fits best (4.8)


def best_constant(measured: Floats, calculated: Floats) -> float:
    """Sagli 4.8."""
    constant = float(measured @ calculated / (calculated @ calculated))
    if not 1 / _PLAUSIBLE < constant < _PLAUSIBLE:
        raise InputError(
            f"the measured response is {constant:.3g} times the calculated one, which is no model error; "
            "check the units, the headings and the response"
        )
    return constant


def from_points(
    amplitude: Floats,
    frequencies: Floats,
    headings: Floats,
    measured: Floats,
    form: str = "difference",
    *,
    cubic: bool = True,
) -> Correction:
    """`amplitude` is the calculated one by (FREQUENCIES, HEADINGS); the rest has a value for each point.

    Between the measured headings the factor is linear. If all are on one side, the other is its mirror
    image. Beyond the measured frequencies it is that heading's best constant.
    """
    if form not in FORMS:
        raise InputError(f"there is no form '{form}'; choose from {', '.join(FORMS)}")
    headings = headings % 360
    if one_side := (headings <= 180).all() or ((headings >= 180) | (headings == 0)).all():
        sides = np.minimum(HEADINGS, 360 - HEADINGS)
    curves, spans, pairs = {}, [], []
    for heading in np.unique(headings).tolist():
        along = np.array([np.interp(heading, HEADINGS, row, period=360) for row in amplitude])
        rows = (headings == heading) & (
            np.interp(frequencies, FREQUENCIES, along) > _FEEBLE * amplitude.max()
        )
        if not rows.any():
            continue
        at, values = frequencies[rows], measured[rows]
        pairs.append([values, np.interp(at, FREQUENCIES, along)])
        spans.append((at.min() - 1e-9 <= FREQUENCIES) & (at.max() + 1e-9 >= FREQUENCIES))
        key = min(heading, 360 - heading) if one_side else heading
        curves[key] = _factors(along, at, values, best_constant(*pairs[-1]), form, cubic)
    if not curves:
        raise InputError("the calculated response is next to nothing at every point; check the headings")
    known = sorted(curves)
    weights = [
        np.interp(sides, known, one) if one_side else np.interp(HEADINGS, known, one, period=360)
        for one in np.eye(len(known))
    ]
    factors = np.column_stack([curves[key] for key in known]) @ np.array(weights)
    return Correction(factors, np.any(spans, axis=0), best_constant(*np.hstack(pairs)))


def _factors(along: Floats, at: Floats, values: Floats, constant: float, form: str, cubic: bool) -> Floats:
    if form == "constant":
        return np.full(len(FREQUENCIES), constant)
    at, values = _merged(at, values)
    if len(at) < 2:
        return np.full(len(FREQUENCIES), constant)
    calculated = np.maximum(np.interp(at, FREQUENCIES, along), 1e-300)
    errors = values / calculated if form == "ratio" else values - calculated
    if cubic:
        error = CubicSpline(at, errors, bc_type="natural")(FREQUENCIES)
    else:
        error = np.interp(FREQUENCIES, at, errors)
    factors = error if form == "ratio" else 1 + error / np.maximum(along, 1e-9 * along.max())  # 4.2, 4.4
    # Where the RAO cancels, a difference would be an endless factor, or a negative one.
    factors = np.clip(factors, (values / calculated).min(), (values / calculated).max())
    return np.where((at[0] - 1e-9 <= FREQUENCIES) & (at[-1] + 1e-9 >= FREQUENCIES), factors, constant)


def _merged(at: Floats, values: Floats) -> tuple[Floats, Floats]:
    order, groups, first = np.argsort(at), np.empty(len(at), np.int64), -np.inf
    count = -1
    for index in order:
        if at[index] > (1 + _NEAR) * first:
            count, first = count + 1, at[index]
        groups[index] = count
    sizes = np.bincount(groups)
    return np.bincount(groups, at) / sizes, np.bincount(groups, values) / sizes

"""The long-term distribution for an RAO and sea states that come as arrays."""

import numpy as np
from numpy.typing import ArrayLike

from analysis.arrays import Floats
from analysis.errors import InputError
from analysis.long_term.distribution import LongTerm
from analysis.waves.spectra import jonswap
from analysis.waves.spreading import spreading_weights
from models.rao.raos import bracket

_CIRCLE = np.arange(0.0, 360.0, 1.0)


def long_term_of_rao(
    rao: ArrayLike,
    *,
    frequencies: ArrayLike,
    headings: ArrayLike,
    hs: ArrayLike,
    tp: ArrayLike,
    relative_heading: ArrayLike,
    weight: ArrayLike = 1.0,
    gamma: float = 1.0,
    spreading: float | None = None,
    duration: float | None = None,
) -> LongTerm:
    """For `rao` by (frequency, heading), in JONSWAP seas with cos^n spreading, or long-crested.

    Frequencies are in rad/s, and are the points of integration. Headings are in degrees, 180 being head
    sea: from 0 to 180 for a symmetric response, or round the circle from 0. `hs`, `tp`, `relative_heading`
    and `weight` broadcast to the cases, which are then flattened; weights are scaled to a sum of 1.
    """
    omega, circle = np.asarray(frequencies, float), np.asarray(headings, float)
    circle, square = _round_the_circle(omega, circle, np.abs(np.asarray(rao)) ** 2)
    given = {"hs": hs, "tp": tp, "relative_heading": relative_heading, "weight": weight}
    arrays = [np.asarray(values, float) for values in given.values()]
    try:
        shape = np.broadcast_shapes(*(values.shape for values in arrays))
    except ValueError:
        raise InputError(f"{', '.join(given)}: give one value each, or one for each sea state") from None
    height, peak, heading, share = arrays
    valid = (height >= 0, peak > 0, True, (share >= 0) & share.any())
    for name, values, good in zip(given, arrays, valid, strict=True):
        if not (values.size and (np.isfinite(values) & good).all()):
            raise InputError(f"{name}: it is empty, or holds NaN or values that are not possible")
    if not 1 <= gamma <= 20 or not (spreading is None or 1 <= spreading <= 200):
        raise InputError("gamma must be from 1 to 20, and spreading from 1 to 200, or None for long crests")

    # Each distinct period and heading is worked out once.
    (peaks, row), (means, column) = (np.unique(each, return_inverse=True) for each in (peak, heading % 360))
    row, column = (
        np.broadcast_to(i.reshape(v.shape), shape).ravel() for i, v in ((row, peak), (column, heading))
    )
    steps = np.diff(np.r_[omega[0], (omega[1:] + omega[:-1]) / 2, omega[-1]])
    energy, shares = jonswap(omega, 1.0, peaks[:, None], gamma) * steps, _shares(circle, means, spreading)
    by_heading = np.array([energy @ square, (energy * omega**2) @ square])
    if len(peaks) * len(means) <= 8 * len(row):
        m0, m2 = (by_heading @ shares.T)[:, row, column]
    else:
        m0, m2 = np.einsum("mch,ch->mc", by_heading[:, row], shares[column])
    period = 2 * np.pi * np.sqrt(np.divide(m0, m2, out=np.full_like(m0, np.inf), where=m2 > 0))
    height, share = (np.broadcast_to(values, shape).ravel() for values in (height, share))
    return LongTerm(share / share.sum(), height * np.sqrt(m0), period, duration)


def _round_the_circle(omega: Floats, headings: Floats, square: Floats) -> tuple[Floats, Floats]:
    """From 0 to 360 degrees, both included."""
    for name, grid in (("frequencies", omega), ("headings", headings)):
        if (
            grid.ndim != 1
            or len(grid) < 2
            or not (np.diff(grid) > 0).all()
            or not 0 <= grid[0] < grid[-1] < 1e3
        ):
            raise InputError(f"{name}: give at least two values from 0 up, rising")
    if square.shape != (len(omega), len(headings)) or not np.isfinite(square).all():
        raise InputError(f"rao: give finite values by (frequency, heading), {(len(omega), len(headings))}")
    if headings[0] != 0 or not 180 <= headings[-1] <= 360:
        raise InputError("headings: give degrees from 0 to 180, or round the circle from 0")
    if headings[-1] == 180:
        return np.append(headings, 360 - headings[-2::-1]), np.hstack([square, square[:, -2::-1]])
    if headings[-1] < 360:
        return np.append(headings, 360.0), np.hstack([square, square[:, :1]])
    return headings, square


def _shares(circle: Floats, means: Floats, spreading: float | None) -> Floats:
    """Of the RAO's headings in seas from each mean heading, with |RAO|^2 straight between them."""
    if spreading is None:
        return _between(circle, means)
    spread = spreading_weights(_CIRCLE, spreading)
    # Row k is the spreading about k degrees.
    about = np.lib.stride_tricks.sliding_window_view(np.r_[spread, spread], len(_CIRCLE))[::-1]
    table, below = about @ _between(circle, _CIRCLE), np.minimum(means.astype(int), 359)
    up = (means - below)[:, None]
    return (1 - up) * table[below] + up * table[below + 1]


def _between(circle: Floats, at: Floats) -> Floats:
    below, up = bracket(circle, at)
    weights, rows = np.zeros((len(at), len(circle))), np.arange(len(at))
    weights[rows, below], weights[rows, below + 1] = 1 - up, up
    return weights

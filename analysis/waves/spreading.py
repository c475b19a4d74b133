"""How wave energy is shared among directions, in degrees."""

from typing import Literal

import numpy as np

from analysis.arrays import Floats

SpreadingFunction = Literal["cos-n", "cos-2s", "wrapped-normal"]


def spreading_weights(
    offsets: Floats, parameter: float | None, function: SpreadingFunction = "cos-n"
) -> Floats:
    """The share of energy at equally spaced offsets (last axis) from the mean direction.

    The parameter is n or s (BV NI 638, section 2, 2.2.7 and 2.2.8), or the normal distribution's
    deviation in degrees (Guédé, Olagnon and Pineau, 3.1). Without one the sea is long-crested.
    """
    cosine = np.cos(np.radians(offsets))
    if parameter is None:
        weights = (cosine == cosine.max(axis=-1, keepdims=True)).astype(float)
    elif function == "cos-n":
        weights = np.maximum(cosine, 0) ** parameter
    elif function == "cos-2s":
        weights = ((1 + cosine) / 2) ** parameter  # cos^2s of half the offset
    else:
        turns = (offsets % 360)[..., None] + 360 * np.arange(-5, 5)
        weights = np.exp(-0.5 * (turns / parameter) ** 2).sum(axis=-1)
    return weights / weights.sum(axis=-1, keepdims=True)


def maximum_entropy(first: np.ndarray, second: np.ndarray, sectors: int) -> Floats:
    """The shares of equal sectors, centred from 0 on, that have a buoy's two circular moments.

    The moments are the means of exp(i direction) and exp(2i direction). Lygre and Krogstad (1986).
    Unlike the Fourier series of the same moments, it is never negative.
    """
    first = first * np.minimum(1, 0.995 / np.maximum(np.abs(first), 1e-12))  # rounding can reach 1
    one = (first - second * first.conj()) / (1 - np.abs(first) ** 2)
    two = second - first * one
    shares = np.zeros((*first.shape, sectors))
    for within in (np.arange(5) - 2) / 5:  # its peaks can be narrower than a sector
        turn = np.exp(-2j * np.pi * (np.arange(sectors) + within) / sectors)
        shares += 1 / np.maximum(np.abs(1 - one[..., None] * turn - two[..., None] * turn**2) ** 2, 1e-12)
    return shares / shares.sum(axis=-1, keepdims=True)

"""What is believed of the sea before the ship is asked, as a map from the unit cube."""

import numpy as np
from scipy.special import ndtri

from analysis.arrays import Floats, Integers
from analysis.waves.sea_table import HEADING_STEP, HEADINGS
from models.buoy.sensing import PERIODS, STRETCHES, Seas

UNKNOWNS = 11
_SEA_HEIGHT = 1.5  # m, the mean of an exponential distribution: there is often no wind sea
# Medians, and standard deviations of the logarithm. They are the North Sea's, widened.
_SWELL_HEIGHT = 1.25, 0.7  # m
_SEA_PERIOD = 5.0, 0.14  # s, over the root of Hs in m: a wind sea is steep
_SWELL_PERIOD = 10.0, 0.3  # s
_STRETCH = 0.03
_WEATHERVANING = (25.0, 0.1), (55.0, 0.3)  # for sea and swell: degrees about the bow, and the share all round
_SHAPES = 0.6, 0.8  # the vessel file's has 60 %, and the two others 20 % each
_TURNS = np.linspace(0, 360, 361)
_HEADINGS = slice(4, 6)


class Prior:
    def __init__(self, *, weathervanes: bool) -> None:
        self._below = []
        for width, all_round in _WEATHERVANING:
            near = np.exp(-0.5 * ((_TURNS[1:] - 180.5) / width) ** 2)
            share = all_round if weathervanes else 1.0
            self._below.append(np.r_[0, np.cumsum(share / 360 + (1 - share) * near / near.sum())])

    def seas(self, points: Floats) -> Seas:
        even = np.clip(points.T, 1e-12, 1 - 1e-12)
        sea = -_SEA_HEIGHT * np.log1p(-even[0])
        periods = np.array(
            [_log_normal(even[2], *_SEA_PERIOD) * np.sqrt(sea), _log_normal(even[3], *_SWELL_PERIOD)]
        )
        headings = np.array(
            [np.interp(*pair, _TURNS) for pair in zip(even[_HEADINGS], self._below, strict=True)]
        )
        shapes = np.searchsorted(_SHAPES, even[6:10])
        return Seas(
            np.array([sea, _log_normal(even[1], *_SWELL_HEIGHT)]),
            _nearest(np.log(periods), np.log(PERIODS)),
            np.rint(headings / HEADING_STEP).astype(np.int64) % len(HEADINGS),
            shapes[:2],
            shapes[2:],
            _nearest(_log_normal(even[10], 1.0, _STRETCH), STRETCHES),
        )


def mirrored(points: Floats) -> Floats:
    """Port for starboard."""
    moved = points.copy()
    moved[:, _HEADINGS] = 1 - points[:, _HEADINGS]
    return moved


def _log_normal(even: Floats, median: float, spread: float) -> Floats:
    return median * np.exp(spread * ndtri(even))


def _nearest(values: Floats, grid: Floats) -> Integers:
    return np.clip(np.rint((values - grid[0]) / (grid[1] - grid[0])), 0, len(grid) - 1).astype(np.int64)


def _reflect(points: Floats, random: np.random.Generator) -> Floats:
    return np.where(random.random(points.shape) < 0.6, mirrored(points), points)


def _draw_anew(points: Floats, random: np.random.Generator) -> Floats:
    return np.where(random.random(points.shape) < 0.15, random.random(points.shape), points)


JUMPS = (_reflect, _draw_anew)

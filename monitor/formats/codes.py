"""Numbers that stand for a missing sample. Taken for one, a single -9999 outweighs years of damage."""

import numpy as np

from analysis.arrays import Flags, Floats

CODES = (
    *(-999, -999.9, -999.99, -999.25, -9999, -9999.9, -9999.99, -99999, -999999, 9999, 99999, 999999),
    *(-6999, -7999, 7999, -32768, -2147483648),  # the ends of loggers' number formats
)
_ENOUGH_STEPS = 20


def coded(values: Floats) -> Flags:
    """Where one of CODES stands that the signal did not reach by itself.

    That is so if it lies well outside the other values, or if the signal jumps to it or from it by more
    than it ever does elsewhere. Without other values, it is a dead sensor's.
    """
    found = np.isin(values, CODES)
    if not found.any():
        return found
    rows = np.flatnonzero(~found & ~np.isnan(values))
    if not len(rows):
        return found
    others, suspects = values[rows], values[found]
    low, high = others.min(), others.max()
    odd = (suspects < low - (high - low) / 4) | (suspects > high + (high - low) / 4)
    if len(others) > _ENOUGH_STEPS:
        after = np.searchsorted(rows, np.flatnonzero(found))
        sides = others[np.clip([after - 1, after], 0, len(others) - 1)]
        odd |= np.abs(sides - suspects).min(axis=0) > 2 * np.abs(np.diff(others)).max()
    found[found] = np.isin(suspects, suspects[odd])  # a code once is a code throughout
    return found

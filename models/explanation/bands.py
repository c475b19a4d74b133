"""How much of a window's damage at a hot spot comes from slow cycles, and from vibration."""

import numpy as np

from analysis.arrays import Floats


def band_shares(damage: Floats, no_vibration: Floats, waves: Floats) -> tuple[Floats, Floats]:
    """From the damage of the whole stress, of that without vibration, and of that without both.

    Windows without those counts (NaN) take the shares of the others together; 0 if there are no others.
    A share can be negative, since a trend or a ripple may as well lower the highest crest.
    """
    counted = np.isfinite(waves) & (damage > 0)
    added = np.array([no_vibration - waves, damage - no_vibration])[:, counted]
    shares = np.zeros((2, len(damage)))
    if counted.any():
        shares += added.sum(axis=1, keepdims=True) / damage[counted].sum()
        shares[:, counted] = added / damage[counted]
    return shares[0], shares[1]

"""Where ICA gives far too much damage: a weak fast peak on a strong slow one."""

import numpy as np

from analysis.arrays import Flags, Integers
from analysis.fatigue.moments import Moments

FARTHEST = 6.0  # in frequency; ICA1 gives up to 1.1 times the counted damage at 5, and 1.2 at 6
_NOTABLE = 0.03  # of the whole m2; a fainter peak adds too few cycles to matter
_AT_ONCE = 1 << 16  # spectra


def too_far_apart(components: Moments) -> Flags:
    """Whether a notable component is too fast for the strongest. Components are the first axis."""
    rates = components.crossing_rate
    strongest = np.take_along_axis(rates, components.m0.argmax(axis=0)[None], axis=0)
    return ((rates > FARTHEST * strongest) & (components.m2 > _NOTABLE * components.m2.sum(axis=0))).any(
        axis=0
    )


def count_too_far_apart(stock: Moments, combinations: Integers) -> int:
    """Among these combinations of the stock's first axis, in which -1 is none."""
    rates = stock.crossing_rate[stock.m2 > 0]
    if not (combinations.size and rates.size and rates.max() > FARTHEST * rates.min()):
        return 0
    padded = Moments(np.concatenate([stock.values, np.zeros_like(stock.values[:1])]))
    step = max(_AT_ONCE // stock.m0[0].size, 1)
    return sum(
        int(too_far_apart(padded[combinations[start : start + step].T]).sum())
        for start in range(0, len(combinations), step)
    )

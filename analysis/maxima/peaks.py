"""Which maxima of a record count as its peaks (Sagli 5.4.3; BV NI 638, section 5, 3.2).

Each function takes a record less its mean, and gives the peaks' indices in order of time.
"""

from itertools import pairwise

import numpy as np
from scipy.signal import find_peaks

from analysis.arrays import Floats, Integers

FILTERS = ("global", "all", "up-crossing", "window", "linear")


def up_crossings(centred: Floats) -> Integers:
    """The first sample of each cycle."""
    above = centred > 0
    return np.flatnonzero(above[1:] & ~above[:-1]) + 1


def all_peaks(centred: Floats) -> Integers:
    """Every local maximum above the mean."""
    found = find_peaks(centred)[0]
    return found[centred[found] > 0]


def global_peaks(centred: Floats) -> Integers:
    """The highest of each cycle between two up-crossings of the mean."""
    found = all_peaks(centred)
    cycle = np.searchsorted(up_crossings(centred), found, side="right")
    order = np.lexsort((-centred[found], cycle))
    return found[order[np.diff(cycle, prepend=-1) > 0]]


def up_crossing_peaks(centred: Floats) -> Integers:
    """Farnes' filter: each minimum above the mean cancels the lowest maximum above it, at any time.

    As many peaks then exceed a high level as the record has up-crossings of that level.
    """
    found = all_peaks(centred)
    found = found[np.argsort(centred[found], kind="stable")]
    minima = np.sort(centred[find_peaks(-centred)[0]])
    below = np.searchsorted(minima[minima > 0], centred[found])
    # cancelled[k] = min(cancelled[k - 1] + 1, below[k]), without a loop
    rank = np.arange(1, len(found) + 1)
    cancelled = rank + np.minimum(np.minimum.accumulate(below - rank), 0)
    return np.sort(found[np.diff(cancelled, prepend=0) == 0])


def window_peaks(centred: Floats, samples: float) -> Integers:
    """No two are nearer than this: of a slam and its whipping only the highest counts."""
    found = find_peaks(centred, distance=max(samples, 1))[0]
    return found[centred[found] > 0]


def paired_peaks(centred: Floats, linear: Floats) -> tuple[Integers, Integers]:
    """The peaks of the record, and of the linear response to the same waves, in the latter's cycles.

    A cycle runs from trough to trough here. One that began at an up-crossing would end on the flank
    of the next crest, which a record that leads the linear one would then count twice.
    """
    cycles = list(pairwise(global_peaks(-linear).tolist()))
    own, theirs = (
        np.array([first + values[first:last].argmax() for first, last in cycles], np.int64)
        for values in (centred, linear)
    )
    return own, theirs

"""Cycles by range, on bins that never depend on the data."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from analysis.arrays import Floats
from analysis.fatigue.sn import SNCurve

BINS_PER_OCTAVE = 16  # bin k holds the ranges from 2^(k/16) up to 2^((k+1)/16)
_LOWEST_RANGE = 2.0**-40  # anything smaller is rounding, in any unit, and shares one bin


@dataclass(frozen=True, eq=False)
class Histogram:
    """Each bin keeps its count and its sum of range^3, so a slope of 3 loses nothing to binning."""

    first_bin: int
    counts: Floats
    cubes: Floats

    @classmethod
    def of(cls, ranges: Floats, count: float = 1.0) -> "Histogram":
        if not len(ranges):
            return cls(0, np.empty(0), np.empty(0))
        bins = np.floor(np.log2(np.maximum(ranges, _LOWEST_RANGE)) * BINS_PER_OCTAVE).astype(np.int64)
        first = int(bins.min())
        bins -= first
        counts, cubes = np.bincount(bins), np.bincount(bins, ranges * ranges * ranges)
        return cls(first, count * counts.astype(float), count * cubes.astype(float))

    @classmethod
    def sum(cls, histograms: Iterable["Histogram"]) -> "Histogram":
        parts = [part for part in histograms if len(part.counts)]
        first = min((part.first_bin for part in parts), default=0)
        size = max((part.first_bin + len(part.counts) for part in parts), default=0) - first
        counts, cubes = np.zeros((2, size))
        for part in parts:
            span = slice(part.first_bin - first, part.first_bin - first + len(part.counts))
            counts[span] += part.counts
            cubes[span] += part.cubes
        return cls(first, counts, cubes)

    def exceedance(self) -> tuple[Floats, Floats]:
        """The lower edge of each bin, and the number of cycles at least that large."""
        edges = 2.0 ** ((self.first_bin + np.arange(len(self.counts))) / BINS_PER_OCTAVE)
        return edges, np.cumsum(self.counts[::-1])[::-1]

    def damage(self, curve: SNCurve, stress_factor: float = 1.0) -> float:
        """Miner's sum for any curve and factor, with each bin at its cubic mean range."""
        used = self.counts > 0
        return curve.damage(stress_factor * np.cbrt(self.cubes[used] / self.counts[used]), self.counts[used])

"""The count of a stretch of record, in a form that joins with its neighbours without losing a cycle."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from analysis.arrays import Floats
from analysis.fatigue.histogram import Histogram
from analysis.fatigue.rainflow import close_cycles
from analysis.fatigue.sn import SNCurve


@dataclass(frozen=True, eq=False)
class Tally:
    """Closed cycles and the residue. Sums are of exact ranges; damage is 0 without a curve."""

    closed: Histogram
    closed_range3: float
    closed_damage: float
    residue: Floats

    @classmethod
    def of(cls, samples: Floats, curve: SNCurve | None = None) -> "Tally":
        ranges, residue = close_cycles(samples)
        closed = Histogram.of(ranges)
        return cls(closed, float(closed.cubes.sum()), curve.damage(ranges) if curve else 0.0, residue)

    @classmethod
    def join(cls, parts: Sequence["Tally"], curve: SNCurve | None = None, circular: bool = False) -> "Tally":
        """The tally of consecutive stretches: their own cycles, and those that their residues close.

        A circular record is in unwrapped degrees; each stretch is turned to continue the one before.
        """
        residues = [part.residue for part in parts if len(part.residue)]
        if circular:
            for index in range(1, len(residues)):
                jump = residues[index][0] - residues[index - 1][-1]
                residues[index] = residues[index] - 360 * np.round(jump / 360)
        between = cls.of(np.concatenate([np.empty(0), *residues]), curve)
        every = [*parts, between]
        return cls(
            Histogram.sum(part.closed for part in every),
            sum(part.closed_range3 for part in every),
            sum(part.closed_damage for part in every),
            between.residue,
        )

    # From here on the residue counts as half cycles, as it does at the end of a record.

    @property
    def _halves(self) -> Floats:
        return np.abs(self.residue[1:] - self.residue[:-1])

    @property
    def cycles(self) -> float:
        return float(self.closed.counts.sum()) + 0.5 * len(self._halves)

    @property
    def sum_range3(self) -> float:
        return self.closed_range3 + 0.5 * float((self._halves**3).sum())

    def damage(self, curve: SNCurve) -> float:
        return self.closed_damage + curve.damage(self._halves, 0.5)

    def histogram(self) -> Histogram:
        return Histogram.sum([self.closed, Histogram.of(self._halves, 0.5)])

"""The largest response in one sea state, where heading and loading condition are drawn by their shares."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from analysis.arrays import Floats


@dataclass(frozen=True, eq=False)
class Maximum:
    """Arrays are by (sea state, case), and results by sea state."""

    share: Floats
    deviation: Floats
    cycles: Floats
    offset: Floats | float = 0.0  # as in LongTerm

    def exceedance(self, level: Floats | float) -> Floats:
        """The probability that the maximum passes the level (Sagli 5.10)."""
        return (self.share * -np.expm1(-self._peaks_above(level))).sum(axis=1)

    def exceeded_with(self, probability: Floats | float) -> Floats:
        return self._where_falls(self.exceedance, probability)

    def most_probable(self) -> Floats:
        """The level that one peak is expected to pass; for one case, sigma sqrt(2 ln N)."""
        return self._where_falls(lambda level: (self.share * self._peaks_above(level)).sum(axis=1), 1.0)

    def expected(self) -> Floats:
        levels = np.linspace(0, 1, 101)[:, None] * self.exceeded_with(1e-6)
        return np.asarray(np.trapezoid([self.exceedance(level) for level in levels], levels, axis=0))

    def _peaks_above(self, level: Floats | float) -> Floats:
        reduced = (np.reshape(level, (-1, 1)) + self.offset) / np.maximum(self.deviation, 1e-100)
        return self.cycles * np.exp(-0.5 * reduced**2)

    def _where_falls(self, falling: Callable[[Floats], Floats], to: Floats | float) -> Floats:
        level, step = np.zeros(len(self.share)), 12 * self.deviation.max(axis=1)
        for _ in range(26):
            step = step / 2
            level = np.where(falling(level + step) > to, level + step, level)
        return level

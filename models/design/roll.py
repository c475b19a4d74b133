"""Roll damping that grows with the roll, linearised for each sea state (van der Cammen 3.4.2)."""

from functools import cache
from math import ceil, degrees, log, sqrt

import numpy as np

from analysis.arrays import Floats
from analysis.waves.sea_table import FREQUENCIES, HEADINGS
from models.rao.raos import MOTIONS, Raos

_WIDEST_STEP = 1.6  # between levels; in 1 / damping a resonance is nearly linear over such a step


class RollDamping:
    """`curve` pairs significant amplitudes (degrees) with viscous damping; else the RAOs keep their own."""

    def __init__(self, raos: Raos, curve: list[list[float]] | None) -> None:
        self._raos = raos
        self.levels: list[float | None] = [None]
        if curve is not None:
            self._amplitudes, self._dampings = np.array(curve).T
            least, most = self._dampings[[0, -1]]
            self.levels = np.geomspace(least, most, 1 + ceil(log(most / least, _WIDEST_STEP))).tolist()
        self.raos_at = cache(self._raos_at)
        self._squared_roll = cache(
            lambda level: np.abs(self.raos_at(level).motions[MOTIONS.index("roll")]) ** 2
        )

    def linearised(self, energy: Floats) -> tuple[int, float]:
        """Where roll and damping agree (3.20): the level below, and the share of the next."""
        if len(self.levels) == 1:
            return 0, 0.0
        levels, amplitudes = np.array(self.levels, float), []
        for level, damping in enumerate(levels):
            variance = float(np.vdot(self._squared_roll(level), energy)) * (FREQUENCIES[1] - FREQUENCIES[0])
            amplitudes.append(2 * degrees(sqrt(variance)))
            if np.interp(amplitudes[-1], self._amplitudes, self._dampings) <= damping * (1 + 1e-12):
                break
        if level == 0:
            return 0, 0.0
        shares = np.linspace(0, 1, 17)
        tried = 1 / np.interp(shares, [0, 1], 1 / levels[level - 1 : level + 1])
        asked = np.interp(np.interp(shares, [0, 1], amplitudes[-2:]), self._amplitudes, self._dampings)
        return level - 1, float(np.interp(0, tried - asked, shares))

    def _raos_at(self, level: int) -> Raos:
        damping = self.levels[level]
        raos = self._raos if damping is None else self._raos.with_roll_damping(damping)
        return raos.on_grid(FREQUENCIES, HEADINGS)

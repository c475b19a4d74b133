"""Integrals over the wave spectrum, tabulated once so that each sea state is a look-up."""

from dataclasses import dataclass

import numpy as np

from analysis.arrays import Floats, Integers

FREQUENCIES = np.linspace(0.1, 3.0, 291)  # rad/s; van der Cammen 2.8.2 stops at 3 too
STEPS = np.gradient(FREQUENCIES) * np.r_[0.5, np.ones(len(FREQUENCIES) - 2), 0.5]  # the trapezoidal rule
HEADING_STEP = 5.0
HEADINGS = np.arange(0.0, 360.0, HEADING_STEP)
PEAK_PERIODS = np.geomspace(1.0, 40.0, 187)  # steps of 2 %


@dataclass(frozen=True, eq=False)
class SeaTable:
    """The integral of density * wave spectrum for Hs = 1 m, by (peak period, mean heading, quantity)."""

    values: Floats

    @classmethod
    def of(cls, densities: Floats, spectra: Floats, shares: Floats) -> "SeaTable":
        """From densities such as |RAO|^2, with the axes (quantity, FREQUENCIES, HEADINGS).

        The spectra are by (PEAK_PERIODS, FREQUENCIES), and their shares by (mean heading, heading).
        """
        return cls(np.ascontiguousarray(((spectra * STEPS) @ densities @ shares.T).transpose(1, 2, 0)))

    def at(self, peak_period: Floats, heading: Floats) -> Floats:
        """Interpolated values; the arguments broadcast, and the quantity is the last axis."""
        position = np.interp(np.log(peak_period), np.log(PEAK_PERIODS), np.arange(len(PEAK_PERIODS)))
        row = np.minimum(position.astype(np.int64), len(PEAK_PERIODS) - 2)
        up = (position - row)[..., None]
        column, following, on = heading_cell(heading)
        on = on[..., None]
        shorter = (1 - on) * self.values[row, column] + on * self.values[row, following]
        longer = (1 - on) * self.values[row + 1, column] + on * self.values[row + 1, following]
        return (1 - up) * shorter + up * longer


def heading_cell(heading: Floats) -> tuple[Integers, Integers, Floats]:
    """The entries of HEADINGS on either side, and the weight of the second."""
    position = heading / HEADING_STEP
    below = np.floor(position).astype(np.int64)
    return below % len(HEADINGS), (below + 1) % len(HEADINGS), position - below

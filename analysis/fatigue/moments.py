"""The moments of stress spectra. Frequencies are in rad/s, and densities one-sided, in MPa^2 s/rad."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from analysis.arrays import Floats, ratio
from analysis.errors import InputError

ORDERS = (0, 1, 2, 4)


@dataclass(frozen=True, eq=False)
class Moments:
    """Those of independent responses add."""

    values: Floats  # the last axis is ORDERS

    @classmethod
    def of(cls, frequencies: Floats, densities: Floats) -> "Moments":
        """Frequency is the last axis."""
        return cls(densities @ moment_weights(frequencies))

    def __getitem__(self, index: Any) -> "Moments":
        return Moments(self.values[index])

    @property
    def m0(self) -> Floats:
        return self.values[..., 0]

    @property
    def m1(self) -> Floats:
        return self.values[..., 1]

    @property
    def m2(self) -> Floats:
        return self.values[..., 2]

    @property
    def m4(self) -> Floats:
        return self.values[..., 3]

    @property
    def deviation(self) -> Floats:
        return np.sqrt(self.m0)

    @property
    def crossing_rate(self) -> Floats:
        """Zero up-crossings a second; 0 without a response."""
        return np.sqrt(self.m2 / np.where(self.m0 > 0, self.m0, np.inf)) / (2 * np.pi)

    @property
    def alpha1(self) -> Floats:
        """m1 / sqrt(m0 m2), which is 1 for a single frequency."""
        return np.minimum(ratio(self.m1, np.sqrt(self.m0) * np.sqrt(self.m2)), 1.0)

    @property
    def irregularity(self) -> Floats:
        """Zero up-crossings over maxima, also called alpha2."""
        return np.minimum(ratio(self.m2, np.sqrt(self.m0) * np.sqrt(self.m4)), 1.0)


def steps(frequencies: Floats) -> Floats:
    """The trapezoidal rule's weights."""
    halves = np.diff(frequencies) / 2
    return np.r_[halves, 0.0] + np.r_[0.0, halves]


def moment_weights(frequencies: Floats) -> Floats:
    """By (frequency, ORDERS)."""
    return steps(frequencies)[:, None] * frequencies[:, None] ** np.array(ORDERS)


def checked_spectra(frequencies: ArrayLike, densities: ArrayLike) -> tuple[Floats, Floats]:
    """A user's spectra as arrays. A NaN must not pass for no damage."""
    try:
        grid, values = np.asarray(frequencies), np.asarray(densities)
        if np.iscomplexobj(grid) or np.iscomplexobj(values):
            raise TypeError("they are complex; take the squared modulus of an RAO")
        grid, values = grid.astype(float, copy=False), values.astype(float, copy=False)
    except (TypeError, ValueError) as error:
        raise InputError(f"frequencies and densities must be arrays of real numbers: {error}") from None
    if (
        grid.ndim != 1
        or len(grid) < 3
        or not (grid[0] >= 0 and (np.diff(grid) > 0).all() and grid[-1] < np.inf)
    ):
        raise InputError("the frequencies must be one row of three or more, in rad/s, rising from 0 or above")
    if values.shape[-1:] != grid.shape:
        raise InputError(
            f"the densities have the shape {values.shape}; the last axis must be the {len(grid)} frequencies"
        )
    if values.size and not (values.min() >= 0 and values.max() < np.inf):
        place = tuple(np.argwhere(~((values >= 0) & (values < np.inf)))[0].tolist())
        raise InputError(f"the density at {place} is {values[place]:g}; each must be finite and not negative")
    return grid, values

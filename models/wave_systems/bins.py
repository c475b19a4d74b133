"""Wave systems gathered in bins, and the values that stand for each bin (4.2.1)."""

from dataclasses import dataclass
from math import log

import numpy as np

from analysis.arrays import Floats, Integers
from analysis.errors import InputError
from analysis.signals.statistics import compass_difference
from models.wave_systems.seas import KINDS, ROLES, Systems, with_swells_in_order

POWER = 4  # damage grows as the height to the S-N curve's slope, 3 or 5
_FIRST_PERIOD = 3.0  # s, the middle of a bin
_MOST = 6000  # bins of one role; tables of pairs grow with the square
_ON_AN_EDGE = 1e-9  # rounded data lie there, and must all fall to one side


@dataclass(frozen=True)
class WaveBins:
    """The widths of the bins; by default those of the report's table 5."""

    height: float = 0.5  # m
    period_ratio: float = 1.2**0.5  # of one bin's Tp to the next
    direction: float = 22.5  # degrees

    def __post_init__(self) -> None:
        if not 0.01 <= self.height <= 5:
            raise InputError(f"the bins of Hs must be 0.01 to 5 m wide, not {self.height:g}")
        if not 1.01 <= self.period_ratio <= 2:
            raise InputError(f"the bins of Tp must be a ratio of 1.01 to 2 apart, not {self.period_ratio:g}")
        if not 1 <= self.direction <= 90 or abs(360 / self.direction - self.sectors) > 1e-6:
            raise InputError(
                f"the bins of direction must be 1 to 90 degrees wide and divide 360, as 15 and 22.5 do, "
                f"not {self.direction:g}"
            )

    @property
    def sectors(self) -> int:
        return round(360 / self.direction)

    def cells(self, systems: Systems) -> Integers:
        """The numbers of the bins of height, period and direction, on a new last axis."""
        period = np.log(systems.period / _FIRST_PERIOD) / log(self.period_ratio) + 0.5
        places = [systems.height / self.height, period, systems.direction / self.direction + 0.5]
        cells = np.floor(np.stack(places, axis=-1) + _ON_AN_EDGE).astype(np.int64)
        cells[..., 2] %= self.sectors
        return cells

    def centres(self, cells: Integers) -> tuple[Floats, Floats, Floats]:
        height, period, direction = cells.T
        return (
            (height + 0.5) * self.height,
            _FIRST_PERIOD * self.period_ratio**period,
            direction * self.direction,
        )


@dataclass(frozen=True, eq=False)
class Binned:
    """A component is a bin that holds a system in one role. The last component is "no system"."""

    bins: WaveBins
    seas: Systems  # the records, by (record, role)
    weight: Floats  # of each record
    members: Integers  # the component, by (record, role)
    role: Integers  # the rest is by component
    cells: Integers
    means: Systems
    centres: Systems

    @property
    def absent(self) -> int:
        return len(self.role) - 1

    def shares(self, weight: Floats) -> Floats:
        """Of the time for each component, if the records had these weights."""
        return np.bincount(self.members.ravel(), np.repeat(weight, 3), len(self.role)).astype(float)

    def kinds(self) -> list[str]:
        """Those that occur."""
        return [kind for kind in KINDS if self.seas.of_kind(kind).any()]


def binned(seas: Systems, weight: Floats, bins: WaveBins) -> Binned:
    """Each bin lies at its members' mean of Hs^POWER, and at their period and direction weighted by that."""
    # Swells in one sector count as having the same angle, or the rules would exclude what was observed.
    seas = with_swells_in_order(seas, bins.cells(seas)[..., 2])
    rows, roles = np.nonzero(seas.height > 0)
    own = seas.take(rows, roles)
    keys, which = np.unique(np.column_stack([roles, own.shape, bins.cells(own)]), axis=0, return_inverse=True)
    which = which.ravel()
    for name, count in zip(ROLES, np.bincount(keys[:, 0], minlength=3), strict=True):
        if count > _MOST:
            raise InputError(f"the {name.replace('_', ' ')} fills {count:,} bins, over {_MOST:,}; widen them")
    members = np.full(seas.height.shape, len(keys))
    members[rows, roles] = which
    centres = bins.centres(keys[:, 2:])
    heavy = weight[rows] * own.height**POWER
    total = np.bincount(which, heavy)
    turn = np.bincount(which, heavy * compass_difference(own.direction, centres[2][which])) / total
    means = (
        (total / np.bincount(which, weight[rows])) ** (1 / POWER),
        np.bincount(which, heavy * own.period) / total,
        (centres[2] + turn) % 360,
    )

    def with_absent(height: Floats, period: Floats, direction: Floats) -> Systems:
        return Systems(np.r_[height, 0.0], np.r_[period, 10.0], np.r_[direction, 0.0], np.r_[keys[:, 1], 0])

    role, cells = np.r_[keys[:, 0], -1], np.vstack([keys[:, 2:], [0, 0, 0]])
    return Binned(bins, seas, weight, members, role, cells, with_absent(*means), with_absent(*centres))

"""Sea states as a main swell, a secondary swell and a wind sea: classification and assembly (4.1)."""

from dataclasses import dataclass, fields
from typing import Self

import numpy as np
import pandas as pd

from analysis.arrays import Flags, Floats, Integers
from analysis.errors import InputError
from analysis.signals.statistics import compass_difference
from models.climate.sea_states import wave_systems
from models.climate.systems import MeasuredSystem
from models.vessel.waves import Waves

ROLES = ("main_swell", "secondary_swell", "wind_sea")
MAIN, SECONDARY, WIND_SEA = range(3)
KINDS = {
    "main_swell": (MAIN,),
    "two_swells": (MAIN, SECONDARY),
    "swell_and_wind_sea": (MAIN, WIND_SEA),
    "two_swells_and_wind_sea": (MAIN, SECONDARY, WIND_SEA),
    "wind_sea": (WIND_SEA,),
}
SHAPES = ("sea", "swell", "single")  # the keys of [waves] in the vessel file
LONGEST_WIND_SEA = 7.5  # s
CLOSE_PERIODS, CLOSE_DIRECTIONS = 1.2, 45.0  # equation 3
_PAIRS = np.array([(0, 1), (0, 2), (1, 2)])


@dataclass(frozen=True, eq=False)
class Systems:
    """Arrays of one shape. Sea states have a last axis of three, and a system that is absent has height 0."""

    height: Floats
    period: Floats  # Tp
    direction: Floats  # coming from, in degrees clockwise from north or from the stern
    shape: Integers  # of SHAPES. It stays with a system, so that no damage depends on what that is called.

    def __len__(self) -> int:
        return len(self.height)

    def take(self, *index: object) -> Self:
        return type(self)(*(getattr(self, field.name)[index] for field in fields(self)))

    def listed(self) -> Self:
        """The systems of all sea states in one row, three to a sea state."""
        return type(self)(*(getattr(self, field.name).ravel() for field in fields(self)))

    def ordered(self, order: Integers) -> Self:
        """With each sea state's systems in this order."""
        return self.take(np.arange(len(self))[:, None], order)

    def of_kind(self, kind: str) -> Flags:
        return ((self.height > 0) == np.isin(np.arange(3), KINDS[kind])).all(axis=1)


def systems_of(states: pd.DataFrame, shapes: Waves) -> Systems:
    """Of a wave table, in no order."""
    size = len(states), 3
    found = Systems(np.zeros(size), np.full(size, 10.0), np.zeros(size), np.zeros(size, np.int64))
    for system in wave_systems(states, shapes):
        if isinstance(system, MeasuredSystem):
            raise InputError("its spectra are whole; split them into systems with --read spectra=partition")
        if not system.shape.grows_evenly:
            raise InputError(
                "some records are not split into wind sea and swell, and torsethaugen would hide two systems "
                "in each; give waves.single another spectrum in the vessel file"
            )
        # A row has the whole sea or its partitions, never both.
        at = system.significant_height > 0, {"swell": 1, "swell2": 2}.get(system.name, 0)
        found.height[at], found.period[at] = system.significant_height[at[0]], system.peak_period[at[0]]
        found.direction[at] = system.coming_from[at[0]] % 360
        found.shape[at] = SHAPES.index(system.name.rstrip("2"))
    return found


def classified(seas: Systems, longest_wind_sea: float = LONGEST_WIND_SEA) -> Systems:
    """In the order of ROLES (4.1.1).

    The shortest system is the wind sea if it is below the threshold, or one of three. The report also calls
    the shorter of two long systems wind sea, but a third of its own records are two swells alone.
    """
    present = seas.height > 0
    shortest = np.where(present, seas.period, np.inf).argmin(axis=1)
    is_wind_sea = present & (np.arange(3) == shortest[:, None])
    is_wind_sea &= (seas.period < longest_wind_sea) | present.all(axis=1, keepdims=True)
    seas = seas.ordered(np.argsort(np.where(is_wind_sea, 2, ~present), axis=1, kind="stable"))
    return with_swells_in_order(seas, seas.direction)


def with_swells_in_order(seas: Systems, angle: Floats | Integers) -> Systems:
    """The secondary swell has the higher angle, or at the same angle the lower height."""
    main, secondary = seas.height[:, MAIN], seas.height[:, SECONDARY]
    turn = angle[:, SECONDARY] - angle[:, MAIN]
    swap = (secondary > 0) & ((turn < 0) | ((turn == 0) & (secondary > main)))
    return seas.ordered(np.where(swap[:, None], [SECONDARY, MAIN, WIND_SEA], np.arange(3)))


def assembled(seas: Systems) -> Systems:
    """With systems that are close in period and direction made one, the closest pair first (4.1.2)."""
    seas = seas.take(np.arange(len(seas)))
    for _ in range(2):
        one, other = (seas.take(slice(None), side) for side in _PAIRS.T)
        distance = np.maximum(
            np.abs(np.log(one.period / other.period)) / np.log(CLOSE_PERIODS),
            np.abs(compass_difference(one.direction, other.direction)) / CLOSE_DIRECTIONS,
        )
        distance[one.height * other.height == 0] = np.inf
        rows = np.flatnonzero(distance.min(axis=1) < 1 - 1e-9)  # hindcasts often lie on the very limits
        pair = _PAIRS[distance[rows].argmin(axis=1)]
        joined = as_one(seas.take(rows[:, None], pair))
        for field in fields(seas):
            getattr(seas, field.name)[rows, pair[:, 0]] = getattr(joined, field.name)
        seas.height[rows, pair[:, 1]] = 0.0
    return seas


def as_one(seas: Systems) -> Systems:
    """Equations 4 and 6 over the last axis, with the shape of the highest system.

    The direction is that of the sum of the energy vectors. Equation 8 depends on which system comes first:
    it puts two equal ones that are 40 degrees apart at 27 degrees from the first.
    """
    energy, angle = seas.height**2, np.radians(seas.direction)
    total = energy.sum(axis=1)
    period = np.sqrt(total / (energy / seas.period**2).sum(axis=1))
    direction = np.arctan2((energy * np.sin(angle)).sum(axis=1), (energy * np.cos(angle)).sum(axis=1))
    shape = seas.shape[np.arange(len(seas)), energy.argmax(axis=1)]
    return Systems(np.sqrt(total), period, np.degrees(direction) % 360, shape)

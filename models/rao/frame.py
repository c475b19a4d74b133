"""Another program's axes, as they lie in the vessel's."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from analysis.arrays import Floats

_DIRECTIONS = {
    "forward": (1, 0, 0),
    "aft": (-1, 0, 0),
    "port": (0, 1, 0),
    "starboard": (0, -1, 0),
    "up": (0, 0, 1),
    "down": (0, 0, -1),
}


@dataclass(frozen=True)
class Frame:
    origin: Floats  # m, in vessel axes
    rotation: Floats  # its columns are the x, y and z axes

    @classmethod
    def of(cls, origin: Sequence[float], axes: Sequence[str]) -> "Frame":
        return cls(np.array(origin, float), np.array([_DIRECTIONS[axis] for axis in axes], float).T)

    @property
    def is_right_handed(self) -> bool:
        return bool(np.linalg.det(self.rotation) > 0)

    def points(self, points: Floats) -> Floats:
        """In vessel axes; the last axis is xyz."""
        return self.origin + points @ self.rotation.T

    def modes(self, values: NDArray) -> NDArray:
        """Six motions or loads, on the first axis, along the vessel's axes."""
        return np.tensordot(np.kron(np.eye(2), self.rotation), values, axes=1)

    def headings(self, degrees: Floats) -> Floats:
        """Directions of travel, which are anticlockwise from the x axis; the z axis must point up."""
        return degrees + np.degrees(np.arctan2(self.rotation[1, 0], self.rotation[0, 0]))


def moved(motions: NDArray, arm: Floats) -> NDArray:
    """The six motions of the point at `arm` from the one that they refer to."""
    return np.concatenate([motions[:3] + np.cross(motions[3:], arm, axisa=0, axisc=0), motions[3:]])

"""The wetted surface as flat panels.

The solver's axes are the vessel's, with the origin moved to the reference point, which lies in the
still water surface. Hulls are symmetric about the centreline.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from analysis.arrays import Floats

_TOLERANCE = 1e-4  # m


@dataclass(frozen=True)
class Panels:
    """Corners run anticlockwise as seen from the water. A triangle repeats a corner."""

    corners: Floats  # m; axes (panel, 4, xyz)

    def __len__(self) -> int:
        return len(self.corners)

    @cached_property
    def _triangles(self) -> tuple[Floats, Floats]:
        """Area vectors and centres of each panel's two halves."""
        a, b, c, d = self.corners.swapaxes(0, 1)
        vectors = np.array([np.cross(b - a, c - a), np.cross(c - a, d - a)]) / 2
        return vectors, np.array([a + b + c, a + c + d]) / 3

    @cached_property
    def area_vectors(self) -> Floats:
        """Area (m^2) times the normal that points into the water."""
        return self._triangles[0].sum(axis=0)

    @cached_property
    def areas(self) -> Floats:
        return np.linalg.norm(self.area_vectors, axis=1)

    @cached_property
    def normals(self) -> Floats:
        return self.area_vectors / self.areas[:, None]

    @cached_property
    def centres(self) -> Floats:
        vectors, centres = self._triangles
        weights = np.linalg.norm(vectors, axis=2, keepdims=True)
        return (weights * centres).sum(axis=0) / weights.sum(axis=0)

    def with_mirror_image(self) -> "Panels":
        """Both sides from the port side: these panels, then their images in the same order."""
        # Keeping the diagonal from corner 0 to 2 gives a warped panel's image the mirrored centre.
        return Panels(np.concatenate([self.corners, self.corners[:, [0, 3, 2, 1]] * [1, -1, 1]]))

    def waterline(self) -> tuple[Floats, Floats]:
        """Starts and ends (x, y) of the edges in the water surface, clockwise as seen from above."""
        starts = self.corners.reshape(-1, 3)
        ends = np.roll(self.corners, -1, axis=1).reshape(-1, 3)
        afloat = (starts[:, 2] > -_TOLERANCE) & (ends[:, 2] > -_TOLERANCE)
        afloat &= np.linalg.norm(ends - starts, axis=1) > _TOLERANCE
        return starts[afloat, :2], ends[afloat, :2]


def without_slivers(corners: Floats) -> Panels:
    """The panels that have an area."""
    return Panels(corners[Panels(corners).areas > _TOLERANCE**1.5])


def strips(starts: Floats, ends: Floats, size: float) -> Panels:
    """Downward-facing panels at z = 0, at most `size` wide, between the centreline and the edges
    (x, y) of a port-side outline that runs forward."""
    corners = []
    for (x0, y0), (x1, y1) in zip(starts, ends, strict=True):
        if x1 - x0 > _TOLERANCE:  # a transom covers no area
            cuts = np.linspace(0, 1, int(np.ceil(max(y0, y1) / size)) + 1)
            corners += [
                [(x0, inner * y0, 0), (x0, outer * y0, 0), (x1, outer * y1, 0), (x1, inner * y1, 0)]
                for inner, outer in pairwise(cuts)
            ]
    return Panels(np.array(corners, dtype=float))


def rigid_modes(points: Floats) -> Floats:
    """Displacement of points in unit surge, sway, heave, roll, pitch and yaw; axes (point, xyz, mode)."""
    rotations = np.cross(np.eye(3)[:, None], points).transpose(1, 2, 0)
    return np.concatenate([np.broadcast_to(np.eye(3), rotations.shape), rotations], axis=2)


def along_modes(points: Floats, vectors: Floats) -> Floats:
    """A vector at each point and its moment about the origin; axes (point, mode)."""
    return np.hstack([vectors, np.cross(points, vectors)])

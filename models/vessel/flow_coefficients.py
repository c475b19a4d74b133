"""The user's own wind and current coefficients, from OCIMF or a wind tunnel."""

from itertools import pairwise
from typing import Literal, Self

import numpy as np
from pydantic import Field, model_validator

from analysis.arrays import Floats
from models.vessel.base import Positive, Table

COLUMNS = ("angle", "side_force", "yaw_moment")


class FlowCoefficients(Table):
    """Force to port over q A, and moment about midship, bow to port, over q A L. 90 is from starboard."""

    flow: Literal["wind", "current"]
    from_ahead: Literal[0, 180]  # the table's angle for a flow from ahead
    conditions: list[str] = Field(default_factory=list)  # by default all
    area: Positive | None = None  # m^2; by default the side area above, or length * draft below, the water
    file: str | None = None  # with COLUMNS, in place of the lists
    angle: list[float] = Field(default_factory=list)
    side_force: list[float] = Field(default_factory=list)
    yaw_moment: list[float] = Field(default_factory=list)

    @model_validator(mode="after")
    def _is_a_table(self) -> Self:
        lengths = {len(getattr(self, column)) for column in COLUMNS}
        if self.file is not None and lengths == {0}:
            return self
        if self.file is not None or len(lengths) > 1 or len(self.angle) < 5:
            raise ValueError(f"give either 'file', or {', '.join(COLUMNS)} with five or more values each")
        angles = self.angle
        whole = angles[-1] == 180 or 270 <= angles[-1] <= 360
        if angles[0] != 0 or not whole or any(high <= low for low, high in pairwise(angles)):
            raise ValueError("the angles must rise from 0 to 180 degrees, or round the circle")
        if not 0 < np.interp(90, angles, self.side_force) < 10:
            raise ValueError(
                "side_force at 90 degrees must be a coefficient between 0 and 10: "
                "a flow from starboard pushes her to port"
            )
        if not np.abs(self.yaw_moment).max() < np.abs(self.side_force).max():
            raise ValueError("yaw_moment is too large; it must be divided by the area and the hull's length")
        return self

    def at(self, heading: Floats) -> tuple[Floats, Floats]:
        """Side force and yaw moment at relative headings, where 180 is from ahead."""
        angles, values = np.array(self.angle), np.array([self.side_force, self.yaw_moment])
        if angles[-1] == 180:
            angles, values = (
                np.append(angles, 360 - angles[-2:0:-1]),
                np.hstack([values, -values[:, -2:0:-1]]),
            )
        own = heading if self.from_ahead == 180 else 180 - heading
        side, yaw = (np.interp(own, angles[angles < 360], row[angles < 360], period=360) for row in values)
        return side, yaw

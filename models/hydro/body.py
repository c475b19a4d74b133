"""What the solver needs to know of a vessel in one loading condition, wherever its hull came from."""

from dataclasses import dataclass
from functools import cached_property

from models.hydro.mass import Mass
from models.hydro.panels import Panels


@dataclass(frozen=True)
class Body:
    """A free-floating rigid hull in equilibrium. Panels and mass have their origin at the reference."""

    port_side: Panels
    mass: Mass
    roll_damping: float  # viscous, as a fraction of critical
    water_density: float  # kg/m^3
    draft: float  # m at midship
    trim: float  # m by the stern
    reference: tuple[float, float]  # x and z in vessel axes of a point in the water surface

    @cached_property
    def hull(self) -> Panels:
        return self.port_side.with_mirror_image()


@dataclass(frozen=True)
class Cut:
    """Where bending moments are wanted, in the solver's axes (m)."""

    x: float
    neutral_axis: float

"""What a long-term design tells."""

from dataclasses import dataclass, field
from typing import Any

from models.design.correction import Corrections

Breakdown = dict[str, dict[str, float]]  # by what it is split, then by class
GROUPS = {
    "load": "Load",
    "wave_system": "Wave system",
    "loading_condition": "Loading condition",
    "wave_height": "Wave height Hs (m)",
    "period": "Peak period Tp (s)",
    "heading": "Relative wave heading (deg)",
}


@dataclass(frozen=True)
class ResponseDesign:
    """A channel or hot spot over the long term, from waves alone and in its own unit."""

    sum_range3_per_year: float
    deviation: list[float]  # exceeded with each of Design.exceedance
    period: list[float]
    ranges: list[float]
    cycles_per_year: list[float]  # that exceed each of `ranges`


@dataclass(frozen=True)
class Design:
    method: str
    sea_states: int
    cases: int
    damage_per_year: dict[str, float]  # from waves and offloading
    offloading_damage_per_year: dict[str, float]
    breakdown: dict[str, Breakdown]  # of each hot spot's damage per year from waves
    time_shares: Breakdown
    exceedance: list[float]
    significant_height: list[float]
    channels: dict[str, ResponseDesign]
    hot_spots: dict[str, ResponseDesign]
    # For time domain only.
    simulations: int = 0
    sampling_error: dict[str, float] = field(default_factory=dict)  # one standard error, in damage per year
    corrections: Corrections = field(default_factory=dict)  # counted over spectral damage
    # For spectral methods only: the share of each hot spot's variance that comes from clipping the pressure.
    wetting: dict[str, float] = field(default_factory=dict)

    @classmethod
    def from_json(cls, saved: dict[str, Any]) -> "Design":
        responses: dict[str, Any] = {
            key: {name: ResponseDesign(**response) for name, response in saved[key].items()}
            for key in ("channels", "hot_spots")
        }
        return cls(**saved | responses)

"""The cases of a long-term analysis: every sea state in every loading condition, at each of its headings."""

from collections.abc import Iterator
from dataclasses import dataclass, fields
from itertools import groupby

import numpy as np
import pandas as pd

from analysis.arrays import Floats, Integers
from analysis.errors import InputError
from models.climate.sea_states import significant_height, wave_systems
from models.design.short_term import SpectralModel
from models.design.vessel_model import VesselModel
from models.vessel.vessel import Vessel


@dataclass(frozen=True, eq=False)
class Cases:
    row: Integers  # of the climate
    condition: Integers  # in the order of VesselModel.conditions
    weight: Floats  # the share of all time
    heading: Floats  # compass degrees
    assumed: Floats  # where it is not NaN, all waves come from this relative heading instead

    def __len__(self) -> int:
        return len(self.row)

    def take(self, chosen: Integers | slice) -> "Cases":
        return Cases(*(getattr(self, field.name)[chosen] for field in fields(self)))

    def runs(self, longest: int) -> Iterator[tuple[int, slice]]:
        """Neighbouring cases in one condition."""
        first = 0
        for condition, same in groupby(self.condition.tolist()):
            end = first + len(list(same))
            yield from ((condition, slice(at, min(at + longest, end))) for at in range(first, end, longest))
            first = end


def with_waves(climate: pd.DataFrame) -> pd.DataFrame:
    """The rows that hold waves, with weights that sum to 1. A calm is one of them."""
    climate = climate[np.isfinite(significant_height(climate))]
    if climate.empty or not climate["weight"].sum() > 0:
        raise InputError("the climate holds no wave heights")
    return climate.assign(weight=climate["weight"] / climate["weight"].sum())


def all_cases(model: VesselModel, climate: pd.DataFrame) -> Cases:
    parts, weights = [], climate["weight"].to_numpy()
    for index, condition in enumerate(model.conditions.values()):
        for share, heading in _headings(model.vessel, condition, climate):
            row, part, assumed = condition.shared_out(wave_systems(climate, model.vessel.waves), heading)
            weight = model.occurrence[index] * share * part * weights[row]
            parts.append((row, np.full(len(row), index), weight, heading[row], assumed))
    cases = Cases(*map(np.concatenate, zip(*parts, strict=True)))
    return cases.take(np.flatnonzero(cases.weight > 0))


def _headings(vessel: Vessel, condition: SpectralModel, climate: pd.DataFrame) -> list[tuple[float, Floats]]:
    """Compass headings with their shares of the time; NaN leaves it to the relative headings."""
    design = vessel.design
    if design.compass_headings:
        total = sum(entry.share for entry in design.compass_headings)
        return [(e.share / total, np.full(len(climate), e.heading)) for e in design.compass_headings]
    heading = condition.heading.equilibrium(climate).heading
    if design.relative_headings and vessel.mooring is not None and vessel.mooring.kind == "turret":
        # With waves alone she would always lie head to sea, which is what the user's shares are to correct.
        heading[climate["wind_speed"].isna().to_numpy() & climate["current_speed"].isna().to_numpy()] = np.nan
    return [(1.0, heading)]

"""Estimated seas as rows of the wave table, and the damage that they do."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from analysis.arrays import Floats
from models.buoy.estimate import WaveEstimate
from models.climate.sea_states import complete
from models.design.correction import Corrections
from models.design.vessel_model import VesselModel


def sea_states(estimates: Sequence[WaveEstimate | None], heading: Floats, side: Floats) -> pd.DataFrame:
    """For these compass headings. `side` is 1 for the fitted sea, -1 for its mirror image, or NaN."""
    table = {}
    for system in ("sea", "swell"):
        table[f"{system}_hs"], table[f"{system}_tp"] = (
            _column(estimates, f"{system}_{k}") for k in ("hs", "tp")
        )
        table[f"{system}_from"] = (heading + side * (180 - _column(estimates, f"{system}_relative"))) % 360
    return complete(pd.DataFrame(table))


def damage_rates(
    model: VesselModel,
    estimates: Sequence[WaveEstimate | None],
    draft: Floats,
    corrections: Corrections | None = None,
) -> dict[str, Floats]:
    """Per second; NaN without an estimate. A sea and its mirror image count by their probabilities."""
    north, mirrored = np.zeros(len(estimates)), _column(estimates, "mirrored")
    fitted, other = (
        model.damage_rates(sea_states(estimates, north, north + side), north, draft, corrections)
        for side in (1, -1)
    )
    return {name: (1 - mirrored) * fitted[name] + mirrored * other[name] for name in fitted}


def _column(estimates: Sequence[WaveEstimate | None], name: str) -> Floats:
    return np.array(
        [np.nan if estimate is None else getattr(estimate, name) for estimate in estimates], float
    )

"""Where a long-term extreme comes from (BV NI 638, section 4, 4.3.4; Sagli 3.76 to 3.78)."""

from dataclasses import replace

import numpy as np
import pandas as pd

from analysis.arrays import Floats
from analysis.long_term.distribution import LongTerm
from models.climate.fitting import heights_and_periods
from models.extremes.long_term import LongTermResponse

SECTOR = 15.0  # degrees


def by_class(found: LongTermResponse, level: float) -> tuple[pd.DataFrame, str]:
    """`hs`, `period` and `share` of classes of 1 m by 1 s, the largest first; and which period it is."""
    height, period, kind = _classes(found)
    table = pd.DataFrame({"hs": height, "period": period, "share": found.by_sea_state(level)})
    summed = table.groupby(["hs", "period"], as_index=False).sum()
    return summed.sort_values("share", ascending=False, ignore_index=True), kind


def within(found: LongTermResponse, classes: pd.DataFrame) -> LongTerm:
    """The distribution if only these classes had waves."""
    own = pd.MultiIndex.from_arrays(_classes(found)[:2])
    chosen = own.isin(pd.MultiIndex.from_frame(classes[["hs", "period"]]))
    return replace(found.distribution, weight=found.distribution.weight * chosen[found.cases.row])


def holding(classes: pd.DataFrame, share: float) -> pd.DataFrame:
    """The fewest of `by_class` that hold this share."""
    return classes.iloc[: 1 + int(np.searchsorted(classes["share"].cumsum(), share))]


def by_heading(cases: pd.DataFrame) -> pd.Series:
    """From `LongTermResponse.table`: by the middle of each sector of relative heading."""
    sector = (cases["relative_heading"] / SECTOR).round() * SECTOR % 360
    return cases["contribution"].groupby(sector).sum()


def _classes(found: LongTermResponse) -> tuple[Floats, Floats, str]:
    height, period, kind = heights_and_periods(found.states, found.waves)
    return np.floor(height) + 0.5, np.floor(period) + 0.5, kind

"""The heading statistics of a data folder (van der Cammen 2.4.3)."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from models.climate.sea_states import complete
from models.heading.statistics import HeadingError, LoadShare, error_by_height, heading_error, load_shares
from monitor.explanation.calculated import column, sea_states_at
from monitor.samples.block import DAY
from monitor.service.view import View

_MOST = 2000  # windows in which the loads are worked out


@dataclass(frozen=True)
class HeadingStatistics:
    error: HeadingError | None  # None unless a window has both an estimate and a compass reading
    by_wave_height: dict[str, HeadingError]
    loads: dict[str, LoadShare]  # empty for a spread mooring


def heading_statistics(view: View, conditions: pd.DataFrame) -> HeadingStatistics:
    """Of these rows of `view.conditions()`."""
    estimated, measured, height = (column(conditions, key) for key in ("heading_estimated", "heading", "hs"))
    loads = _loads(view, conditions[np.isfinite(estimated)])
    return HeadingStatistics(
        heading_error(estimated, measured), error_by_height(estimated, measured, height), loads
    )


def _loads(view: View, conditions: pd.DataFrame) -> dict[str, LoadShare]:
    model, mooring = view.project.model, view.vessel.mooring
    if model is None or mooring is None or mooring.kind != "turret" or not len(conditions):
        return {}
    # At random, since even steps could keep time with the tide.
    chosen = conditions.sample(min(len(conditions), _MOST), random_state=0).sort_index()
    starts = pd.DatetimeIndex(chosen.index).asi8
    months = np.split(starts, np.flatnonzero(np.diff(starts // (32 * DAY))) + 1)
    states = complete(pd.concat([sea_states_at(view, month) for month in months], ignore_index=True))
    nearest = model.shares(column(chosen, "draft")).argmax(axis=1)
    groups = [(own.heading, states[nearest == index]) for index, own in enumerate(model.conditions.values())]
    return load_shares(groups, len(chosen) / len(conditions))

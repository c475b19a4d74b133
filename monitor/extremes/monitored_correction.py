"""An RAO's correction from the spectra that the monitor has stored of a channel."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from analysis.errors import InputError
from models.model_error.correction import Correction
from models.model_error.spectra import SpectraSums
from monitor.explanation.calculated import column, sea_states_at
from monitor.formats.project import Project
from monitor.samples.block import DAY
from monitor.service.view import View
from monitor.stores.contract import days_of
from monitor.windows.results import CHANNEL, WINDOW

_WHOLE = 0.9  # of a window


def monitored_correction(
    project: Project, data: Path, channel: str, least_height: float, show: Callable[[float], None]
) -> tuple[Correction, dict[str, Any]]:
    """The correction, and what it rests on."""
    sums, simulated = SpectraSums(project.require_model(), channel, least_height), False
    whole = _WHOLE * 60 * project.vessel.monitor.window_minutes
    with View(project.path, data) as view:
        if view.is_outdated:
            raise InputError(f"{data}: it has no results for this vessel file; run 'hullwatch status' first")
        store, conditions = view.folder.store, view.conditions()
        days = [] if conditions.empty else days_of(store, WINDOW)
        for index, day in enumerate(days):
            spectra = {
                record.start: np.asarray(record.arrays["spectrum"], float)
                for record in store.read_records(CHANNEL, day, day + DAY)
                if record.name == channel
                and record.values.get("seconds", 0) >= whole
                and not record.values.get("rejected")
            }
            if spectra:
                starts = np.array(sorted(spectra))
                states, own = (
                    sea_states_at(view, starts),
                    conditions.set_axis(conditions.index.asi8).reindex(starts),
                )
                heading = own["heading"].fillna(own["heading_estimated"]).to_numpy(float)
                used = sums.add(states, heading, column(own, "draft"), [spectra[start] for start in starts])
                simulated |= bool(
                    (np.fmax(column(own, "simulated"), states["simulated"].to_numpy(float))[used] > 0).any()
                )
            show((index + 1) / len(days))
    try:
        correction = sums.correction()
    except InputError as error:
        raise InputError(f"{data}: {channel}: {error}") from None
    return correction, {
        "channel": channel,
        "windows": len(sums.ratios),
        "least_hs": least_height,
        "scatter": float(np.std(sums.ratios, ddof=1) / np.mean(sums.ratios)),
        "simulated": simulated,
    }

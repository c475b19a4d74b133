"""From a window's stored results to what the wave buoy may use of them."""

from collections.abc import Collection, Iterable, Sequence
from math import isfinite, nan

import numpy as np

from analysis.errors import InputError
from models.buoy.estimate import Observation
from models.buoy.misfit import LEAST_BINS
from models.design.vessel_model import VesselModel
from models.loads.gauges import head_per_unit, stays_wet, water_head
from models.rao.raos import MOTIONS
from models.vessel.vessel import Vessel
from monitor.formats.project import Project
from monitor.stores.contract import Record

LEAST_SECONDS = 480.0  # four pairs of coefficients in a band
ALL_MOTIONS = "motions"
_NEARLY_WHOLE = 0.8  # of the longest channel; a shorter one has seen other waves


def buoy_channels(project: Project, asked: Sequence[str] = ()) -> list[str]:
    """Of those `asked` for, by default all that RAOs describe. The word "motions" stands for all such."""
    vessel, modelled = project.vessel, require_whole_model(project).channels
    motions = [name for name in modelled if vessel.sensors[name].kind in MOTIONS]
    chosen = set() if asked else set(modelled)
    for name in asked:
        if name not in modelled and not (name == ALL_MOTIONS and motions):
            raise InputError(
                f"--channels: RAOs describe no channel '{name}'; choose from "
                + ", ".join([ALL_MOTIONS] * bool(motions) + modelled)
            )
        chosen |= {name} if name in modelled else set(motions)
    if len(chosen) < 2:
        raise InputError(
            f"{'--channels' if asked else project.path}: one response cannot tell the waves' height from "
            "their direction; give at least two motions, pressures or gauges that have a 'section'"
        )
    return [name for name in modelled if name in chosen]


def require_whole_model(project: Project) -> VesselModel:
    model = project.require_model()
    if project.model is None:
        raise InputError(
            f"{project.path}: raos: they lack {', '.join(project.lacking)}; add that to rao_files and run "
            "'hullwatch hydro' again"
        )
    return model


def observation(
    vessel: Vessel, window: Record, records: Iterable[Record], channels: Collection[str]
) -> Observation | None:
    """None unless two of the channels passed the quality checks and lasted long enough."""
    draft = window.values.get("draft", nan)
    usable = {r.name: r for r in records if r.name in channels and _is_usable(vessel, r, isfinite(draft))}
    longest = max((record.values["seconds"] for record in usable.values()), default=0.0)
    spectra = {
        name: np.asarray(usable[name].arrays["spectrum"], float)
        for name in channels
        if name in usable and usable[name].values["seconds"] >= _NEARLY_WHOLE * longest
    }
    return Observation(spectra, longest, draft, window.values.get("trim", nan)) if len(spectra) > 1 else None


def _is_usable(vessel: Vessel, record: Record, has_draft: bool) -> bool:
    values, spectrum = record.values, record.arrays.get("spectrum", np.empty(0))
    if values.get("rejected", 1) or values["seconds"] < LEAST_SECONDS or len(spectrum) < LEAST_BINS:
        return False
    if vessel.sensors[record.name].kind == "pressure":  # one that falls dry is not linear in the waves
        head = water_head(vessel, record.name, values["mean"])
        if not (has_draft and stays_wet(head, values["std"] * head_per_unit(vessel, record.name))):
            return False
    return values.get("wave_std", 0.0) > 0

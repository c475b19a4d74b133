"""What `hullwatch operability` gives."""

from dataclasses import asdict
from typing import Any

import numpy as np

from analysis.errors import InputError
from analysis.version import VERSION
from models.climate.companions import KNOT
from models.extremes.long_term import in_condition
from models.extremes.operability import PEAK_PERIODS, Criteria, limiting_heights, lowest_limit
from monitor.extremes.response_study import AT_SPEED, changed_waves
from monitor.extremes.site import as_json
from monitor.formats.json_file import file_digest
from monitor.formats.project import Project


def operability_study(
    project: Project,
    criteria: Criteria,
    heading: float = 180.0,
    speed: float = 0.0,
    condition: str | None = None,
    gamma: float | None = None,
    spreading: float | None = None,
) -> dict[str, Any]:
    """Each limit is the lowest of the loading conditions. `speed` is in knots."""
    if not 0 <= heading <= 360:
        raise InputError(f"heading: give degrees from 0 to 360, 180 being head sea, not {heading:g}")
    if not 0 <= speed <= 50:
        raise InputError(f"speed: give knots from 0 to 50, not {speed:g}")
    shape = changed_waves(project.vessel.waves, gamma, spreading).single
    each = {
        name: limiting_heights(project.vessel, own.raos, shape, heading, speed * KNOT, criteria)
        for name, own in in_condition(project.require_model(), condition).conditions.items()
    }
    limits = {}
    for criterion in next(iter(each.values())):
        curves = np.array([own[criterion] for own in each.values()])
        lowest = None
        if found := lowest_limit(curves.min(axis=0)):
            worst = list(each)[curves[:, np.searchsorted(PEAK_PERIODS, found[1])].argmin()]
            lowest = {"hs": found[0], "tp": found[1], "condition": worst}
        limits[criterion] = {"hs": curves.min(axis=0), "lowest": lowest}
    reached = {name: own["lowest"]["hs"] for name, own in limits.items() if own["lowest"]}
    settings = {
        "heading": heading,
        "speed": speed,
        "condition": condition,
        "gamma": gamma,
        "spreading": spreading,
    }
    result = {
        "vessel": project.vessel.id,
        "tp": PEAK_PERIODS,
        "limits": limits,
        "limit_hs": min(reached.values(), default=None),
        "governing": min(reached, key=reached.__getitem__, default=None),
        "warnings": [AT_SPEED] if speed else [],
        "method": "linear, Rayleigh peaks",
        "inputs": {"vessel": file_digest(project.path), "raos": project.rao_digest},
        "settings": settings | asdict(criteria),
        "version": VERSION,
    }
    return as_json(result)

"""What a corrected RAO does to the long-term distribution (Sagli 4.4)."""

from dataclasses import replace

import numpy as np

from analysis.long_term.distribution import LongTerm
from analysis.waves.sea_table import FREQUENCIES, HEADINGS
from models.climate.integrals import SeaIntegrals
from models.climate.sea_states import wave_systems
from models.design.short_term import towards
from models.design.vessel_model import VesselModel
from models.extremes.long_term import LongTermResponse
from models.extremes.responses import response_rao
from models.model_error.correction import Correction


def corrected(
    model: VesselModel, found: LongTermResponse, correction: Correction, level: float
) -> tuple[LongTerm, float]:
    """And the share of the variance at measured frequencies, in the seas that exceed the level.

    The factors hold in all loading conditions. Each case's moments grow as they would at the RAOs' own
    roll damping.
    """
    systems, before = wave_systems(found.states, found.waves), found.distribution
    moments, squared = np.zeros((len(found.cases), 5)), FREQUENCIES[:, None] ** 2
    for index, name in enumerate(found.conditions):
        raos = model.conditions[name].raos.on_grid(FREQUENCIES, HEADINGS)
        old = np.abs(response_rao(model.vessel, raos, found.name, name).values) ** 2
        new, inside = old * correction.factors**2, old * correction.measured[:, None]
        integrals = SeaIntegrals(np.array([old, old * squared, new, new * squared, inside]))
        rows = np.flatnonzero(found.cases.condition == index)
        some = found.cases.take(rows)
        for system in systems if len(rows) else ():
            moments[rows] += integrals.over(
                system, some.row, towards(system, some.row, some.heading, some.assumed)
            )
    m0, m2, new_m0, new_m2, within = np.maximum(moments, 1e-150).T
    gain = np.sqrt(new_m0 / m0)
    after = replace(
        before, deviation=before.deviation * gain, period=before.period * gain * np.sqrt(m2 / new_m2)
    )
    return after, float(before.contributions(level) @ (within / m0))

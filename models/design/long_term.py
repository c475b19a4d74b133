"""Fatigue over a climate and the loading conditions, by the spectral method (van der Cammen 2.8.3)."""

import pandas as pd

from analysis.constants import YEAR
from analysis.fatigue.sn import SNCurve
from analysis.signals.distribution import Distribution
from models.design.cases import all_cases, with_waves
from models.design.result import Design
from models.design.study import Progress, Study, silently
from models.design.sums import Sums
from models.design.vessel_model import VesselModel


def long_term(
    model: VesselModel, climate: pd.DataFrame, curve: SNCurve | None = None, progress: Progress = silently
) -> Design:
    """Over weighted sea states. `curve` replaces every hot spot's own; thicknesses still count."""
    study = Study(model, with_waves(climate), curve)
    cases, sums = all_cases(model, study.climate), Sums(study)
    cycles = [Distribution() for _ in sums.load]
    for at, statistics, short in study.spectral(cases):
        sums.add(cases.take(at), statistics, short.system_shares)
        for own, deviation, period in zip(cycles, short.fatigue_deviation.T, short.period.T, strict=True):
            own.add(deviation, YEAR * cases.weight[at] / period)
        progress(at.stop / len(cases))
    return sums.design("spectral", cases, [own.rayleigh_exceedance() for own in cycles])

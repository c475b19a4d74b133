"""Fatigue over a climate and the loading conditions, by a spectral method (van der Cammen 2.8.3)."""

from dataclasses import replace

import pandas as pd

from analysis.constants import YEAR
from analysis.fatigue.choices import DEFAULT_METHODS, SpectralMethod
from analysis.fatigue.sn import SNCurve
from analysis.signals.distribution import Distribution
from models.design.cases import all_cases, with_waves
from models.design.result import Design
from models.design.stress_spectra import StressSpectra
from models.design.study import Progress, Study, silently
from models.design.sums import Sums
from models.design.vessel_model import VesselModel
from models.design.wetted import Wetting


def long_term(
    model: VesselModel,
    climate: pd.DataFrame,
    curve: SNCurve | None = None,
    progress: Progress = silently,
    *,
    method: SpectralMethod = DEFAULT_METHODS["spectral"],
) -> Design:
    """Over weighted sea states. `curve` replaces every hot spot's own; thicknesses still count.

    `method` gives the damage. Sums of range^3 and the distributions of ranges are always narrow-band.
    """
    study = Study(model, with_waves(climate), curve)
    cases, sums, spectra, wetting = (
        all_cases(model, study.climate),
        Sums(study),
        StressSpectra(study),
        Wetting(study),
    )
    cycles = [Distribution() for _ in sums.load]
    for at, statistics, short in study.spectral(cases):
        wetting.add(part := cases.take(at), statistics, short)
        if method.variant or method.formula != "narrow-band":  # which needs only the tabulated moments
            statistics.damage_rate[:, study.spots] = spectra.damage_rates([method], part, short)[0]
        sums.add(part, statistics, short.system_shares)
        for own, deviation, period in zip(cycles, short.fatigue_deviation.T, short.period.T, strict=True):
            own.add(deviation, YEAR * cases.weight[at] / period)
        progress(at.stop / len(cases))
    ranges = [own.rayleigh_exceedance() for own in cycles]
    return replace(
        sums.design("ica" if method.variant else "spectral", cases, ranges), wetting=wetting.shares()
    )

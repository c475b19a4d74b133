"""The sea state behind a window's response spectra: a wind sea and a swell, by Bayes's rule.

The spectral shapes and the prior are the regularisation. They stand in where the ship feels nothing.
Only the sizes of the responses count, so neither a sensor's sign nor its logger's clock matters.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from scipy.special import expit

from analysis.arrays import Floats
from analysis.inference.tempering import sample_posterior
from analysis.waves.sea_table import HEADINGS
from models.buoy.misfit import Misfit
from models.buoy.prior import JUMPS, UNKNOWNS, Prior, mirrored
from models.buoy.sensing import PERIODS, Senses
from models.design.vessel_model import VesselModel

METHOD = 1  # raised when the same spectra give another estimate
_PARTICLES = 300
_SYSTEMS = [f"{system}_{what}" for system in ("sea", "swell") for what in ("hs", "tp", "relative")]
_LEAST_FELT = 0.5  # of the waves' variance
_WIDEST = 1.8  # the interval's upper end over its lower
_WORST_FIT = 2.5  # chi squared for each value


class Flag(IntEnum):
    """Why an estimate is not to be relied on. The numbers are stored."""

    NONE = 0
    SHORT_WAVES = 1
    UNCERTAIN = 2
    POOR_FIT = 3


@dataclass(frozen=True)
class Observation:
    spectra: Mapping[str, Floats]  # by channel, in its unit, in the bins of SPECTRUM_EDGES
    seconds: float
    draft: float  # NaN if it is not known; then there must be no pressures
    trim: float


@dataclass(frozen=True)
class WaveEstimate:
    """Period and direction are those of the higher system."""

    hs: float
    hs_low: float  # 5 % and 95 %
    hs_high: float
    tp: float
    off_bow: float  # degrees to either side: 0 is head sea, 180 following
    starboard: float  # the probability that they come from that side
    felt: float  # the share of the waves' variance at frequencies that some channel feels
    misfit: float  # chi squared for each value
    flag: Flag
    # One sea that fits, with relative headings, and the probability that its mirror image is the true one.
    sea_hs: float
    sea_tp: float
    sea_relative: float
    swell_hs: float
    swell_tp: float
    swell_relative: float
    mirrored: float


class WaveBuoy:
    def __init__(self, model: VesselModel) -> None:
        self._vessel, self._senses = model.vessel, Senses(model)
        mooring = self._vessel.mooring
        self._prior = Prior(weathervanes=mooring is not None and mooring.kind == "turret")

    def estimate(self, seen: Observation) -> WaveEstimate:
        sensing = self._senses.at(list(seen.spectra), seen.draft, seen.trim)
        kinds = [self._vessel.sensors[channel].kind for channel in seen.spectra]
        misfit = Misfit.of(list(seen.spectra.values()), kinds, seen.seconds)

        def log_likelihood(points: Floats) -> Floats:
            return -0.5 * misfit.squares(sensing.spectra(self._prior.seas(points)))

        random = np.random.default_rng(0)
        points, fit = sample_posterior(log_likelihood, (_PARTICLES, UNKNOWNS), random, JUMPS)
        seas = self._prior.seas(points)
        total, higher = np.hypot(*seas.heights), (seas.heights.argmax(axis=0), np.arange(_PARTICLES))
        low, middle, high = np.quantile(total, [0.05, 0.5, 0.95]).tolist()
        periods, headings = PERIODS[seas.periods], HEADINGS[seas.headings]
        central = np.argsort(np.abs(total - middle))[: _PARTICLES // 5]
        best = int(central[fit[central].argmax()])
        systems = np.array([seas.heights * middle / total, periods, headings])[..., best].T
        felt, squares = float(np.median(sensing.felt(seas))), float(-2 * fit.max() / len(misfit.measured))
        return WaveEstimate(
            middle,
            low,
            high,
            float(np.median(periods[higher])),
            float(np.median(np.abs(headings[higher] - 180))),
            float(np.mean(np.where(headings[higher] % 180 == 0, 0.5, headings[higher] < 180))),
            felt,
            squares,
            _flag(felt, high / low, squares),
            **dict(zip(_SYSTEMS, systems.ravel().tolist(), strict=True)),
            mirrored=float(expit(log_likelihood(mirrored(points[[best]]))[0] - fit[best])),
        )


def _flag(felt: float, width: float, misfit: float) -> Flag:
    if misfit > _WORST_FIT:
        return Flag.POOR_FIT
    if felt < _LEAST_FELT:
        return Flag.SHORT_WAVES
    return Flag.UNCERTAIN if width > _WIDEST else Flag.NONE

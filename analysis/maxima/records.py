"""From a record to its maxima, by any of the fits."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from analysis.errors import InputError
from analysis.maxima import fits
from analysis.maxima.distributions import Calmer, Distribution, Empirical, Hermite, Rayleigh
from analysis.maxima.largest import THREE_HOURS, Maxima
from analysis.maxima.sample import FEWEST_BLOCKS, Sample, sample_of

FITS = (
    "rayleigh",
    "weibull",
    "weibull-tail",
    "generalised-gamma",
    "hermite",
    "gumbel",
    "gev",
    "paired",
    "empirical",
)
_OF_BLOCKS = ("weibull-tail", "gumbel", "gev")
_TAIL = 0.2  # BV 5, 3.3.2: the share of the raised sea's cycles within which the method holds
_MOST_FAILURES = 0.1  # of the bootstrap's samples; an interval without more of them would mislead


@dataclass(frozen=True)
class FittedMaxima(Maxima):
    """Maxima that know how they were fitted, and so how uncertain they are."""

    sample: Sample = field(kw_only=True, repr=False, compare=False)
    fit: str = field(kw_only=True)
    height_factor: float = field(kw_only=True)

    def interval(
        self,
        statistic: Callable[[Maxima], ArrayLike] = Maxima.most_probable,
        confidence: float = 0.9,
        resamples: int = 200,
        seed: int = 0,
    ) -> tuple:
        """The lower and upper limit of a statistic or a list of them, by the bootstrap (BV 5, 3.5.2).

        It shows the scatter of the sample, not the bias of the distribution. NaN if over a tenth of
        the samples drawn cannot be fitted.
        """
        if not 0.5 <= confidence < 1 or resamples * (1 - confidence) < 2 - 1e-9:
            raise InputError(
                "the confidence must be from 0.5 to below 1, with 2 / (1 - confidence) resamples or more"
            )
        random = np.random.default_rng(seed)
        found = np.full((resamples, *np.shape(statistic(self))), np.nan)
        for index in range(resamples):
            try:
                found[index] = statistic(fitted(self.sample.drawn(random), self.fit, self.height_factor))
            except InputError:
                continue
        failed = np.isnan(found).mean(axis=0) > _MOST_FAILURES
        limits = np.nanquantile(np.where(failed, 0, found), [0.5 - confidence / 2, 0.5 + confidence / 2], 0)
        return tuple(np.where(failed, np.nan, limits).tolist())

    def at_risk(self, risk: float, duration: float = THREE_HOURS) -> float:
        value = super().at_risk(risk, duration)
        exceedance = -np.expm1(np.log1p(-risk) * self.period / duration)
        if self.height_factor != 1 and (share := exceedance ** (self.height_factor**-2)) > _TAIL:
            raise InputError(
                f"{share:.0%} of the raised sea's cycles exceed this value, and the method holds for the "
                f"highest {_TAIL:.0%}; simulate with a smaller factor on the wave height"
            )
        return value


def fitted(sample: Sample, fit: str, height_factor: float = 1.0) -> FittedMaxima:
    if not 1 <= height_factor <= 3:
        raise InputError(f"the factor on the wave height must be from 1 to 3, not {height_factor:g}")
    distribution, period = _distribution(sample, fit)
    if height_factor != 1:
        if fit in _OF_BLOCKS:
            raise InputError("the increased wave height method needs a fit to each cycle, not to blocks")
        if not sample.linear_pieces and abs(period / sample.zero_crossing_period - 1) > 0.1:
            raise InputError("the increased wave height method needs one peak a cycle; take the global ones")
        distribution = Calmer(distribution, height_factor)
    return FittedMaxima(
        distribution, period, sample.mean, sample.sign, sample=sample, fit=fit, height_factor=height_factor
    )


def _distribution(sample: Sample, fit: str) -> tuple[Distribution, float]:
    """With the time that each of its values stands for."""
    peaks, largest = sample.peaks, sample.block_maxima
    if len(peaks) < 10:
        raise InputError("there are too few peaks; give a longer record")
    between = sample.duration / len(peaks)
    if fit in _OF_BLOCKS and len(largest) < FEWEST_BLOCKS:
        raise InputError(
            f"the record holds {len(largest)} blocks, and the fit needs {FEWEST_BLOCKS}; shorten the blocks"
        )
    match fit:
        case "rayleigh":
            return Rayleigh(sample.moments()[0]), sample.zero_crossing_period
        case "hermite":
            return Hermite(*sample.moments()), sample.zero_crossing_period
        case "weibull":
            return fits.weibull(peaks), between
        case "weibull-tail":
            return fits.weibull_tail(peaks, largest, sample.block / between), between
        case "generalised-gamma":
            return fits.generalised_gamma(peaks), between
        case "gumbel":
            return fits.gumbel(largest), sample.block
        case "gev":
            return fits.extreme_value(largest), sample.block
        case "empirical":
            return Empirical(np.sort(peaks)), between
        case "paired" if sample.linear_pieces:
            return fits.paired(peaks, np.concatenate(sample.linear_pieces), sample.linear_deviation), between
        case "paired":
            raise InputError("the paired fit needs the linear response to the same waves")
    raise InputError(f"there is no fit '{fit}'; choose from {', '.join(FITS)}")


def fit_maxima(
    record: ArrayLike,
    rate: float,
    fit: str = "weibull",
    *,
    peaks: str | None = None,
    minima: bool = False,
    linear: ArrayLike | None = None,
    window: float = 0.5,
    block: float | None = None,
    height_factor: float = 1.0,
) -> FittedMaxima:
    """The maxima, or the minima, of a stationary record sampled at `rate` Hz. NaN samples are cut out.

    fit: one of FITS.
    peaks: "global" (the default), "all", "up-crossing", "window" or "linear".
    linear: the linear response to the same waves, whose cycles then pick the peaks.
    window: the least time between the peaks of the filter "window", over Tz.
    block: s, for the fits to the largest value of each block; by default a tenth of the record.
    height_factor: the record is of a sea with this many times the Hs of the one that is asked for.
    """
    sample = sample_of(record, rate, peaks=peaks, minima=minima, linear=linear, window=window, block=block)
    return fitted(sample, fit, height_factor)

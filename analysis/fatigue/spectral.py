"""From stress spectra to damage, by any spectral formula or by ICA."""

import warnings
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from analysis.arrays import Floats
from analysis.errors import InputError
from analysis.fatigue import ica
from analysis.fatigue.choices import (
    COMPONENT_FORMULA,
    MERGE,
    Estimate,
    Formula,
    SpectralMethod,
    Split,
    Variant,
    chosen,
)
from analysis.fatigue.curves import sn_curve
from analysis.fatigue.far_peaks import FARTHEST, count_too_far_apart, too_far_apart
from analysis.fatigue.formulas import combined_spectrum, formula_damage_rate, jiao_moan
from analysis.fatigue.moments import Moments, checked_spectra
from analysis.fatigue.partition import body_and_tail, system_moments
from analysis.fatigue.segmented import Curve
from analysis.fatigue.two_slopes import correlation_of


def spectral_damage(
    frequencies: ArrayLike,
    densities: ArrayLike,
    curve: Curve | str,
    formula: str = "narrow-band",
    *,
    components: str = "response-systems",
    tail_from: float | None = None,
) -> Floats:
    """Miner's sum per second of a Gaussian stress, for each spectrum.

    Frequencies are in rad/s and the last axis of the densities, which are one-sided, in MPa^2 s/rad.
    `formula` is narrow-band, wirsching-light, dirlik, tovo-benasciutti, jonswap, wallops, triangle,
    power-tail, jiao-moan or combined-spectrum. The last two add `components` up, as `ica_damage` does;
    with components="wave-systems" the others take the sum over the first axis.

    Smooth a measured spectrum before jiao-moan, which takes its noise for two peaks and then gives about
    1.4 times Dirlik's damage.
    """
    method = SpectralMethod(chosen(Formula, formula), split=chosen(Split, components))
    grid, values = _stacked(frequencies, densities, method.split, tail_from)
    return damage_rate(method, _curve(curve), grid, values, tail_from=tail_from)[()]


def ica_damage(
    frequencies: ArrayLike,
    densities: ArrayLike,
    curve: Curve | str,
    variant: str = "ica1",
    *,
    components: str | None = None,
    combinations: ArrayLike | None = None,
    formula: str = "dirlik",
    estimate: str = "a",
    merge: float = MERGE,
    tail_from: float | None = None,
) -> Floats:
    """Miner's sum per second by Iterative Component Addition. Units and axes are those of `spectral_damage`.

    `components` says what is added up:

    - response-systems, the default: the peaks of each spectrum;
    - body-and-tail: its parts on either side of `tail_from`, in rad/s; by default 2.8 times its peak;
    - wave-systems: the densities along their first axis, which the result then lacks.

    With `combinations` the first axis is a stock of components, and each row of that table names those of
    one sea state, with -1 for none. The result has a row for each.

    ICA is for peaks up to about five times apart in frequency. With a weak fast peak on a strong slow one,
    ICA1 gives 1.3 times the counted damage at a ratio of 9, and 1.6 to 2.7 beyond 13; above 6 it warns.
    As a slow component fades, ICA1 stays up to 4 % above with slope 3 and 15 % with slope 5, and ICA2 13 %
    and 23 %.
    """
    default = Split.RESPONSE_SYSTEMS if combinations is None else Split.WAVE_SYSTEMS
    split, kind = chosen(Split, components or default), chosen(Variant, variant)
    method = SpectralMethod(chosen(Formula, formula), kind, split, chosen(Estimate, estimate), merge)
    if combinations is None:
        grid, values = _stacked(frequencies, densities, split, tail_from)
        parts = _components(split, grid, values, (), tail_from)
        found = _by_ica(method, kind, _curve(curve), grid, values, parts)
        _warn_of_far_peaks(int(too_far_apart(parts).sum()), found.size)
        return found[()]
    if split != Split.WAVE_SYSTEMS or tail_from is not None:
        raise InputError(
            "combinations take each density as one component; leave out components and tail_from"
        )
    grid, values = _stacked(frequencies, densities, split)
    stock = ica.Components.of(grid, values, _curve(curve), formula)
    found = stock.damage_rate(combinations, variant, estimate, merge)
    _warn_of_far_peaks(count_too_far_apart(Moments.of(grid, values), np.asarray(combinations)), found.size)
    return found


def damage_rate(
    method: SpectralMethod,
    curve: Curve,
    frequencies: Floats,
    densities: Floats,
    whole_seas: Sequence[bool] = (),
    tail_from: float | None = None,
) -> Floats:
    """The first axis of the densities is the wave system, and the last the frequency.

    Those that `whole_seas` marks may hold several systems, so they are always cut into response systems.
    """
    if not method.has_components:
        whole = Moments(Moments.of(frequencies, densities).values.sum(axis=0))
        return formula_damage_rate(curve, whole, method.formula)
    parts = _components(method.split, frequencies, densities, whole_seas, tail_from)
    if method.formula == Formula.JIAO_MOAN:
        return jiao_moan(curve, parts)
    if method.variant is None:
        return combined_spectrum(curve, parts, COMPONENT_FORMULA)
    return _by_ica(method, method.variant, curve, frequencies, densities, parts)


def _by_ica(
    method: SpectralMethod,
    variant: Variant,
    curve: Curve,
    frequencies: Floats,
    densities: Floats,
    parts: Moments,
) -> Floats:
    slopes, count = ica.slopes_of(curve), len(parts.values)
    columns = ica.component_columns(parts, slopes, method.formula)
    columns = columns.reshape(count, -1, columns.shape[-1])
    (sums,) = ica.added(columns, np.arange(count)[None], slopes, variant, method.merge)
    correlation = np.empty(0)
    if len(slopes) > 1:
        total = densities.sum(axis=0).reshape(-1, len(frequencies))
        correlation = correlation_of(frequencies, total, sums[:, 0], sums[:, 1])
    return ica.damage_of(curve, sums, correlation, method.estimate).reshape(densities.shape[1:-1])


def _components(
    split: Split, frequencies: Floats, densities: Floats, whole_seas: Sequence[bool], tail_from: float | None
) -> Moments:
    if split == Split.BODY_AND_TAIL:
        return body_and_tail(frequencies, densities.sum(axis=0), tail_from)
    parts = [
        system_moments(frequencies, own)
        if split == Split.RESPONSE_SYSTEMS or (whole_seas and whole_seas[index])
        else Moments.of(frequencies, own[None])
        for index, own in enumerate(densities)
    ]
    return Moments(np.concatenate([part.values for part in parts]))


def _warn_of_far_peaks(count: int, size: int) -> None:
    if count:
        warnings.warn(
            f"in {count:,} of {size:,} spectra a weaker peak is over {FARTHEST:g} times as fast as the "
            "strongest, where ICA can give 2 or 3 times the true damage; "
            "count a simulated trace with count_cycles instead",
            stacklevel=3,
        )


def _stacked(
    frequencies: ArrayLike, densities: ArrayLike, split: Split, tail_from: float | None = None
) -> tuple[Floats, Floats]:
    """With the wave system as the first axis."""
    if tail_from is not None and not (split == Split.BODY_AND_TAIL and 0 < tail_from < np.inf):
        raise InputError(
            "tail_from is a positive frequency in rad/s, and goes with components='body-and-tail'"
        )
    grid, values = checked_spectra(frequencies, densities)
    if split != Split.WAVE_SYSTEMS:
        return grid, values[None]
    if values.ndim < 2 or not len(values):
        raise InputError(f"the densities have the shape {values.shape}; give a first axis of components")
    return grid, values


def _curve(curve: Curve | str) -> Curve:
    if not isinstance(curve, str) and not hasattr(curve, "segments"):
        raise InputError(f"the curve must be a name, an SNCurve or a SegmentedCurve, not {curve!r}")
    return sn_curve(curve) if isinstance(curve, str) else curve

"""From stress spectra to damage, by any spectral formula or by ICA."""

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
    """
    method = SpectralMethod(chosen(Formula, formula), split=chosen(Split, components))
    return _for_a_user(method, frequencies, densities, curve, tail_from)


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
    """
    default = Split.RESPONSE_SYSTEMS if combinations is None else Split.WAVE_SYSTEMS
    split, kind = chosen(Split, components or default), chosen(Variant, variant)
    method = SpectralMethod(chosen(Formula, formula), kind, split, chosen(Estimate, estimate), merge)
    if combinations is None:
        return _for_a_user(method, frequencies, densities, curve, tail_from)
    if split != Split.WAVE_SYSTEMS or tail_from is not None:
        raise InputError(
            "combinations take each density as one component; leave out components and tail_from"
        )
    stock = ica.Components.of(*_stacked(frequencies, densities, split), _curve(curve), formula)
    return stock.damage_rate(combinations, variant, estimate, merge)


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
    slopes, count = ica.slopes_of(curve), len(parts.values)
    columns = ica.component_columns(parts, slopes, method.formula)
    columns = columns.reshape(count, -1, columns.shape[-1])
    (sums,) = ica.added(columns, np.arange(count)[None], slopes, method.variant, method.merge)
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


def _for_a_user(
    method: SpectralMethod,
    frequencies: ArrayLike,
    densities: ArrayLike,
    curve: Curve | str,
    tail_from: float | None,
) -> Floats:
    if tail_from is not None and not (method.split == Split.BODY_AND_TAIL and 0 < tail_from < np.inf):
        raise InputError(
            "tail_from is a positive frequency in rad/s, and goes with components='body-and-tail'"
        )
    grid, values = _stacked(frequencies, densities, method.split)
    return damage_rate(method, _curve(curve), grid, values, tail_from=tail_from)[()]


def _stacked(frequencies: ArrayLike, densities: ArrayLike, split: Split) -> tuple[Floats, Floats]:
    """With the wave system as the first axis."""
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

"""Iterative Component Addition (Guédé, Olagnon and Pineau, 2009): the damage of a sum of Gaussian stresses.

What depends on one component alone is worked out once, in `Components`. A combination is then only a row
of indices::

    # MPa^2 s/rad by (component, frequency), or by (component, hot spot, frequency); rad/s
    components = Components.of(frequencies, densities, curve)
    combinations = np.array([[0, 7, 12], [0, 8, -1]])  # -1 is no component; any number of columns
    per_second = components.damage_rate(combinations)  # by combination, or by (combination, hot spot)

Work takes about 50 bytes for each combination and hot spot, so give many millions in slices. The curve is
the same for all hot spots of one `Components`.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from analysis.arrays import Floats, Integers
from analysis.errors import InputError
from analysis.fatigue import _ica, rice
from analysis.fatigue.choices import COMPONENT_FORMULA, MERGE, Estimate, Formula, Variant, check_merge, chosen
from analysis.fatigue.formulas import equivalent_variance
from analysis.fatigue.moments import Moments
from analysis.fatigue.segmented import Curve
from analysis.fatigue.two_slopes import autocovariance, lags_for, two_slope_damage


@dataclass(frozen=True, eq=False)
class Components:
    curve: Curve
    columns: Floats  # by (component, ..., column), as the kernel has them
    covariances: Floats  # by (component, ..., lag); no lags for one slope
    lags: Floats

    @classmethod
    def of(
        cls, frequencies: Floats, densities: Floats, curve: Curve, formula: str = COMPONENT_FORMULA
    ) -> "Components":
        """`formula` gives each component's own damage."""
        moments, slopes = Moments.of(frequencies, densities), slopes_of(curve)
        lags = lags_for(frequencies) if len(slopes) > 1 else np.empty(0)
        columns = component_columns(moments, slopes, chosen(Formula, formula))
        return cls(curve, columns, autocovariance(frequencies, densities, lags), lags)

    def damage_rate(
        self,
        combinations: ArrayLike,
        variant: str = Variant.ICA1,
        estimate: str = Estimate.A,
        merge: float = MERGE,
    ) -> Floats:
        """Miner's sum per second. `estimate` matters for two slopes only."""
        rows, estimate = self._checked(combinations), chosen(Estimate, estimate)
        count, *shape, width = self.columns.shape
        responses = int(np.prod(shape))
        columns = self.columns.reshape(count, responses, width)
        sums = added(columns, rows, slopes_of(self.curve), chosen(Variant, variant), merge)
        correlation = np.empty(0)
        if len(self.lags):
            covariances = self.covariances.reshape(count, responses, len(self.lags))
            correlation = _ica.half_period_correlation(covariances, self.lags, rows, sums)
        return damage_of(self.curve, sums, correlation, estimate).reshape(len(rows), *shape)

    def _checked(self, combinations: ArrayLike) -> Integers:
        rows, count = np.asarray(combinations), len(self.columns)
        if rows.ndim != 2 or rows.dtype.kind not in "iu":
            raise InputError("the combinations must be a table of whole numbers, with a row for each")
        if rows.size and not (rows.min() >= -1 and rows.max() < count):
            raise InputError(f"a combination holds components from 0 to {count - 1}, and -1 for none")
        return np.ascontiguousarray(rows, np.int64)


def slopes_of(curve: Curve) -> tuple[float, ...]:
    segments = curve.segments
    if len(segments) > 2 or segments[-1][0] > 0:
        raise InputError(
            "ICA takes an S-N curve of one or two slopes, without a cut-off; use a spectral formula"
        )
    return tuple(float(m) for _, _, m, _ in segments)


def component_columns(moments: Moments, slopes: tuple[float, ...], formula: Formula) -> Floats:
    variances = [equivalent_variance(moments, m, formula) for m in slopes]
    return np.stack([moments.m0, moments.m2, moments.m4, *variances], axis=-1)


def added(
    columns: Floats, combinations: Integers, slopes: tuple[float, ...], variant: Variant, merge: float
) -> Floats:
    """By (combination, response): m0, m2, and each slope's sum of range^slope a second."""
    check_merge(merge)
    tables, steps = _tables(slopes, variant), (rice.LOG_STEP, rice.ETA_STEP)
    return _ica.add_components(
        np.ascontiguousarray(columns), combinations, np.array(slopes), tables, steps, float(merge)
    )


def damage_of(curve: Curve, sums: Floats, correlation: Floats, estimate: Estimate) -> Floats:
    """From the result of `added`. The correlation r(T02 / 2) is needed for two slopes only."""
    if len(segments := curve.segments) == 1:
        return sums[..., 2] * 10.0 ** -segments[0][3]
    return two_slope_damage(segments, sums[..., 2:], sums[..., 0], correlation, estimate)


@cache
def _tables(slopes: tuple[float, ...], variant: Variant) -> Floats:
    largest = rice.largest_positive if variant == Variant.ICA1 else rice.upper_fractile
    return np.stack([rice.mean_largest(), rice.largest_positive(1.0), *map(largest, slopes)], axis=-1)

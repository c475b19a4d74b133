"""What the fits need of a record, in a form that can be drawn again for the bootstrap."""

from dataclasses import dataclass, replace
from math import isfinite

import numpy as np
from numpy.typing import ArrayLike

from analysis.arrays import Floats
from analysis.errors import InputError
from analysis.maxima import peaks as filters

FEWEST_CYCLES = 30
BLOCKS = 10  # Sagli 5.4.2, after Farnes
FEWEST_BLOCKS = 5
_CYCLES_A_PIECE = 20  # longer than a wave group, so that pieces are independent though peaks are not
_MOST_PIECES = 500


@dataclass(frozen=True, eq=False)
class Sample:
    """A record in pieces of equal length. Values are distances from the mean, to the side of `sign`."""

    mean: float
    sign: int
    duration: float  # s
    pieces: list[Floats]  # the peaks of each
    linear_pieces: list[Floats]  # those of the linear response in the same cycles, if there is one
    sums: Floats  # by piece: samples, their powers 1 to 4, up-crossings, the linear response's squares
    block: float  # s
    block_maxima: Floats

    @property
    def peaks(self) -> Floats:
        return np.concatenate(self.pieces)

    @property
    def zero_crossing_period(self) -> float:
        return self.duration / max(float(self.sums[:, 5].sum()), 1)

    @property
    def linear_deviation(self) -> float:
        return float(np.sqrt(self.sums[:, 6].sum() / self.sums[:, 0].sum()))

    def moments(self) -> tuple[float, float, float]:
        """The record's deviation, skewness and kurtosis."""
        first, second, third, fourth = (self.sums[:, 1:5].sum(axis=0) / self.sums[:, 0].sum()).tolist()
        variance = second - first**2
        if not variance > 0:
            raise InputError("the record does not vary")
        skewness = (third - 3 * first * second + 2 * first**3) / variance**1.5
        kurtosis = (fourth - 4 * first * third + 6 * first**2 * second - 3 * first**4) / variance**2
        return variance**0.5, skewness, kurtosis

    def drawn(self, random: np.random.Generator) -> "Sample":
        """Another like it, drawn with replacement (BV 5, 3.5.2)."""
        chosen = random.integers(len(self.pieces), size=len(self.pieces))
        return replace(
            self,
            pieces=[self.pieces[index] for index in chosen],
            linear_pieces=[self.linear_pieces[index] for index in chosen] if self.linear_pieces else [],
            sums=self.sums[chosen],
            block_maxima=random.choice(self.block_maxima, len(self.block_maxima)),
        )


def sample_of(
    record: ArrayLike,
    rate: float,
    *,
    peaks: str | None = None,
    minima: bool = False,
    linear: ArrayLike | None = None,
    window: float = 0.5,
    block: float | None = None,
) -> Sample:
    """See `fit_maxima`."""
    peaks = peaks or ("global" if linear is None else "linear")
    _check(rate, peaks, linear is not None, window)
    values, sign = _without_gaps(record, linear), -1 if minima else 1
    means = values.mean(axis=1, keepdims=True)
    both = sign * (values - means)
    centred, duration = both[0], values.shape[1] / rate
    crossings = filters.up_crossings(centred)
    found = _peaks(both, peaks, window * len(centred) / max(len(crossings), 1))
    if (cycles := min(len(crossings), len(found[0]))) < FEWEST_CYCLES:
        raise InputError(
            f"the record has {cycles} cycles about its mean, and a fit needs {FEWEST_CYCLES}; "
            "give a longer one, or filter out its drift"
        )
    count = int(np.clip(len(crossings) // _CYCLES_A_PIECE, BLOCKS, _MOST_PIECES))
    starts = np.arange(count) * len(centred) // count
    sums = [np.add.reduceat(centred**power, starts) for power in range(5)]
    sums.append(np.diff(np.searchsorted(crossings, starts), append=len(crossings)))
    sums.append(np.add.reduceat(both[-1] ** 2, starts))
    cuts = np.searchsorted(found[0], starts[1:])
    pieces = [np.split(row[at], cuts) for row, at in zip(both, found, strict=True)]
    block = duration / BLOCKS if block is None else block
    if not (isfinite(block) and block >= 3 * duration / len(crossings) * (1 - 1e-9)):
        raise InputError(f"a block must last three cycles or more, not {block:g} s")
    return Sample(
        float(means[0, 0]),
        sign,
        duration,
        pieces[0],
        pieces[1] if linear is not None else [],
        np.column_stack(sums),
        block,
        block_maxima(centred, block * rate),
    )


def block_maxima(values: Floats, size: float) -> Floats:
    """Of each whole block of `size` samples. The last may lack a hundredth, as a file that ends early."""
    edges = np.rint(np.arange(int(len(values) / size + 0.01) + 1) * size).astype(np.int64)
    return np.maximum.reduceat(values[: edges[-1]], edges[:-1]) if len(edges) > 1 else np.empty(0)


def _check(rate: float, peaks: str, has_linear: bool, window: float) -> None:
    if not (isfinite(rate) and rate > 0):
        raise InputError(f"the sampling rate must be a number of Hz above 0, not {rate:g}")
    if peaks not in filters.FILTERS:
        raise InputError(f"there is no peak filter '{peaks}'; choose from {', '.join(filters.FILTERS)}")
    if (peaks == "linear") != has_linear:
        raise InputError("the peak filter 'linear' and the linear response to the same waves need each other")
    if not 0 < window <= 10:
        raise InputError(f"the window is a multiple of Tz above 0 and up to 10, not {window:g}")


def _without_gaps(record: ArrayLike, linear: ArrayLike | None) -> Floats:
    rows = [np.asarray(values, float) for values in (record, linear) if values is not None]
    if rows[0].ndim != 1 or rows[-1].shape != rows[0].shape:
        raise InputError("a record must be one list of samples, and its linear response one as long")
    values = np.array(rows)
    if np.isinf(values).any():
        raise InputError("the record holds an infinite value; mark a missing sample with NaN")
    values = values[:, ~np.isnan(values).any(axis=0)]
    if not values.size:
        raise InputError("the record has no samples")
    return values


def _peaks(both: Floats, name: str, window: float) -> tuple:
    if name == "linear":
        return filters.paired_peaks(*both)
    if name == "window":
        return (filters.window_peaks(both[0], window),)
    by_name = {"global": filters.global_peaks, "all": filters.all_peaks}
    return (by_name.get(name, filters.up_crossing_peaks)(both[0]),)

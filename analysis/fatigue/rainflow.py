"""Exact rainflow counting (ASTM E1049), of a whole record or of a stream."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from analysis.arrays import Floats, Integers
from analysis.errors import InputError
from analysis.fatigue._kernel import push


@dataclass(frozen=True, eq=False)
class Cycles:
    """Counted cycles: the closed ones in the order of closing, then the residue's half cycles."""

    ranges: Floats
    means: Floats
    counts: Floats  # 1 or 0.5
    indices: Integers | None = None  # on request, (cycle, 2): the samples at its two turning points

    def sum_range(self, power: float = 3) -> float:
        """The sum of count * range^power. For 3 it is the accumulated load (van der Cammen 2.44)."""
        return float(np.sum(self.counts * self.ranges**power))


class RainflowCounter:
    """Counts a record that arrives in chunks. However it is split, the cycles are the same."""

    def __init__(self, *, indices: bool = False) -> None:
        self._with_indices = indices
        self._samples = 0
        self._stack = np.empty(0)
        self._stack_index = np.empty(0, np.int64)
        self._depth = 0
        self._closed: list[tuple[Floats, Floats, Integers]] = []

    def add(self, chunk: ArrayLike) -> None:
        """Count the next samples. A chunk with NaN or infinity is refused whole."""
        samples = _finite_samples(chunk, self._samples)
        room = self._depth + len(samples)
        if room > len(self._stack):
            self._stack = _grown(self._stack, self._depth, room)
            self._stack_index = _grown(self._stack_index, self._depth, room)
        ranges, means = np.empty(room // 2), np.empty(room // 2)
        indices = np.empty((room // 2 if self._with_indices else 0, 2), np.int64)
        self._depth, closed = push(
            samples, self._samples, self._stack, self._stack_index, self._depth, ranges, means, indices
        )
        self._samples += len(samples)
        if closed:
            self._closed.append((ranges[:closed].copy(), means[:closed].copy(), indices[:closed].copy()))

    def residue(self) -> Floats:
        """The turning points that have closed no cycle yet, from the first sample to the last."""
        return self._stack[: self._depth].copy()

    def cycles(self) -> Cycles:
        """All cycles so far, with the residue as half cycles. Counting can go on afterwards."""
        residue, at = self._stack[: self._depth], self._stack_index[: self._depth]
        halves = (np.abs(np.diff(residue)), (residue[1:] + residue[:-1]) / 2, np.stack([at[:-1], at[1:]], 1))
        ranges, means, indices = (np.concatenate(parts) for parts in zip(*self._closed, halves, strict=True))
        counts = np.ones(len(ranges))
        counts[len(ranges) - len(halves[0]) :] = 0.5
        return Cycles(ranges, means, counts, indices if self._with_indices else None)


def count_cycles(x: ArrayLike, *, indices: bool = False) -> Cycles:
    """Rainflow cycles of a record, unbinned and unfiltered, with the residue as half cycles.

    With ``indices=True`` each cycle also has its two sample positions; a plateau is at its first sample.
    """
    counter = RainflowCounter(indices=indices)
    counter.add(x)
    return counter.cycles()


def close_cycles(samples: Floats) -> tuple[Floats, Floats]:
    """The ranges of the closed cycles, and the residue, of finite float samples."""
    size = len(samples)
    stack, ranges = np.empty(size), np.empty(size // 2)
    depth, closed = push(
        np.require(samples, float, ["C", "W"]), 0, stack, np.empty(size, np.int64), 0,
        ranges, np.empty(size // 2), np.empty((0, 2), np.int64),
    )  # fmt: skip
    return ranges[:closed], stack[:depth].copy()


def _grown(array: np.ndarray, used: int, size: int) -> np.ndarray:
    larger = np.empty(max(size, 2 * len(array)), array.dtype)
    larger[:used] = array[:used]
    return larger


def _finite_samples(chunk: ArrayLike, offset: int) -> Floats:
    if np.iscomplexobj(chunk):
        raise InputError("rainflow counting needs real numbers, not complex ones")
    if isinstance(chunk, np.ma.MaskedArray):
        chunk = np.ma.filled(chunk.astype(float), np.nan)
    samples = np.atleast_1d(np.asarray(chunk, dtype=float))
    if samples.ndim != 1:
        raise InputError(f"rainflow counting needs one channel, not an array of shape {samples.shape}")
    finite = np.isfinite(samples)
    if not finite.all():
        bad = int(np.argmin(finite))
        raise InputError(
            f"sample {offset + bad} is {samples[bad]} (NaN and infinity cannot be counted); "
            "remove missing samples to count across the gap"
        )
    return np.ascontiguousarray(samples)

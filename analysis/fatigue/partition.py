"""Cutting stress spectra into components (Guédé, Olagnon and Pineau, appendices D and F)."""

from dataclasses import dataclass

import numpy as np
from numba import njit
from numpy.typing import ArrayLike

from analysis.arrays import Floats, Integers
from analysis.errors import InputError
from analysis.fatigue.choices import Formula
from analysis.fatigue.moments import Moments, checked_spectra, moment_weights, steps
from analysis.fatigue.shapes import SHAPES

MOST_SYSTEMS = 3
TAIL_FROM = 2.8  # times the peak frequency: appendix F cuts a peak of 7 s at 2.5 s
_CLOSEST = 1.2  # peaks nearer than this in frequency are one system, as wave systems are (4.1.2)
_SHALLOWEST = 0.8  # a trough above this share of the lower peak is noise


@dataclass(frozen=True)
class ResponseSystem:
    """One peak of a stress spectrum, as a fitted shape."""

    shape: str
    deviation: float  # MPa
    peak_frequency: float  # rad/s
    parameter: float  # gamma, lambda, mu or the tail's power

    def density(self, frequencies: ArrayLike) -> Floats:
        """MPa^2 s/rad."""
        grid, period = np.asarray(frequencies, float), 2 * np.pi / self.peak_frequency
        return SHAPES[Formula(self.shape)].density(grid, 4 * self.deviation, period, self.parameter)


def system_moments(frequencies: Floats, densities: Floats) -> Moments:
    """Of each spectrum's response systems, which are a new first axis. Those that it lacks are 0."""
    rows = np.ascontiguousarray(densities).reshape(-1, len(frequencies))
    return _in_bands(frequencies, densities, _watershed(frequencies, steps(frequencies), rows))


def body_and_tail(frequencies: Floats, densities: Floats, tail_from: float | None = None) -> Moments:
    """They are a new first axis. The tail begins at this frequency, or else at TAIL_FROM times the peak's."""
    peaks = frequencies[densities.argmax(axis=-1)].reshape(-1)
    cut = np.searchsorted(
        frequencies, TAIL_FROM * peaks if tail_from is None else np.full_like(peaks, tail_from)
    )
    return _in_bands(frequencies, densities, np.column_stack([cut, np.full_like(cut, len(frequencies))]))


def response_systems(
    frequencies: ArrayLike, density: ArrayLike, shape: str = "triangle"
) -> list[ResponseSystem]:
    """Up to three peaks of one stress spectrum (rad/s; MPa^2 s/rad), from the lowest frequency up.

    `shape` is triangle, jonswap, wallops or power-tail. The shapes are fitted together, by least squares,
    and then scaled to the spectrum's variance: left free they lose the tails. They keep the variance, not
    the damage, which can be 15 % off either way; take that from the spectrum itself, with `ica_damage`.
    """
    from scipy.optimize import least_squares

    grid, values = checked_spectra(frequencies, density)
    if values.ndim != 1:
        raise InputError(f"give one spectrum, not an array of the shape {values.shape}")
    if shape not in SHAPES:
        raise InputError(f"unknown shape {shape!r}; choose from {', '.join(SHAPES)}")
    family, bands = SHAPES[Formula(shape)], system_moments(grid, values)
    bands = bands[bands.m1 > 0]
    if not len(bands.m0):
        return []
    parameters = family.parameter(bands)
    peaks = bands.m1 / bands.m0 / np.array([family.moment(1, parameter) for parameter in parameters])
    weights = np.sqrt(steps(grid) / (steps(grid) @ values**2))

    def systems(logs: Floats, scale: float = 1.0) -> list[ResponseSystem]:
        rows = np.exp(logs.reshape(3, -1).T).tolist()
        return [ResponseSystem(str(shape), scale * own, peak, parameter) for own, peak, parameter in rows]

    start, ones = np.log([bands.deviation, peaks, parameters]), np.ones(len(peaks))
    lowest = np.r_[start[0] - 1, start[1] - 0.3, np.log(family.lowest) * ones - 1e-9]
    highest = np.r_[start[0] + 1, start[1] + 0.3, np.log(family.highest) * ones + 1e-9]
    fitted = least_squares(
        lambda logs: weights * (sum(system.density(grid) for system in systems(logs)) - values),
        start.ravel(),
        bounds=(lowest, highest),
    ).x
    scale = np.sqrt(bands.m0.sum() / sum(system.deviation**2 for system in systems(fitted)))
    return sorted(systems(fitted, float(scale)), key=lambda system: system.peak_frequency)


def _in_bands(frequencies: Floats, densities: Floats, ends: Integers) -> Moments:
    rows = np.ascontiguousarray(densities).reshape(-1, len(frequencies))
    found = _band_sums(rows, moment_weights(frequencies), ends)
    return Moments(found.reshape(ends.shape[1], *densities.shape[:-1], found.shape[-1]))


@njit(cache=True, nogil=True)
def _band_sums(rows: Floats, weights: Floats, ends: Integers) -> Floats:
    found = np.empty((ends.shape[1], len(rows), 4))
    for row in range(len(rows)):
        for band in range(ends.shape[1]):
            m0 = m1 = m2 = m4 = 0.0
            for i in range(ends[row, band - 1] if band else 0, ends[row, band]):
                value = rows[row, i]
                m0, m1 = m0 + value * weights[i, 0], m1 + value * weights[i, 1]
                m2, m4 = m2 + value * weights[i, 2], m4 + value * weights[i, 3]
            found[band, row, 0], found[band, row, 1], found[band, row, 2], found[band, row, 3] = (
                m0,
                m1,
                m2,
                m4,
            )
    return found


@njit(cache=True, nogil=True)
def _watershed(frequencies: Floats, widths: Floats, rows: Floats) -> Integers:
    """Where each system's band ends. In one dimension the watersheds are the troughs."""
    size = len(frequencies)
    found = np.full((len(rows), MOST_SYSTEMS), size)
    ends, peaks, energies = np.empty(size, np.int64), np.empty(size, np.int64), np.empty(size)
    for row in range(len(rows)):
        density = rows[row]
        count, peak, energy, falling = 0, 0, density[0] * widths[0], False
        for i in range(1, size + 1):
            if i == size or (falling and density[i] > density[i - 1]):
                ends[count], peaks[count], energies[count] = i, peak, energy
                count += 1
                while count > 1:
                    left, right = peaks[count - 2], peaks[count - 1]
                    shallow = density[ends[count - 2] - 1] > _SHALLOWEST * min(density[left], density[right])
                    if not (shallow or frequencies[right] < _CLOSEST * frequencies[left]):
                        break
                    count = _join(density, ends, peaks, energies, count, count - 2)
                if i == size:
                    break
                peak, energy, falling = i, 0.0, False
            falling = falling or density[i] < density[i - 1]
            peak = i if density[i] > density[peak] else peak
            energy += density[i] * widths[i]
        while count > MOST_SYSTEMS:  # the report drops the weakest; here it joins its nearer neighbour
            weakest = int(energies[:count].argmin())
            downwards = weakest == count - 1 or (
                weakest > 0
                and frequencies[peaks[weakest]] ** 2
                < frequencies[peaks[weakest - 1]] * frequencies[peaks[weakest + 1]]
            )
            count = _join(density, ends, peaks, energies, count, weakest - 1 if downwards else weakest)
        for band in range(count):  # as a slice it would take seconds to compile
            found[row, band] = ends[band]
    return found


@njit(nogil=True)
def _join(density: Floats, ends: Integers, peaks: Integers, energies: Floats, count: int, at: int) -> int:
    """The band `at` takes in the next."""
    if density[peaks[at + 1]] > density[peaks[at]]:
        peaks[at] = peaks[at + 1]
    ends[at], energies[at] = ends[at + 1], energies[at] + energies[at + 1]
    for later in range(at + 1, count - 1):
        ends[later], peaks[later], energies[later] = ends[later + 1], peaks[later + 1], energies[later + 1]
    return count - 1

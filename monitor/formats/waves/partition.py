"""From a directional spectrum to wind sea and two swells, with none of its energy left out."""

from dataclasses import replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import uniform_filter

from analysis.constants import GRAVITY
from analysis.errors import InputError
from analysis.waves.measured import MeasuredSpectrum, mean_direction
from models.climate.sea_states import PARTITIONS
from monitor.formats.waves.datasets import installed

_WAVE_AGE = 1.7  # the wind drives waves that are slower than this many times its speed along them
_DRIVEN = 1 / 3  # of a peak's energy; with more it is wind sea. Both are WAVEWATCH III's.
_LONGEST_WIND_SEA = 8.0  # s, where the wind is not known


def partitions(
    path: Path, spectrum: MeasuredSpectrum, wind_speed: float, wind_from: float
) -> dict[str, float]:
    """Hs, T0m1 and the mean direction of each, under the names of the plain wave table."""
    if len(spectrum.directions) < 8:
        raise InputError(f"{path}: spectra without directions cannot be partitioned; keep them as they are")
    density, hertz = spectrum.density, spectrum.frequencies / (2 * np.pi)
    smooth = uniform_filter(density, 3, mode=("nearest", "wrap"))  # else a buoy's noise makes many peaks
    watershed = installed("wavespectra.partition.partition", path).np_ptm3
    peaks = list(watershed(density, smooth, hertz, spectrum.directions, parts=None)) if density.any() else []
    sea, swells = np.zeros_like(density), []
    for peak in filter(np.any, peaks or [density]):
        if _is_wind_sea(spectrum, peak, wind_speed, wind_from):
            sea += peak
        else:
            swells.append(peak)
    swells.sort(key=lambda swell: -_variances(spectrum, swell).sum())
    kept, centres = swells[:2], [_wave_number(spectrum, swell) for swell in swells[:2]]
    for minor in swells[2:]:
        kept[int(np.abs(np.array(centres) - _wave_number(spectrum, minor)).argmin())] += minor
    found = {"swell_hs": 0.0}
    for prefix, part in zip(PARTITIONS, [sea, *kept], strict=False):
        own = replace(spectrum, density=part).parameters()
        found[prefix + "hs"] = own["hs"]
        if own["hs"] > 0:
            direction = mean_direction(spectrum.directions, _variances(spectrum, part).sum(axis=0))
            found |= {prefix + "t0m1": own["t0m1"], prefix + "from": direction}
    return found


def _variances(spectrum: MeasuredSpectrum, part: NDArray) -> NDArray:
    return part * np.gradient(spectrum.frequencies)[:, None]


def _is_wind_sea(spectrum: MeasuredSpectrum, peak: NDArray, wind_speed: float, wind_from: float) -> bool:
    if np.isnan(wind_speed + wind_from):
        return 2 * np.pi / spectrum.frequencies[peak.sum(axis=1).argmax()] < _LONGEST_WIND_SEA
    along = _WAVE_AGE * wind_speed * np.cos(np.radians(spectrum.directions - wind_from))
    variances = _variances(spectrum, peak)
    return variances[along > GRAVITY / spectrum.frequencies[:, None]].sum() > _DRIVEN * variances.sum()


def _wave_number(spectrum: MeasuredSpectrum, part: NDArray) -> complex:
    """The mean, as a vector."""
    vectors = np.outer(spectrum.frequencies**2 / GRAVITY, np.exp(1j * np.radians(spectrum.directions)))
    return complex(np.average(vectors, weights=_variances(spectrum, part)))

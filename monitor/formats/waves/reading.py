"""What the reader of each wave format hands over."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from analysis.arrays import Flags, Floats, Integers
from analysis.errors import InputError
from analysis.waves.measured import MeasuredSpectrum
from monitor.formats.wave_checks import Origin

_MOST_BANDS, _MOST_SECTORS = 512, 360


@dataclass(frozen=True, eq=False)
class Reading:
    format: str
    origin: Origin
    times: Integers
    given: dict[str, Floats]  # under the names of the plain wave table
    says_direction: bool = True  # else only the user knows whether waves "come from" or "go to"
    spectra: Sequence[MeasuredSpectrum | None] | None = None
    simulated: Flags | None = None
    notes: list[str] = field(default_factory=list)
    is_estimate: bool = False  # from the wave buoy


def by_time(path: Path, times: Integers) -> Origin:
    """For a file that has no lines."""
    return Origin(str(path), lambda row: f"{pd.Timestamp(times[row]):%Y-%m-%d %H:%M} UTC")


def wind_of(east: Floats, north: Floats) -> dict[str, Floats]:
    """From the components of its velocity."""
    return {"wind_speed": np.hypot(east, north), "wind_from": np.degrees(np.arctan2(-east, -north)) % 360}


def spectra_of(
    path: Path, hertz: NDArray, directions: NDArray, density: NDArray
) -> list[MeasuredSpectrum | None]:
    """From m^2/Hz in each sector, by (time, frequency, direction). None where a value is missing."""
    frequencies, directions = 2 * np.pi * np.asarray(hertz, float), np.asarray(directions, float) % 360
    by_frequency, by_direction = np.argsort(frequencies), np.argsort(directions)
    frequencies, directions = frequencies[by_frequency], directions[by_direction]
    if not (3 <= len(frequencies) <= _MOST_BANDS and frequencies[0] > 0 and (np.diff(frequencies) > 0).all()):
        raise InputError(f"{path}: a spectrum needs 3 to {_MOST_BANDS} different frequencies, all above 0")
    even = np.allclose(np.diff(directions), 360 / len(directions), atol=0.05)
    if not even or len(directions) > _MOST_SECTORS:
        raise InputError(f"{path}: the spectrum's directions must go round the whole circle in equal steps")
    density = np.asarray(density, np.float32)[:, by_frequency][:, :, by_direction] / np.float32(2 * np.pi)
    if (density < 0).any():
        raise InputError(
            f"{path}: a spectral density is negative; if they are logarithms, the unit must say so"
        )
    whole = np.isfinite(density).all(axis=(1, 2))
    return [
        MeasuredSpectrum(frequencies, directions, one) if ok else None
        for one, ok in zip(density, whole, strict=True)
    ]

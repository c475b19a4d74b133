"""Factors on an RAO's amplitude, from a sensor's measured spectra against those calculated for their seas."""

from functools import cache

import numpy as np
import pandas as pd

from analysis.arrays import Floats
from analysis.errors import InputError
from analysis.signals.bands import SPECTRUM_EDGES
from analysis.waves.sea_table import FREQUENCIES, HEADINGS
from models.climate.sea_states import significant_height, wave_systems
from models.design.roll import RollDamping
from models.design.vessel_model import VesselModel
from models.extremes.responses import response_rao
from models.heading.equilibrium import relative_heading
from models.model_error.correction import Correction, best_constant

EDGES = np.linspace(0.1, 3.0, 59)  # rad/s; wide enough to smooth the peaks of a sea's assumed shape
_CENTRES = (EDGES[1:] + EDGES[:-1]) / 2
FEWEST_WINDOWS = 6
_EXCITED = 0.02  # of the strongest band; weaker ones hold mostly noise and the errors of the wave data


class SpectraSums:
    """Variances by band, summed over windows, so that storms weigh most."""

    def __init__(self, model: VesselModel, channel: str, least_height: float) -> None:
        self._model, self._least_height = model, least_height
        vessel, name = model.vessel, f"channel:{channel}"
        curve = vessel.require_hull().roll_damping_curve
        self._damping = {key: RollDamping(own.raos, curve) for key, own in model.conditions.items()}
        if response_rao(vessel, next(iter(model.conditions.values())).raos, name).depth is not None:
            raise InputError(
                f"{channel} falls dry in waves, so it has no RAO; take a strain gauge or a motion"
            )
        self._square = cache(
            lambda key, level: (
                np.abs(response_rao(vessel, self._damping[key].raos_at(level), name).values) ** 2
            )
        )
        self.measured, self.calculated = np.zeros((2, len(_CENTRES)))
        self.ratios: list[float] = []  # of the deviations, measured over calculated, in each window

    def add(self, states: pd.DataFrame, heading: Floats, draft: Floats, spectra: list[Floats]) -> list[int]:
        """Spectra are on SPECTRUM_EDGES. Gives the rows that had the waves and the directions to count."""
        systems, shares = wave_systems(states, self._model.vessel.waves), self._model.shares(draft)
        used = []
        for row in np.flatnonzero(significant_height(states) >= self._least_height).tolist():
            present = [system for system in systems if system.significant_height[row] > 0]
            towards = [float(relative_heading(one.coming_from, heading)[row]) for one in present]
            if not present or not np.isfinite(towards).all():
                continue
            energy = np.sum([one.energy(row, at) for one, at in zip(present, towards, strict=True)], axis=0)
            square = np.zeros_like(energy)
            for (key, damping), share in zip(self._damping.items(), shares[row], strict=True):
                if share > 0:
                    level, up = damping.linearised(energy)
                    square += share * (1 - up) * self._square(key, level)
                    square += share * up * self._square(key, level + (up > 0))
            density, edges = (square * energy).sum(axis=1), SPECTRUM_EDGES[: len(spectra[row]) + 1]
            calculated = _in_bands(FREQUENCIES, (density[1:] + density[:-1]) / 2)
            if calculated.sum() > 0:
                measured = _in_bands(edges.astype(float), spectra[row])
                self.measured, self.calculated = self.measured + measured, self.calculated + calculated
                excited = calculated >= _EXCITED * calculated.max()
                self.ratios.append(float(np.sqrt(measured[excited].sum() / calculated[excited].sum())))
                used.append(row)
        return used

    def correction(self) -> Correction:
        """The same at all headings, since a window's spectrum does not tell them apart."""
        if len(self.ratios) < FEWEST_WINDOWS:
            raise InputError(
                f"{len(self.ratios)} whole windows have this channel, a heading, and waves of "
                f"{self._least_height:g} m or more with their direction, and {FEWEST_WINDOWS} are needed; "
                "import more, or lower --least-hs"
            )
        bands = self.calculated >= _EXCITED * self.calculated.max()
        measured, calculated, at = (
            np.sqrt(self.measured[bands]),
            np.sqrt(self.calculated[bands]),
            _CENTRES[bands],
        )
        constant = best_constant(measured, calculated)
        spanned = (EDGES[:-1][bands][0] <= FREQUENCIES) & (EDGES[1:][bands][-1] >= FREQUENCIES)
        factors = np.where(spanned, np.interp(FREQUENCIES, at, measured / calculated), constant)
        return Correction(np.repeat(factors[:, None], len(HEADINGS), axis=1), spanned, constant)


def _in_bands(edges: Floats, density: Floats) -> Floats:
    return np.diff(np.interp(EDGES, edges, np.r_[0, np.cumsum(density * np.diff(edges))]))

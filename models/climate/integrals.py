"""Integrals over the directional spectra of wave systems."""

import numpy as np
from scipy.fft import irfft, rfft

from analysis.arrays import Complexes, Floats, Integers
from analysis.waves.sea_table import FREQUENCIES, HEADINGS, PEAK_PERIODS, STEPS, SeaTable, heading_cell
from models.climate.systems import MeasuredSystem, WaveSystem, heading_shares
from models.vessel.waves import WaveShape


class SeaIntegrals:
    """Of densities such as |RAO|^2, with the axes (quantity, FREQUENCIES, HEADINGS)."""

    def __init__(self, densities: Floats) -> None:
        self._densities = densities
        self._tables: dict[WaveShape, SeaTable] = {}
        self._spread: dict[WaveShape, Floats] = {}
        self._harmonics: dict[bytes, Complexes] = {}

    def over(self, system: WaveSystem, rows: Integers, relative: Floats) -> Floats:
        """With the system in `rows` at these relative headings. They broadcast; quantity is the last axis."""
        if not isinstance(system, MeasuredSystem) and system.shape.grows_evenly:
            return self._tabulated(system, rows, relative)
        rows, relative = np.broadcast_arrays(rows, relative)
        if isinstance(system, MeasuredSystem):
            found = self._measured(system, rows.ravel(), relative.ravel())
        else:
            found = self._row_by_row(system, rows.ravel(), relative.ravel())
        return found.reshape(*rows.shape, len(self._densities))

    def _tabulated(self, system: WaveSystem, rows: Integers, relative: Floats) -> Floats:
        shape = system.shape
        if shape not in self._tables:
            spectra = shape.density(FREQUENCIES, 1.0, PEAK_PERIODS[:, None])
            self._tables[shape] = SeaTable.of(self._densities, spectra, heading_shares(shape))
        unit = self._tables[shape].at(system.peak_period[rows], relative)
        return system.significant_height[rows][..., None] ** 2 * unit

    def _row_by_row(self, system: WaveSystem, rows: Integers, relative: Floats) -> Floats:
        if system.shape not in self._spread:
            spread = self._densities @ heading_shares(system.shape).T
            self._spread[system.shape] = np.ascontiguousarray(spread.transpose(2, 1, 0))
        table = self._spread[system.shape]  # by (mean heading, frequency, quantity)
        distinct, which = np.unique(rows, return_inverse=True)
        energy, (below, above, on) = system.density(distinct) * STEPS, heading_cell(relative)
        found = np.empty((len(rows), len(self._densities)))
        for cell in np.unique(below):
            at = np.flatnonzero(below == cell)
            own, up = energy[which[at]], on[at, None]
            found[at] = (1 - up) * (own @ table[cell]) + up * (own @ table[above[at[0]]])
        return found

    def _measured(self, system: MeasuredSystem, rows: Integers, relative: Floats) -> Floats:
        """Turning a spectrum under the densities is a circular convolution, which gives every heading."""
        found = np.zeros((len(rows), len(self._densities)))
        below, above, on = heading_cell(system.north(rows, relative))
        order = np.flatnonzero(system.significant_height[rows] > 0)
        order = order[np.argsort(rows[order], kind="stable")]
        for at in np.split(order, np.flatnonzero(np.diff(rows[order])) + 1) if len(order) else ():
            row = int(rows[at[0]])
            harmonics = rfft(system.on_compass(row)).T[:, None, :] @ self._harmonics_in(system, row)
            around, up = irfft(harmonics[:, 0], len(HEADINGS), axis=0), on[at, None]
            found[at] = (1 - up) * around[below[at]] + up * around[above[at]]
        return found

    def _harmonics_in(self, system: MeasuredSystem, row: int) -> Complexes:
        """Of the densities integrated over that spectrum's bands, by (harmonic, band, quantity)."""
        spectrum = system.spectra[row]
        if (key := spectrum.frequencies.tobytes()) not in self._harmonics:
            in_bands = (spectrum.to_frequencies() * STEPS[:, None]).T @ self._densities
            self._harmonics[key] = np.ascontiguousarray(rfft(in_bands).transpose(2, 1, 0))
        return self._harmonics[key]

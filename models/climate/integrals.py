"""Integrals over the directional spectra of wave systems."""

from analysis.arrays import Floats, Integers
from analysis.waves.sea_table import SeaTable
from models.climate.sea_states import WaveSystem
from models.vessel.settings import WaveShape


class SeaIntegrals:
    """Of densities such as |RAO|^2, with the axes (quantity, FREQUENCIES, HEADINGS)."""

    def __init__(self, densities: Floats) -> None:
        self._densities = densities
        self._tables: dict[WaveShape, SeaTable] = {}

    def over(self, system: WaveSystem, rows: Integers, relative: Floats) -> Floats:
        """With the system in `rows` at these relative headings. They broadcast; quantity is the last axis."""
        shape = system.shape
        if shape not in self._tables:
            self._tables[shape] = SeaTable.of(self._densities, shape.gamma, shape.spreading)
        unit = self._tables[shape].at(system.peak_period[rows], relative)
        return system.significant_height[rows][..., None] ** 2 * unit

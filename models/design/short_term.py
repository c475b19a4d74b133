"""Response statistics in single sea states, by the spectral method."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from analysis.arrays import Floats, Integers
from analysis.waves.sea_table import FREQUENCIES, HEADINGS
from models.climate.integrals import SeaIntegrals
from models.climate.sea_states import wave_systems
from models.heading.equilibrium import HeadingModel, relative_heading
from models.loads import wetting
from models.loads.transfer import hot_spot_transfer, is_modelled, sensor_transfer
from models.rao.raos import Raos
from models.vessel.vessel import Vessel

# (relative heading, share of the time) where the data give no direction; assumed
_WEATHERVANING = [(180.0, 0.6), (165.0, 0.15), (195.0, 0.15), (150.0, 0.05), (210.0, 0.05)]
_ALL_ROUND = [(heading, 1 / 24) for heading in np.arange(0.0, 360.0, 15.0)]


@dataclass(frozen=True, eq=False)
class ShortTerm:
    """Statistics by (case, response). A sea state is one case, or several if its heading is not known."""

    row: Integers  # the sea state of each case
    share: Floats  # of that sea state's time
    deviation: Floats
    fatigue_deviation: Floats  # of the linear response that has the same sum of range^3
    period: Floats  # Tz


class SpectralModel:
    """One loading condition. The responses are `channels`, then `hot_spots`."""

    def __init__(self, vessel: Vessel, raos: Raos) -> None:
        self.channels = [name for name in vessel.sensors if is_modelled(vessel, name)]
        self.hot_spots = [name for name, spot in vessel.hot_spots.items() if spot.section is not None]
        self.heading = HeadingModel(vessel, raos)
        self._vessel, self._raos = vessel, raos
        self._per_head, self._depth = np.empty((2, 0))

    def statistics(self, states: pd.DataFrame, heading: Floats) -> ShortTerm:
        """For the vessel at these compass headings, which may be NaN."""
        systems = wave_systems(states, self._vessel.waves)
        relative = [relative_heading(system.coming_from, heading) for system in systems]
        directed = np.ones(len(states), bool)
        for system, angle in zip(systems, relative, strict=True):
            directed &= np.isfinite(angle) | (system.significant_height == 0)
        assumed, shares = np.array(self._assumed_headings()).T
        known, unknown = np.flatnonzero(directed), np.flatnonzero(~directed)
        row = np.concatenate([known, np.repeat(unknown, len(assumed))])
        share = np.concatenate([np.ones(len(known)), np.tile(shares / shares.sum(), len(unknown))])

        size = len(self.channels) + len(self.hot_spots)
        moments = np.zeros((len(row), 6 * size))
        if not systems:
            calm = np.zeros((len(row), size))
            return ShortTerm(row, share, calm, calm, np.full_like(calm, np.inf))
        for system, angle in zip(systems, relative, strict=True):
            angles = np.concatenate([np.nan_to_num(angle[known]), np.tile(assumed, len(unknown))])
            moments += self._integrals.over(system, row, angles)
        return ShortTerm(row, share, *self._combine(moments.reshape(len(row), 2, 3, size)))

    def _combine(self, moments: Floats) -> tuple[Floats, Floats, Floats]:
        """Wetting is not linear, so it is applied to the sum of all wave systems."""
        linear, cross, head = moments.transpose(2, 1, 0, 3)  # each by (moment 0 or 2, case, response)
        depth = self._depth / np.sqrt(np.maximum(head[0], 1e-30))

        def total(factor: Floats) -> Floats:
            gain = factor * self._per_head
            return np.maximum(linear + 2 * gain * cross + gain**2 * head, 0)

        m0, m2 = total(wetting.range_factor(depth))
        period = 2 * np.pi * np.sqrt(np.divide(m0, m2, out=np.full_like(m0, np.inf), where=m0 * m2 > 0))
        return np.sqrt(total(wetting.deviation_factor(depth))[0]), np.sqrt(m0), period

    def _assumed_headings(self) -> list[tuple[float, float]]:
        given = [(entry.heading, entry.share) for entry in self._vessel.design.relative_headings]
        assert self._vessel.mooring is not None
        return given or (_WEATHERVANING if self._vessel.mooring.kind == "turret" else _ALL_ROUND)

    @cached_property
    def _integrals(self) -> SeaIntegrals:
        vessel, raos = self._vessel, self._raos.on_grid(FREQUENCIES, HEADINGS)
        transfers = [sensor_transfer(vessel, raos, name) for name in self.channels]
        transfers += [hot_spot_transfer(vessel, raos, name) for name in self.hot_spots]
        self._per_head = np.array([transfer.per_head for transfer in transfers])
        self._depth = np.array([transfer.depth for transfer in transfers])
        grid = (len(transfers), len(FREQUENCIES), len(HEADINGS))
        linear = np.array([transfer.linear for transfer in transfers]).reshape(grid)
        head = np.array([transfer.head for transfer in transfers]).reshape(grid)
        m0 = np.concatenate([np.abs(linear) ** 2, (linear * head.conj()).real, np.abs(head) ** 2])
        densities = np.concatenate([m0, m0 * FREQUENCIES[:, None] ** 2])
        return SeaIntegrals(densities)

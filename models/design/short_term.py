"""Response statistics in single sea states, by the spectral method."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from analysis.arrays import Floats, Integers
from analysis.waves.sea_table import FREQUENCIES, HEADINGS
from models.climate.integrals import SeaIntegrals
from models.climate.sea_states import wave_systems
from models.climate.systems import WaveSystem
from models.heading.equilibrium import HeadingModel, relative_heading
from models.loads import wetting
from models.loads.responses import is_modelled
from models.loads.transfer import hot_spot_transfer, sensor_transfer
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
    system_shares: dict[str, Floats]  # of the fatigue variance, by the name of the wave system
    head_deviation: Floats  # of the sea pressure before it is clipped, in m of water


class SpectralModel:
    """One loading condition, at the RAOs' own roll damping. Responses are `channels`, then `hot_spots`."""

    def __init__(self, vessel: Vessel, raos: Raos, condition: str | None = None) -> None:
        self.channels = [name for name in vessel.sensors if is_modelled(vessel, name)]
        self.hot_spots = [name for name, spot in vessel.hot_spots.items() if spot.section is not None]
        self.heading, self.raos = HeadingModel(vessel, raos, condition), raos
        self._vessel, self._condition = vessel, condition

    def statistics(self, states: pd.DataFrame, heading: Floats) -> ShortTerm:
        """For the vessel at these compass headings, which may be NaN."""
        systems = wave_systems(states, self._vessel.waves)
        row, share, assumed = self.shared_out(systems, heading)
        return replace(self.of_cases(systems, row, heading[row], assumed), share=share)

    def shared_out(self, systems: list[WaveSystem], heading: Floats) -> tuple[Integers, Floats, Floats]:
        """Each case's row and share of it, and its assumed relative heading; NaN where none is needed."""
        directed = np.ones(len(heading), bool)
        for system in systems:
            directed &= np.isfinite(system.coming_from - heading) | (system.significant_height == 0)
        assumed, shares = np.array(self._assumed_headings()).T
        known, unknown = np.flatnonzero(directed), np.flatnonzero(~directed)
        return (
            np.concatenate([known, np.repeat(unknown, len(assumed))]),
            np.concatenate([np.ones(len(known)), np.tile(shares / shares.sum(), len(unknown))]),
            np.concatenate([np.full(len(known), np.nan), np.tile(assumed, len(unknown))]),
        )

    def of_cases(
        self, systems: list[WaveSystem], row: Integers, heading: Floats, assumed: Floats
    ) -> ShortTerm:
        size, whole = len(self.channels) + len(self.hot_spots), np.ones(len(row))
        if not systems:
            calm = np.zeros((len(row), size))
            return ShortTerm(row, whole, calm, calm, np.full_like(calm, np.inf), {}, calm)
        moments = {}
        for system in systems:
            found = self._integrals.over(system, row, towards(system, row, heading, assumed))
            moments[system.name] = found.reshape(len(row), 2, 3, size).transpose(2, 1, 0, 3)
        return ShortTerm(row, whole, *self._combine(moments))

    def _combine(
        self, by_system: dict[str, Floats]
    ) -> tuple[Floats, Floats, Floats, dict[str, Floats], Floats]:
        """Wetting is not linear, so it is applied to the sum of all wave systems."""
        moments = np.sum(list(by_system.values()), axis=0)  # (linear, cross or head; 0 or 2; case; response)
        head = np.sqrt(np.maximum(moments[2, 0], 0))
        depth = self.relative_depth(head)

        def total(parts: Floats, factor: Floats) -> Floats:
            gain = factor * self.per_head
            return np.maximum(parts[0] + 2 * gain * parts[1] + gain**2 * parts[2], 0)

        for_ranges = wetting.range_factor(depth)
        m0, m2 = total(moments, for_ranges)
        period = 2 * np.pi * np.sqrt(np.divide(m0, m2, out=np.full_like(m0, np.inf), where=m0 * m2 > 0))
        shares = {
            name: total(own[:, 0], for_ranges) / np.maximum(m0, 1e-300) for name, own in by_system.items()
        }
        deviation = np.sqrt(total(moments[:, 0], wetting.deviation_factor(depth)))
        return deviation, np.sqrt(m0), period, shares, head

    def relative_depth(self, head_deviation: Floats) -> Floats:
        """Of each response's place, as `wetting` takes it."""
        return self._terms[2] / np.maximum(head_deviation, 1e-15)

    @property
    def per_head(self) -> Floats:
        return self._terms[1]

    @property
    def squares(self) -> Floats:
        """|linear|^2, their cross term and |head|^2, by (term, response, FREQUENCIES, HEADINGS)."""
        return self._terms[0][: 3 * len(self.per_head)].reshape(3, -1, len(FREQUENCIES), len(HEADINGS))

    def _assumed_headings(self) -> list[tuple[float, float]]:
        given = [(entry.heading, entry.share) for entry in self._vessel.design.relative_headings]
        assert self._vessel.mooring is not None
        return given or (_WEATHERVANING if self._vessel.mooring.kind == "turret" else _ALL_ROUND)

    @cached_property
    def _integrals(self) -> SeaIntegrals:
        return SeaIntegrals(self._terms[0])

    @cached_property
    def _terms(self) -> tuple[Floats, Floats, Floats]:
        """The densities of m0 and m2; each response's stress per m of head; and its depth."""
        vessel, raos = self._vessel, self.raos.on_grid(FREQUENCIES, HEADINGS)
        transfers = [sensor_transfer(vessel, raos, name) for name in self.channels]
        transfers += [hot_spot_transfer(vessel, raos, name, self._condition) for name in self.hot_spots]
        per_head = np.array([transfer.per_head for transfer in transfers])
        depth = np.array([transfer.depth for transfer in transfers])
        grid = (len(transfers), len(FREQUENCIES), len(HEADINGS))
        linear = np.array([transfer.linear for transfer in transfers]).reshape(grid)
        head = np.array([transfer.head for transfer in transfers]).reshape(grid)
        m0 = np.concatenate([np.abs(linear) ** 2, (linear * head.conj()).real, np.abs(head) ** 2])
        return np.concatenate([m0, m0 * FREQUENCIES[:, None] ** 2]), per_head, depth


def towards(system: WaveSystem, row: Integers, heading: Floats, assumed: Floats) -> Floats:
    """The system's relative heading in each case."""
    own = relative_heading(system.coming_from[row], heading)
    return np.nan_to_num(np.where(np.isnan(assumed), own, assumed))

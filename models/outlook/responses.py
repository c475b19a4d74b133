"""How large each response gets in a sea state, by the spectral method."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd

from analysis.arrays import Floats, Integers
from analysis.waves.sea_table import FREQUENCIES, HEADINGS
from models.climate.integrals import SeaIntegrals
from models.climate.sea_states import wave_systems
from models.design.roll import RollDamping
from models.design.short_term import towards
from models.design.vessel_model import VesselModel
from models.loads import wetting
from models.loads.transfer import Transfer, hot_spot_transfer, sensor_transfer
from models.rao.raos import MOTIONS

DURATION = 3 * 3600.0  # s, in which a maximum is expected


@dataclass(frozen=True, eq=False)
class Sizes:
    """By (case, response). A row is several cases between two conditions, or where a direction is missing."""

    row: Integers
    share: Floats  # of that row's time
    deviation: Floats
    peak_deviation: Floats  # of the Gaussian response that has the same maximum
    period: Floats  # Tz

    def by_row(self, values: Floats, rows: int) -> Floats:
        total = np.zeros((rows, *values.shape[1:]))
        np.add.at(total, self.row, (self.share * values.T).T)
        return total

    @property
    def maximum(self) -> Floats:
        return _peak_factor(self.period) * self.peak_deviation


@dataclass(frozen=True, eq=False)
class _Condition:
    integrals: SeaIntegrals
    per_head: Floats
    depth: Floats
    dampings: Floats  # of roll; empty if the RAOs' own holds
    roll: SeaIntegrals | None


class ResponseSizes:
    """Responses are the model's channels, then its hot spots, then these weighted sums of channels."""

    def __init__(self, model: VesselModel, sums: Sequence[Mapping[str, float]] = ()) -> None:
        self._model, self._vessel, self._sums = model, model.vessel, sums
        self._condition = cache(self._tabulate)

    def of(self, states: pd.DataFrame, heading: Floats, draft: float) -> Sizes:
        systems, parts = wave_systems(states, self._vessel.waves), []
        shares = self._model.shares(np.array([draft]))[0]
        for (name, model), share in zip(self._model.conditions.items(), shares, strict=True):
            if share == 0:
                continue
            own, (row, part, assumed) = self._condition(name), model.shared_out(systems, heading)
            angles = [towards(system, row, heading[row], assumed) for system in systems]
            moments, roll = (
                np.zeros((len(row), 6 * len(own.depth))),
                np.zeros((len(row), 2 * len(own.dampings))),
            )
            for system, angle in zip(systems, angles, strict=True):
                moments += own.integrals.over(system, row, angle)
                roll += own.roll.over(system, row, angle) if own.roll else 0
            sizes = _sizes(own, *moments.reshape(len(row), 2, 3, -1).transpose(1, 2, 0, 3))
            if own.roll:
                self._damp_roll(sizes, own.dampings, *np.split(roll, 2, axis=1))
            parts.append((row, share * part, *sizes))
        return Sizes(*map(np.concatenate, zip(*parts, strict=True)))

    def _damp_roll(self, sizes: Floats, dampings: Floats, m0: Floats, m2: Floats) -> None:
        """Put in the roll at which amplitude and damping agree (van der Cammen 3.20)."""
        curve = np.array(self._vessel.require_hull().roll_damping_curve).T
        surplus = dampings - np.interp(2 * np.degrees(np.sqrt(m0)), *curve)
        levels = np.arange(len(dampings))
        level = np.array([np.interp(0, rising, levels) for rising in surplus])
        weights = np.maximum(1 - np.abs(level[:, None] - levels), 0)
        m0, m2 = (np.exp((weights * np.log(np.maximum(m, 1e-60))).sum(axis=1)) for m in (m0, m2))
        for channel in self._vessel.channels_of("roll"):
            deviation = np.sqrt(m0) / self._vessel.sensors[channel].to_si
            sizes[:, :, self._model.channels.index(channel)] = deviation, deviation, _period(m0, m2)

    def _tabulate(self, name: str) -> _Condition:
        vessel, own = self._vessel, self._model.conditions[name].raos
        raos = own.on_grid(FREQUENCIES, HEADINGS)
        channels = {channel: sensor_transfer(vessel, raos, channel) for channel in self._model.channels}
        transfers = [*channels.values()]
        transfers += [hot_spot_transfer(vessel, raos, spot, name) for spot in self._model.hot_spots]
        for weights in self._sums:  # a pressure in a sum counts as if it stayed wet
            terms = [
                w * (channels[c].linear + channels[c].per_head * channels[c].head) for c, w in weights.items()
            ]
            transfers.append(Transfer(np.sum(terms, axis=0), np.zeros_like(terms[0])))
        linear, head = np.array([t.linear for t in transfers]), np.array([t.head for t in transfers])
        integrals = _with_m2(np.concatenate([abs(linear) ** 2, (linear * head.conj()).real, abs(head) ** 2]))
        per_head, depth = np.array([(transfer.per_head, transfer.depth) for transfer in transfers]).T
        damping = RollDamping(own, vessel.require_hull().roll_damping_curve)
        if damping.levels == [None]:
            return _Condition(integrals, per_head, depth, np.empty(0), None)
        rolls = [
            damping.raos_at(level).motions[MOTIONS.index("roll")] for level in range(len(damping.levels))
        ]
        return _Condition(integrals, per_head, depth, np.array(damping.levels), _with_m2(np.abs(rolls) ** 2))


def _with_m2(densities: Floats) -> SeaIntegrals:
    return SeaIntegrals(np.concatenate([densities, densities * FREQUENCIES[:, None] ** 2]))


def _sizes(own: _Condition, m0: Floats, m2: Floats) -> Floats:
    """From moments by (linear, cross or head; case; response), as the last three fields of Sizes."""

    def total(moments: Floats, factor: Floats) -> Floats:
        gain = factor * own.per_head
        return np.maximum(moments[0] + 2 * gain * moments[1] + gain**2 * moments[2], 0)

    depth = own.depth / np.sqrt(np.maximum(m0[2], 1e-30))
    # Near the waterline only a part of the highest crest, and of the deepest trough, presses on the side.
    reach = depth / _peak_factor(_period(m0[2], m2[2]))
    crest, trough = np.clip(1 + reach, 0, 1), np.clip(reach, 0, 1)
    peak, period = (
        np.maximum(total(m0, crest), total(m0, trough)),
        _period(total(m0, crest), total(m2, crest)),
    )
    return np.array([np.sqrt(total(m0, wetting.deviation_factor(depth))), np.sqrt(peak), period])


def _period(m0: Floats, m2: Floats) -> Floats:
    """Any will do where there is no response."""
    return 2 * np.pi * np.sqrt(np.divide(m0, m2, out=np.ones_like(m0), where=m0 * m2 > 0))


def _peak_factor(period: Floats) -> Floats:
    """The expected maximum over the deviation (BV NI 638, section 5, 2.2.1)."""
    return np.sqrt(2 * np.log(DURATION / period))

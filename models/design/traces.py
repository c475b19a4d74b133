"""One sea state in time domain, at all sensors and hot spots (van der Cammen 2.8.2)."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import NDArray
from scipy.fft import next_fast_len

from analysis.arrays import Floats, Integers
from analysis.fatigue import _traces
from analysis.fatigue.sn import SNCurve
from analysis.signals.synthesis import Waves
from analysis.waves.sea_table import FREQUENCIES
from models.design.roll import RollDamping
from models.loads.responses import Floating, Load, Response, hot_spot_response, sensor_response
from models.loads.transfer import depth_decay, load_transfer, relative_elevation
from models.rao.raos import Raos
from models.vessel.vessel import Vessel

LOADS = ("vertical_bending", "horizontal_bending", "tank_pressure", "sea_pressure")
_TERMS = {"vertical_bending": 0, "motion": 0, "horizontal_bending": 1, "tank_sideways": 2, "tank_vertical": 3}
_LOAD_OF_TERM = np.eye(len(LOADS))[[0, 1, 2, 2, 3]]
_AT_ONCE = 64  # responses, so that memory does not grow with their number


@dataclass(frozen=True)
class Simulation:
    """How a sea state is simulated. Beyond the first two, other values serve the sensitivity studies."""

    duration: float = 10800.0  # s
    rate: float = 2.0  # Hz
    between_samples: bool = True  # else a peak is its highest sample
    diffraction: bool = True
    spreading: bool = True
    loads: tuple[str, ...] = LOADS
    systems: tuple[str, ...] | None = None  # the names of the wave systems to keep
    roll_amplitude: float | None = None  # degrees; one damping for all sea states


THREE_HOURS = Simulation()


@dataclass(frozen=True, eq=False)
class Statistics:
    """By (case, response), the channels first. Rates are per second."""

    deviation: Floats
    period: Floats  # Tz
    load_rate: Floats  # the sum of range^3
    damage_rate: Floats  # 0 for a channel
    load_shares: Floats | None = None  # of the variance, with a last axis for LOADS


@dataclass(frozen=True, eq=False)
class _Group:
    """Responses that are simulated together, and the traces that they need."""

    responses: slice
    loads: int  # the traces that are loads; the others are heads of sea water
    columns: Integers  # of the table, for each trace
    decay: NDArray[np.float32]  # by (trace, frequency)
    rows: Integers
    factors: Floats
    depths: Floats


class TraceModel:
    """One loading condition. Threads may share it."""

    def __init__(
        self,
        vessel: Vessel,
        condition: str,
        raos: Raos,
        channels: Sequence[str],
        curves: dict[str, SNCurve],
        simulation: Simulation,
    ) -> None:
        self._vessel, self._simulation = vessel, simulation
        floating = Floating(raos.draft, raos.trim, condition)
        responses = [sensor_response(vessel, floating, name) for name in channels]
        responses += [hot_spot_response(vessel, floating, name) for name in curves]
        self._curves = np.array(
            [(3.0, 0.0, 3.0, 0.0)] * len(channels) + [_slopes(c) for c in curves.values()]
        )
        self._columns: dict[Load | tuple[float, float], int] = {}
        self._groups = [
            self._group(responses, slice(first, first + _AT_ONCE))
            for first in range(0, len(responses), _AT_ONCE)
        ]
        curve = vessel.require_hull().roll_damping_curve
        if curve is not None and simulation.roll_amplitude is not None:
            curve = [[0.0, float(np.interp(simulation.roll_amplitude, *np.array(curve).T))]]
        self.roll = RollDamping(raos, curve)
        self._table = cache(self._table_at)
        self._size = next_fast_len(round(simulation.duration * simulation.rate), real=True)

    def simulate(self, energy: Floats, random: np.random.Generator, bins: Floats, weight: float) -> Floats:
        """A row for each response, for `statistics`. Cycles per second are added to `bins` with `weight`."""
        simulation = self._simulation
        waves = Waves.draw(energy, FREQUENCIES, simulation.duration, self._size, random)
        level, share = self.roll.linearised(energy)
        spectra = waves.responses(self._table(level), self._table(level + (share > 0)), share)
        results = np.empty((len(self._curves), _traces.SHARES + len(_LOAD_OF_TERM)))
        for group in self._groups:
            traces = waves.traces(spectra, group.columns, group.decay)
            _traces.count_responses(
                traces[: group.loads], traces[group.loads :], group.rows, group.factors,
                group.depths, self._curves[group.responses], simulation.between_samples,
                results[group.responses], bins[group.responses], weight / simulation.duration,
            )  # fmt: skip
        return results

    def _group(self, every: list[Response], chosen: slice) -> _Group:
        responses, wanted = every[chosen], self._simulation.loads
        rows, factors = np.full((len(responses), 5), -1), np.zeros((len(responses), 5))
        loads: dict[int, int] = {}
        heads: dict[tuple[int, float], int] = {}
        for index, response in enumerate(responses):
            for load, factor in response.factors.items():
                term = _TERMS[load.kind]
                if load.kind == "motion" or LOADS[min(term, 2)] in wanted:
                    rows[index, term] = loads.setdefault(self._column(load), len(loads))
                    factors[index, term] = factor
            if response.place is not None and "sea_pressure" in wanted:
                # Above the waterline nothing decays, so all those places share one trace.
                head = self._column(response.place[:2]), max(response.depth, 0.0)
                rows[index, -1], factors[index, -1] = heads.setdefault(head, len(heads)), response.per_head
        traces = [*((column, 0.0) for column in loads), *heads]
        decay = np.array([depth_decay(FREQUENCIES, depth) for _, depth in traces], np.float32)
        depths = np.array([response.depth for response in responses])
        columns = np.array([column for column, _ in traces], np.int64)
        return _Group(chosen, len(loads), columns, decay, rows, factors, depths)

    def _column(self, key: Load | tuple[float, float]) -> int:
        return self._columns.setdefault(key, len(self._columns))

    def _table_at(self, level: int) -> NDArray[np.complex64]:
        """By (frequency, heading, column)."""
        raos = self.roll.raos_at(level)
        table = np.empty((*raos.motions.shape[1:], len(self._columns)), np.complex64)
        for key, column in self._columns.items():
            if isinstance(key, Load):
                table[..., column] = load_transfer(self._vessel, raos, key)
            else:
                table[..., column] = relative_elevation(raos, (*key, 0.0), self._simulation.diffraction)
        return table


def statistics(results: Floats, duration: float) -> Statistics:
    """From the results of `TraceModel.simulate`, stacked."""
    with np.errstate(divide="ignore"):
        period = duration / results[..., _traces.CROSSINGS]
    return Statistics(
        np.sqrt(results[..., _traces.VARIANCE]),
        period,
        results[..., _traces.RANGE3] / duration,
        results[..., _traces.DAMAGE] / duration,
        results[..., _traces.SHARES :] @ _LOAD_OF_TERM,
    )


def _slopes(curve: SNCurve) -> tuple[float, float, float, float]:
    (*_, m1, log_a1), (*_, m2, log_a2) = curve.segments[0], curve.segments[-1]
    return m1, 10.0**-log_a1, m2, 10.0**-log_a2

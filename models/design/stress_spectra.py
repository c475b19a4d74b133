"""The spectra of stress at the hot spots, by wave system, and their damage by any spectral method."""

from collections.abc import Sequence

import numpy as np
from numba import njit

from analysis.arrays import Floats, Integers
from analysis.fatigue.choices import SpectralMethod
from analysis.fatigue.spectral import damage_rate
from analysis.waves.sea_table import FREQUENCIES, heading_cell
from models.climate.systems import MeasuredSystem, heading_shares
from models.design.cases import Cases
from models.design.short_term import ShortTerm, SpectralModel, towards
from models.design.study import Study
from models.loads import wetting
from models.vessel.waves import WaveShape

_WHOLE_SEAS = ("single", "measured")


class StressSpectra:
    """For one run of `Study.spectral` after another. Wetting is made linear just as it is there."""

    def __init__(self, study: Study) -> None:
        self._study, self._conditions = study, list(study.model.conditions.values())
        self._condition = -1
        self._squares = np.empty(0)
        self._spread: dict[WaveShape, Floats] = {}

    def damage_rates(self, methods: Sequence[SpectralMethod], cases: Cases, short: ShortTerm) -> Floats:
        """Per second, by (method, case, hot spot). The cases are of one condition."""
        study, found = self._study, np.zeros((len(methods), len(cases), len(self._study.curves)))
        if not study.systems or not study.curves:
            return found
        model = self._enter(int(cases.condition[0]))
        gains = (wetting.range_factor(model.relative_depth(short.head_deviation)) * model.per_head)[
            :, study.spots
        ]
        seas = []
        for system in study.systems:
            relative = towards(system, cases.row, cases.heading, cases.assumed)
            if isinstance(system, MeasuredSystem):
                seas.append((self._measured(system, cases.row, relative, gains), heading_cell(relative)))
            else:
                seas.append((system.density(cases.row), heading_cell(relative)))
        whole = [system.name in _WHOLE_SEAS for system in study.systems]
        densities = np.empty((len(seas), len(cases), len(FREQUENCIES)))
        for spot, curve in enumerate(study.curves.values()):
            for own, system, (waves, cell) in zip(densities, study.systems, seas, strict=True):
                if isinstance(system, MeasuredSystem):
                    own[:] = waves[spot]
                else:
                    _spectra(self._spread_for(system.shape)[spot], waves, *cell, gains[:, spot].copy(), own)
            for index, method in enumerate(methods):
                found[index, :, spot] = damage_rate(method, curve, FREQUENCIES, densities, whole)
        return found

    def _enter(self, condition: int) -> SpectralModel:
        """Tables are kept for one condition at a time."""
        model = self._conditions[condition]
        if condition != self._condition:
            self._condition, self._spread = condition, {}
            self._squares = np.ascontiguousarray(model.squares[:, self._study.spots].transpose(1, 0, 2, 3))
        return model

    def _spread_for(self, shape: WaveShape) -> Floats:
        """By (hot spot, mean heading, term, frequency)."""
        if shape not in self._spread:
            spread = self._squares @ heading_shares(shape).T
            self._spread[shape] = np.ascontiguousarray(spread.transpose(0, 3, 1, 2))
        return self._spread[shape]

    def _measured(self, system: MeasuredSystem, rows: Integers, relative: Floats, gains: Floats) -> Floats:
        """By (hot spot, case, frequency)."""
        found = np.zeros((len(self._squares), len(rows), len(FREQUENCIES)))
        for case, (row, angle, gain) in enumerate(
            zip(rows.tolist(), relative.tolist(), gains[..., None], strict=True)
        ):
            if system.significant_height[row] > 0:
                linear, cross, head = np.einsum("stfh,fh->tsf", self._squares, system.energy(row, angle))
                found[:, case] = np.maximum(linear + 2 * gain * cross + gain**2 * head, 0)
        return found


@njit(cache=True, nogil=True)
def _spectra(
    spread: Floats, waves: Floats, below: Integers, above: Integers, on: Floats, gains: Floats, found: Floats
) -> None:
    for case in range(len(waves)):
        one, other, up, gain = spread[below[case]], spread[above[case]], on[case], gains[case]
        for i in range(waves.shape[1]):
            first = one[0, i] + gain * (2 * one[1, i] + gain * one[2, i])
            second = other[0, i] + gain * (2 * other[1, i] + gain * other[2, i])
            found[case, i] = waves[case, i] * max(first + up * (second - first), 0.0)

"""A hot spot's stress counted twice more: without vibration, and without slow cycles as well.

Two more histograms would cost far more room, so a count keeps only what a later S-N curve needs: its
cycles in order of size, in groups that each hold an equal share of the sum of range^3.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from analysis.arrays import Floats
from analysis.fatigue.rainflow import close_cycles
from analysis.fatigue.sn import SNCurve
from monitor.stores.contract import Record
from monitor.windows.series import Series, weighted_sum

# Before the names of a count's fields, and the band that it leaves out besides those before it
_COUNTS = {"no_vibration_": "vibration", "wave_": "low"}
DAMAGES = tuple(f"{prefix}damage" for prefix in _COUNTS)  # older records lack them
GROUPS = tuple(f"{prefix}groups" for prefix in _COUNTS)
_EDGES = np.linspace(0, 1, 13)  # of the groups
Fields = tuple[dict[str, float], dict[str, NDArray]]


def band_counts(
    stress: Series, gauges: Sequence[tuple[float, Series, Mapping[str, Floats]]], curve: SNCurve
) -> Fields:
    """`gauges` are the weight, series and bands of each channel whose bands are to be taken out."""
    values, arrays = {}, {}
    for prefix, band in _COUNTS.items():
        terms = [(-weight, replace(series, values=bands[band])) for weight, series, bands in gauges]
        stress = weighted_sum([(1.0, stress), *terms]) or stress
        closed, residue = close_cycles(stress.values)
        halves = np.abs(residue[1:] - residue[:-1])
        ranges = np.sort(np.concatenate([[0.0], closed, closed, halves]))  # of half cycles
        cubes = 0.5 * ranges * ranges * ranges
        values[f"{prefix}damage"] = curve.damage(closed) + curve.damage(halves, 0.5)
        values[f"{prefix}sum_range3"] = float(cubes.sum())
        arrays[f"{prefix}groups"] = _group_ranges(ranges, cubes).astype("<f4")
    return values, arrays


def rescaled_counts(record: Record, curve: SNCurve, factor: float) -> Fields:
    """Those that the record has, for another curve and stress factor."""
    values, arrays = {}, {}
    for prefix in (prefix for prefix in _COUNTS if f"{prefix}groups" in record.arrays):
        ranges = factor * record.arrays[f"{prefix}groups"].astype(float)
        load = factor**3 * record.values[f"{prefix}sum_range3"]
        values[f"{prefix}damage"] = curve.damage(ranges, load / max(len(ranges), 1) / ranges**3)
        values[f"{prefix}sum_range3"], arrays[f"{prefix}groups"] = load, ranges.astype("<f4")
    return values, arrays


def _group_ranges(ranges: Floats, cubes: Floats) -> Floats:
    """The range that gives each group its sum of range^5 too, so slopes of 3 and 5 both lose nothing."""
    third, fifth = cubes.cumsum(), (cubes * ranges * ranges).cumsum()
    if not fifth[-1]:
        return np.empty(0)
    edges = third[-1] * _EDGES
    return np.sqrt(np.diff(np.interp(edges, third, fifth)) / edges[1])

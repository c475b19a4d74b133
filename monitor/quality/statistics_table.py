"""The comparison of sensors on a table of window statistics, where there are no samples to look at."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations
from math import log
from pathlib import Path

import numpy as np
import pandas as pd

from analysis.errors import InputError
from analysis.signals.agreement import DEVIATIONS, Misfit, blame, centre_and_spread
from monitor.formats.options import ReadOptions
from monitor.formats.table import read_number_columns, read_table
from monitor.quality.comparison import gain_reason
from monitor.quality.usual import FEWEST_WINDOWS, WIDEST_SPREAD

_CLOSE_SPREAD = 0.1  # nothing says what the columns measure, so only pairs this close can accuse
_LEAST_GAIN_ERROR = log(1.5)


@dataclass(frozen=True)
class Pair:
    first: str
    second: str
    ratio: float  # the usual one, of the first over the second
    tolerance: float  # a factor either way
    accuses: bool


@dataclass(frozen=True)
class Suspect:
    row: int  # counted from 1
    column: str
    reason: str


def read_statistics(path: Path, names: Sequence[str], options: ReadOptions) -> pd.DataFrame:
    """Without names, every column but the time that has a number in its first rows."""
    if names:
        return read_number_columns(path, names, options)
    table = read_table(path, options)
    numeric = [
        column
        for column in table.columns
        if any(re.fullmatch(r"[-+]?[\d.,]+([eE][-+]?\d+)?", text) for text in column.text[:100].to_pylist())
        and column.name.lower() != "time"
    ]
    return pd.DataFrame({column.title: table.samples(column)[0] for column in numeric})


def find_suspects(table: pd.DataFrame) -> tuple[list[Suspect], list[Pair]]:
    """`table` has a deviation or a range for each window and sensor. Most of its rows must be sound."""
    if table.shape[1] < 2 or len(table) < FEWEST_WINDOWS:
        raise InputError(f"it takes two columns of numbers and {FEWEST_WINDOWS} rows to tell what is usual")
    for name in table:
        if (table[name] < 0).any():
            raise InputError(
                f"column {name} has negative values; give deviations or ranges, or choose with --columns"
            )
    # A dead sensor gives 0. So does a switch that seldom moves, which is no sensor to compare.
    alive = [name for name in table if (table[name] > 0).sum() > table[name].count() / 2]
    logs = np.log(table[alive].clip(lower=1e-6 * table[alive].median(), axis=1))
    pairs, sizes = [], []
    for first, second in combinations(alive, 2):
        ratios = (logs[first] - logs[second]).where((table[first] > 0) | (table[second] > 0))
        if ratios.count() < FEWEST_WINDOWS:
            continue
        centre, spread = centre_and_spread(ratios.dropna().to_numpy())
        if spread <= WIDEST_SPREAD:
            tolerance = float(np.exp(max(_LEAST_GAIN_ERROR, DEVIATIONS * spread)))
            pairs.append(Pair(first, second, float(np.exp(centre)), tolerance, spread <= _CLOSE_SPREAD))
            sizes.append(ratios.to_numpy() - centre)
    suspects = []
    for row, values in enumerate(np.transpose(sizes), 1):
        misfits = [
            Misfit(pair.first, pair.second, float(size), log(pair.tolerance), pair.accuses)
            for pair, size in zip(pairs, values, strict=True)
            if np.isfinite(size)
        ]
        suspects += [Suspect(row, name, gain_reason(name, blamed)) for name, blamed in blame(misfits).items()]
    return suspects, pairs

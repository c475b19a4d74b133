"""Wave tables, variants of the example vessel, and hulls whose responses follow by hand."""

from functools import cache

import numpy as np
import pandas as pd
from scipy.integrate import quad

from models.climate.sea_states import complete
from models.rao.raos import Raos
from monitor.formats.project import read_project
from tests.support.data import EXAMPLE

YEAR = 365.25 * 86400
DECK_MODULUS = 349.8 / (21.2 - 9.887)  # m^3, van der Cammen tables A.4 and A.5


@cache
def example():
    return read_project(EXAMPLE)


def vessel_with(**tables):
    return example().vessel.model_copy(update=tables)


def in_one_condition(name="LC3", **tables):
    condition = example().vessel.loading_conditions[name].model_copy(update={"occurrence": 1.0})
    return vessel_with(loading_conditions={name: condition}, **tables)


def states(**columns):
    """A wave table; `wave_from` stands for the column `from`."""
    size = max(np.size(values) for values in columns.values())
    named = {"from" if name == "wave_from" else name: values for name, values in columns.items()}
    return complete(pd.DataFrame(named, index=range(size)))


def flat_raos(draft=11.42, motions=(0,) * 6, vertical=0, horizontal=0, drift=(0, 0, 0)):
    """The same at every frequency. Each value is a number, or a function of the heading in radians."""
    frequencies, headings = np.array([0.05, 4.0]), np.arange(0.0, 360.0, 5.0)

    def rows(values, kind):
        by_heading = [value(np.radians(headings)) if callable(value) else value for value in values]
        return np.array([np.broadcast_to(row, (2, len(headings))) for row in by_heading], kind)

    bending = (rows([moment] * 2, complex) for moment in (vertical, horizontal))
    return Raos(
        draft, 0.0, (116.0, draft), frequencies, headings, rows(motions, complex),
        np.array([115.25, 187.25]), *bending, rows(drift, float),
    )  # fmt: skip


def pierson_moskowitz(frequency, height, peak_period):
    peak = 2 * np.pi / peak_period
    return 5 / 16 * height**2 * peak**4 / frequency**5 * np.exp(-1.25 * (peak / frequency) ** 4)


def moment(order, height, peak_period):
    """Of Pierson and Moskowitz's spectrum, up to 3 rad/s."""
    return quad(lambda w: w**order * pierson_moskowitz(w, height, peak_period), 0.1, 3)[0]

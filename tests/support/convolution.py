"""A response in the time domain, from a design wave's exported files."""

import numpy as np
import pandas as pd

from models.extremes.responses import response_rao

_FREQUENCIES = np.arange(0.002, 3.2, 0.002)  # not those of the waves


def convolved(folder, stem, vessel, raos, response, condition):
    """At the time 0: each heading's elevation in time, through that heading's impulse response."""
    parts = pd.read_csv(folder / f"{stem}.components.csv").groupby("heading [deg]")
    series = pd.read_csv(folder / f"{stem}.series.csv")
    times, headings = series["time [s]"].to_numpy(), np.unique([0, 180, *parts.groups]).astype(float)
    rao = response_rao(vessel, raos.on_grid(_FREQUENCIES, headings), response, condition).values
    impulses = (np.exp(-1j * np.outer(times, _FREQUENCIES)) @ rao).real * 0.002 / np.pi  # h(-t)
    total = 0.0
    for heading, part in parts:
        frequency, _, amplitude, phase = part.to_numpy().T
        elevation = series["wave [m]"].to_numpy()
        if parts.ngroups > 1:
            elevation = np.cos(np.outer(times, frequency) + np.radians(phase)) @ amplitude
        total += np.trapezoid(impulses[:, np.searchsorted(headings, heading)] * elevation, times)
    return total

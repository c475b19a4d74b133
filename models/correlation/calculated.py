"""Windows that the design model calculates, for a predictor to learn from (van der Cammen 5.4.2)."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from analysis.arrays import Floats
from models.climate.sea_states import significant_height
from models.design.cases import all_cases, with_waves
from models.design.sampling import evenly
from models.design.study import Progress, Study
from models.design.traces import Simulation
from models.design.vessel_model import VesselModel
from models.rao.raos import Raos
from models.vessel.vessel import Vessel

# She keeps within this many degrees of her calculated heading for two thirds of the time (2.4.3).
_HEADING_SCATTER = 15.0
_STEPS = (-1 / 3, 0.0, 1 / 3)  # towards the next condition, as wetting changes too fast to interpolate
_FEWEST = 60  # windows for each condition


def calculated_windows(
    vessel: Vessel, raos: Mapping[str, Raos], climate: pd.DataFrame, progress: Progress
) -> dict[str, Floats]:
    """A table of features, in time domain, with "weight", and "damage:NAME" and "period:NAME" of hot spots.

    Storms are picked more often than they occur, and weigh less for it. Rows are in the order of time if
    the climate has one, and else shuffled. All drafts are equally likely.
    """
    model, climate, random = VesselModel(vessel, raos), with_waves(climate), np.random.default_rng(0)
    every, names = all_cases(model, climate), list(model.conditions)
    drafts, trims = np.array([(raos[name].draft, raos[name].trim) for name in names]).T
    height, numbers = significant_height(climate)[every.row], np.arange(len(names))
    weight = every.weight / np.bincount(every.condition, every.weight)[every.condition]
    importance = weight * (1 + height**3 / (np.average(height**3, weights=weight) or 1))
    expected = max(vessel.design.simulations, _FEWEST * len(names)) * importance / importance.sum()
    order = np.lexsort((height, every.condition))
    chosen = order[evenly(expected[order], random)]
    cases = replace(every.take(chosen), weight=weight[chosen] / expected[chosen])
    if vessel.mooring is not None and vessel.mooring.kind == "turret":
        cases = replace(cases, heading=cases.heading + random.normal(0, _HEADING_SCATTER, len(cases)))
    steps, done = np.arange(len(cases)) % len(_STEPS), 0
    table = np.empty((4, len(cases), len(model.channels) + len(model.hot_spots)))
    simulation = Simulation(duration=max(60.0 * vessel.monitor.window_minutes, 600.0))
    for index, step in enumerate(_STEPS):
        lying = zip(names, *(np.interp(numbers + step, numbers, own) for own in (drafts, trims)), strict=True)
        shifted = {name: replace(raos[name], draft=draft, trim=trim) for name, draft, trim in lying}
        rows, study = np.flatnonzero(steps == index), Study(VesselModel(vessel, shifted), climate)
        for batch in study.simulated(cases.take(rows), rows, simulation, 0):
            found = batch.statistics
            table[:, rows[batch.at]] = found.load_rate, found.deviation, found.period, found.damage_rate
            done += len(found.period)
            progress(done / len(cases))
    load, deviation, period, damage = table.transpose(0, 2, 1)
    period[~np.isfinite(period)] = 0.0  # nothing moves
    place = cases.condition + np.array(_STEPS)[steps]
    columns = {"weight": cases.weight / cases.weight.mean()}
    columns |= {"draft": np.interp(place, numbers, drafts), "trim": np.interp(place, numbers, trims)}
    for index, name in enumerate(model.channels):
        own = {"load": load, "deviation": deviation, "tz": period}
        columns |= {f"{key}:{name}": values[index] for key, values in own.items()}
    for index, name in enumerate(model.hot_spots, len(model.channels)):
        columns |= {f"damage:{name}": damage[index], f"period:{name}": period[index]}
    order = np.argsort(cases.row, kind="stable") if "time" in climate else random.permutation(len(cases))
    return {key: values[order] for key, values in columns.items()}

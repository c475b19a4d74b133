"""The wave buoy on the simulated example vessel in NORA10 weather.

python benchmarks/wave_buoy.py NORA10_FILE [--years 1968 1969] [--windows N] [--case NAME]

Half hours are drawn at random, simulated, and put through the checks and statistics of a window. The
estimator has the design's RAOs and no wave data. Its settings were chosen on 1958 to 1960, which
therefore prove nothing. Every window counts, flagged or not.
"""

import argparse
import os
import time
from collections.abc import Iterator
from dataclasses import asdict, dataclass, replace
from pathlib import Path

os.environ.setdefault("OMP_NUM_THREADS", "1")

import numpy as np
import pandas as pd

from analysis.signals.statistics import compass_difference
from models.buoy.estimate import WaveBuoy
from models.climate.sea_states import dominant_system, significant_height
from models.climate.timeline import states_at
from models.heading.equilibrium import relative_heading
from models.rao.raos import RESPONSES, Raos
from models.simulation.ship import SEGMENT, Differences, SimulatedShip
from models.vessel.waves import Waves, WaveShape
from monitor.buoy.observations import buoy_channels, observation
from monitor.formats.project import Project, read_project
from monitor.formats.wave_file import read_wave_file
from monitor.samples.block import SECOND, Block
from monitor.stores.contract import Record
from monitor.windows.results import WindowAnalysis

EXAMPLE = Path(__file__).resolve().parents[1] / "hullwatch" / "example" / "vessel.toml"
RATE = 2
OTHER_SHAPES = Waves(
    sea=WaveShape(gamma=3.3, spreading=6.0), swell=WaveShape(gamma=2.0, spreading=10.0)
)  # the estimator takes gamma 1.5 with cos^2, and a long-crested swell of gamma 4


@dataclass(frozen=True)
class Case:
    rao_error: float = (
        0.0  # the simulator's: bending 1 + e, motions 1 + e/2, pressure 1 - e/2, periods 1 + e/4
    )
    gain: float = 1.0  # on every channel's wave response, so that no error offsets another
    ripple: float = 0.0  # RMS of a random error in each RAO, which varies with frequency and heading
    shapes: Waves | None = None
    spread_moored: bool = False
    windows: int = 150


CASES = {
    "simulator": Case(0.1, windows=500),
    "motions+10": Case(0.2),
    "motions-10": Case(-0.2),
    "all+10": Case(gain=1.1),
    "all-10": Case(gain=0.9),
    "ripple": Case(0.1, ripple=0.1, shapes=OTHER_SHAPES),
    "spread": Case(0.1, spread_moored=True),
}


def rippled(raos: Raos, size: float, seed: int) -> Raos:
    random, changed = np.random.default_rng(seed), {}
    for name in RESPONSES:
        values = getattr(raos, name)
        shape = (6, len(values), 1, 1)
        along = random.normal(0, 10, shape) * raos.frequencies[:, None]
        around = random.normal(0, 2, shape) * np.radians(raos.headings)
        error = np.cos(along + around + random.uniform(0, 2 * np.pi, shape)).sum(axis=0)
        changed[name] = values * (1 + size * error / np.sqrt(np.mean(error**2, axis=(1, 2), keepdims=True)))
    return replace(raos, **changed)


def project_of(case: Case) -> Project:
    project, changes = read_project(EXAMPLE), {"hot_spots": {}}
    if case.spread_moored:
        changes["mooring"] = type(project.vessel.mooring)(kind="spread", heading=315.0)
    return replace(project, vessel=project.vessel.model_copy(update=changes))


def windows(case: Case, weather: pd.DataFrame, count: int, seed: int) -> Iterator[tuple[dict, list[Record]]]:
    """The truth, and the window's records."""
    project = project_of(case)
    vessel = project.vessel.model_copy(update={"waves": case.shapes or project.vessel.waves})
    raos = {name: rippled(own, case.ripple, seed) for name, own in project.raos.items()}
    ship = SimulatedShip(vessel, raos, weather, Differences(case.rao_error), rate=RATE, seed=seed)
    analysis = WindowAnalysis(vessel)
    first, last = (int(weather["time"].iloc[i].timestamp()) // SEGMENT for i in (0, -1))
    for index in np.sort(
        first + np.random.default_rng(seed).choice(last - first, count, replace=False)
    ).tolist():
        start, values = index * SEGMENT * SECOND, ship.segment(index)
        waving = values[:-1]  # all but the compass
        waving += (case.gain - 1) * (waving - np.median(waving, axis=1, keepdims=True))
        records = analysis.records([Block(start, RATE, ship.channels, values, True)], start)
        state = states_at(weather, np.array([start + SEGMENT * SECOND // 2]), 3)
        period, coming_from = dominant_system(state, vessel.waves)
        truth = {"true_hs": significant_height(state)[0], "true_tp": period[0], "total_tp": state["tp"][0]}
        heading = records[0].values.get("heading", np.nan)
        yield truth | {"true_relative": relative_heading(coming_from, heading)[0]}, records


def estimates(project: Project, simulated: list[tuple[dict, list[Record]]], asked: list[str]) -> pd.DataFrame:
    buoy, channels, rows = WaveBuoy(project.require_model()), buoy_channels(project, asked), []
    for truth, (window, *records) in simulated:
        seen = observation(project.vessel, window, records, channels)
        rows.append(truth | ({} if seen is None else asdict(buoy.estimate(seen))))
    return pd.DataFrame(rows)


def figures(table: pd.DataFrame) -> dict[str, float]:
    """Over the windows whose sea has its peak above 8 s, but for the last three."""
    table = table.assign(error=(table["hs"] / table["true_hs"] - 1).fillna(-1.0), flagged=table["flag"] != 0)
    long, short = table[table["total_tp"] > 8], table[table["total_tp"] <= 8]
    angle = np.abs(long["off_bow"] - np.abs(compass_difference(long["true_relative"], 180)))
    sided = long[(np.abs(long["starboard"] - 0.5) >= 0.45) & (np.abs(long["off_bow"] - 90) < 75)]

    def rms(errors: pd.Series) -> float:
        return 100 * float(np.sqrt((errors**2).mean()))

    return {
        "windows": len(long),
        "none": long["hs"].isna().sum(),
        "Hs RMS %": rms(long["error"]),
        "bias %": 100 * long["error"].mean(),
        "covered %": 100 * long["true_hs"].between(long["hs_low"], long["hs_high"]).mean(),
        "Tp RMS %": rms(long["tp"] / long["true_tp"] - 1),
        "Tp median %": 100 * (long["tp"] / long["true_tp"] - 1).abs().median(),
        "angle RMS": rms(angle) / 100,
        "angle median": angle.median(),
        "side told %": 100 * len(sided) / len(long),
        "side right %": 100 * ((sided["starboard"] > 0.5) == (sided["true_relative"] < 180)).mean(),
        "flagged %": 100 * long["flagged"].mean(),
        "short: RMS %": rms(short["error"]),
        "short: flagged %": 100 * short["flagged"].mean(),
        "all unflagged: RMS %": rms(table["error"][~table["flagged"]]),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("hindcast", type=Path)
    parser.add_argument("--years", type=int, nargs=2, default=(1968, 1969))
    parser.add_argument("--windows", type=int)
    parser.add_argument("--case", choices=CASES, action="append")
    parser.add_argument("--seed", type=int, default=7)
    options = parser.parse_args()
    weather = read_wave_file(options.hindcast)
    weather, results = weather[weather["time"].dt.year.between(*options.years)].reset_index(drop=True), {}
    for name in options.case or CASES:
        simulated = list(windows(CASES[name], weather, options.windows or CASES[name].windows, options.seed))
        for title, asked in (("all", []), ("motions", ["motions"])):
            began = time.process_time()
            results[name, title] = figures(estimates(project_of(CASES[name]), simulated, asked))
            results[name, title]["ms a window"] = 1000 * (time.process_time() - began) / len(simulated)
    print(pd.DataFrame(results).round(1).to_string())


if __name__ == "__main__":
    main()

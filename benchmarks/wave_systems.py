"""The climate of wave systems: what each step does to the damage, and ICA's speed beside simulation.

python benchmarks/wave_systems.py steps FILE...
python benchmarks/wave_systems.py speed SPECTRA
"""

import argparse
import os
import resource
import time
from pathlib import Path

os.environ.setdefault("OMP_NUM_THREADS", "1")

import numpy as np
import pandas as pd

from analysis.waves.sea_table import FREQUENCIES, HEADINGS
from models.climate.systems import WaveSystem
from models.design.cases import Cases, all_cases
from models.design.study import Study
from models.design.traces import THREE_HOURS
from models.design.vessel_model import VesselModel
from models.loads.transfer import hot_spot_transfer
from models.wave_systems.bins import WaveBins
from models.wave_systems.climate import SiteClimate
from models.wave_systems.fatigue import fatigue, over_combinations, over_records
from models.wave_systems.frames import frames
from models.wave_systems.joint import MOST_COMBINATIONS, Combinations, Sampling
from models.wave_systems.responses import Addition, Damage, HotSpot
from models.wave_systems.seas import SHAPES
from monitor.formats.climate_source import ClimateSource
from monitor.formats.options import read_options
from monitor.formats.project import read_project

EXAMPLE = read_project(Path(__file__).resolve().parents[1] / "hullwatch" / "example" / "vessel.toml")
HEADING, CONDITION = 225.0, "LC5"
SPREAD = EXAMPLE.vessel.mooring.model_copy(update={"kind": "spread", "heading": HEADING})
FINE = WaveBins(0.25, 1.2**0.25, 11.25)  # half the report's widths
LEAST = 1_900_000  # combinations


def records(file: str) -> pd.DataFrame:
    options = read_options([] if file.endswith(".txt") else ["spectra=partition"], None)
    return ClimateSource("hindcast", file, options=options).sea_states(3.0)


def steps(file: str, bins: WaveBins) -> None:
    site = SiteClimate(records(file), EXAMPLE.vessel.waves, bins)
    for name, mooring in (("turret", EXAMPLE.vessel.mooring), (f"heading {HEADING:g}", SPREAD)):
        model, began = (
            VesselModel(EXAMPLE.vessel.model_copy(update={"mooring": mooring}), EXAMPLE.raos),
            time.process_time(),
        )
        spots = fatigue(model, site, model.hot_spots, None, Addition(), Sampling(MOST_COMBINATIONS, 0))
        effects = pd.DataFrame({spot: found["effects"] for spot, found in spots.items()})
        error = max(max(found["sampling_error"].values()) for found in spots.values())
        print(
            f"{Path(file).name}, {name}: {len(site.weight):,} records, {len(spots)} hot spots, "
            f"sampling error up to {error:.2%}, {time.process_time() - began:.0f} s"
        )
        table = {"deck": effects["deck"], "least": effects.min(axis=1), "most": effects.max(axis=1)}
        print(pd.DataFrame(table).T.round(3), flush=True)


def by_ica(
    model: VesselModel, states: pd.DataFrame, most: int | None
) -> tuple[SiteClimate, Combinations, list[Damage]]:
    """All of section 6.1, from the records to the sum over every combination of three systems under H1."""
    site = SiteClimate(states, model.vessel.waves, FINE)
    (frame,) = frames(model, site, all_cases(model, site.states))
    raos, placed = model.conditions[CONDITION].raos.on_grid(FREQUENCIES, HEADINGS), []
    for name in model.hot_spots:
        curve = model.vessel.curve_of(name)
        assert len(curve.segments) == 2
        spot = HotSpot(hot_spot_transfer(model.vessel, raos, name, CONDITION), model.vessel.waves)
        placed.append(over_records(spot, frame, curve, Addition())[1])
    combinations = Combinations(site.binned, "two_swells_and_wind_sea", "h1")
    over_combinations(placed, combinations, Sampling(most, 0))
    return site, combinations, placed


def simulated(model: VesselModel, site: SiteClimate, rows: np.ndarray) -> tuple[np.ndarray, float]:
    """Damage per second by (combination, hot spot), as `hullwatch design` counts it; and the CPU time."""
    seas, study, ones = site.binned.means.take(rows), Study(model, site.states), np.ones(len(rows))
    study.systems = [
        WaveSystem(
            name, getattr(model.vessel.waves, name), seas.height[:, role] * (seas.shape[:, role] == shape),
            seas.period[:, role], seas.period[:, role], seas.direction[:, role], ones,
        )
        for role in range(3)
        for shape, name in enumerate(SHAPES[:2])
    ]  # fmt: skip
    each, began = np.arange(len(rows)), time.process_time()
    cases = Cases(each, 0 * each, ones, HEADING * ones, np.nan * ones)
    rates = [
        batch.statistics.damage_rate for batch in study.simulated(cases, each, THREE_HOURS, 0, workers=1)
    ]
    return np.concatenate(rates), time.process_time() - began


def speed(file: str, sample: int = 1000, few: int = 50) -> None:
    states, vessel = records(file), EXAMPLE.vessel
    for names in (["deck"], EXAMPLE.require_model().hot_spots):
        changes = {
            "sensors": {},
            "mooring": SPREAD,
            "hull": vessel.require_hull().model_copy(update={"roll_damping_curve": None}),
            "hot_spots": {name: vessel.hot_spots[name] for name in names},
            "loading_conditions": {CONDITION: vessel.loading_conditions[CONDITION]},
        }
        model = VesselModel(vessel.model_copy(update=changes), EXAMPLE.raos)
        by_ica(model, states, 1000)  # loads the kernels
        began = time.process_time()
        site, combinations, placed = by_ica(model, states, None)
        seconds = time.process_time() - began
        if combinations.count < LEAST:
            raise SystemExit(f"{file} gives only {combinations.count:,} combinations")
        rows, share = (
            part[:sample] for part in next(combinations.sample(5 * sample, np.random.default_rng(0)))
        )
        simulated(model, site, rows[:few])
        (_, setting_up), (counted, longer) = simulated(model, site, rows[:few]), simulated(model, site, rows)
        each = (longer - setting_up) / (len(rows) - few)
        ratios = np.array([share @ spot.rate(rows) for spot in placed]) / (share @ counted)
        count, memory = combinations.count, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
        print(f"{count:,} combinations of three systems, two slopes, {len(names)} hot spot(s)")
        print(f"  ICA, from the records on  {seconds:.2f} s of CPU; peak memory so far {memory:.0f} MB")
        print(f"  Time domain               {1000 * each:.2f} ms each, so {each * count:,.0f} s")
        print(f"  Speed over its            {each * count / seconds:,.0f} times")
        listed = ", ".join(f"{name} {ratio:.2f}" for name, ratio in zip(names, ratios, strict=True))
        print(f"  Damage over its, in {len(rows):,} combinations: {listed}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("what", choices=["steps", "speed"])
    parser.add_argument("files", nargs="+", help="a NORA10 text file, or directional spectra to partition")
    parser.add_argument("--fine", action="store_true", help="for the steps, bins of half the width")
    arguments = parser.parse_args()
    for file in arguments.files:
        if arguments.what == "speed":
            speed(file)
        else:
            steps(file, FINE if arguments.fine else WaveBins())


if __name__ == "__main__":
    main()

"""The quality checks on a simulated year of the example vessel with injected faults.

python benchmarks/quality.py [--seed N] [--days N] [--data DIR]

The samples go through the store and the pipeline. The truth is counted from the same samples without
the faults, and meets no check. Seed 1 was used to set the checks' limits, so it proves nothing.
"""

import argparse
import os
import tempfile
import time
from collections import defaultdict
from dataclasses import replace
from functools import lru_cache
from pathlib import Path

os.environ.setdefault("OMP_NUM_THREADS", "1")

import numpy as np
import pandas as pd

from analysis.fatigue.tally import Tally
from models.climate.sea_states import significant_height
from models.simulation.faults import KINDS, draw_faults, inject
from models.simulation.impacts import with_impacts
from models.simulation.ship import SEGMENT, Differences, SimulatedShip
from models.simulation.weather import simulated_weather
from monitor.formats.project import Project, read_project
from monitor.ledger.design_file import ensure_design
from monitor.ledger.totals import read_totals
from monitor.ledger.training import train_vessel
from monitor.ledger.verdicts import availability
from monitor.ledger.virtual_sensors import write_virtual_sensors
from monitor.quality.findings import Verdict
from monitor.samples.block import SECOND, Block
from monitor.service.catch_up import catch_up
from monitor.service.folder import DataFolder
from monitor.service.intake import take_blocks, take_sea_states
from monitor.windows.series import assemble
from monitor.windows.stress import Stresses

EXAMPLE = Path(__file__).resolve().parents[1] / "hullwatch" / "example" / "vessel.toml"
HOT_SPOTS = ("deck", "L34", "L26")  # at the deck, in the splash zone, and near the bilge
START = pd.Timestamp("2025-01-01", tz="UTC")
RATE = 2
FAULTS_A_YEAR = 40  # of each kind
STORMS, STORM_REACH, STORMS_APART = 20, 6, 96  # the last two in windows from a storm's peak
# The verdict that it takes to count as caught. A repair of something else in the window does not count.
NEEDED = dict.fromkeys(KINDS, Verdict.REJECTED) | dict.fromkeys(("gap", "drift"), Verdict.NOTED)
NEEDED |= dict.fromkeys(("clock", "frozen", "spike", "step"), Verdict.REPAIRED)


def subset() -> Project:
    project = read_project(EXAMPLE)
    spots = {name: project.vessel.hot_spots[name] for name in HOT_SPOTS}
    return replace(project, vessel=project.vessel.model_copy(update={"hot_spots": spots}))


def simulate(
    folder: DataFolder, project: Project, days: int, seed: int
) -> tuple[pd.DataFrame, dict[str, float], dict[str, float]]:
    """Into the store. Gives each window's Hs and its fault in each channel, the true damage, and the
    damage of the faulty samples as they are."""
    vessel, end = project.vessel, START + pd.Timedelta(days=days)
    weather = simulated_weather(START, end, seed)
    ship = SimulatedShip(vessel, project.raos, weather, Differences(), rate=RATE, seed=seed)
    take_sea_states(folder, vessel, weather)
    sensors = {name: sensor for name, sensor in vessel.sensors.items() if sensor.kind != "heading"}
    faults = draw_faults(sensors, START.timestamp(), end.timestamp(), round(FAULTS_A_YEAR * days / 365), seed)
    stresses, tallies, rows, blocks = Stresses(vessel), defaultdict(list), [], []
    heights, curves = significant_height(weather), {name: vessel.curve_of(name) for name in HOT_SPOTS}

    @lru_cache(maxsize=64)
    def sound(index: int) -> np.ndarray:
        height = heights[int(index * SEGMENT - START.timestamp()) // 3600]
        random = np.random.default_rng([seed, index, 13])
        return with_impacts(vessel, ship.channels, ship.segment(index), RATE, height, random).round(3)

    for count, index in enumerate(range(int(START.timestamp()) // SEGMENT, int(end.timestamp()) // SEGMENT)):
        start, times = index * SEGMENT * SECOND, index * SEGMENT + np.arange(SEGMENT * RATE) / RATE
        true = Block(start, RATE, ship.channels, sound(index), simulated=True)
        values, kinds = true.values.copy(), {"hs": heights[count // 2]}
        for row, channel in enumerate(ship.channels):
            own = [f for f in faults if f.channel == channel and f.start <= times[-1]]
            own = [f for f in own if f.is_lasting or f.end > times[0]]

            def reading_at(time: float, row: int = row) -> float:
                return sound(int(time) // SEGMENT)[row, int(time % SEGMENT * RATE)]

            own.sort(key=lambda fault: not fault.is_lasting)
            zero = sum(fault.size for fault in own if fault.is_lasting)
            logged, restamped, found = inject(
                own, times, values[row], lambda time, zero=zero: reading_at(time) + zero, seed + row
            )
            values[row], kinds[channel] = logged.round(4), found[0] if found else ""
            blocks += [Block(round(t * SECOND), RATE, (channel,), v[None], True) for t, v in restamped]
        blocks.append(replace(true, values=values))
        for label, block in (("true", true), ("unchecked", blocks[-1])):
            for name, stress in stresses.of(assemble([block], start, vessel.sensors)).items():
                tallies[label, name].append(Tally.of(stress.values, curves[name]))
        rows.append(kinds)
        if count % 48 == 47:
            take_blocks(folder, vessel, blocks)
            blocks = []
    assert all(len(tallies["true", name]) == len(rows) for name in HOT_SPOTS)
    truth, unchecked = (
        {name: Tally.join(tallies[label, name], curve).damage(curve) for name, curve in curves.items()}
        for label in ("true", "unchecked")
    )
    return pd.DataFrame(rows), truth, unchecked


def storm_windows(heights: np.ndarray) -> np.ndarray:
    left, during = heights.copy(), np.zeros(len(heights), bool)
    for _ in range(min(STORMS, len(heights) // (2 * STORMS_APART))):
        peak = int(left.argmax())
        during[max(0, peak - STORM_REACH) : peak + STORM_REACH + 1] = True
        left[max(0, peak - STORMS_APART) : peak + STORMS_APART] = -1
    return during


def outcomes(folder: DataFolder, project: Project, injected: pd.DataFrame) -> pd.DataFrame:
    """A row for each window of each channel."""
    tables = []
    for name, sensor in project.vessel.sensors.items():
        found = availability(folder.journal, project.vessel, name).reset_index(drop=True)
        verdict = found["verdict"].mask(found["missing"] > 1, np.fmax(found["verdict"], Verdict.NOTED))
        columns = {"channel": name, "kind": sensor.kind, "fault": injected[name], "verdict": verdict}
        tables.append(pd.DataFrame(columns).assign(storm=storm_windows(injected["hs"].to_numpy())))
    table = pd.concat(tables)
    return table.assign(caught=table["verdict"] >= table["fault"].map(NEEDED))


def report(table: pd.DataFrame, injected: pd.DataFrame) -> None:
    faulty, sound = table[table["fault"] != ""], table[table["fault"] == ""]
    groups = {"strain": ["strain"], "pressure": ["pressure"], "both": ["strain", "pressure"]}
    groups |= {"motions": ["heave", "roll", "pitch"], "all": list(set(table["kind"]))}
    print(f"| Fault | {' | '.join(groups)} |")
    for fault in (*KINDS, "all"):
        rows = faulty if fault == "all" else faulty[faulty["fault"] == fault]
        shares = (rows["caught"][rows["kind"].isin(kinds)] for kinds in groups.values())
        print(f"| {fault} | {' | '.join(f'{s.mean():.1%} of {len(s):,}' for s in shares)} |")
    for verdict in list(Verdict)[1:]:
        count = (sound["verdict"] == verdict).sum()
        print(f"Sound windows {verdict.word}: {count:,} of {len(sound):,}, {count / len(sound):.3%}")
    storms = sound[sound["storm"]]
    lost, heights = storms[storms["verdict"] == Verdict.REJECTED], injected["hs"]
    print(f"In the worst storms (Hs up to {heights.max():.1f} m): {len(lost)} of {len(storms):,} rejected")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=2026)
    parser.add_argument("--days", type=int, default=365)
    parser.add_argument("--data", type=Path, help="a new folder in which to keep the data")
    options, project, began = parser.parse_args(), subset(), time.process_time()
    vessel = project.vessel
    with tempfile.TemporaryDirectory() as scratch:
        data = options.data or Path(scratch)
        with DataFolder(data, vessel.id, create=True) as folder:
            injected, truth, unchecked = simulate(folder, project, options.days, options.seed)
            injected.to_csv(data / "injected.csv")
            design = ensure_design(data, folder.journal, project, lambda _: None)
            catch_up(folder, project)
            print(f"SIMULATED: {options.days} days, seed {options.seed}")
            report(outcomes(folder, project, injected), injected)
            for label in ("without virtual sensors", "with virtual sensors"):
                if label.startswith("with "):
                    write_virtual_sensors(data, vessel, train_vessel(folder.journal, vessel, HOT_SPOTS))
                    catch_up(folder, project)
                totals = read_totals(folder.journal, vessel, design)
                for name, spot in totals.hotspots.items():
                    measured = spot.sources["measured"].hours / totals.hours
                    share = spot.damage / truth[name]
                    print(f"{name}, {label}: {share:.3f} of the truth, {measured:.1%} measured")
            for name in HOT_SPOTS:
                print(f"{name}, without the checks: {unchecked[name] / truth[name]:.3f} of the truth")
    print(f"{time.process_time() - began:.0f} s of CPU")


if __name__ == "__main__":
    main()

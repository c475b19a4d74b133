"""Does the explanation find a cause that is planted in the simulated example vessel?

python benchmarks/explanation.py NORA10_FILE [--weather balanced|real] [--causes C ...] [--data DIR]

The design is made for the very weather that the unplanted ship meets, and she keeps its loading shares and
headings. Each other ship differs from her in one way. All samples go through the store and the pipeline.

In `real` weather, the hindcast's days as they came, a storm finds her at whatever draft she has then, which
in a few cycles is a true difference from the design. In `balanced` weather it is not: twelve sea states of
those days, evenly spread by height, come round every six hours, so that each condition meets them all.
"""

import argparse
import os
import shutil
import tempfile
from dataclasses import replace
from pathlib import Path

os.environ.setdefault("OMP_NUM_THREADS", "1")

import numpy as np
import pandas as pd

from analysis.fatigue.tally import Tally
from models.climate.sea_states import significant_height
from models.simulation.ship import Differences, SimulatedShip
from monitor.explanation.calculated import calculate, on_windows
from monitor.explanation.comparison import compare, pairs_of
from monitor.explanation.measured import spot_windows
from monitor.explanation.report import HotSpotExplanation, explain
from monitor.formats.project import read_project
from monitor.formats.wave_file import read_wave_file, write_wave_file
from monitor.ledger.design_file import ensure_design
from monitor.samples.block import DAY
from monitor.service.catch_up import catch_up
from monitor.service.folder import DataFolder
from monitor.service.intake import take_blocks, take_sea_states
from monitor.service.simulator import Simulator
from monitor.service.view import View
from monitor.windows.results import HOT_SPOT, window_length
from monitor.windows.series import assemble, cut
from monitor.windows.stress import Stresses

EXAMPLE = Path(__file__).resolve().parents[1] / "hullwatch" / "example"
START = pd.Timestamp("1969-10-02", tz="UTC")  # a loading cycle begins on this day
AS_DESIGNED = Differences(rao_error=0, heading_scatter=0, temperature=0, springing=0)
DEEP = {"LC1": 0.05, "LC2": 0.05, "LC3": 0.05, "LC4": 0.05, "LC5": 0.8}
PLANTED = {
    "nothing": (AS_DESIGNED, None),
    "climate": (replace(AS_DESIGNED, rougher=0.2), None),
    "loading": (AS_DESIGNED, DEEP),
    "heading": (replace(AS_DESIGNED, heading_offset=40), None),
    "model_error": (replace(AS_DESIGNED, rao_error=0.2), None),
    "vibration": (replace(AS_DESIGNED, springing=0.25), None),
    "low_frequency": (replace(AS_DESIGNED, temperature=400), None),
}
FELT = 0.2  # of the design damage; a hot spot that a cause changes by less has no difference to explain
SHOWN = ("deck", "L36", "L30")  # the deck, the waterline, and low on the side


def weather_of(file: Path, days: int, balanced: bool) -> pd.DataFrame:
    states, end = read_wave_file(file), START + pd.Timedelta(days=days)
    states = states[(states["time"] >= START) & (states["time"] < end)].reset_index(drop=True)
    if not balanced:
        return states.assign(time=states["time"] + pd.Timedelta(minutes=90))
    chosen = np.sort(np.argsort(significant_height(states))[(2 * np.arange(12) + 1) * len(states) // 24])
    times = pd.date_range(START + pd.Timedelta(minutes=15), end, freq="30min").as_unit("ns")
    return (
        states.iloc[np.resize(chosen, len(times))].assign(time=times, simulated=True).reset_index(drop=True)
    )


def write_vessel(folder: Path, weather: pd.DataFrame) -> Path:
    folder.mkdir(parents=True, exist_ok=True)
    shutil.copy(EXAMPLE / "raos.npz", folder)
    write_wave_file(folder / "design.csv", weather)
    text = (EXAMPLE / "vessel.toml").read_text()
    (folder / "vessel.toml").write_text(
        text.replace('climate = "northern-north-sea"', 'hindcast = "design.csv"')
    )
    return folder / "vessel.toml"


def monitor(vessel_path: Path, data: Path, weather: pd.DataFrame, cause: str, days: int, seed: int) -> None:
    project, (differences, loading) = read_project(vessel_path), PLANTED[cause]
    vessel = project.vessel
    loading = loading or {name: c.occurrence for name, c in vessel.loading_conditions.items()}
    ship = SimulatedShip(vessel, project.raos, weather, differences, seed=seed, loading=loading)
    simulator, end = Simulator(ship, vessel.monitor.wave_reach_hours), START.value + days * DAY
    with DataFolder(data, vessel.id, create=True) as folder:
        ensure_design(data, folder.journal, project, lambda done: None)
        if folder.journal.span() is None:
            take_sea_states(folder, vessel, simulator.sea_states(START.value, end))
            for day in range(START.value, end, DAY):
                take_blocks(folder, vessel, list(simulator.blocks(day, day + DAY)))
        catch_up(folder, project)


def recounted_vibration(view: View, every: int) -> dict[str, tuple[float, float]]:
    """In one window of `every`: the share from the stored counts, and that lost by filtering the gauges."""
    vessel, stresses = view.vessel, Stresses(view.vessel)
    calculated = calculate(view, view.folder.journal.days())
    length = window_length(vessel)
    counted = dict.fromkeys(vessel.hot_spots, 0.0)
    for start in calculated.starts[::every].tolist():
        blocks = cut(view.folder.store.read_blocks(start, start + length), start, start + length)
        channels = assemble(blocks, start, vessel.sensors)
        quiet = channels | {
            name: replace(
                own, values=own.values - own.transform.bands(*vessel.monitor.wave_band)["vibration"]
            )
            for name, own in channels.items()
            if vessel.sensors[name].kind == "strain"
        }
        for sign, signals in ((1, channels), (-1, quiet)):
            for name, stress in stresses.of(signals).items():
                counted[name] += sign * Tally.of(stress.values, curve := vessel.curve_of(name)).damage(curve)
    found, tables = {}, {name: on_windows(view, calculated.starts, HOT_SPOT, name) for name in counted}
    for name, windows in spot_windows(view, tables, calculated).items():
        damage = windows.damage[::every]
        found[name] = damage @ windows.vibration_share[::every] / damage.sum(), counted[name] / damage.sum()
    return found


def report(found: dict[str, dict[str, HotSpotExplanation]]) -> None:
    difference = {
        cause: {name: spot.damage / spot.design_damage - 1 for name, spot in spots.items()}
        for cause, spots in found.items()
    }
    print(
        f"{'planted':14}{'':5}{'differs':>8}{'share':>7} | parts over the design damage:", *list(PLANTED)[1:]
    )
    for cause, spots in found.items():
        shares = {n: (s.parts.get(cause) or 0.0) / (s.damage - s.design_damage) for n, s in spots.items()}
        felt = [n for n in spots if abs(difference[cause][n] - difference["nothing"][n]) >= FELT]
        for name in dict.fromkeys([*SHOWN, *(name for name in felt if shares[name] < 0.8)]):
            parts = "".join(
                f"{spots[name].parts[key] / spots[name].design_damage:+8.1%}" for key in list(PLANTED)[1:]
            )
            print(f"{cause:14}{name:5}{difference[cause][name]:+8.1%}{shares[name]:7.0%} |{parts}")
        if cause == "nothing":
            residuals = difference[cause].values()
            print(f"    all hot spots: {min(residuals):+.1%} to {max(residuals):+.1%}")
            continue
        low, high = (f(shares[name] for name in felt) for f in (min, max)) if felt else (np.nan, np.nan)
        missed = [f"{name} {shares[name]:.0%}" for name in felt if shares[name] < 0.8]
        print(
            f"    felt at {len(felt)} of {len(spots)}: shares {low:.0%} to {high:.0%}; under 80 %: {missed}"
        )
        for name in (name for name in felt if shares[name] < 0.8):
            own, before = spots[name], found["nothing"][name]
            share = (own.parts[cause] - before.parts[cause]) / (own.damage - before.damage)
            print(f"    {name}: {difference['nothing'][name]:+.1%} unplanted; {share:.0%} of the change")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("hindcast", type=Path)
    parser.add_argument("--weather", choices=("balanced", "real"), default="balanced")
    parser.add_argument("--causes", nargs="*", choices=list(PLANTED)[1:], default=list(PLANTED)[1:])
    parser.add_argument("--days", type=int, default=7)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--data", type=Path, help="keeps the data folders, and uses those that are there")
    options = parser.parse_args()
    weather, found = weather_of(options.hindcast, options.days, options.weather == "balanced"), {}
    with tempfile.TemporaryDirectory() as scratch:
        folder = (options.data or Path(scratch)) / options.weather
        vessel_path = write_vessel(folder, weather)
        for cause in ("nothing", *options.causes):
            monitor(vessel_path, folder / cause, weather, cause, options.days, options.seed)
            with View(vessel_path, folder / cause) as view:
                found[cause] = explain(view).hotspots
                if cause == "vibration":
                    shares = (f"{n} {a:.1%} {b:.1%}" for n, (a, b) in recounted_vibration(view, 7).items())
                    print("vibration: its share of the damage, as stored and recounted:", ", ".join(shares))
                if cause in ("nothing", "model_error"):
                    for name, own in compare(view, pairs_of(view)).channels.items():
                        scores = (f"{key} {s.bias:.3f} (scatter {s.scatter:.2f})" for key, s in own.items())
                        print(f"{cause}: calculated over measured at {name}:", ", ".join(scores))
    report(found)


if __name__ == "__main__":
    main()

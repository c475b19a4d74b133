"""Virtual sensors on a simulated year of the example vessel, and the methods on measured turbine statistics.

python benchmarks/prediction.py ship NORA10_FILE [--data DIR] [--year N] [--seed N]
python benchmarks/prediction.py turbine data_loads_std.csv

The ship logs half an hour for each record of the hindcast, from April to March. Her windows are analysed
as the monitor's are; there are no faults, so the checks between windows are left out. The year from April
1965 with seed 1 served to develop the methods, so it proves nothing.
"""

import argparse
import os
import tempfile
from dataclasses import replace
from datetime import date
from pathlib import Path

os.environ.setdefault("OMP_NUM_THREADS", "1")

import numpy as np
import pandas as pd

from models.climate.sea_states import significant_height
from models.climate.timeline import states_at
from models.correlation.learning import Estimate, Examples, Plan, learn
from models.correlation.selection import Choices
from models.correlation.validation import later_blocks
from models.correlation.virtual_sensor import predict
from models.simulation.ship import SEGMENT, Differences, SimulatedShip
from monitor.formats.climate_source import ClimateSource
from monitor.formats.project import Project, read_project
from monitor.ledger.accounting import DayAccount
from monitor.ledger.journal import Journal
from monitor.ledger.training import Windows, train
from monitor.ledger.virtual_sensors import VirtualSensors
from monitor.samples.block import DAY, SECOND, Block
from monitor.windows.results import CHANNEL, HOT_SPOT, WindowAnalysis

EXAMPLE = Path(__file__).resolve().parents[1] / "hullwatch" / "example" / "vessel.toml"
HOT_SPOTS = ("deck", "L38", "L34", "L26")  # at the deck, above and in the splash zone, and near the bilge
CASES = [("L1", "L3"), ("L1", "P3"), ("L1", "P1"), ("P3", "P1"), ("P3", "P21"), ("P3", "P19"), ("L1", "P21")]
RATE = 2
TURBINE = {  # target: inputs
    "BL3_FlapMom": ["BL1_FlapMom"],
    "TB_ForeAft": ["BL1_FlapMom", "uWind_80m"],
    "TB_SideSide": ["TT_SideSide", "uWind_80m"],
    "TT_ForeAft": ["TB_ForeAft", "uWind_80m", "ActivePower"],
    "LSSDW_My": ["BL1_FlapMom", "BL1_EdgeMom", "uWind_80m"],
}


def example(hindcast: Path) -> Project:
    """Designed for the hindcast's first five years."""
    project = read_project(EXAMPLE)
    climate = {"climate": None, "hindcast": str(hindcast.resolve()), "end": date(1962, 12, 31)}
    changes = {
        "hot_spots": {name: project.vessel.hot_spots[name] for name in HOT_SPOTS},
        "design": project.vessel.design.model_copy(update=climate),
    }
    return replace(project, vessel=project.vessel.model_copy(update=changes))


def seven_cases_only(project: Project) -> Project:
    """It halves the time."""
    sensors = {name: s for name, s in project.vessel.sensors.items() if any(name in case for case in CASES)}
    return replace(project, vessel=project.vessel.model_copy(update={"sensors": sensors, "hot_spots": {}}))


def logged_year(project: Project, options: argparse.Namespace, rao_error: float, folder: Path) -> Journal:
    journal = Journal(folder / f"{options.year}-{options.seed}-{rao_error:g}.sqlite")
    days = pd.date_range(f"{options.year}-04-01", f"{options.year + 1}-03-31").asi8.tolist()
    if not (left := sorted(set(days) - set(journal.days()))):
        return journal
    weather, span = ClimateSource("hindcast", str(options.file)).records(), (days[0], days[-1] + DAY)
    differences, analysis = Differences(rao_error=rao_error), WindowAnalysis(project.vessel)
    ship = SimulatedShip(project.vessel, project.raos, weather, differences, rate=RATE, seed=options.seed)
    without_model = replace(project, raos={})
    for day in left:
        records = []
        for start in range(day, day + DAY, DAY // 8):
            block = Block(start, RATE, ship.channels, ship.segment(start // SECOND // SEGMENT), True)
            records += analysis.records([block], start)
        account = DayAccount(without_model, day, span, records, weather.iloc[:0])
        journal.book(day, account.entries(VirtualSensors(), None), span, {})
    return journal


def outcome(found: Estimate, true: np.ndarray, rows: np.ndarray, height: np.ndarray) -> str:
    """The error of the sum: in all, in the highest 5 % of the seas, and in the lowest 20 %.

    Then the share of the windows within their interval, and the share flagged.
    """
    rows = rows & np.isfinite(true)
    assert np.isfinite(found.value[rows]).all()
    calm, storm = np.quantile(height[rows], [0.2, 0.95])
    classes = (rows, rows & (height >= storm), rows & (height <= calm))
    errors = (f"{found.value[own].sum() / true[own].sum() - 1:+.1%}" for own in classes)
    shares = ((found.low <= true) & (true <= found.high), found.outside)
    return " | ".join([*errors, *(f"{own[rows].mean():.1%}" for own in shares)])


class Blind(Windows):
    """As if one place had never had a gauge."""

    def __init__(self, journal: Journal, project: Project, until: int, place: tuple[str, str]) -> None:
        self._place = place
        super().__init__(journal, project.vessel, until)

    def _columns(self, kind: str, name: str) -> dict[str, np.ndarray]:
        columns = super()._columns(kind, name)
        return (
            {key: values * np.nan for key, values in columns.items()}
            if (kind, name) == self._place
            else columns
        )


def ship(options: argparse.Namespace, folder: Path) -> None:
    project, autumn = example(options.file), pd.Timestamp(f"{options.year}-10-01").value
    vessel, weather = project.vessel, ClimateSource("hindcast", str(options.file)).records()
    channels = [((CHANNEL, target), [channel]) for channel, target in CASES]
    channels += [((CHANNEL, "P3"), ["L1", "L2"])]  # the two sides tell where the waves come from
    spots = [((HOT_SPOT, name), []) for name in HOT_SPOTS] + [((HOT_SPOT, "L26"), ["pitch", "roll"])]
    studies = [
        ("Calculated only; her RAOs are 10 % off; the year", 0.1, "design"),
        (
            "Calculated, and corrected by her other gauges in summer; RAOs 10 % off; the winter",
            0.1,
            "corrected",
        ),
        ("Measured in summer; RAOs 10 % off; the winter", 0.1, "measured"),
        ("Calculated only; her RAOs are the model's; the year", 0.0, "design"),
    ]
    print(f"SIMULATED: April {options.year} to March {options.year + 1}, seed {options.seed}")
    for title, error, source in studies:
        journal = logged_year(project if error else seven_cases_only(project), options, error, folder)
        year, summer = Windows(journal, vessel), Windows(journal, vessel, autumn)
        rows = year.starts >= (year.starts[0] if source == "design" else autumn)
        height = significant_height(states_at(weather, year.starts + SEGMENT * SECOND // 2, 3.0))
        print(
            f"\n{title}\n| Target | From | Method | Sum | Storms | Calms | Coverage | Flagged |", flush=True
        )
        for place, inputs in channels + spots if error else channels[: len(CASES)]:
            seen = Blind(journal, project, autumn, place) if source == "corrected" else summer
            sensors = train(seen, vessel, {place: Choices(inputs, source=source)}, project).of(*place)
            curve = vessel.curve_of(place[1]) if place[0] == HOT_SPOT else None
            if any(sensor.fills_gaps for sensor in sensors):
                found, note = predict(sensors, year.features, curve), ""
            else:
                found, note = sensors[0].estimate(year.features, curve), " (would fill no gap)"
            figures = outcome(found, year.table(*place).value, rows, height)
            print(
                f"| {place[1]} | {' '.join(sensors[0].channels)} | {sensors[0].method}{note} | {figures} |",
                flush=True,
            )


def turbine(title: str, table: pd.DataFrame) -> None:
    """All three see the same rows before each block, and nothing is tuned."""
    from sklearn.ensemble import GradientBoostingRegressor

    print(f"\nMEASURED, {title}: the error in a window, and the sum over the measured one")
    print("| Target | From | Linear | Network | Gradient boosting |")
    for target, names in TURBINE.items():
        inputs, true = table[names].to_numpy(), table[target].to_numpy()
        examples, blocks = Examples(inputs, true, np.ones(len(true))), list(later_blocks(len(true), 20))
        skills = [learn(Plan(method), examples).skill for method in ("linear", "network")]
        cells = [f"{skill.relative_error:.1%}, {skill.sum_ratio:.3f}" for skill in skills]
        trees = (
            GradientBoostingRegressor(random_state=0).fit(inputs[: b.start], true[: b.start]) for b in blocks
        )
        boosted = np.concatenate([own.predict(inputs[b]) for own, b in zip(trees, blocks, strict=True)])
        unseen = true[blocks[0].start :]
        cells.append(
            f"{np.abs(boosted - unseen).sum() / unseen.sum():.1%}, {boosted.sum() / unseen.sum():.3f}"
        )
        print(f"| {target} | {', '.join(names)} | {' | '.join(cells)} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("study", choices=["ship", "turbine"])
    parser.add_argument("file", type=Path)
    parser.add_argument("--year", type=int, default=1968)
    parser.add_argument("--seed", type=int, default=2026)
    parser.add_argument("--data", type=Path, help="a folder in which to keep the ship's windows between runs")
    options = parser.parse_args()
    if options.study == "turbine":
        table = pd.read_csv(options.file)
        turbine(f"all {len(table)} windows", table)
        sound = table[table["BL1_FlapMom"] < 2 * table["BL3_FlapMom"]]
        turbine(f"the {len(sound)} in which blade 1's gauges work", sound)
        return
    with tempfile.TemporaryDirectory() as scratch:
        (folder := options.data or Path(scratch)).mkdir(exist_ok=True)
        ship(options, folder)


if __name__ == "__main__":
    main()

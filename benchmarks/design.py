"""The thesis's case, 1,500 sea states of 3 h on 21 longitudinals, beside plain NumPy and pyLife.

python benchmarks/design.py HINDCAST
"""

import argparse
import os
import resource
import time
from pathlib import Path

os.environ.setdefault("OMP_NUM_THREADS", "1")

import numpy as np
import pandas as pd
from pylife.stress.rainflow import FourPointDetector, LoopValueRecorder

from analysis.constants import YEAR
from analysis.waves.sea_table import FREQUENCIES
from models.design.cases import all_cases
from models.design.short_term import towards
from models.design.study import Study
from models.design.time_domain import time_domain
from models.design.traces import Simulation
from models.design.vessel_model import VesselModel
from models.loads.transfer import hot_spot_transfer
from monitor.formats.climate_source import ClimateSource
from monitor.formats.project import read_project

EXAMPLE = Path(__file__).resolve().parents[1] / "hullwatch" / "example" / "vessel.toml"
CONDITION = "LC5"  # fully loaded, as in the thesis


def fully_loaded() -> VesselModel:
    """At one roll damping and without offloading, so that the plain script does the same sum."""
    project = read_project(EXAMPLE)
    vessel = project.vessel
    changes = {
        "sensors": {},
        "hull": vessel.require_hull().model_copy(update={"roll_damping_curve": None}),
        "design": vessel.design.model_copy(update={"offloadings_per_year": 0.0}),
        "loading_conditions": {CONDITION: vessel.loading_conditions[CONDITION]},
    }
    return VesselModel(vessel.model_copy(update=changes), project.raos)


def plain(
    model: VesselModel, climate: pd.DataFrame, simulation: Simulation
) -> tuple[dict[str, float], float]:
    """Damage per year, and the seconds in its loop over longitudinals; headings and waves come free.

    One inverse FFT for a longitudinal that stays wet or has no stiffener, and two for the others.
    """
    study, cases, random = Study(model, climate), all_cases(model, climate), np.random.default_rng(0)
    raos = model.conditions[CONDITION].raos.on_grid(FREQUENCIES, np.arange(0.0, 360.0, 5.0))
    transfers = {name: hot_spot_transfer(model.vessel, raos, name, CONDITION) for name in study.curves}
    size, step = round(simulation.duration * simulation.rate), 2 * np.pi / simulation.duration
    lines = np.arange(int(FREQUENCIES[0] / step) + 1, int(FREQUENCIES[-1] / step))
    nodes = np.rint((lines * step - FREQUENCIES[0]) / 0.01).astype(int)
    angles = [towards(system, cases.row, cases.heading, cases.assumed) for system in study.systems]
    damage, seconds = dict.fromkeys(transfers, 0.0), 0.0

    def trace(amplitudes: np.ndarray) -> np.ndarray:
        spectrum = np.zeros(size // 2 + 1, complex)
        spectrum[lines] = amplitudes
        return np.fft.irfft(spectrum, size) * (size / 2)

    for case, row in enumerate(cases.row):
        energy = sum(s.energy(row, angle[case]) for s, angle in zip(study.systems, angles, strict=True))
        below = np.cumsum(energy, axis=1)[nodes]
        directions = (below < random.random((len(lines), 1)) * below[:, -1:]).sum(axis=1)
        waves = np.sqrt(2 * below[:, -1] * step) * np.exp(2j * np.pi * random.random(len(lines)))
        began = time.perf_counter()
        for name, transfer in transfers.items():
            linear, head = (waves * part[nodes, directions] for part in (transfer.linear, transfer.head))
            if not transfer.per_head or transfer.depth > 5 * np.linalg.norm(head) / 2**0.5:
                stress = trace(linear + transfer.per_head * head)
            else:
                stress = trace(linear) + transfer.per_head * np.maximum(transfer.depth + trace(head), 0)
            counter = FourPointDetector(recorder=LoopValueRecorder()).process(stress)
            closed = np.abs(counter.recorder.values_to - counter.recorder.values_from)
            curve = study.curves[name]
            counted = curve.damage(closed) + curve.damage(np.abs(np.diff(counter.residuals)), 0.5)
            damage[name] += YEAR * cases.weight[case] * counted / simulation.duration
        seconds += time.perf_counter() - began
    return damage, seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("hindcast", help="with at least ten times the sea states")
    parser.add_argument("--states", type=int, default=1500)
    parser.add_argument("--rate", type=float, default=Simulation().rate)
    arguments = parser.parse_args()
    states = ClimateSource("hindcast", arguments.hindcast).sea_states(3.0)
    simulation = Simulation(rate=arguments.rate)

    def ours(count: int) -> tuple[dict[str, float], float]:
        began = time.perf_counter()
        result = time_domain(fully_loaded(), states.iloc[:count], simulation=simulation)
        return result.damage_per_year, time.perf_counter() - began

    ours(50)  # compiles the kernels
    (damage, seconds), (_, longer) = ours(arguments.states), ours(10 * arguments.states)
    memory = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    first = states.iloc[: arguments.states].assign(weight=1 / arguments.states)
    expected, their_seconds = plain(fully_loaded(), first, simulation)
    ratios = [damage[name] / expected[name] for name in damage]
    print(f"{arguments.states} sea states, {len(damage)} longitudinals, 3 h at {simulation.rate:g} Hz")
    print(f"NumPy and pyLife          {their_seconds:6.1f} s")
    print(f"Hullwatch                 {seconds:6.1f} s, {their_seconds / seconds:.1f} times as fast")
    print(f"Ten times the sea states  {longer:6.1f} s, {longer / seconds:.1f} times as long, {memory:.0f} MB")
    print(f"Damage over the peer's    {min(ratios):.3f} to {max(ratios):.3f}")


if __name__ == "__main__":
    main()

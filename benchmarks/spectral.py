"""The spectral methods and ICA beside FLife, and beside rainflow on simulated stress.

python benchmarks/spectral.py flife               agreement and speed
python benchmarks/spectral.py shapes              the four shape formulas
python benchmarks/spectral.py deck FILE...        the example's deck over wave data; spectra are partitioned
"""

import argparse
import os
import time
from collections.abc import Sequence
from pathlib import Path

os.environ.setdefault("OMP_NUM_THREADS", "1")

import numpy as np

from analysis.fatigue.curves import sn_curve
from analysis.fatigue.rainflow import count_cycles
from analysis.fatigue.segmented import SegmentedCurve
from analysis.fatigue.shapes import SHAPES
from analysis.fatigue.spectral import spectral_damage
from analysis.waves.sea_table import FREQUENCIES
from analysis.waves.spectra import jonswap

EXAMPLE = Path(__file__).resolve().parents[1] / "hullwatch" / "example" / "vessel.toml"
SINGLE_SLOPE = "dnv-c203-2016-free-corrosion-d"


def counted_ranges(frequencies: np.ndarray, density: np.ndarray, size: int, seed: int) -> tuple:
    """Ranges, and their counts per second, of one trace with four samples to its shortest wave."""
    step = np.pi / (2 * frequencies[-1])
    lines = 2 * np.pi * np.fft.rfftfreq(size, step)
    amplitudes = np.sqrt(2 * np.interp(lines, frequencies, density, 0, 0) * lines[1])
    phases = np.exp(2j * np.pi * np.random.default_rng(seed).random(len(lines)))
    trace = np.fft.irfft(amplitudes * phases) * size / 2
    at = 1 + np.flatnonzero(np.diff(trace)[:-1] * np.diff(trace)[1:] < 0)
    before, top, after = trace[at - 1], trace[at], trace[at + 1]
    cycles = count_cycles(top - (after - before) ** 2 / (8 * (before - 2 * top + after)))  # by a parabola
    return cycles.ranges, cycles.counts / (size * step)


def two_peaks(count: int) -> np.ndarray:
    """Swell below 0.7 rad/s and wind sea above, by (peak, spectrum, frequency)."""
    random = np.random.default_rng(0)
    heights, periods = random.uniform(10, 100, (2, count, 1)), random.uniform(0, 1, (2, count, 1))
    swell, sea = (
        jonswap(FREQUENCIES, heights[0], 12 + 8 * periods[0], 5.0),
        jonswap(FREQUENCIES, heights[1], 3 + 3 * periods[1], 2.0),
    )
    return np.array([swell * (FREQUENCIES < 0.695), sea * (FREQUENCIES > 0.715)])


def flife_damage(name: str, density: np.ndarray, slope: float) -> float:
    """Per second, with N = range^-slope. FLife works in Hz and amplitudes."""
    import FLife

    data = FLife.SpectralData(input={"PSD": 2 * np.pi * density, "f": FREQUENCIES / (2 * np.pi)})
    bands = {"PSD_splitting": ("userDefinedBands", [0.71 / (2 * np.pi), 3.0 / (2 * np.pi)])}
    method = getattr(FLife, name)(data, **bands if name == "JiaoMoan" else {})
    return 1 / method.get_life(C=2.0**-slope, k=slope)


def flife() -> None:
    peers = {
        "narrow-band": "Narrowband", "wirsching-light": "WirschingLight", "dirlik": "Dirlik",
        "tovo-benasciutti": "TovoBenasciutti", "jiao-moan": "JiaoMoan",
    }  # fmt: skip
    parts = two_peaks(40)
    for formula, name in peers.items():
        misses = []
        for slope in (3.0, 4.0, 5.0):
            ours = spectral_damage(
                FREQUENCIES, parts, SegmentedCurve(0, [slope]), formula, components="wave-systems"
            )
            misses.append(ours / [flife_damage(name, density, slope) for density in parts.sum(axis=0)] - 1)
        print(f"{formula:18} differs from FLife by at most {np.abs(misses).max():.1e}")
    densities = two_peaks(100_000).sum(axis=0)
    began = time.process_time()
    ours = spectral_damage(FREQUENCIES, densities, SegmentedCurve(0, [3.0]), "dirlik")
    between = time.process_time()
    theirs = [flife_damage("Dirlik", density, 3.0) for density in densities]
    seconds, their_seconds = between - began, time.process_time() - between
    print(f"Dirlik over 100,000 spectra, within {np.abs(ours / theirs - 1).max():.0e}:")
    print(f"{seconds:.2f} s against {their_seconds:.0f} s, {their_seconds / seconds:.0f} times as fast")


def shapes(slopes: Sequence[float] = (2, 3, 4, 5), traces: int = 8) -> None:
    """Each family over its range of parameters; spectra end at ten times their peak."""
    print("Formula over rainflow, with the parameter given and (as fitted); slopes", *slopes)
    for name, shape in SHAPES.items():
        for parameter in np.geomspace(shape.lowest, shape.highest, 4):
            frequencies = np.linspace(0.1, 10, 8000)
            density = shape.density(frequencies, 4.0, 2 * np.pi, parameter)
            cycles = (counted_ranges(frequencies, density, 2**21, seed) for seed in range(traces))
            counted = np.array([[counts @ ranges**m for m in slopes] for ranges, counts in cycles])
            cells = []
            for slope, mean in zip(slopes, counted.mean(axis=0), strict=True):
                curve = SegmentedCurve(0, [slope])
                given = spectral_damage(frequencies, density, curve) * shape.factor(parameter, slope)
                cells.append(
                    f"{given / mean:.3f} ({spectral_damage(frequencies, density, curve, name) / mean:.3f})"
                )
            error = (counted.std(axis=0, ddof=1) / counted.mean(axis=0)).max() / traces**0.5
            print(f"{name:10} {parameter:5.2f} ", *cells, f" standard error {error:.3f}")


def deck(files: Sequence[str], simulations: int, read: list[str]) -> None:
    from models.design.comparison import compare_methods
    from models.design.vessel_model import VesselModel
    from monitor.formats.climate_source import ClimateSource
    from monitor.formats.options import read_options
    from monitor.formats.project import read_project

    project = read_project(EXAMPLE)
    only_deck = {"hot_spots": {"deck": project.vessel.hot_spots["deck"]}}
    model = VesselModel(project.vessel.model_copy(update=only_deck), project.raos)
    for file in files:
        states = ClimateSource("hindcast", file, options=read_options(read, None)).sea_states(3.0)
        if "spectrum" in states:
            options = read_options([*read, "spectra=partition"], None)
            states = ClimateSource("hindcast", file, options=options).sea_states(3.0)
        # A short file is repeated, so that it too is simulated often enough.
        repeats = max(1, simulations // (len(states) * len(model.conditions)))
        climate = states.iloc[np.tile(np.arange(len(states)), repeats)].reset_index(drop=True)
        for curve in (SINGLE_SLOPE, project.vessel.hot_spots["deck"].sn_curve):
            result = compare_methods(model, climate, sn_curve(curve), simulations=simulations)
            spot = result.hot_spots["deck"]
            print(f"\n{Path(file).name}: {len(states):,} sea states, {result.simulations:,} traces, {curve}")
            print(f"{'':22}{'all':>10}{'error':>8}", *(f"{kind:>17}" for kind in spot.by_systems))
            print(f"{'time':40}", *(f"{result.time_shares[kind]:17.1%}" for kind in spot.by_systems))
            print(
                f"{'rainflow, a year':22}{spot.damage_per_year:10.3e}{'':8}",
                *(f"{d:17.3e}" for d in spot.by_systems.values()),
            )
            for key, outcome in spot.methods.items():
                parts = (f"{over:17.3f}" for over in outcome.by_systems.values())
                print(
                    f"{key:22}{outcome.over_rainflow:10.4f}{outcome.sampling_error:8.4f}", *parts, flush=True
                )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("part", choices=["flife", "shapes", "deck"])
    parser.add_argument("files", nargs="*")
    parser.add_argument("--simulations", type=int, default=6000)
    parser.add_argument("--read", action="append", default=[], help="as hullwatch design has it")
    arguments = parser.parse_args()
    if arguments.part == "deck":
        deck(arguments.files, arguments.simulations, arguments.read)
    else:
        {"flife": flife, "shapes": shapes}[arguments.part]()


if __name__ == "__main__":
    main()

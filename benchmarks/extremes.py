"""Long-term values against snoopy-bv, contours against virocon, and the figures in the docs.

    python -m venv peers && peers/bin/pip install snoopy-bv virocon
    python benchmarks/extremes.py --peers peers/bin/python

The peers run in their own interpreter, through this same file. They get RAOs and parameters, and work out
spectra, moments and statistics themselves; snoopy-bv uses its own copies of the IACS tables.
"""

import argparse
import json
import subprocess
import sys
import time
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parents[1]
VESSEL, DATA = ROOT / "hullwatch/example/vessel.toml", ROOT.parent / "shared/data"
# response, climate, gamma, n of cos^n, years
LONG_TERM = [
    ("wave", "north-atlantic", 1.0, 2, 25),
    ("vertical-bending", "north-atlantic", 1.0, 2, 25),
    ("vertical-bending", "north-atlantic", 3.3, 0, 100),
    ("vertical-bending", "north-atlantic-rev2", 1.5, 3, 25),
    ("horizontal-bending", "north-atlantic-rev2", 1.5, 3, 25),
    ("pitch", "north-atlantic-rev2", 1.5, 3, 1),
]
CONTOURS = [("north-atlantic", 25), ("world-wide", 100)]
CONDITION = "LC4"


def least_time(work):
    times = []
    for _ in range(3):
        began = time.process_time()
        result = work()
        times.append(time.process_time() - began)
    return result, min(times)


def as_peers(asked):
    import virocon
    from Snoopy import Dataset, Spectral, Statistics

    def rao_of(amplitudes):
        module = np.array(amplitudes).T[:, :, None]
        return Spectral.Rao(
            w=np.array(asked["frequencies"]),
            b=np.radians(asked["headings"]),
            module=module,
            phase=np.zeros_like(module),
            refPoint=[0.0, 0.0, 0.0],
            waveRefPoint=[0.0, 0.0],
        )

    tables = {"north-atlantic": Dataset.rec34_SD, "north-atlantic-rev2": Dataset.rec34_rev2}
    found = {"long_term": [], "contours": []}
    for (_, climate, gamma, power, years), amplitudes in zip(LONG_TERM, asked["raos"], strict=True):
        kind = Spectral.SpreadingType.Cosn if power else Spectral.SpreadingType.No
        seas = {"sd": tables[climate], "gamma": gamma, "spreadingType": kind, "spreadingValue": float(power)}
        both = (
            Statistics.LongTermSD(rao_of(amplitudes), nb_hstep=24, dss=dss, **seas)
            for dss in ("INDEP", 10800)
        )
        found["long_term"].append([float(np.ravel(own.rp_to_x(years))[0]) for own in both])

    def over_a_year():
        seas = [
            Spectral.SeaState(
                Spectral.Jonswap(hs, tp, 1.0, np.radians(at), Spectral.SpreadingType.Cosn, 2.0), 1 / len(rows)
            )
            for hs, tp, at in rows
        ]
        return float(np.ravel(Statistics.LongTermRao(rao, seas, dss="INDEP", engine="cpp").rp_to_x(100.0))[0])

    rao, rows = rao_of(asked["raos"][1]), asked["year"]
    found["year"] = least_time(over_a_year)

    for model, years in asked["contours"]:
        hs, (a1, a2, a3), (b1, b2, b3, _) = model["hs"], model["period"]["a"], model["period"]["b"]
        power = 1 if model["period"]["of_deviation"] else 0.5
        parameters = {
            "mu": virocon.DependenceFunction(lambda h, a=a1, b=a2, c=a3: a + b * h**c),
            "sigma": virocon.DependenceFunction(
                lambda h, a=b1, b=b2, c=b3, p=power: (a + b * np.exp(-c * h)) ** p
            ),
        }
        heights = virocon.WeibullDistribution(alpha=hs["scale"], beta=hs["shape"], gamma=hs["location"])
        joint = virocon.GlobalHierarchicalModel(
            [
                {"distribution": heights},
                {
                    "distribution": virocon.LogNormalDistribution(),
                    "conditional_on": 0,
                    "parameters": parameters,
                },
            ]
        )
        contour = virocon.IFORMContour(joint, virocon.calculate_alpha(3, years), n_points=360)
        found["contours"].append(contour.coordinates.T.tolist())
    return found


def compare(python):
    from analysis.waves.sea_table import FREQUENCIES, HEADINGS
    from models.climate.joint import CLIMATES
    from models.extremes.own_rao import long_term_of_rao
    from models.extremes.responses import response_rao
    from monitor.extremes.public import environmental_contour, long_term_extreme
    from monitor.formats.project import read_project

    project, circle = read_project(VESSEL), np.append(HEADINGS, 360.0)
    raos = project.raos[CONDITION].on_grid(FREQUENCIES, HEADINGS)
    amplitudes = [np.abs(response_rao(project.vessel, raos, case[0]).values) for case in LONG_TERM]
    amplitudes = [np.hstack([values, values[:, :1]]) for values in amplitudes]
    random, sea = np.random.default_rng(0), CLIMATES["northern-north-sea"]
    hs = sea.height(random.normal(size=2920))
    tp, at = sea.period(hs, random.normal(size=2920)), random.uniform(0, 360, 2920)
    contours = [environmental_contour(years, climate=name) for name, years in CONTOURS]
    if (buoy := DATA / "buoy/ndbc_A_1996_2005.txt").exists():
        contours.append(environmental_contour(1, hindcast=buoy, marginal="weibull", duration=3))
    asked = {
        "frequencies": FREQUENCIES.tolist(),
        "headings": circle.tolist(),
        "raos": [values.tolist() for values in amplitudes],
        "year": np.column_stack([hs, tp, at]).tolist(),
        "contours": [(contour["model"], contour["years"]) for contour in contours],
    }
    done = subprocess.run(
        [python, __file__, "--as-peers"],
        input=json.dumps(asked),
        stdout=subprocess.PIPE,
        text=True,
        check=True,
    )
    theirs, worst = json.loads(done.stdout.splitlines()[-1]), 0.0
    for (name, climate, gamma, power, years), peer in zip(LONG_TERM, theirs["long_term"], strict=True):
        options = {"headings": "equal", "condition": CONDITION, "gamma": gamma, "spreading": power}
        own = long_term_extreme(VESSEL, name, years, climate=climate, **options)
        print(f"{name}, {climate}, gamma {gamma}, n {power}, {years} years")
        for key, value in zip(("value", "value_once_a_sea_state"), peer, strict=True):
            print(f"  {key}: {own[key]:.6g}, snoopy-bv {value:.6g} ({own[key] / value - 1:+.3%})")
            worst = max(worst, abs(own[key] / value - 1))
    grid = {"frequencies": FREQUENCIES, "headings": circle}
    value, seconds = least_time(
        lambda: long_term_of_rao(amplitudes[1], **grid, hs=hs, tp=tp, relative_heading=at, spreading=2).value(
            100
        )
    )
    peer, peer_seconds = theirs["year"]
    print(f"2,920 sea states: {value:.6g} in {seconds:.3f} s; snoopy-bv {peer:.6g} in {peer_seconds:.3f} s")
    worst = max(worst, abs(value / peer - 1))
    for own, peer in zip(contours, theirs["contours"], strict=True):
        off = np.abs(np.array([own["hs"], own["period"]]) / peer - 1).max()
        print(f"contour of {own['inputs']['climate']}: at most {off:.1e} from virocon")
        print("  virocon at 0, 45 and 315 degrees:", np.round(np.array(peer)[:, [0, 45, 315]].T, 4).tolist())
        worst = max(worst, off)
    return worst


def buoy_a():
    from monitor.extremes.public import environmental_contour

    for options in ({}, {"method": "density"}, {"marginal": "weibull"}):
        own = environmental_contour(1, hindcast=DATA / "buoy/ndbc_A_1996_2005.txt", **options)
        counts = {key: round(value, 1) for key, value in own["exceedances"].items() if np.isscalar(value)}
        print("buoy A", options, own["highest"], counts)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--peers", metavar="PYTHON", help="an interpreter that has snoopy-bv and virocon")
    parser.add_argument("--as-peers", action="store_true", help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.as_peers:
        print("\n" + json.dumps(as_peers(json.load(sys.stdin))))
        sys.exit()
    sys.path.insert(0, str(ROOT))
    if DATA.exists():
        buoy_a()
    if arguments.peers and compare(arguments.peers) > 0.01:
        sys.exit("more than 1 % from a peer")

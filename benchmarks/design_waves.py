"""How nearly the example's exported design waves give their targets, through impulse responses in time.

Run from the project's folder: python -m benchmarks.design_waves
"""

import json
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd
from typer.testing import CliRunner

from hullwatch.cli import app
from monitor.formats.project import read_project
from tests.support.convolution import convolved
from tests.support.data import EXAMPLE

RESPONSES = ("vertical-bending", "horizontal-bending", "heave", "roll", "pitch", "deck")


def main() -> None:
    project = read_project(EXAMPLE)
    options = ["--side", "max", "--seconds", "600", "--step", "0.5", "--json"]
    options += [word for response in RESPONSES for word in ("--response", response)]
    for kind in ("conditioned", "directional"):
        with TemporaryDirectory() as name:
            arguments = ["design-wave", str(EXAMPLE), "--kind", kind, "--out", name, *options]
            cases = json.loads(CliRunner().invoke(app, arguments, catch_exceptions=False).stdout)["cases"]
            for case, stem in zip(cases, pd.read_csv(Path(name, "load-cases.csv"))["case"], strict=True):
                raos = project.raos[case["condition"]].with_roll_damping(case["roll_damping"])
                found = convolved(Path(name), stem, project.vessel, raos, case["response"], case["condition"])
                print(
                    f"{kind:12}{case['response']:28}{case['target']:10.5g}{found / case['target'] - 1:+10.4%}"
                )


if __name__ == "__main__":
    main()

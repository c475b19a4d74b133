import json

import numpy as np
import pandas as pd
import pytest
import rainflow

from hullwatch.cli import rainflow as command
from monitor.formats import source
from tests.support.command import refusal, run, run_json
from tests.support.data import public_data

ASTM = [-2, 1, -3, 5, -1, 3, -4, 4, -2]
CUBES = 1094  # of the standard's table: 0.5 x 3, 1.5 x 4, 0.5 x 6, 1 x 8 and 0.5 x 9
CURVE = "dnv-c203-2016-free-corrosion-d"


def record(tmp_path, header="stress", samples=ASTM):
    path = tmp_path / "record.csv"
    path.write_text("\n".join(map(str, [header, *samples])))
    return path


def test_astm_example(tmp_path):
    result = run_json("rainflow", record(tmp_path), "--cycles", tmp_path / "cycles.csv")
    expected = {"samples": 9, "cycles": 4, "sum_range3": CUBES, "max_range": 9, "damage": None}
    assert {key: result[key] for key in expected} == expected
    counts = pd.read_csv(tmp_path / "cycles.csv").groupby("range")["count"].sum()
    assert counts.to_dict() == {3: 0.5, 4: 1.5, 6: 0.5, 8: 1, 9: 0.5}


def test_strain_needs_a_scale_to_give_damage(tmp_path):
    path = record(tmp_path, "L1 [microstrain]")
    assert "--scale" in refusal("rainflow", path, "--sn", CURVE)
    result = run_json("rainflow", path, "--sn", CURVE, "--scale", 0.206, "--thickness", 50)
    assert result["damage"] == pytest.approx(CUBES * (0.206 * 2**0.2) ** 3 / 10**11.687, rel=1e-9, abs=0)


def test_people_are_told_of_gaps_and_of_the_unit_taken(tmp_path):
    done = run("rainflow", record(tmp_path, samples=[*ASTM[:4], "NaN", *ASTM[4:]]), "--sn", CURVE)
    assert "1 of 10 samples are missing, the first on line 6" in done.stderr
    for fact in ("1,094", "2.249e-09", "MPa (the file states none)"):
        assert fact in done.stdout


def test_a_record_in_parts_has_the_cycles_of_the_whole(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(source, "PIECE", 500)
    values = np.random.default_rng(5).normal(size=3000).cumsum().round().tolist()
    path = record(tmp_path, "stress [kPa]", values)
    command.rainflow(path, sn=CURVE, cycles=tmp_path / "cycles.csv", as_json=True)
    result, expected = json.loads(capsys.readouterr().out), rainflow.count_cycles(values)
    cubes = sum(count * (size / 1000) ** 3 for size, count in expected)
    assert result["damage"] == pytest.approx(cubes / 10**11.687, rel=1e-9, abs=0)
    listed = pd.read_csv(tmp_path / "cycles.csv")
    assert listed.groupby((listed["range"] * 1000).round())["count"].sum().to_dict() == dict(expected)


def test_measured_bridge_strain_matches_the_peer():
    path = public_data("response/bridge_fbg/20220901-1030 02-SCB.txt.gz")
    cycles = rainflow.count_cycles(pd.read_csv(path, sep="\t")["B-S-04"].tolist())
    result = run_json("rainflow", path, "--column", "B-S-04")
    assert (result["samples"], result["cycles"]) == (11999, sum(count for _, count in cycles))
    assert result["sum_range3"] == pytest.approx(sum(count * size**3 for size, count in cycles), rel=1e-12)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--column", "L9"], "record.csv: there is no column 'L9'; its columns are stress"),
        (["--thickness", 30], "--sn"),
        (["--cycles", "record.csv"], "would overwrite"),
    ],
)
def test_refusals(tmp_path, options, message):
    assert message in refusal("rainflow", record(tmp_path), *options, cwd=tmp_path)

"""The commands quality, overrule and agreement."""

import numpy as np
import pandas as pd
import pytest

from tests.support.command import refusal, run, run_json
from tests.support.data import public_data
from tests.support.monitoring import Monitored, block, write_vessel
from tests.support.quality import logged, sea


def test_a_verdict_is_listed_with_its_reason_and_overruled(tmp_path):
    values, vessel = logged(sea(5400)), write_vessel(tmp_path)
    values[3600:7200] = np.minimum(values[3600:7200], 50)
    Monitored(vessel, tmp_path / "data").take([block(values)])
    where = [vessel, "--data", tmp_path / "data"]
    listed = run("quality", *where).stdout
    assert "2026-01-05 23:30 UTC  L1 rejected: " in listed and "cut off at 50 microstrain" in listed
    ruling = ["--decision", "accept", "--reason", "a stopper", "--by", "Kari", "--channel"]
    assert "choose from L1" in refusal("overrule", *where, *ruling, "L7", "--start", "2026-01-05T23:40")
    run_json("overrule", *where, *ruling, "L1", "--start", "2026-01-05T23:40")
    found = run_json("quality", *where)
    hours = {"sound": 1, "noted": 0.5, "repaired": 0, "rejected": 0, "missing": 0}
    assert found["channels"]["L1"]["hours"] == pytest.approx(hours)
    assert found["windows"][0]["findings"][0]["reason"] == "accepted by Kari: a stopper"
    assert [(r["start"], r["end"]) for r in found["rulings"]] == [
        ("2026-01-05T23:30:00Z", "2026-01-06T00:00:00Z")
    ]


def test_the_turbine_s_suspect_windows_are_found_and_laid_on_the_right_blade():
    path = public_data("response/mhkit_turbine/data_loads_std.csv")
    table = pd.read_csv(path)
    suspects = run_json("agreement", path)["suspects"]
    rows = {name: [s["row"] - 1 for s in suspects if s["column"] == name] for name in table}
    assert rows["BL1_FlapMom"] == table.index[table["BL1_FlapMom"] > 2 * table["BL3_FlapMom"]].tolist()
    assert (len(rows["BL1_FlapMom"]), rows["BL3_FlapMom"]) == (10, [])


def test_a_table_of_means_is_refused(tmp_path):
    path = tmp_path / "means.csv"
    path.write_text("time,a,b\n" + "".join(f"2026-01-01T00:{i:02}:00Z,{i - 5},{i}\n" for i in range(50)))
    assert "means.csv: column a has negative values" in refusal("agreement", path)

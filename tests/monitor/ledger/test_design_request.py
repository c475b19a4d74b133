import shutil
from dataclasses import replace

import pytest

from models.design.traces import Simulation
from monitor.formats.cache import cached
from monitor.formats.project import read_project
from monitor.ledger.design_request import DesignRequest
from tests.support.data import EXAMPLE

WIND = "angle,side_force,yaw_moment\n0,0,0\n45,0.5,-0.1\n90,0.7,0\n135,0.5,0.1\n180,0,0\n"
FLOW = '[[flow_coefficients]]\nflow = "wind"\nfrom_ahead = 180\nfile = "wind.csv"\n'


@pytest.fixture
def folder(tmp_path):
    shutil.copy(EXAMPLE.with_name("raos.npz"), tmp_path)
    text = EXAMPLE.read_text().replace('climate = "northern-north-sea"', 'hindcast = "waves.csv"')
    (tmp_path / "vessel.toml").write_text(text + FLOW)
    (tmp_path / "waves.csv").write_text("time,hs,tp,from\n2020-01-01T00:00Z,2,10,270\n")
    (tmp_path / "wind.csv").write_text(WIND)
    return tmp_path


def request_in(folder):
    return DesignRequest.of(read_project(folder / "vessel.toml"))


def test_every_changed_input_changes_the_identity(folder):
    seen = [request_in(folder).identity()]
    for file, old, new in [
        ("waves.csv", ",2,", ",3,"),
        ("wind.csv", "0.7", "0.8"),
        ("vessel.toml", "scf_weld = 1.0", "scf_weld = 1.1"),
        ("vessel.toml", "LC2 = 14.0", "LC2 = 13.0"),
        ("vessel.toml", "gamma = 4.0", "gamma = 3.0"),
        ("vessel.toml", "offloadings_per_year = 52", "offloadings_per_year = 40"),
        ("vessel.toml", "[3, 0.05]", "[3, 0.06]"),
        ("vessel.toml", "life_years = 20", "simulations = 100"),
    ]:
        (folder / file).write_text((folder / file).read_text().replace(old, new, 1))
        seen.append(request_in(folder).identity())
    request = request_in(folder)
    settings = {
        "method": "spectral",
        "seed": 1,
        "curve": "dnv-c203-2016-air-f",
        "simulation": Simulation(rate=4),
    }
    settings["project"] = replace(request.project, rao_digest="other")
    seen += [replace(request, **{key: value}).identity() for key, value in settings.items()]
    seen.append(request.identity("sensitivity"))
    assert len(set(seen)) == len(seen)
    assert request_in(folder).identity() == request.identity()


def test_a_damaged_or_unwritable_cache_is_done_without(tmp_path, monkeypatch):
    monkeypatch.setenv("HULLWATCH_CACHE", str(tmp_path))
    assert [cached("a", lambda n=n: {"n": n}) for n in (1, 2)] == [({"n": 1}, False), ({"n": 1}, True)]
    (file,) = tmp_path.rglob("a.json")
    file.write_text("{")
    assert cached("a", lambda: {"n": 3}) == ({"n": 3}, False)
    monkeypatch.setenv("HULLWATCH_CACHE", str(file))
    assert cached("a", lambda: {"n": 4}) == ({"n": 4}, False)

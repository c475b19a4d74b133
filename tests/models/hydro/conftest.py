import pytest

from models.hydro.body import Cut
from models.hydro.floating import floating_body
from models.hydro.resolution import Resolution
from models.hydro.solver import solve_raos
from monitor.formats.rao_file import read_raos
from monitor.formats.vessel_file import read_vessel
from tests.support.data import EXAMPLE


@pytest.fixture(scope="session")
def vessel():
    return read_vessel(EXAMPLE)


@pytest.fixture(scope="session")
def shipped():
    return read_raos(EXAMPLE.with_name("raos.npz"))


@pytest.fixture(scope="session")
def body(vessel):
    """The example fully loaded, on a coarse mesh."""
    return floating_body(vessel, "LC5", 8.0)


@pytest.fixture(scope="session")
def solution(body):
    """With cuts at the example's two sections, 4 m from each end, and at the stem."""
    cuts = [Cut(x - 116, 9.887 - 14.85) for x in (115.25, 187.25, 4, 228, 232)]
    return solve_raos(body, cuts, Resolution(8.0, 0.03, 5))


@pytest.fixture(params=["solved", "LC1", "LC2", "LC3", "LC4", "LC5"])
def raos(request, shipped):
    """A fresh solution, then each shipped condition."""
    return request.getfixturevalue("solution").raos if request.param == "solved" else shipped[request.param]

import pytest

from models.hydro.body import Cut
from models.hydro.generated import floating_body
from models.hydro.resolution import Resolution
from models.hydro.solver import solve_raos
from monitor.formats.vessel_file import read_vessel
from tests.support.data import EXAMPLE


@pytest.fixture(scope="session")
def vessel():
    return read_vessel(EXAMPLE)


@pytest.fixture(scope="session")
def body(vessel):
    """The example fully loaded, on a coarse mesh."""
    return floating_body(vessel, "LC5", 8.0)


@pytest.fixture(scope="session")
def solution(body):
    """With cuts near the stern, at midship (twice), near the stem and at the stem."""
    cuts = [Cut(-112, -5), Cut(0, -5), Cut(0, 5), Cut(112, -5), Cut(116, -5)]
    return solve_raos(body, cuts, Resolution(8.0, 0.03, 15))

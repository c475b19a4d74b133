import os

os.environ.setdefault("OMP_NUM_THREADS", "1")  # tests run side by side

import sys
import tempfile

import pytest
from hypothesis import settings

from tests.support.data import ROOT
from tests.support.servers import Influx, Mosquitto

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")

if "PYTEST_XDIST_WORKER" not in os.environ:  # workers share it, so that the example is designed once
    _cache = tempfile.TemporaryDirectory(prefix="hullwatch-tests-")
    os.environ["HULLWATCH_CACHE"] = _cache.name


def pytest_unconfigure():
    if "PYTEST_XDIST_WORKER" not in os.environ:
        _cache.cleanup()


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """In CI a skip fails, unless it is for the public data and none of that lies beside the checkout."""
    report = yield
    if report.skipped and os.environ.get("CI"):
        reason = report.longrepr[2]
        if "public data" not in reason or (ROOT.parent / "shared" / "data").exists():
            report.outcome, report.longrepr = "failed", f"In CI a skip fails. {reason}"
    return report


@pytest.fixture(autouse=True)
def _keep_the_main_module(monkeypatch):
    """Streamlit's AppTest puts its script there, and a forked command would run that."""
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])


@pytest.fixture(scope="session")
def influx(tmp_path_factory):
    with Influx(tmp_path_factory.mktemp("influx")) as server:
        yield server


@pytest.fixture
def mosquitto(tmp_path):
    with Mosquitto(tmp_path / "mosquitto") as server:
        yield server


@pytest.fixture(params=["embedded", "influx"])
def influx_url(request):
    """None for the embedded store, then a new database in a real InfluxDB."""
    return request.getfixturevalue("influx").new_database() if request.param == "influx" else None

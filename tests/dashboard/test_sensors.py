"""The sensor health page, in Chromium."""

import numpy as np
import pytest
from playwright.sync_api import expect

from tests.support.browser import browsing, charts, choose, visit
from tests.support.monitoring import Monitored, block, write_vessel
from tests.support.quality import logged, sea
from tests.support.servers import Serve


def test_a_rejected_window_shows_its_trace_and_reason_and_can_be_overruled(tmp_path):
    values, vessel = logged(sea(5400)), write_vessel(tmp_path)
    values[3600:7200] = np.minimum(values[3600:7200], 50)
    Monitored(vessel, tmp_path / "data").take([block(values)])
    with Serve(vessel, tmp_path / "data", dashboard=True) as serve, browsing(serve.url) as page:
        visit(page, "Sensor health")
        expect(page.get_by_role("alert").filter(has_text="cut off at 50 microstrain")).to_be_visible()
        availability, trace = charts(page, 2)
        assert availability["traces"][0]["y"] == ["L1  66.7%"]
        assert max(trace["traces"][0]["y"]) == pytest.approx(50)
        page.get_by_role("button", name="Record the ruling").click()
        expect(page.get_by_text("Choose a decision")).to_be_visible()
        choose(page, "Decision", "Accept, with the repairs")
        page.get_by_role("textbox", name="Reason").fill("a stopper")
        page.get_by_role("textbox", name="Your name").fill("Kari")
        page.get_by_role("button", name="Record the ruling").click()
        expect(page.get_by_role("heading", name="Audit trail")).to_be_visible()
        expect(page.get_by_test_id("stMetricValue").first).to_have_text("100.0%")

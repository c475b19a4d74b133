"""The script that Streamlit runs for every page. Its arguments are the vessel file and the data folder."""

import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import streamlit as st

from dashboard.frame import show_page
from dashboard.views import damage, distributions, heading, live, overview, prediction, section
from monitor.service.view import View


@st.cache_resource(show_spinner=False)
def _view(vessel_path: str, data: str) -> View:
    return View(Path(vessel_path), Path(data))


def _page(title: str, path: str, icon: str, content: Callable[[View], None]) -> Any:
    def show() -> None:
        show_page(_view(*sys.argv[1:3]), title, content)

    return st.Page(show, title=title, url_path=path, icon=f":material/{icon}:", default=path == "overview")


if __name__ == "__main__":
    st.set_page_config(page_title="Hullwatch", layout="wide")
    pages = [
        _page("Overview", "overview", "dashboard", overview.show),
        _page("Live signals", "live", "monitor_heart", live.show),
        _page("Midship section", "section", "crop_square", section.show),
        _page("Damage over time", "damage", "trending_up", damage.show),
        _page("Distributions", "distributions", "bar_chart", distributions.show),
        _page("Heading", "heading", "explore", heading.show),
        _page("Prediction", "prediction", "insights", prediction.show),
    ]
    st.navigation(pages).run()

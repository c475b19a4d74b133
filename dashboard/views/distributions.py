"""Long-term distributions, measured against design."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import streamlit as st

from analysis.signals.distribution import EXCEEDANCE
from dashboard import charts
from models.design.result import ResponseDesign
from monitor.service.view import View
from monitor.windows.results import CHANNEL, HOT_SPOT


def show(view: View) -> None:
    vessel = view.vessel
    places = {f"Hot spot {name}": (HOT_SPOT, name, "MPa") for name in vessel.hot_spots}
    places |= {f"Channel {n}": (CHANNEL, n, s.unit) for n, s in vessel.sensors.items() if s.kind != "heading"}
    if not places:
        st.info("The vessel file has no channel or hot spot that responds to waves.")
        return
    kind, name, unit = places[st.columns(2)[0].selectbox("Response", list(places))]
    design, measured = view.designed(kind, name), view.range_exceedance(kind, name)
    if measured.empty:
        st.info("Nothing has been measured here.")
    if design is None:
        st.info(
            "There is no design to compare with: that needs RAOs, a design climate, and a place in the model."
        )
    band = " in the wave band" if kind == CHANNEL else ""
    left, right = st.columns(2, gap="large")
    with left:
        _ranges(measured, design, unit)
        _levels(f"Tz{band} (s)", view.window_levels(kind, name, "tz"), design.period if design else [])
    with right:
        _levels(
            f"Deviation{band} ({unit})",
            view.window_levels(kind, name, "std"),
            design.deviation if design else [],
        )
        _levels(
            "Wave height Hs (m)", view.wave_levels(), view.design.significant_height if view.design else []
        )
    st.caption(
        "Measured cycles are scaled to a year, whatever the season. They include noise, vibration, "
        "temperature and offloading, which the design leaves out."
    )


def _ranges(measured: pd.Series, design: ResponseDesign | None, unit: str) -> None:
    chart = charts.figure(
        "Cycles a year at least this large", f"Range ({unit})", 340, xaxis_type="log", showlegend=True
    )
    if not measured.empty:
        charts.line(chart, measured, measured.index, "Measured", charts.MEASURED)
    if design is not None:
        shown = np.array(design.cycles_per_year) >= 0.5
        charts.line(
            chart,
            np.array(design.cycles_per_year)[shown],
            np.array(design.ranges)[shown],
            "Design",
            charts.DESIGN,
            "dash",
        )
    if chart.data:
        charts.show(chart.update_xaxes(dtick=1), "ranges")


def _levels(title: str, measured: pd.Series, design: Sequence[float]) -> None:
    chart = charts.figure("Share of the time exceeded", title, 340, xaxis_type="log", showlegend=True)
    if not measured.empty:
        charts.line(chart, measured.index, measured, "Measured", charts.MEASURED)
    if design:
        charts.line(chart, EXCEEDANCE, design, "Design", charts.DESIGN, "dash")
    if chart.data:
        charts.show(chart.update_xaxes(dtick=1).update_yaxes(rangemode="tozero"), title)

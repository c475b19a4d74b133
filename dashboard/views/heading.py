"""The estimated heading against the compass."""

import pandas as pd
import streamlit as st

from dashboard import charts
from dashboard.words import number
from monitor.service.view import View

_PERIODS = {"Last 7 days": 7, "Last 30 days": 30, "All": None}
_CIRCLE = {"range": [0, 360], "dtick": 90}


def show(view: View) -> None:
    table = view.conditions()
    if table["heading"].isna().all() and table["heading_estimated"].isna().all():
        st.info("There is no heading yet. It needs a heading sensor, or RAOs and wave data with directions.")
        return
    days = _PERIODS[st.radio("Period", list(_PERIODS), 1, horizontal=True)]
    if days is not None:
        table = table[table.index >= table.index[-1] - pd.Timedelta(days=days)]
    error = table["heading_error"].dropna()
    columns = st.columns(4)
    for column, limit in zip(columns, (15, 30), strict=False):
        column.metric(
            f"Estimate within {limit}° of the compass",
            number(100 * error.abs().le(limit).mean(), ".0f", " %"),
        )
    columns[2].metric("Windows compared", f"{len(error):,}")
    stood_in = table["heading"].isna() & table["heading_estimated"].notna()
    columns[3].metric(
        "Windows that use the estimate", f"{stood_in.sum():,}", help="Those without a compass reading."
    )

    shown = charts.thinned(table)
    chart = charts.figure("Time (UTC)", "Heading (° from north)", 340, showlegend=True)
    charts.dots(chart, shown.index, shown["heading"], "Compass", charts.MEASURED)
    charts.dots(
        chart,
        shown.index,
        shown["heading_estimated"],
        "Estimated from wind, current and waves",
        charts.PREDICTED,
    )
    charts.show(chart.update_yaxes(**_CIRCLE), "heading")
    left, right = st.columns(2, gap="large")
    with left:
        if error.empty:
            st.info("To compare, a window needs a compass reading, and an estimate from RAOs and wave data.")
        else:
            _histogram(error, "Estimate minus compass (°)", -180)
    with right:
        if (relative := table["relative_waves"].dropna()).any():
            _histogram(
                relative, "Relative heading of the highest waves (°; 180 is head sea, 90 from starboard)", 0
            )


def _histogram(degrees: pd.Series, title: str, first: int) -> None:
    shares = 100 * (degrees // 5 * 5 + 2.5).value_counts(normalize=True)
    chart = charts.figure(title, "Share of the windows (%)", 280)
    chart.add_bar(x=shares.index, y=shares, width=5, marker_color=charts.MEASURED)
    charts.show(chart.update_xaxes(range=[first, first + 360], dtick=45), title)

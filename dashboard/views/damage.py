"""One hot spot's damage over time, by source, against the design."""

import pandas as pd
import streamlit as st

from dashboard import charts
from dashboard.tables import show_table
from dashboard.words import duration, number, years
from monitor.service.view import View


def show(view: View) -> None:
    totals = view.totals()
    if not totals.hotspots:
        st.info("The vessel file has no hot spots. Add a `[hot_spots.NAME]` table.")
        return
    names = list(totals.hotspots)
    st.session_state.setdefault("hot spot", next(iter(totals.ranked())))
    columns = st.columns(4)
    name = columns[0].selectbox("Hot spot", names, key="hot spot")
    spot = totals.hotspots[name]
    columns[1].metric("Life used", number(spot.damage and 100 * spot.damage, ".3g", " %"))
    columns[2].metric("Against its design", number(spot.over_design, ".2f", " times"))
    columns[3].metric("Life left, with the fatigue factor", years(spot.factored_remaining_life_years))

    history = charts.thinned(view.damage_history(name, totals))
    period = [totals.start, totals.end]
    chart = charts.figure("Time (UTC)", "Fatigue life used (%)", showlegend=True, xaxis_range=period)
    for source, (label, colour) in charts.SOURCES.items():
        if history[source].any():
            style = {"mode": "lines", "stackgroup": "all", "line": {"color": colour, "width": 0.5}}
            chart.add_scatter(x=history.index, y=100 * history[source], name=label, **style)
    if spot.design_damage is not None:
        charts.line(chart, history.index, 100 * history["as_designed"], "Design", charts.DESIGN, "dash")
    charts.show(chart, "damage")

    conditions = charts.thinned(view.conditions())
    for key, title in (("hs", "Wave height Hs (m)"), ("draft", "Draft (m)")):
        if conditions[key].notna().any():
            chart = charts.figure("Time (UTC)", title, 190, xaxis_range=period)
            charts.line(chart, conditions.index, conditions[key], title, charts.MEASURED)
            charts.show(chart.update_traces(line_width=1.3), key)

    rows = [
        (label, duration(share.hours), number(share.damage and 100 * share.damage))
        for (label, _), share in zip(charts.SOURCES.values(), spot.sources.values(), strict=True)
    ]
    show_table(pd.DataFrame(rows, columns=["Source", "Time", "Life used (%)"]), hide_index=True)

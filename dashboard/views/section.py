"""A cross-section of the hull, with its hot spots coloured by damage."""

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from dashboard import charts
from models.vessel.hull import Hull
from monitor.service.view import View

_HEIGHT = 520
_QUANTITIES = {"Life used (%)": "used", "Damage over design": "ratio"}


def show(view: View) -> None:
    vessel = view.vessel
    placed = {name: spot for name, spot in vessel.hot_spots.items() if spot.has_place}
    if vessel.hull is None or not placed:
        st.info(
            "To draw the section, give the vessel file a `[hull]` table, and each hot spot its x, y and z."
        )
        return
    sections = list(dict.fromkeys(spot.section or f"x = {spot.x:g} m" for spot in placed.values()))
    left, right = st.columns(2)
    chosen = left.selectbox("Section", sections, sections.index("midship") if "midship" in sections else 0)
    quantity = right.radio("Colour by", list(_QUANTITIES), horizontal=True)
    totals = view.totals().hotspots
    rows = {
        name: (spot.y, spot.z, totals[name].damage, totals[name].design_damage, totals[name].over_design)
        for name, spot in placed.items()
        if (spot.section or f"x = {spot.x:g} m") == chosen
    }
    table = pd.DataFrame.from_dict(rows, "index", float, ["y", "z", "used", "designed", "ratio"]).sort_values(
        "z"
    )
    table[["used", "designed"]] *= 100
    latest = view.latest()
    draft = None if latest is None else latest.conditions.get("draft")
    left, right = st.columns([5, 2])
    with left:
        charts.show(_section(vessel.hull, table, quantity, draft), "section")
    with right:
        charts.show(_profile(vessel.hull, table), "profile")
    st.caption("Seen from astern, so port is on the left. The outline shows the main dimensions only.")


def _section(hull: Hull, table: pd.DataFrame, quantity: str, draft: float | None) -> go.Figure:
    half = hull.breadth / 2
    chart = charts.figure("To port of the centreline (m)", "Above the keel (m)", _HEIGHT, showlegend=False)
    if draft is not None:
        water = {"fillcolor": "rgba(0, 114, 178, 0.10)", "line_width": 0, "layer": "below"}
        for side in (1, -1):
            chart.add_shape(type="rect", x0=side * half, x1=side * 1.25 * half, y0=0, y1=draft, **water)
        charts.line(chart, [half, -half], [draft, draft], "Draft", charts.MEASURED, "dot")
        chart.add_annotation(x=0, y=draft, text=f"Latest draft {draft:.1f} m", showarrow=False, yshift=12)
    charts.line(
        chart, [half, half, -half, -half, half], [0, hull.depth, hull.depth, 0, 0], "Hull", charts.DESIGN
    )
    values = table[_QUANTITIES[quantity]]
    scale = {"colorscale": "YlOrRd", "cmin": 0, "colorbar": {"title": {"text": quantity, "side": "right"}}}
    chart.add_scatter(
        x=table["y"], y=table["z"], text=table.index, mode="markers+text",
        textposition=["middle left" if y > 0 else "middle right" for y in table["y"]],
        marker={"size": 14, "color": values, "line": {"color": "#555", "width": 1}, **scale},
        hovertemplate="%{text}: %{marker.color:.3g}<extra></extra>",
    )  # fmt: skip
    chart.update_xaxes(range=[1.25 * half, -1.25 * half], showgrid=False, zeroline=False)
    return chart.update_yaxes(range=_heights(hull, table), showgrid=False, zeroline=False)


def _profile(hull: Hull, table: pd.DataFrame) -> go.Figure:
    chart = charts.figure("Life used (%)", "Above the keel (m)", _HEIGHT, showlegend=True)
    for _, side in table.groupby(table["y"] > 0):
        first = not chart.data
        charts.line(chart, side["designed"], side["z"], "Design", charts.DESIGN, "dash")
        chart.add_scatter(
            x=side["used"],
            y=side["z"],
            name="So far",
            text=side.index,
            mode="lines+markers",
            line_color=charts.MEASURED,
        )
        for trace in chart.data[-2:]:
            trace.showlegend = first
    return chart.update_xaxes(rangemode="tozero").update_yaxes(range=_heights(hull, table))


def _heights(hull: Hull, table: pd.DataFrame) -> list[float]:
    return [-0.04 * hull.depth, 1.05 * max(hull.depth, table["z"].max())]

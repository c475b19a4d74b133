"""Virtual sensors: predicted against measured load."""

import pandas as pd
import streamlit as st

from dashboard import charts
from models.correlation.virtual_sensor import FEWEST_WINDOWS, LARGEST_ERROR, VirtualSensor
from monitor.service.view import View
from monitor.windows.results import CHANNEL


def show(view: View) -> None:
    trained = view.virtual_sensors().by_target
    if not trained:
        st.info(
            f"No virtual sensors have been trained. Once {FEWEST_WINDOWS} windows are stored, run "
            "`hullwatch train VESSEL --data DIR`. They then stand in for sensors that fail."
        )
        return
    targets = {
        f"{'Channel' if kind == CHANNEL else 'Hot spot'} {name}": (kind, name) for kind, name in trained
    }
    left, right = st.columns(2)
    kind, name = targets[left.selectbox("Predict", list(targets))]
    sensors = {_label(sensor): sensor for sensor in trained[kind, name]}
    sensor = sensors[right.selectbox("By (the best first)", list(sensors))]
    columns = st.columns(4)
    columns[0].metric("Predicted over measured load", f"{sensor.skill.sum_ratio:.2f}")
    columns[1].metric(
        "Error per window", f"{100 * sensor.skill.relative_error:.1f} %", help="Weighted by load."
    )
    columns[2].metric("Windows held out", f"{sensor.skill.cases:,}")
    columns[3].metric("May fill gaps", "Yes" if sensor.skill.relative_error <= LARGEST_ERROR else "No")
    st.caption("These figures are for the last quarter of the windows, which training did not see.")

    table = view.comparison(kind, name, sensor)
    unit = f"{view.vessel.sensors[name].unit if kind == CHANNEL else 'MPa'}³/h"
    left, right = st.columns([3, 2], gap="large")
    with left:
        shown = charts.thinned(table)
        chart = charts.figure("Time (UTC)", f"Load, the sum of range³ ({unit})", 440, yaxis_type="log")
        charts.line(chart, shown.index, shown["measured"], "Measured", charts.MEASURED)
        charts.line(chart, shown.index, shown["predicted"], "Predicted", charts.PREDICTED)
        charts.show(chart.update_traces(line_width=1.2).update_yaxes(dtick=1), "load")
    with right:
        _scatter(table[(table["measured"] > 0) & (table["predicted"] > 0)], unit)


def _label(sensor: VirtualSensor) -> str:
    method = "Neural network" if sensor.method == "network" else "Linear correlation"
    return f"{method} on {', '.join(sensor.channels)}"


def _scatter(table: pd.DataFrame, unit: str) -> None:
    chart = charts.figure(
        f"Measured ({unit})", f"Predicted ({unit})", 440, xaxis_type="log", yaxis_type="log"
    )
    shown = charts.thinned(table)
    for unseen, label, colour in (
        (False, "Trained on", charts.DESIGN),
        (True, "Unseen", charts.PREDICTED),
    ):
        rows = shown[shown["unseen"] == unseen]
        charts.dots(chart, rows["measured"], rows["predicted"], label, colour)
    ends = [table["measured"].min(), table["measured"].max()]
    charts.line(chart, ends, ends, "Equal", charts.MEASURED, "dot")
    charts.show(chart.update_xaxes(dtick=1).update_yaxes(dtick=1), "scatter")

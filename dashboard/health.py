"""The service's health, as a part of a page."""

import time

import pandas as pd
import streamlit as st

from dashboard.tables import show_table
from dashboard.words import duration, plain
from monitor.service.view import View


def show_health(view: View) -> None:
    health = view.health()
    beat = health.heartbeat
    st.subheader("Service health", anchor=False)
    columns = st.columns(4)
    columns[0].metric("Service", "Running" if health.running else health.absence.capitalize())
    columns[1].metric("Broker", ("Connected" if beat.connected else "No link") if health.running else "n/a")
    age = (
        None if beat.last_message is None or not health.running else max(0.0, time.time() - beat.last_message)
    )
    columns[2].metric("Last message", "none" if age is None else f"{duration(age / 3600)} ago")
    columns[3].metric("Messages set aside", f"{health.set_aside:,}")
    store = f"InfluxDB at {view.folder.influx}" if view.folder.influx else "embedded"
    st.caption(plain(f"Store: {store}." + (f" Broker: {beat.broker}." if health.running else "")))
    latest = view.latest()
    if latest is not None and (
        silent := [name for name in view.vessel.sensors if name not in latest.channels]
    ):
        st.warning(plain(f"No samples in the last window from: {', '.join(silent)}"))
    if health.latest_set_aside:
        table = pd.DataFrame(
            health.latest_set_aside, columns=["Received (UTC)", "Topic", "Why it was set aside"]
        )
        table["Received (UTC)"] = pd.to_datetime(table["Received (UTC)"].round(), unit="s")
        show_table(table, hide_index=True)

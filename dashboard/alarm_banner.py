"""The open alarms, at the top of every page."""

import streamlit as st

from dashboard.words import plain
from monitor.alarms.record import ALARM, Alarm, AlarmRecord
from monitor.service.view import View

_MOST = 3


def show_banner(view: View) -> None:
    health = view.health()
    if health.has_run and not health.running:
        st.error(f"**The service is {health.absence}.** Nothing is recorded, and no new alarm shows here.")
    with AlarmRecord(view.folder.path) as record:
        alarms = record.open()
    if st.context.url and st.context.url.rstrip("/").endswith("/alarms"):
        return
    waiting = [alarm for alarm in alarms if alarm.acknowledged_by is None]
    for alarm in waiting[:_MOST]:
        show_alarm(alarm)
    if others := len(alarms) - len(waiting[:_MOST]):
        st.caption(f"The page Alarms has {others}{' more' * bool(waiting)} open.")


def show_alarm(alarm: Alarm) -> None:
    """Its level is said in words too, not by colour alone."""
    show = st.error if alarm.level == ALARM else st.warning
    show(f"**{alarm.level.title()}, {plain(alarm.state)}.** {plain(alarm.text)}")
